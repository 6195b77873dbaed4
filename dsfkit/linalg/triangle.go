package linalg

import (
	"math"
	"slices"
)

// triangle is an upper-triangular matrix by columns; column k has k+1 entries.
type triangle[T Scalar] [][]T

// triangulate overwrites columns with the R of their Householder QR, and each
// target b with Qᴴb. Columns may leave out trailing zeros as long as their
// lengths never fall, which makes a triangle with a few columns deleted cheap.
func triangulate[T Scalar](columns, targets [][]T) triangle[T] {
	for k, column := range columns {
		v := column[k:]
		columns[k] = column[:k+1]
		length := norm(v)
		if len(v) == 1 || length < dependenceTolerance*dependenceTolerance {
			continue
		}
		first, phase := math.Sqrt(absSquared(v[0])), T(1)
		if first > 0 {
			phase = v[0] / fromReal[T](first)
		}
		diagonal := -phase * fromReal[T](length)
		v[0] -= diagonal
		factor := fromReal[T](-1 / (length * (length + first)))
		for _, group := range [2][][]T{columns[k+1:], targets} {
			for _, other := range group {
				part := other[k:len(column)]
				addScaled(part, factor*dot(v, part), v)
			}
		}
		v[0] = diagonal
	}
	return columns
}

// solve returns z with Rz = b, for the leading len(b) rows and columns of R.
func (r triangle[T]) solve(b []T) []T {
	z := slices.Clone(b)
	for k := len(z) - 1; k >= 0; k-- {
		z[k] /= r[k][k]
		addScaled(z[:k], -z[k], r[k][:k])
	}
	return z
}

// inverseGram returns the columns of W = (RᴴR)⁻¹.
func (r triangle[T]) inverseGram() [][]T {
	w := newMatrix[T](len(r), len(r))
	unit := make([]T, len(r))
	for c := range r {
		unit[c] = 1
		inverse := r.solve(unit[:c+1])
		unit[c] = 0
		for k, entry := range inverse {
			addScaled(w[k][:c+1], conj(entry), inverse)
		}
	}
	return w
}

// newMatrix returns count vectors of the given length in one allocation.
func newMatrix[T any](count, length int) [][]T {
	cells, vectors := make([]T, count*length), make([][]T, count)
	for k := range vectors {
		vectors[k] = cells[k*length : (k+1)*length : (k+1)*length]
	}
	return vectors
}
