package linalg

import "slices"

const (
	// Large matrices are worked on this many columns at a time, so that most of
	// the arithmetic is in products of matrices.
	blockSize = 2 * stripWidth
	// Up to this many columns, packing the blocks costs more than it saves.
	mostUnblocked = 2 * blockSize
)

// triangulate overwrites columns with the R of their Householder QR, and each
// target b with Qᴴb. Columns may leave out trailing zeros as long as their
// lengths never fall, which makes a triangle with a few columns deleted cheap.
func triangulate[T Scalar](share sharer, columns, targets [][]T) triangle[T] {
	if len(columns) <= mostUnblocked {
		for k := range columns {
			diagonal, _ := reflectColumn(columns[k], k, columns[k+1:], targets)
			columns[k] = append(columns[k][:k], diagonal)
		}
		return columns
	}
	all := slices.Concat(columns, targets)
	block := newBlockReflector[T](len(columns[len(columns)-1]))
	for from := 0; from < len(columns); from += blockSize {
		to := min(from+blockSize, len(columns))
		block.factorise(columns[from:to], from)
		rest := all[to:]
		share(len(rest), func(first, last int) { block.apply(rest[first:last], from) })
	}
	return columns
}

// reflectColumn finds the reflection I − τvvᴴ that leaves column with zeros below
// entry k, and applies it to the other vectors. It returns the new entry k, and
// leaves v in column[k:].
func reflectColumn[T Scalar](column []T, k int, others, targets [][]T) (diagonal T, tau float64) {
	v := column[k:]
	length := Length(v)
	if len(v) == 1 || length < dependenceTolerance*dependenceTolerance {
		return v[0], 0
	}
	first, phase := abs(v[0]), T(1)
	if first > 0 {
		phase = v[0] / fromReal[T](first)
	}
	diagonal, tau = -phase*fromReal[T](length), 1/(length*(length+first))
	v[0] -= diagonal
	factor := fromReal[T](-tau)
	for _, group := range [2][][]T{others, targets} {
		for _, other := range group {
			part := other[k:len(column)]
			addScaled(part, factor*dot(v, part), v)
		}
	}
	return diagonal, tau
}

// blockReflector is a run of reflections as one matrix, I − VMVᴴ, with M triangular.
type blockReflector[T Scalar] struct {
	vectors            [][]T
	v, adjoint, mixing packed[T]
}

func newBlockReflector[T Scalar](longest int) *blockReflector[T] {
	return &blockReflector[T]{vectors: NewMatrix[T](blockSize, longest)}
}

// factorise triangulates columns from the given row down, and keeps the reflections.
func (b *blockReflector[T]) factorise(columns [][]T, row int) {
	count, height := len(columns), len(columns[len(columns)-1])-row
	vectors, taus := b.vectors[:count], make([]T, count)
	for t, column := range columns {
		diagonal, tau := reflectColumn(column, row+t, columns[t+1:], nil)
		vectors[t], taus[t] = vectors[t][:height], fromReal[T](tau)
		clear(vectors[t])
		copy(vectors[t][t:], column[row+t:])
		columns[t] = append(column[:row+t], diagonal)
	}
	b.v.pack(vectors, height)
	b.adjoint.packAdjoint(vectors)

	// Each reflection sees what the earlier ones did, through its overlaps with them.
	overlaps, mixing := NewMatrix[T](count, count), NewMatrix[T](count, count)
	b.adjoint.subtractFrom(overlaps, 0, vectors, 0)
	for s, column := range mixing {
		column[s] = 1
		for t := s; t < count; t++ {
			column[t] *= taus[t]
			addScaled(column[t+1:], column[t], overlaps[t][t+1:])
		}
	}
	b.mixing.pack(mixing, count)
}

// apply reflects a batch of vectors from the given row down.
func (b *blockReflector[T]) apply(batch [][]T, row int) {
	var (
		cells            [2][batchSize][blockSize]T
		products, shares [batchSize][]T
	)
	for k := range batch {
		products[k], shares[k] = cells[0][k][:], cells[1][k][:]
	}
	b.adjoint.subtractFrom(products[:len(batch)], 0, batch, row)
	b.mixing.subtractFrom(shares[:len(batch)], 0, products[:], 0)
	b.v.subtractFrom(batch, row, shares[:], 0)
}
