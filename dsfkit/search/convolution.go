package search

import (
	"math"
	"slices"
)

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

// prefixes returns the cost lists of the first 0, 1, 2… columns together.
func prefixes(columns [][]float64) [][]float64 {
	all := [][]float64{{0}}
	for k, column := range columns {
		all = append(all, convolve(all[k], column))
	}
	return all
}

// apportionAll returns how many of n links fall to each column.
func apportionAll(prefixes, columns [][]float64, n int) []int {
	counts := make([]int, len(columns))
	for k := len(columns) - 1; k >= 0; k-- {
		counts[k], _ = apportion(prefixes[k], columns[k], n)
		n -= counts[k]
	}
	return counts
}
