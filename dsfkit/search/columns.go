package search

import (
	"context"

	"github.com/dsfkit/dsf/internal/support/parallel"
)

// eliminator is a linalg.Elimination of either element type.
type eliminator interface {
	Start(target int, held, candidates []int)
	Costs(buffer []float64, open []int) []float64
	Drop(k int, rest []int)
	Undo()
	Relax(buffer []float64, open []int, negligible float64) []float64
	Shares(buffer []float64, open []int) (shares []float64, offset float64)
	Tighten(open []int, count int, part float64)
}

// sweeper is a linalg.Sweep of either element type.
type sweeper interface {
	Start(target int, held, candidates []int) float64
	Cost(entry int) float64
	Cheapest() int
	Drop(entry int) float64
}

// eliminateColumns calls visit for every node, in parallel, with an eliminator
// that has been started on that node's open links.
func (p *Problem) eliminateColumns(ctx context.Context, plan *plan, options Options, visit func(e eliminator, from int)) error {
	most := 0
	for _, open := range plan.open {
		most = max(most, len(open))
	}
	return parallel.Each(ctx, p.nodes, parallel.Options{Threads: options.Threads, Progress: options.Progress}, func() func(int) {
		e := p.newEliminator(most)
		return func(from int) {
			e.Start(from, plan.forbidden[from], plan.open[from])
			visit(e, from)
		}
	})
}

// sweepColumns is eliminateColumns with a sweeper. It returns δ² with all
// allowed links present.
func (p *Problem) sweepColumns(ctx context.Context, plan *plan, options Options, visit func(s sweeper, from int)) (float64, error) {
	priorCosts := make([]float64, p.nodes)
	err := parallel.Each(ctx, p.nodes, parallel.Options{Threads: options.Threads, Progress: options.Progress}, func() func(int) {
		s := p.newSweeper()
		return func(from int) {
			priorCosts[from] = s.Start(from, plan.forbidden[from], plan.open[from])
			visit(s, from)
		}
	})
	cost := p.fullCost()
	for _, priorCost := range priorCosts {
		cost += priorCost
	}
	return cost, err
}

// step is the removal of one link from a column, with the rise in δ² that it causes.
type step struct {
	to   int
	cost float64
}

// dropAll drops the open links of every column: the cheapest first, or else in
// the plan's order. It also returns δ² with all allowed links present.
func (p *Problem) dropAll(ctx context.Context, plan *plan, options Options, cheapestFirst bool) ([][]step, float64, error) {
	sequences := make([][]step, p.nodes)
	cost, err := p.sweepColumns(ctx, plan, options, func(s sweeper, from int) {
		steps := make([]step, len(plan.open[from]))
		for k, to := range plan.open[from] {
			if ctx.Err() != nil {
				return
			}
			if cheapestFirst {
				to = s.Cheapest()
			}
			steps[k] = step{to, s.Drop(to)}
		}
		sequences[from] = steps
	})
	return sequences, cost, err
}

// counting returns 0, 1… n−1: all of an eliminator's candidates.
func counting(n int) []int {
	all := make([]int, n)
	for k := range all {
		all[k] = k
	}
	return all
}
