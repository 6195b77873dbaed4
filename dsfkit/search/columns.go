package search

import (
	"context"

	"github.com/dsfkit/dsf/internal/support/job"
	"github.com/dsfkit/dsf/internal/support/list"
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

// swept is what a visit gave for one column, and the rise in δ² from its forbidden links.
type swept[T any] struct {
	result    T
	priorCost float64
}

// sweepColumns is eliminateColumns with a sweeper, as a step of any job. It also returns δ² with all allowed links present.
func sweepColumns[T any](ctx context.Context, p *Problem, plan *plan, options Options,
	visit func(s sweeper, from int) T,
) ([]T, float64, error) {
	sharing := parallel.Options{Threads: options.Threads, Progress: options.Progress}
	columns, err := job.Each(ctx, p.nodes, sharing, func() func(int) swept[T] {
		s := p.newSweeper()
		return func(from int) swept[T] {
			priorCost := s.Start(from, plan.forbidden[from], plan.open[from])
			return swept[T]{visit(s, from), priorCost}
		}
	})
	cost := p.fullCost()
	for _, column := range columns {
		cost += column.priorCost
	}
	return list.Map(columns, func(column swept[T]) T { return column.result }), cost, err
}

// step is the removal of one link from a column, with the rise in δ² that it causes.
type step struct {
	to   int
	cost float64
}

// dropAll drops the open links of every column: the cheapest first, or else in
// the plan's order. It also returns δ² with all allowed links present.
func (p *Problem) dropAll(ctx context.Context, plan *plan, options Options, cheapestFirst bool) ([][]step, float64, error) {
	return sweepColumns(ctx, p, plan, options, func(s sweeper, from int) []step {
		steps := make([]step, len(plan.open[from]))
		for k, to := range plan.open[from] {
			if ctx.Err() != nil {
				return nil
			}
			if cheapestFirst {
				to = s.Cheapest()
			}
			steps[k] = step{to, s.Drop(to)}
		}
		return steps
	})
}

// counting returns 0, 1… n−1: all of an eliminator's candidates.
func counting(n int) []int {
	all := make([]int, n)
	for k := range all {
		all[k] = k
	}
	return all
}
