package linalg

import (
	"context"
	"unsafe"

	"github.com/dsfkit/dsf/internal/support/parallel"
)

// packed is a set of vectors laid out in strips, for many products with them.
// A complex vector v is two real rows, v and iv, so that a complex factor is
// two real ones and the real kernel serves both.
type packed[T Scalar] struct {
	rows, width int // in real numbers
	cells       []float64
}

func roundUp(n, multiple int) int { return (n + multiple - 1) / multiple * multiple }

// aligned returns zeros that start a cache line, so that no vector load straddles two.
func aligned(length int) []float64 {
	const line = 8
	cells := make([]float64, length+line)
	return cells[-uintptr(unsafe.Pointer(&cells[0]))/8%line:][:length]
}

// reset makes room for count vectors of the given length, all zero.
func (p *packed[T]) reset(count, length int) {
	p.rows, p.width = parts[T]()*count, parts[T]()*length
	size := p.rows * roundUp(p.width, stripWidth)
	if size > cap(p.cells) {
		p.cells = aligned(size)
		return
	}
	p.cells = p.cells[:size]
	clear(p.cells)
}

// pack takes so many entries of each vector, with zeros past the end of a short one.
func (p *packed[T]) pack(vectors [][]T, length int) {
	p.reset(len(vectors), length)
	for t, vector := range vectors {
		numbers := reals(vector[:min(length, len(vector))])
		for from := 0; from < len(numbers); from += stripWidth {
			row := p.cells[from*p.rows+t*parts[T]()*stripWidth:]
			copy(row[:stripWidth], numbers[from:])
		}
	}
	p.turn()
}

// packAdjoint packs the conjugated rows of the matrix with the given columns.
func (p *packed[T]) packAdjoint(columns [][]T) {
	p.reset(len(columns[0]), len(columns))
	for t, column := range columns {
		j, numbers := parts[T]()*t, reals(column)
		cells := p.cells[j/stripWidth*stripWidth*p.rows+j%stripWidth:]
		for i := 0; i < len(numbers); i += parts[T]() {
			cells[i*stripWidth] = numbers[i]
			if parts[T]() == 2 {
				cells[i*stripWidth+1] = -numbers[i+1]
			}
		}
	}
	p.turn()
}

// turn fills in iv after each complex v.
func (p *packed[T]) turn() {
	if parts[T]() == 1 {
		return
	}
	for at := 0; at < len(p.cells); at += 2 * stripWidth {
		pair := (*[2 * stripWidth]float64)(p.cells[at:])
		for j := 0; j < stripWidth; j += 2 {
			pair[stripWidth+j], pair[stripWidth+j+1] = -pair[j+1], pair[j]
		}
	}
}

// subtractFrom subtracts Σ_t factors[k][factorsFrom+t]·(vector t) from
// dst[k][dstFrom:], for at most a batch of k.
func (p *packed[T]) subtractFrom(dst [][]T, dstFrom int, factors [][]T, factorsFrom int) {
	const depth = 128 // rows of a strip that stay in the first-level cache
	var (
		cRows, aRows, edgeRows [batchSize][]float64
		edge                   [batchSize][stripWidth]float64
	)
	count, whole := roundUp(len(dst), tileRows), len(dst)/tileRows*tileRows
	for k := range count {
		source := min(k, len(dst)-1) // extra rows fill the last tile, and are discarded
		cRows[k] = reals(dst[source][dstFrom:])[:p.width]
		aRows[k] = reals(factors[source][factorsFrom:])[:p.rows]
		edgeRows[k] = edge[k][:]
	}
	for top := 0; top < p.rows; top += depth {
		for from := 0; from < p.width; from += stripWidth {
			strip := p.cells[from*p.rows:][top*stripWidth : min(top+depth, p.rows)*stripWidth]
			direct := whole
			if from+stripWidth > p.width {
				direct = 0
			}
			subtractTiles(cRows[:direct], from, aRows[:direct], top, 1, strip)
			if direct == count {
				continue
			}
			// Tiles that overhang dst go through a buffer.
			for k := direct; k < len(dst); k++ {
				copy(edgeRows[k], cRows[k][from:])
			}
			subtractTiles(edgeRows[direct:count], 0, aRows[direct:count], top, 1, strip)
			for k := direct; k < len(dst); k++ {
				copy(cRows[k][from:], edgeRows[k])
			}
		}
	}
}

// A batch of vectors stays in the cache through all the products of one task.
const batchSize = 32

// sharer runs a task on each batch of count vectors. The batches are the same
// for any number of threads, and so are the results.
type sharer func(count int, task func(from, to int))

func alone(count int, task func(from, to int)) {
	for from := 0; from < count; from += batchSize {
		task(from, min(from+batchSize, count))
	}
}

// together returns a sharer that uses several cores, and skips all tasks once
// ctx is done. Its caller must then discard what was computed.
func together(ctx context.Context, threads int) sharer {
	const fewBatches = 4 // which end before another thread has woken
	return func(count int, task func(from, to int)) {
		batches := (count + batchSize - 1) / batchSize
		if batches <= fewBatches {
			alone(count, task)
			return
		}
		_ = parallel.Each(ctx, batches, parallel.Options{Threads: threads}, func() func(int) {
			return func(batch int) { task(batch*batchSize, min((batch+1)*batchSize, count)) }
		})
	}
}
