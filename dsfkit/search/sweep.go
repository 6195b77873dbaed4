package search

import "context"

// sweeper is a linalg.Sweep of either element type.
type sweeper interface {
	Start(target int, held, candidates []int) float64
	Cheapest() int
	Drop(entry int) float64
}

// step is the removal of one link from a column, with the rise in δ² that it causes.
type step struct {
	to   int
	cost float64
}

// sweepColumns drops all open links of every column: the cheapest first, or else
// in the plan's order. It also returns δ² with all allowed links present.
func (p *Problem) sweepColumns(ctx context.Context, plan *plan, options Options, cheapestFirst bool) ([][]step, float64, error) {
	sequences := make([][]step, p.nodes)
	cost, err := p.shareColumns(ctx, options, func() func(int) float64 {
		sweep := p.newSweep()
		return func(from int) float64 {
			priorCost := sweep.Start(from, plan.forbidden[from], plan.open[from])
			steps := make([]step, len(plan.open[from]))
			for k, to := range plan.open[from] {
				if ctx.Err() != nil {
					break
				}
				if cheapestFirst {
					to = sweep.Cheapest()
				}
				steps[k] = step{to, sweep.Drop(to)}
			}
			sequences[from] = steps
			return priorCost
		}
	})
	return sequences, cost, err
}
