// Package estimate gives shares and quantiles of a random sample with 95%
// confidence intervals that assume nothing about its distribution.
package estimate

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

const tail = 0.025

// Share returns hits/trials with its Clopper–Pearson interval.
func Share(hits, trials int) (value, low, high float64) {
	k, n := float64(hits), float64(trials)
	if high = 1; hits < trials {
		high = distuv.Beta{Alpha: k + 1, Beta: n - k}.Quantile(1 - tail)
	}
	if hits > 0 {
		low = distuv.Beta{Alpha: k, Beta: n - k + 1}.Quantile(tail)
	}
	return k / max(n, 1), low, high
}

// Quantile returns the value that a share of a sorted sample lies at or below,
// with an interval between two of the sample's values. Where the sample is too
// small to give an end, that end is least or most.
func Quantile(sorted []float64, share, least, most float64) (value, low, high float64) {
	below := distuv.Binomial{N: float64(len(sorted)), P: share}
	low, high = least, most
	for k, x := range sorted {
		chance := below.CDF(float64(k)) // that the true quantile lies below x
		if chance <= tail {
			low = x
		}
		if chance >= 1-tail {
			high = x
			break
		}
	}
	return stat.Quantile(share, stat.Empirical, sorted, nil), low, high
}

// Median returns the median of the values that are not NaN, or NaN if none is.
func Median(values []float64) float64 {
	sorted := slices.DeleteFunc(slices.Clone(values), math.IsNaN)
	if len(sorted) == 0 {
		return math.NaN()
	}
	slices.Sort(sorted)
	return sorted[(len(sorted)-1)/2]/2 + sorted[len(sorted)/2]/2
}

// Means averages vectors entry by entry. It skips NaN, and gives NaN where all are.
func Means(vectors [][]float64) (means []float64) {
	for i := range vectors[0] {
		var sum, count float64
		for _, vector := range vectors {
			if !math.IsNaN(vector[i]) {
				sum += vector[i]
				count++
			}
		}
		means = append(means, sum/count)
	}
	return means
}

// MedianExceeds reports whether Median(values) > x. Counting spares it the sort, unless there is a tie.
func MedianExceeds(values []float64, x float64) bool {
	lead := 0
	for _, value := range values {
		if value > x {
			lead++
		} else if value <= x {
			lead--
		}
	}
	return lead > 0 || lead == 0 && Median(values) > x
}

// Interval is a value with its 95% interval.
type Interval struct{ Value, Low, High float64 }

// NewInterval takes the results of Share or Quantile.
func NewInterval(value, low, high float64) Interval { return Interval{value, low, high} }
