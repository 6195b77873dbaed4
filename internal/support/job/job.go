// Package job lets long work survive a kill, and run in parts elsewhere. Every process runs the same deterministic program. Each
// call of [Each] is a step, whose parts are stored in a folder. The leader sees to those that are missing. A worker runs up to the
// step that it was started for, computes one part, and ends.
package job

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"sync"
	"sync/atomic"
	"time"

	"github.com/dsfkit/dsf/internal/support/codec"
	"github.com/dsfkit/dsf/internal/support/home"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/parallel"
)

// mostParts keeps an array within what clusters allow.
const mostParts = 64

// ErrTaskDone ends a worker's program once its part is stored, or is no longer needed.
var ErrTaskDone = errors.New("the task is done")

// Task is one part of one step.
type Task struct{ Step, Part int }

// Job is one process's view of the work.
type Job struct {
	Folder string
	// NotBefore spares short work any writing.
	NotBefore time.Time
	// Submit, if set, has parts of a step computed elsewhere, and returns when they have ended.
	Submit func(ctx context.Context, step int, parts []int) error
	// Task is set in a worker.
	Task *Task
	Log  func(message string)

	step        int
	complaining sync.Once
	// isBusy makes the steps within a step plain loops.
	isBusy atomic.Bool
}

type contextKey struct{}

// Within returns a context under which steps belong to the job.
func (j *Job) Within(ctx context.Context) context.Context {
	return context.WithValue(ctx, contextKey{}, j)
}

// Outside returns a context under which steps are plain loops.
func Outside(ctx context.Context) context.Context { return (*Job)(nil).Within(ctx) }

func jobOf(ctx context.Context) *Job {
	if j, _ := ctx.Value(contextKey{}).(*Job); j != nil && !j.isBusy.Load() {
		return j
	}
	return nil
}

func (j *Job) partFile(step, part int) string {
	return filepath.Join(j.Folder, fmt.Sprintf("step-%d.part-%d", step, part))
}

func (j *Job) write(file string, value any) error {
	if time.Now().Before(j.NotBefore) {
		return nil
	}
	err := codec.WriteFile(file, value, codec.Private)
	if err != nil && !j.NotBefore.IsZero() { // nobody asked for these, so the work goes on without them
		j.complaining.Do(func() { j.Log("There are no checkpoints: " + err.Error()) })
		return nil
	}
	return err
}

// Each is parallel.Each for tasks that return a value, which must depend only on the task's number and on what came before the step.
func Each[T any](ctx context.Context, count int, sharing parallel.Options, newWorker func() func(task int) T) ([]T, error) {
	s := &step[T]{Job: jobOf(ctx), results: make([]T, count), sharing: sharing, newWorker: newWorker}
	missing := list.Range(s.parts())
	if s.Job == nil {
		return s.results, s.compute(ctx, missing)
	}
	s.step++
	s.isBusy.Store(true)
	defer s.isBusy.Store(false)
	if s.Task != nil && s.Task.Step <= s.step {
		if s.Task.Step == s.step && s.Task.Part < s.parts() && s.isMissing(s.Task.Part) {
			return nil, cmp.Or(s.compute(ctx, []int{s.Task.Part}), ErrTaskDone)
		}
		return nil, ErrTaskDone
	}
	if missing = list.Filter(missing, s.isMissing); len(missing) < s.parts() {
		s.Log(fmt.Sprintf("Step %d: %d of %d parts are done already.", s.step, s.parts()-len(missing), s.parts()))
	}
	switch {
	case missing == nil:
		return s.results, nil
	case s.Task != nil: // the leader has gone on, and cleared what this step needed
		return nil, ErrTaskDone
	case s.Submit == nil:
		return s.results, s.compute(ctx, missing)
	}
	return s.results, s.delegate(ctx, missing)
}

// step is one call of Each.
type step[T any] struct {
	*Job
	results   []T
	sharing   parallel.Options
	newWorker func() func(task int) T
}

func (s *step[T]) parts() int { return min(len(s.results), mostParts) }

// span returns the tasks of a part.
func (s *step[T]) span(part int) (from, to int) {
	return part * len(s.results) / s.parts(), (part + 1) * len(s.results) / s.parts()
}

// isMissing reads a part if it can. One that is damaged counts as missing.
func (s *step[T]) isMissing(part int) bool {
	var stored []T
	from, to := s.span(part)
	err := codec.ReadFile(s.partFile(s.step, part), &stored, codec.Private)
	return err != nil || copy(s.results[from:to], stored) != to-from
}

// compute stores each part as its last task ends.
func (s *step[T]) compute(ctx context.Context, parts []int) error {
	var tasks [][2]int
	left, errs := make([]atomic.Int64, s.parts()), make([]error, s.parts())
	for _, part := range parts {
		for task, end := s.span(part); task < end; task++ {
			tasks = append(tasks, [2]int{part, task})
			left[part].Add(1)
		}
	}
	sharing := s.sharing
	if skipped := len(s.results) - len(tasks); sharing.Progress != nil {
		sharing.Progress = func(done, total int) { s.sharing.Progress(skipped+done, skipped+total) }
	}
	err := parallel.Each(ctx, len(tasks), sharing, func() func(int) {
		work := s.newWorker()
		return func(k int) {
			part, task := tasks[k][0], tasks[k][1]
			s.results[task] = work(task)
			if from, to := s.span(part); left[part].Add(-1) == 0 && s.Job != nil && ctx.Err() == nil {
				errs[part] = s.write(s.partFile(s.step, part), s.results[from:to])
			}
		}
	})
	return cmp.Or(err, cmp.Or(errs...))
}

func (s *step[T]) delegate(ctx context.Context, parts []int) error {
	if err := s.Submit(ctx, s.step, parts); err != nil {
		return err
	}
	// A shared folder can take some seconds to show another machine's files.
	for pause := time.Second / 4; pause < 10*time.Second; pause *= 3 {
		if parts = list.Filter(parts, s.isMissing); parts == nil {
			return nil
		}
		if err := sleep(ctx, pause); err != nil {
			return err
		}
	}
	log, _ := os.ReadFile(filepath.Join(s.Folder, logName(s.step, strconv.Itoa(parts[0]))))
	return fmt.Errorf("in step %d, the tasks %s failed or were cancelled. The rest is kept in %s, so run the same command again, "+
		"with more time or memory if they ran out of it. The log of the first ends:\n%s", s.step, joined(parts), s.Folder, home.LastLines(log))
}

func sleep(ctx context.Context, pause time.Duration) error {
	select {
	case <-ctx.Done():
		return ctx.Err()
	case <-time.After(pause):
		return nil
	}
}
