package linalg

import (
	"math"
	"slices"

	"github.com/dsfkit/dsf/internal/support/list"
)

const vacant = math.MaxInt // in place of an entry or a slot; it loses every tie

// More rows make the update more efficient, and each drop dearer. From 16 to 48
// the two balance, at every size measured.
const panelRows = 32

// Sweep is an Elimination that never goes back, of several problems in step.
// That lets it be a blocked, pivoted Cholesky factorisation of W: each drop forms
// one column, and the rest of W is brought up to date once per panel of drops,
// by a product of matrices. Rather than swap rows and columns at each drop, it
// leaves a vacant slot, and fills those from the end before each update.
//
// A Sweep is not safe for concurrent use; make one per goroutine.
type Sweep[T Scalar] struct {
	sources  []*Factorisation[T]
	weights  []float64
	problems []trailing
	space    scratch
	costs    []float64 // by slot

	target  int
	dropped []int
	entries []int // by slot
	slots   []int // by entry
	waiting int   // drops since the last update
	panel   int   // the most that may wait
}

// NewSweep returns a workspace for problems of one shape, whose squared
// residuals add up with the given weights. Call Start before anything else.
func NewSweep[T Scalar](sources []*Factorisation[T], weights []float64) *Sweep[T] {
	n := len(sources[0].r)
	s := &Sweep[T]{sources: sources, weights: weights, panel: min(n, panelRows/parts[T]()), problems: make([]trailing, len(sources))}
	rows := s.panel * parts[T]()
	s.dropped, s.entries, s.slots = make([]int, n), make([]int, n), make([]int, n)
	vectors := NewMatrix[float64](5, roundUp(max(n, rows), stripWidth))
	s.costs, s.space.columns, s.space.factors = vectors[0], [2][]float64(vectors[1:]), [2][]float64(vectors[3:])
	if parts[T]() == 2 {
		s.space.turned = newPanel(rows, n)
	}
	for f := range sources {
		s.problems[f] = newTrailing(n, parts[T](), rows)
	}
	return s
}

// Start turns to a target and holds some entries at zero. It returns the rise in
// squared residual from that. Only the candidates may be dropped afterwards.
func (s *Sweep[T]) Start(target int, held, candidates []int) (cost float64) {
	n := len(s.slots)
	s.target, s.dropped, s.waiting = target, s.dropped[:0], 0
	for entry := range s.slots {
		s.slots[entry] = vacant
	}
	if 4*len(held) >= 3*n { // a QR of the few that are left is then the shorter way
		s.dropped, s.entries = append(s.dropped, held...), append(s.entries[:0], candidates...)
		for slot, entry := range candidates {
			s.slots[entry] = slot
		}
		for f, source := range s.sources {
			cost += s.weights[f] * max(s.refresh(f)-source.residuals[target], 0)
		}
		return cost
	}
	s.entries = s.entries[:n]
	copy(s.entries, s.slots)
	for _, group := range [2][]int{held, candidates} {
		for _, entry := range group {
			s.entries[entry], s.slots[entry] = entry, entry
		}
	}
	for f, source := range s.sources {
		for part, shared := range source.planes() {
			copy(s.problems[f].w[part].cells, shared.cells)
		}
		s.load(f, source.solutions[target], source.gram, s.entries)
	}
	for _, entry := range held {
		cost += s.Drop(entry)
	}
	return cost
}

// Cheapest returns the candidate that costs least to drop, and of equal ones the
// lowest. There must be one left.
func (s *Sweep[T]) Cheapest() int {
	costs, least := s.costs[:roundUp(len(s.entries), stripWidth)], 0.0
	clear(costs)
	for f := range s.problems {
		for _, x := range s.problems[f].x {
			least = addCosts(costs, x, s.problems[f].diagonal, s.weights[f])
		}
	}
	cheapest := vacant
	for slot := 0; ; slot++ {
		next := index(costs[slot:len(s.entries)], least)
		if next < 0 {
			return cheapest
		}
		slot += next
		cheapest = min(cheapest, s.entries[slot])
	}
}

// Cost returns the rise in squared residual that dropping a candidate would cause.
func (s *Sweep[T]) Cost(entry int) (cost float64) {
	for f := range s.problems {
		cost += s.problems[f].cost(s.slots[entry], s.weights[f])
	}
	return cost
}

// Drop holds a candidate at zero, and returns its Cost.
func (s *Sweep[T]) Drop(entry int) float64 {
	if s.waiting == s.panel {
		s.update()
	}
	slot, cost := s.slots[entry], s.Cost(entry)
	s.entries[slot], s.slots[entry] = vacant, vacant
	s.dropped = append(s.dropped, entry)
	s.waiting++
	for f := range s.problems {
		if s.problems[f].drop(slot, len(s.entries), &s.space) {
			s.refresh(f)
		}
	}
	return cost
}

// update closes up the vacant slots and subtracts the waiting terms from W.
func (s *Sweep[T]) update() {
	for slot := 0; slot < len(s.entries); {
		last := len(s.entries) - 1
		switch entry := s.entries[last]; {
		case entry == vacant:
			s.entries = s.entries[:last]
		case s.entries[slot] == vacant:
			for f := range s.problems {
				s.problems[f].move(slot, last, &s.space)
			}
			s.entries[slot], s.slots[entry], s.entries = entry, slot, s.entries[:last]
		default:
			slot++
		}
	}
	for f := range s.problems {
		s.problems[f].update(len(s.entries), &s.space)
	}
	s.waiting = 0
}

// refresh computes one problem from a new QR of the free columns, and returns
// its squared residual.
func (s *Sweep[T]) refresh(f int) float64 {
	places := slices.Clone(s.entries)
	x, gram, residual := s.sources[f].without(s.target, s.dropped, places)
	for part := range s.problems[f].w {
		fill(&s.problems[f].w[part], gram, places, part)
	}
	s.load(f, x, gram, places)
	return residual
}

// load sets all of a problem but its planes. Places says where each slot is in x and gram.
func (s *Sweep[T]) load(f int, x []T, gram [][]T, places []int) {
	problem := &s.problems[f]
	problem.waiting = 0
	for slot := range roundUp(len(places), stripWidth) {
		if slot >= len(places) || places[slot] == vacant {
			problem.vacate(slot)
			continue
		}
		k := places[slot]
		problem.setSlot(slot, reals(x[k:k+1]), realPart(gram[k][k]))
	}
}

// planes returns W as a Sweep stores it.
func (f *Factorisation[T]) planes() []plane {
	f.splitting.Do(func() {
		all := list.Indices(len(f.r), func(int) bool { return true })
		for part := range parts[T]() {
			f.split = append(f.split, newPlane(len(all), part == 1))
			fill(&f.split[part], f.gram, all, part)
		}
	})
	return f.split
}
