package search

import (
	"context"
	"math"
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
	notAllowable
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

// extremes is indexed by column and kind. Where there is no truth, all subsets are of the first kind.
type extremes [][]least

func newExtremes(nodes int) extremes {
	e := make(extremes, nodes)
	for from := range e {
		e[from] = []least{{unreachable(nodes), make([]subset, nodes)}, {unreachable(nodes), make([]subset, nodes)}}
	}
	return e
}

// combination holds, for each kind of structure, the cost lists of the first
// 0, 1, 2… columns together.
type combination struct {
	columns extremes
	partial [][][]float64
}

// combine convolves the columns. A structure is allowable only if all its columns are.
func (e extremes) combine() *combination {
	c := &combination{columns: e, partial: [][][]float64{{allowable: {0}, notAllowable: unreachable(1)}}}
	for from, column := range e {
		next := make([][]float64, len(column))
		for before := range column {
			for here := range column {
				totals := convolve(c.partial[from][before], column[here].costs)
				for k, cost := range next[before|here] {
					totals[k] = min(totals[k], cost)
				}
				next[before|here] = totals
			}
		}
		c.partial = append(c.partial, next)
	}
	return c
}

func (c *combination) totals(kind int) []float64 { return c.partial[len(c.columns)][kind] }

// structure returns what each column drops to reach totals(kind)[count].
func (c *combination) structure(kind, count int) []subset {
	dropped := make([]subset, len(c.columns))
	for from, column := range slices.Backward(c.columns) {
		for way := range len(column) * len(column) {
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

// A cost list holds the least cost of dropping 0, 1, 2… links, and +Inf where
// that many cannot be dropped.

func unreachable(length int) []float64 { return slices.Repeat([]float64{math.Inf(1)}, length) }

// convolve returns the cost list of two independent parts together: their
// min-plus convolution.
func convolve(a, b []float64) []float64 {
	totals := unreachable(len(a) + len(b) - 1)
	for fromB, cost := range b {
		if math.IsInf(cost, 1) {
			continue
		}
		shifted := totals[fromB:][:len(a)]
		for fromA, total := range a {
			if total+cost < shifted[fromA] {
				shifted[fromA] = total + cost
			}
		}
	}
	return totals
}

// apportion returns how many of n links fall to b in convolve(a, b), the fewest
// if there is a tie, and the cost.
func apportion(a, b []float64, n int) (fromB int, cost float64) {
	cost = math.Inf(1)
	for k := max(0, n-len(a)+1); k <= min(n, len(b)-1); k++ {
		if a[n-k]+b[k] < cost {
			fromB, cost = k, a[n-k]+b[k]
		}
	}
	return fromB, cost
}
