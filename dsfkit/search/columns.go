package search

import (
	"context"
	"slices"

	"github.com/dsfkit/dsf/internal/parallel"
)

// eliminator is a linalg.Elimination of either element type.
type eliminator interface {
	Start(target int)
	AddCosts(costs []float64, candidates []int, weight float64)
	Drop(k int, rest []int)
	Undo()
}

// column drops the links that leave one node, at all frequencies in step.
type column struct {
	weights     []float64
	frequencies []eliminator
}

// start turns to the links that leave a node, drops the forbidden ones, and
// returns what that costs.
func (c *column) start(from int, plan *plan) float64 {
	for _, e := range c.frequencies {
		e.Start(from)
	}
	total, cost := 0.0, make([]float64, 1)
	queue := slices.Concat(plan.forbidden[from], plan.open[from])
	for k := range plan.forbidden[from] {
		total += c.costs(cost, queue[k:k+1])[0]
		c.drop(queue[k], queue[k+1:])
	}
	return total
}

// costs returns, in buffer, the rise in δ² from dropping each candidate.
func (c *column) costs(buffer []float64, candidates []int) []float64 {
	buffer = buffer[:len(candidates)]
	clear(buffer)
	for f, e := range c.frequencies {
		e.AddCosts(buffer, candidates, c.weights[f])
	}
	return buffer
}

func (c *column) drop(to int, rest []int) {
	for _, e := range c.frequencies {
		e.Drop(to, rest)
	}
}

func (c *column) undo() {
	for _, e := range c.frequencies {
		e.Undo()
	}
}

// eachColumn calls visit for every node, in parallel, with a column that has
// been started on that node. It returns δ² with all allowed links present.
func (p *Problem) eachColumn(ctx context.Context, plan *plan, options Options, visit func(c *column, from int)) (float64, error) {
	return p.shareColumns(ctx, options, func() func(int) float64 {
		c := &column{weights: p.weights}
		for _, stack := range p.stacks {
			c.frequencies = append(c.frequencies, stack.newEliminator())
		}
		return func(from int) float64 {
			priorCost := c.start(from, plan)
			visit(c, from)
			return priorCost
		}
	})
}

// shareColumns gives the nodes to one worker per thread, which returns what a
// node's forbidden links cost. The result is δ² with all allowed links present.
func (p *Problem) shareColumns(ctx context.Context, options Options, newWorker func() func(from int) float64) (float64, error) {
	priorCosts := make([]float64, p.nodes)
	err := parallel.Each(ctx, p.nodes, parallel.Options{Threads: options.Threads, Progress: options.Progress}, func() func(int) {
		work := newWorker()
		return func(from int) { priorCosts[from] = work(from) }
	})
	cost := p.fullCost()
	for _, priorCost := range priorCosts {
		cost += priorCost
	}
	return cost, err
}
