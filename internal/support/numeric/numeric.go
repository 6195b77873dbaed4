// Package numeric holds the small operations on numbers and matrices that every stage needs.
package numeric

import (
	"math"
	"slices"
	"unsafe"

	"gonum.org/v1/gonum/mat"
)

// IsFinite reports whether x is neither NaN nor infinite.
func IsFinite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }

// Complex widens x. Unlike a type assertion, it costs nothing in generic code.
func Complex[T float64 | complex128](x T) (z complex128) {
	*(*T)(unsafe.Pointer(&z)) = x
	return z
}

// AbsSquared returns |x|².
func AbsSquared[T float64 | complex128](x T) float64 {
	z := Complex(x)
	if unsafe.Sizeof(x) == 8 {
		return real(z) * real(z)
	}
	return real(z)*real(z) + imag(z)*imag(z)
}

// Clone copies rows of any lengths into one allocation. No rows give nil.
func Clone[T any](rows [][]T) [][]T {
	cells, copies := slices.Concat(rows...), append([][]T(nil), rows...)
	for k, row := range rows {
		copies[k], cells = cells[:len(row):len(row)], cells[len(row):]
	}
	return copies
}

// Identity returns a matrix with ones on its diagonal.
func Identity[T float64 | complex128](height, width int) [][]T {
	rows := make([][]T, height)
	for i := range rows {
		rows[i] = make([]T, width)
		if i < width {
			rows[i][i] = 1
		}
	}
	return rows
}

// Dense copies rows into a gonum matrix.
func Dense(rows [][]float64) *mat.Dense {
	return mat.NewDense(len(rows), len(rows[0]), slices.Concat(rows...))
}

// Rows copies a gonum matrix into rows.
func Rows(m mat.Matrix) [][]float64 {
	_, width := m.Dims()
	return slices.Collect(slices.Chunk(mat.DenseCopyOf(m).RawMatrix().Data, width))
}
