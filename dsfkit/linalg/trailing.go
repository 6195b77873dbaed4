package linalg

import (
	"math"

	"github.com/dsfkit/dsf/internal/support/vector"
)

// trailing is x and W of one problem of a Sweep, by slot, in real and imaginary
// planes. The rank-one terms of the latest drops wait in a panel: x and the
// diagonal have had them subtracted, and the rest of W has not.
type trailing struct {
	w        []plane
	x        [][]float64
	diagonal []float64
	limits   []float64 // a diagonal entry below its limit has lost too many digits
	terms    panel
	waiting  int // rows of terms: one per drop and plane
}

// scratch is the space that the problems of a Sweep use in turn.
type scratch struct {
	columns [2][]float64
	factors [2][]float64
	turned  panel
}

func newTrailing(size, planes, panelRows int) trailing {
	padded := roundUp(size, stripWidth)
	vectors := NewMatrix[float64](planes+2, padded)
	t := trailing{diagonal: vectors[0], limits: vectors[1], x: vectors[2:], terms: newPanel(panelRows, size)}
	for part := range planes {
		t.w = append(t.w, newPlane(size, part == 1))
	}
	return t
}

// setSlot starts a slot from freshly computed values.
func (t *trailing) setSlot(slot int, x []float64, diagonal float64) {
	for part, number := range x {
		t.x[part][slot] = number
	}
	t.diagonal[slot], t.limits[slot] = diagonal, cancellationLimit*diagonal
}

// vacate gives a slot an infinite cost and no limit, so kernels need not skip it.
func (t *trailing) vacate(slot int) {
	t.x[0][slot], t.diagonal[slot], t.limits[slot] = math.Inf(1), math.MaxFloat64, 0
}

func (t *trailing) cost(slot int, weight float64) (cost float64) {
	for _, x := range t.x {
		cost += weight * (x[slot] * x[slot]) / t.diagonal[slot]
	}
	return cost
}

// drop holds the entry in a slot at zero. It reports whether W needs computing afresh.
func (t *trailing) drop(slot, size int, space *scratch) (cancelled bool) {
	padded, scale := roundUp(size, stripWidth), 1/math.Sqrt(t.diagonal[slot])
	earlier, factors := t.terms.columns[slot], space.factors[0][:t.waiting]
	for row := range factors {
		factors[row] = earlier[row*stripWidth]
	}
	if len(t.w) == 2 {
		for row := 0; row < t.waiting; row += 2 {
			space.factors[1][row], space.factors[1][row+1] = -factors[row+1], factors[row]
		}
	}
	var step [2]float64
	for part, x := range t.x {
		step[part] = x[slot] * scale
	}
	t.vacate(slot)
	for part := range t.w {
		term := space.columns[part][:padded]
		t.w[part].column(term, slot, size)
		subtractRows(term, t.terms.cells, t.terms.stride, space.factors[part][:t.waiting])
		cancelled = storeTerm(t.terms.cells[(t.waiting+part)*stripWidth:], t.terms.stride, term, scale, t.diagonal, t.limits)
		vector.AddScaled(t.x[part][:padded], -step[0], term)
	}
	if len(t.w) == 2 {
		vector.AddScaled(t.x[0][:padded], step[1], space.columns[1][:padded])
		vector.AddScaled(t.x[1][:padded], -step[1], space.columns[0][:padded])
	}
	t.waiting += len(t.w)
	return cancelled
}

// move overwrites a slot with the last one in use.
func (t *trailing) move(slot, last int, space *scratch) {
	for part := range t.w {
		column := space.columns[0][:roundUp(last+1, stripWidth)]
		t.w[part].column(column, last, last+1)
		t.w[part].setColumn(column[:last], slot)
		t.x[part][slot] = t.x[part][last]
	}
	t.diagonal[slot], t.limits[slot] = t.diagonal[last], t.limits[last]
	dst, src := t.terms.columns[slot], t.terms.columns[last]
	for at := 0; at < t.waiting*stripWidth; at += stripWidth {
		dst[at] = src[at]
	}
	t.vacate(last)
}

// update subtracts the waiting terms from W.
func (t *trailing) update(size int, space *scratch) {
	t.w[0].subtractProduct(size, &t.terms, &t.terms, t.waiting)
	if len(t.w) == 2 {
		space.turned.setTurned(&t.terms, size, t.waiting)
		t.w[1].subtractProduct(size, &space.turned, &t.terms, t.waiting)
	}
	t.waiting = 0
}

// fill sets a plane to a part of the rows and columns of gram at the given
// places. A vacant place gives zeros.
func fill[T Scalar](p *plane, gram [][]T, places []int, part int) {
	for j, place := range places {
		cells := p.below(j, j)
		for i, other := range places[j:] {
			cells[i*stripWidth] = 0
			if place != vacant && other != vacant {
				cells[i*stripWidth] = reals(gram[place])[other*parts[T]()+part]
			}
		}
	}
}
