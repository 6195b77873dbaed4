package search

import (
	"context"
	"slices"
)

// subsets holds, for each number of links dropped from one column, the
// cheapest choice and the rise in δ² that it causes.
type subsets struct {
	costs   []float64
	dropped [][]int
}

// subsetSearch is the state of a branch and bound over one column.
type subsetSearch struct {
	column  *column
	best    subsets
	dropped []int
	// Scratch space by depth.
	candidates [][]int
	costs      [][]float64
}

func (c *column) bestSubsets(ctx context.Context, from int, open []int, greedy []step) *subsets {
	s := &subsetSearch{column: c, best: subsets{costs: []float64{0}, dropped: [][]int{nil}}}
	for k, step := range greedy { // the first bound
		s.best.costs = append(s.best.costs, s.best.costs[k]+step.cost)
		s.best.dropped = append(s.best.dropped, append(slices.Clone(s.best.dropped[k]), step.to))
		s.candidates = append(s.candidates, make([]int, len(open)))
		s.costs = append(s.costs, make([]float64, len(open)))
	}
	if len(open) > 0 && ctx.Err() == nil {
		s.branch(ctx, open, 0)
	}
	return &s.best
}

// branch tries every way to drop more of the open links, having spent so much.
func (s *subsetSearch) branch(ctx context.Context, open []int, spent float64) {
	depth := len(s.dropped)
	candidates := s.candidates[depth][:len(open)]
	copy(candidates, open)
	costs := s.column.costs(s.costs[depth], candidates)
	// The dearest link heads the largest branch, which is then the likeliest to be cut.
	sortDescending(costs, candidates)

	for k := len(candidates) - 1; k >= 0 && ctx.Err() == nil; k-- {
		cost, rest := spent+costs[k], candidates[k+1:]
		s.dropped = append(s.dropped, candidates[k])
		if cost < s.best.costs[depth+1] {
			s.best.costs[depth+1] = cost
			copy(s.best.dropped[depth+1], s.dropped)
		}
		// Dropping more never costs less, so this bounds the whole branch.
		if len(rest) > 0 && cost < slices.Max(s.best.costs[depth+2:depth+2+len(rest)]) {
			s.column.drop(candidates[k], rest)
			s.branch(ctx, rest, cost)
			s.column.undo()
		}
		s.dropped = s.dropped[:depth]
	}
}

// sortDescending sorts costs and moves candidates along. The lists are short
// and nearly sorted already, which suits insertion.
func sortDescending(costs []float64, candidates []int) {
	for i := 1; i < len(costs); i++ {
		for j := i; j > 0 && costs[j] > costs[j-1]; j-- {
			costs[j], costs[j-1] = costs[j-1], costs[j]
			candidates[j], candidates[j-1] = candidates[j-1], candidates[j]
		}
	}
}
