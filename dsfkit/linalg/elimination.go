package linalg

import (
	"slices"

	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/numeric"
)

// Once a diagonal entry of W has cancelled down to this share of its computed
// value, too few of its digits are left, and W is computed afresh.
const cancellationLimit = 1e-6

// Elimination holds entries of one target's solution at zero, one after
// another, and can take that back. It works on several problems in step, and
// knows what holding each further entry would cost.
//
// With W = (AᴴA)⁻¹, dropping entry k adds |x_k|²/W_kk to the squared residual
// and takes a rank-one term from W. Every stage of W is kept, which suits a tree
// search among a few dozen candidates. For one pass through many, see Sweep.
//
// An Elimination is not safe for concurrent use; make one per goroutine.
type Elimination[T Scalar] struct {
	problems []staged[T]
	target   int
	entries  []int // by candidate
	dropped  []int // entries, starting with those held from the outset
	depth    int
}

type staged[T Scalar] struct {
	source *Factorisation[T]
	weight float64
	stages []stage[T] // by number dropped
	relaxation[T]
}

// stage is indexed by candidate, and valid only for those that are still open.
type stage[T Scalar] struct {
	x        []T
	diagonal []float64
	limits   []float64 // a diagonal entry below its limit has lost too many digits
	starts   []int     // of each column of W in cells
	cells    []T
	dual     []T // see Relax
}

func (s *stage[T]) column(k int) []T { return s.cells[s.starts[k]:][:len(s.x)] }

// NewElimination returns a workspace for up to so many candidates, in problems
// of one shape whose squared residuals add up with the given weights. Call Start
// before anything else.
func NewElimination[T Scalar](sources []*Factorisation[T], weights []float64, most int) *Elimination[T] {
	e := &Elimination[T]{problems: make([]staged[T], len(sources)), dropped: make([]int, 0, len(sources[0].r))}
	width := roundUp(most, 4) // whole registers
	for f, source := range sources {
		stages, cells := make([]stage[T], most+1), make([]T, width*(most+1)*(most+4)/2)
		numbers, starts := make([]float64, 2*most*(most+1)), make([]int, most*(most+1))
		for depth := range stages {
			stages[depth] = stage[T]{
				x: cut(&cells, width), dual: cut(&cells, width), cells: cut(&cells, width*(most-depth)),
				diagonal: cut(&numbers, most), limits: cut(&numbers, most), starts: cut(&starts, most),
			}
		}
		e.problems[f] = staged[T]{source: source, weight: weights[f], stages: stages}
	}
	return e
}

// Start turns to a target and holds some entries at zero. From now on the
// candidates, which may be dropped, are known by their places in that list.
func (e *Elimination[T]) Start(target int, held, candidates []int) {
	e.target, e.entries, e.dropped, e.depth = target, candidates, append(e.dropped[:0], held...), 0
	open := list.Indices(len(candidates), func(int) bool { return true })
	for f := range e.problems {
		clear(e.problems[f].stages[0].dual)
		e.refresh(&e.problems[f], open)
	}
}

// Costs returns, in buffer, the rise in squared residual that dropping each open
// candidate would cause.
func (e *Elimination[T]) Costs(buffer []float64, open []int) []float64 {
	buffer = buffer[:len(open)]
	clear(buffer)
	for f := range e.problems {
		now, weight := &e.problems[f].stages[e.depth], e.problems[f].weight
		for i, k := range open {
			buffer[i] += weight * numeric.AbsSquared(now.x[k]) / now.diagonal[k]
		}
	}
	return buffer
}

// Drop holds candidate k at zero. Only those in rest stay open until this call is undone.
func (e *Elimination[T]) Drop(k int, rest []int) {
	e.dropped = append(e.dropped, e.entries[k])
	e.depth++
	for f := range e.problems {
		problem := &e.problems[f]
		if cancelled := problem.stages[e.depth].follow(&problem.stages[e.depth-1], k, rest); cancelled {
			e.refresh(problem, rest)
		}
	}
}

// Undo takes back the last Drop.
func (e *Elimination[T]) Undo() { e.dropped, e.depth = e.dropped[:len(e.dropped)-1], e.depth-1 }

// follow makes s the stage after dropping k. It reports whether W needs computing afresh.
func (s *stage[T]) follow(before *stage[T], k int, rest []int) (cancelled bool) {
	const few = 10 // entries of a column, which are updated sooner than a kernel updates all
	pivot, inverse := before.column(k), fromReal[T](1/before.diagonal[k])
	for place, i := range rest {
		s.starts[i] = place * len(s.x)
		old, column, factor := before.column(i), s.column(i), conj(pivot[i])*inverse
		if len(rest) <= few {
			for _, j := range rest {
				column[j] = old[j] - factor*pivot[j]
			}
		} else {
			copy(column, old)
			addScaled(column, -factor, pivot)
		}
		s.x[i], s.dual[i] = before.x[i]-conj(factor)*before.x[k], before.dual[i]
		s.diagonal[i], s.limits[i] = realPart(column[i]), before.limits[i]
		cancelled = cancelled || s.diagonal[i] < s.limits[i]
	}
	return cancelled
}

// refresh computes the current stage of a problem without downdates.
func (e *Elimination[T]) refresh(problem *staged[T], open []int) {
	now, places := &problem.stages[e.depth], e.entries
	x, gram := problem.source.solutions[e.target], problem.source.gram
	if len(e.dropped) > 0 {
		places = slices.Clone(places)
		x, gram, _ = problem.source.without(e.target, e.dropped, places)
	}
	for place, i := range open {
		now.starts[i] = place * len(now.x)
		column, source := now.column(i), gram[places[i]]
		clear(column)
		for _, j := range open {
			column[j] = source[places[j]]
		}
		now.x[i], now.diagonal[i] = x[places[i]], realPart(column[i])
		now.limits[i] = cancellationLimit * now.diagonal[i]
	}
}
