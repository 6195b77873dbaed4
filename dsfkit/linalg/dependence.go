package linalg

import (
	"math"
	"slices"
)

// A unit column this close to the span of the others counts as lying in it.
const dependenceTolerance = 1e-10

// Dependence describes the columns of a matrix that come nearest to being
// linearly dependent.
type Dependence struct {
	// Gap is the smallest distance from a unit column to the span of the
	// others: 1 for orthogonal columns, 0 for dependent ones.
	Gap float64
	// Columns lists the columns that take part, in ascending order.
	Columns []int
}

// Singular reports whether the columns are dependent to working precision.
func (d Dependence) Singular() bool { return d.Gap < dependenceTolerance }

// exactDependence finds the first column that is a combination of earlier ones.
func (r triangle[T]) exactDependence() Dependence {
	for k, column := range r {
		if gap := abs(column[k]); gap < dependenceTolerance {
			combination := append(r.solve(column[:k]), 1)
			return Dependence{Gap: gap, Columns: largeEntries(combination, 1e-6)}
		}
	}
	return Dependence{Gap: 1}
}

// nearDependence reads the weakest combination off W = (AᴴA)⁻¹: column k lies
// 1/√W_kk from the span of the others, and column k of W says how.
func nearDependence[T Scalar](gram [][]T) Dependence {
	worst := 0
	for k := range gram {
		if absSquared(gram[k][k]) > absSquared(gram[worst][worst]) {
			worst = k
		}
	}
	gap := 1 / math.Sqrt(realPart(gram[worst][worst]))
	if math.IsNaN(gap) { // W overflowed
		gap = 0
	}
	return Dependence{Gap: gap, Columns: largeEntries(gram[worst], 0.05)}
}

// largeEntries lists the entries of at least the given share of the largest.
func largeEntries[T Scalar](x []T, share float64) []int {
	squares := make([]float64, len(x))
	for k, entry := range x {
		squares[k] = absSquared(entry)
	}
	var large []int
	least := share * share * slices.Max(squares)
	for k, square := range squares {
		if square >= least || math.IsNaN(least) {
			large = append(large, k)
		}
	}
	return large
}
