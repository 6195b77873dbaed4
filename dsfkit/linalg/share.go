package linalg

import (
	"context"

	"github.com/dsfkit/dsf/internal/support/parallel"
)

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
		batches, options := (count+batchSize-1)/batchSize, parallel.Options{Threads: threads}
		if batches <= fewBatches {
			alone(count, task)
			return
		}
		_ = parallel.Each(ctx, batches, options, func() func(int) {
			return func(batch int) { task(batch*batchSize, min((batch+1)*batchSize, count)) }
		})
	}
}
