package linalg

import "slices"

// NewMatrix returns count vectors of the given length in one allocation.
func NewMatrix[T any](count, length int) [][]T {
	cells, vectors := make([]T, count*length), make([][]T, count)
	for k := range vectors {
		vectors[k] = cut(&cells, length)
	}
	return vectors
}

// cloneMatrix copies vectors of any lengths into one allocation.
func cloneMatrix[T any](vectors [][]T) [][]T {
	cells, copies := slices.Concat(vectors...), make([][]T, len(vectors))
	for k, vector := range vectors {
		copies[k] = cut(&cells, len(vector))
	}
	return copies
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
