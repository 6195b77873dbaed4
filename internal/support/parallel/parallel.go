// Package parallel shares numbered tasks among cores.
package parallel

import (
	"context"
	"runtime"
	"sync"
	"sync/atomic"
)

// Options steer Each. The zero value uses all cores and reports nothing.
type Options struct {
	Threads int
	// Progress is told of each finished task, one call at a time.
	Progress func(done, total int)
}

// Each runs tasks 0 to count−1, starting them in order. Each thread calls
// newWorker once, so a worker can own its scratch space. Once ctx is done no
// task starts, and Each returns ctx's error when the running ones have ended.
func Each(ctx context.Context, count int, options Options, newWorker func() func(task int)) error {
	threads := options.Threads
	if threads <= 0 {
		threads = runtime.GOMAXPROCS(0)
	}
	var (
		workers   sync.WaitGroup
		taken     atomic.Int64
		reporting sync.Mutex
		done      int
	)
	work := func() {
		run := newWorker()
		for task := int(taken.Add(1)) - 1; task < count && ctx.Err() == nil; task = int(taken.Add(1)) - 1 {
			run(task)
			if options.Progress != nil && ctx.Err() == nil {
				reporting.Lock()
				done++
				options.Progress(done, count)
				reporting.Unlock()
			}
		}
	}
	for range min(threads, count) - 1 {
		workers.Go(work)
	}
	work()
	workers.Wait()
	return ctx.Err()
}
