package linalg

import "github.com/dsfkit/dsf/internal/support/numeric"

// NewMatrix returns count vectors of the given length in one allocation.
func NewMatrix[T any](count, length int) [][]T {
	cells, vectors := make([]T, count*length), make([][]T, count)
	for k := range vectors {
		vectors[k] = cut(&cells, length)
	}
	return vectors
}

// cut takes so many cells off the front.
func cut[T any](cells *[]T, length int) []T {
	front := (*cells)[:length:length]
	*cells = (*cells)[length:]
	return front
}

// Transpose returns the rows of a matrix that is given by columns, or the reverse.
func Transpose[T any](vectors [][]T) [][]T {
	const band = 8 // vectors, whose entries fill a cache line of the result
	if len(vectors) == 0 {
		return nil
	}
	turned := NewMatrix[T](len(vectors[0]), len(vectors))
	for from := 0; from < len(vectors); from += band {
		group := vectors[from:min(from+band, len(vectors))]
		for i, row := range turned {
			for k, vector := range group {
				row[from+k] = vector[i]
			}
		}
	}
	return turned
}

// Product returns AB, with all three given by rows. B must have a row.
func Product[T Scalar](a, b [][]T) [][]T {
	product := NewMatrix[T](len(a), len(b[0]))
	if min(len(a), len(b), len(b[0])) >= batchSize { // which repays packing
		var right packed[T]
		right.pack(b, len(b[0]))
		for k, cell := range right.cells {
			right.cells[k] = -cell
		}
		alone(len(a), func(from, to int) { right.subtractFrom(product[from:to], 0, a[from:to], 0) })
		return product
	}
	for i, row := range a {
		for k, entry := range row {
			addScaled(product[i], entry, b[k])
		}
	}
	return product
}

// SolveSquare returns X with AX = B, all three given by rows, and false if A is
// singular to working precision.
func SolveSquare(a, b [][]complex128) (x [][]complex128, ok bool) {
	// Rows of one length keep slow and fast equations from looking dependent.
	a, b = numeric.Clone(a), numeric.Clone(b)
	for i := range a {
		length := Length(a[i])
		for _, row := range [2][]complex128{a[i], b[i]} {
			for k := range row {
				row[k] = Divide(row[k], length)
			}
		}
	}
	f := Factorise(Transpose(a), Transpose(b))
	if f.dependence.Singular() {
		return nil, false
	}
	x = Transpose(f.solutions)
	for k, row := range x {
		for j := range row {
			row[j] = Divide(row[j], f.scales[k])
		}
	}
	return x, true
}
