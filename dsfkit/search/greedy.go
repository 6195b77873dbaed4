package search

import (
	"container/heap"
	"context"
	"slices"
)

// Greedy is method M2: from the fullest structure, remove the link that raises
// δ least, until only required links are left. It takes about p⁴/3 operations
// per frequency. Of links with equal cost, the one with the lowest From goes
// first, and of those the one with the lowest To.
func (p *Problem) Greedy(ctx context.Context, options Options) (*Path, error) {
	plan, err := newPlan(p.nodes, options)
	if err != nil {
		return nil, err
	}
	// Removing a link changes costs in its own column only, so each column's
	// sequence can be found alone and the sequences merged afterwards.
	sequences := make(removalQueue, p.nodes)
	cost, err := p.eachColumn(ctx, plan, options, func(c *column, from int) {
		sequences[from] = c.greedy(ctx, from, plan.open[from])
	})
	if err != nil {
		return nil, err
	}
	open := 0
	for _, sequence := range sequences {
		open += len(sequence)
	}
	path := &Path{MinLinks: len(plan.required), Delta: make([]float64, open+1), Order: make([]Link, len(plan.required)+open)}
	copy(path.Order, plan.required)
	path.Delta[open] = p.delta(cost)

	sequences = slices.DeleteFunc(sequences, func(sequence []removal) bool { return len(sequence) == 0 })
	heap.Init(&sequences)
	for k := open - 1; k >= 0; k-- {
		next := sequences.take()
		cost += next.cost
		path.Order[path.MinLinks+k], path.Delta[k] = next.link, p.delta(cost)
	}
	return path, nil
}

// removal is a link with the rise in δ² that dropping it causes.
type removal struct {
	link Link
	cost float64
}

// greedy returns the order in which M2 drops the given links of one node. It
// leaves the column as it found it.
func (c *column) greedy(ctx context.Context, from int, open []int) []removal {
	rest, buffer := slices.Clone(open), make([]float64, len(open))
	sequence := make([]removal, 0, len(open))
	for len(rest) > 0 && ctx.Err() == nil {
		costs, cheapest := c.costs(buffer, rest), 0
		for k, cost := range costs {
			if cost < costs[cheapest] {
				cheapest = k
			}
		}
		to := rest[cheapest]
		sequence = append(sequence, removal{Link{from, to}, costs[cheapest]})
		rest = slices.Delete(rest, cheapest, cheapest+1)
		c.drop(to, rest)
	}
	for range sequence {
		c.undo()
	}
	return sequence
}

// removalQueue is a heap of sequences, ordered by their next removal.
type removalQueue [][]removal

func (q *removalQueue) take() removal {
	next := (*q)[0][0]
	if (*q)[0] = (*q)[0][1:]; len((*q)[0]) == 0 {
		heap.Pop(q)
	} else {
		heap.Fix(q, 0)
	}
	return next
}

func (q *removalQueue) Less(i, j int) bool {
	a, b := (*q)[i][0], (*q)[j][0]
	return a.cost < b.cost || a.cost == b.cost && a.link.From < b.link.From
}

func (q *removalQueue) Len() int      { return len(*q) }
func (q *removalQueue) Swap(i, j int) { (*q)[i], (*q)[j] = (*q)[j], (*q)[i] }
func (q *removalQueue) Push(x any)    { *q = append(*q, x.([]removal)) }

func (q *removalQueue) Pop() any {
	last := (*q)[len(*q)-1]
	*q = (*q)[:len(*q)-1]
	return last
}
