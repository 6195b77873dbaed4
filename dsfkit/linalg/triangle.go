package linalg

import (
	"math"
	"slices"

	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/numeric"
)

// triangle is an upper-triangular matrix by columns; column k has k+1 entries.
type triangle[T Scalar] [][]T

// solve returns z with Rz = b, for the leading len(b) rows and columns of R.
func (r triangle[T]) solve(b []T) []T {
	z := slices.Clone(b)
	r.substitute(z, 0, len(z))
	return z
}

// substitute solves, in place, for the entries of z in one diagonal block of R.
func (r triangle[T]) substitute(z []T, from, to int) {
	for k := to - 1; k >= from; k-- {
		if z[k] != 0 {
			z[k] /= r[k][k]
			addScaled(z[from:k], -z[k], r[k][from:k])
		}
	}
}

// solveAll overwrites each b with R⁻¹b. If the targets are themselves upper
// triangular, saying so saves two thirds of the work.
func (r triangle[T]) solveAll(share sharer, targets [][]T, triangular bool) {
	if len(r) <= mostUnblocked {
		for _, b := range targets {
			r.substitute(b, 0, len(r))
		}
		return
	}
	var above packed[T]
	for from := roundUp(len(r), blockSize) - blockSize; from >= 0; from -= blockSize {
		to, active := min(from+blockSize, len(r)), targets
		if triangular {
			active = targets[from:]
		}
		above.pack(r[from:to], from)
		share(len(active), func(first, last int) {
			batch := active[first:last]
			for _, b := range batch {
				r.substitute(b, from, to)
			}
			above.subtractFrom(batch, 0, batch, from)
		})
	}
}

// inverseGram returns the columns of W = (RᴴR)⁻¹ = R⁻¹R⁻ᴴ.
func (r triangle[T]) inverseGram(share sharer) [][]T {
	inverse, w := NewMatrix[T](len(r), len(r)), NewMatrix[T](len(r), len(r))
	for c, column := range inverse {
		column[c] = 1
	}
	r.solveAll(share, inverse, true)
	if len(r) <= mostUnblocked {
		for c, column := range inverse {
			for k, entry := range column[:c+1] {
				addScaled(w[k][:c+1], conj(entry), column[:c+1])
			}
		}
		return w
	}
	var block packed[T]
	factors := NewMatrix[T](len(r), blockSize)
	for from := 0; from < len(r); from += blockSize {
		to := min(from+blockSize, len(r))
		block.pack(inverse[from:to], to)
		share(to, func(first, last int) {
			for t, column := range inverse[from:to] {
				for k := first; k < last; k++ {
					factors[k][t] = -conj(column[k])
				}
			}
			block.subtractFrom(w[first:last], 0, factors[first:last], 0)
		})
	}
	return w
}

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
		if numeric.AbsSquared(gram[k][k]) > numeric.AbsSquared(gram[worst][worst]) {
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
	squares := list.Map(x, numeric.AbsSquared)
	least := share * share * slices.Max(squares)
	return list.Indices(len(x), func(k int) bool { return squares[k] >= least || math.IsNaN(least) })
}
