package search

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/dsfkit/dsf/dsfkit/linalg"
)

// So few open links are searched through sooner than they are bounded.
const fewLinks = 5

// subsetSearch is the state of a branch and bound over one column.
type subsetSearch struct {
	eliminator
	best    least
	size    int     // the number of links to drop in all
	lists   [][]int // space for a list of open links, by its length
	numbers []float64
}

// bestSubsets returns, for each number of links dropped from one column, the
// cheapest choice and the rise in δ² that it causes. M2's steps are the first bound.
func bestSubsets(ctx context.Context, e eliminator, open []int, greedy []step) least {
	n := len(open)
	s := &subsetSearch{eliminator: e, best: least{make([]float64, n+1), make([]subset, n+1)}}
	for k, step := range greedy {
		s.best.costs[k+1] = s.best.costs[k] + step.cost
		s.best.subsets[k+1] = s.best.subsets[k] | 1<<slices.Index(open, step.to)
	}
	s.lists, s.numbers = linalg.NewMatrix[int](n+1, n), make([]float64, n)
	// A bound is tight for one size only, so each size has a tree of its own.
	all := counting(n)
	for s.size = 2; s.size < n; s.size++ {
		s.branch(ctx, all, s.size, 0, 0)
	}
	return s.best
}

// branch tries every way to drop count more of the open links, having spent so
// much on those dropped already.
func (s *subsetSearch) branch(ctx context.Context, open []int, count int, dropped subset, spent float64) {
	budget := s.best.costs[s.size] - spent
	if count > len(open) || budget <= 0 || ctx.Err() != nil {
		return
	}
	if count == 1 {
		for k, cost := range s.Costs(s.numbers, open) {
			s.best.offer(s.size, dropped|1<<open[k], spent+cost)
		}
		return
	}
	open = append(s.lists[len(open)][:0], open...)
	next, mustStay, mustGo := open[len(open)-1], subset(0), subset(0)
	if count < len(open) && len(open) > fewLinks {
		var hopeless bool
		if next, mustStay, mustGo, hopeless = s.bound(open, count, budget); hopeless {
			return
		}
	}
	open = slices.DeleteFunc(open, func(k int) bool { return k == next || mustStay>>k&1 == 1 })
	// The link is dear, so the best subset more likely keeps it.
	if mustGo>>next&1 == 0 {
		s.branch(ctx, open, count, dropped, spent)
	}
	spent += s.Costs(s.numbers, append(s.lists[0][:0], next))[0]
	if mustStay>>next&1 == 0 && count-1 <= len(open) && spent < s.best.costs[s.size] {
		s.Drop(next, open)
		s.branch(ctx, open, count-1, dropped|1<<next, spent)
		s.Undo()
	}
}

// bound finds what must hold if dropping count of the open links is to cost less
// than the budget, and the link to decide next. It reorders open.
func (s *subsetSearch) bound(open []int, count int, budget float64) (next int, mustStay, mustGo subset, hopeless bool) {
	const (
		rounds     = 2   // more prune a little more, and take longer in all
		negligible = 0.1 // of the mean cost that the budget allows
	)
	var looseness [MaxExhaustiveNodes]float64
	for k, value := range s.Relax(s.numbers, open, negligible*budget/float64(count)) {
		looseness[open[k]] = value
	}
	for round := range rounds {
		shares, offset := s.Shares(s.numbers, open)
		sortAlong(shares, open)
		slack := budget + offset - floats.Sum(shares[:count])
		if slack <= 0 {
			return 0, 0, 0, true
		}
		// Trading a link for the nearest on the other side raises the bound by this much.
		for k := 0; k < count && shares[count]-shares[k] >= slack; k++ {
			mustGo |= 1 << open[k]
		}
		for k := len(open) - 1; k >= count && shares[k]-shares[count-1] >= slack; k-- {
			mustStay |= 1 << open[k]
		}
		s.Tighten(open, count, 1/float64(round+3))
	}
	for k, cost := range s.Costs(s.numbers, open) {
		if cost >= budget {
			mustStay |= 1 << open[k]
		}
	}
	next = -1
	for _, k := range open {
		if mustGo>>k&1 == 1 {
			return k, mustStay, mustGo, mustStay&mustGo != 0
		}
		if mustStay>>k&1 == 0 && (next < 0 || looseness[k] > looseness[next]) {
			next = k
		}
	}
	return next, mustStay, mustGo, next < 0
}

// sortAlong sorts keys and moves links along. The lists are short and nearly
// sorted already, which suits insertion.
func sortAlong(keys []float64, links []int) {
	for i := 1; i < len(keys); i++ {
		key, link, j := keys[i], links[i], i
		for ; j > 0 && key < keys[j-1]; j-- {
			keys[j], links[j] = keys[j-1], links[j-1]
		}
		keys[j], links[j] = key, link
	}
}
