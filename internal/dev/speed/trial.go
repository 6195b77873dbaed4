//go:build linux

package main

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"runtime"
	"slices"
	"syscall"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/dsfkit/dsf/dsfkit/linalg"
	"github.com/dsfkit/dsf/dsfkit/search"
)

// trial is one of our searches. It has a process to itself, so that its time
// includes its garbage collection, and its peak memory is its own.
type trial struct {
	Job  job
	File string
}

func runTrial(ctx context.Context, order string) error {
	var t trial
	if err := json.Unmarshal([]byte(order), &t); err != nil {
		return err
	}
	measure := measureSearch[float64]
	if t.Job.Shape.Frequencies > 0 {
		measure = measureSearch[complex128]
	}
	o, err := measure(ctx, t)
	if err != nil {
		return err
	}
	return json.NewEncoder(os.Stdout).Encode(o)
}

// measureSearch times all from the responses to the path. A short search is
// repeated, and its mean time taken.
func measureSearch[T linalg.Scalar](ctx context.Context, t trial) (o outcome, err error) {
	const longEnough = time.Second / 2
	responses, err := readProblem[T](t.File, t.Job.Shape)
	if err != nil {
		return o, err
	}
	method := (*search.Problem).Greedy
	if t.Job.Program == m1 {
		method = (*search.Problem).Exhaustive
	}
	runtime.GC()
	runs, start, used := 0.0, time.Now(), cpuSeconds()
	for ; time.Since(start) < longEnough; runs++ {
		problem, err := search.NewProblem(responses, slices.Repeat([]float64{1}, len(responses)))
		if err != nil {
			return o, err
		}
		path, err := method(problem, ctx, search.Options{})
		if err != nil {
			return o, err
		}
		o.DeltaSum = floats.Sum(path.Delta)
	}
	o.CPU, o.Wall = (cpuSeconds()-used)/runs, time.Since(start).Seconds()/runs
	// The peak that getrusage gives can be the parent's.
	_, err = fmt.Sscan(procField("/proc/self/status", "VmHWM"), &o.Megabytes)
	o.Megabytes *= 1024 / 1e6
	return o, err
}

func cpuSeconds() float64 {
	var usage syscall.Rusage
	_ = syscall.Getrusage(syscall.RUSAGE_SELF, &usage) // it fails only on a bad argument
	return float64(usage.Utime.Nano()+usage.Stime.Nano()) / 1e9
}
