package search

import (
	"context"
	"slices"
)

// subset has a bit for each open link that leaves one node, in the order of To.
type subset uint64

func bitOf(from, to int) subset {
	if to > from {
		to--
	}
	return 1 << to
}

// eachSubset visits every subset of the open links with the cost of dropping it,
// always in the same order.
func eachSubset(ctx context.Context, e eliminator, links int, visit func(dropped subset, cost float64)) {
	const longBranch = 10 // links; shorter ones end before a look at ctx would pay
	open, buffers := counting(links), make([]float64, links*links)
	var branch func(first int, dropped subset, spent float64)
	branch = func(first int, dropped subset, spent float64) {
		if len(open)-first > longBranch && ctx.Err() != nil {
			return
		}
		for k, cost := range e.Costs(buffers[first*len(open):], open[first:]) {
			k += first
			visit(dropped|1<<k, spent+cost)
			if k+1 < len(open) {
				e.Drop(k, open[k+1:])
				branch(k+1, dropped|1<<k, spent+cost)
				e.Undo()
			}
		}
	}
	visit(0, 0)
	branch(0, 0, 0)
}

// The two kinds of subset and of structure: with every true link, and without.
const (
	allowable = iota
	wrong
)

// least is a cost list that remembers which subset gave each cost.
type least struct {
	costs   []float64
	subsets []subset
}

func (l *least) offer(count int, dropped subset, cost float64) {
	if cost < l.costs[count] {
		l.costs[count], l.subsets[count] = cost, dropped
	}
}

// extremes is indexed by column and kind.
type extremes [][2]least

func newExtremes(nodes int) extremes {
	e := make(extremes, nodes)
	for from := range e {
		for kind := range e[from] {
			e[from][kind] = least{unreachable(nodes), make([]subset, nodes)}
		}
	}
	return e
}

// combination holds, for each kind of structure, the cost lists of the first
// 0, 1, 2… columns together.
type combination struct {
	columns extremes
	partial [][2][]float64
}

// combine convolves the columns. A structure is wrong if any of its columns is.
func (e extremes) combine() *combination {
	c := &combination{columns: e, partial: [][2][]float64{{allowable: {0}, wrong: unreachable(1)}}}
	for from, column := range e {
		var next [2][]float64
		for before, totals := range c.partial[from] {
			for here := range column {
				next[before|here] = lower(next[before|here], convolve(totals, column[here].costs))
			}
		}
		c.partial = append(c.partial, next)
	}
	return c
}

// lower overwrites b with the lesser of each pair of entries. a may be nil.
func lower(a, b []float64) []float64 {
	for k, cost := range a {
		b[k] = min(b[k], cost)
	}
	return b
}

func (c *combination) totals(kind int) []float64 { return c.partial[len(c.columns)][kind] }

// structure returns what each column drops to reach totals(kind)[count].
func (c *combination) structure(kind, count int) []subset {
	dropped := make([]subset, len(c.columns))
	for from, column := range slices.Backward(c.columns) {
		for way := range 4 {
			before, here := way>>1, way&1
			taken, cost := apportion(c.partial[from][before], column[here].costs, count)
			if before|here == kind && cost == c.partial[from+1][kind][count] {
				dropped[from], kind, count = column[here].subsets[taken], before, count-taken
				break
			}
		}
	}
	return dropped
}
