package job

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"github.com/dsfkit/dsf/internal/support/codec"
)

// checkpoint is the state of the program after so many steps. It replaces their parts.
type checkpoint[T any] struct {
	steps int
	state T
}

func (j *Job) checkpointFile() string { return filepath.Join(j.Folder, "checkpoint") }

// Resume sets state to the last checkpoint, and reports whether there is one. It must come before the job's first step.
func Resume[T any](ctx context.Context, state *T) bool {
	j := jobOf(ctx)
	if j == nil {
		return false
	}
	var saved checkpoint[T]
	err := codec.ReadFile(j.checkpointFile(), &saved, codec.Private)
	if err == nil {
		j.step, *state = saved.steps, saved.state
		j.Log(fmt.Sprintf("Resuming after step %d, from %s.", j.step, j.Folder))
	} else if !errors.Is(err, fs.ErrNotExist) {
		j.Log(fmt.Sprintf("%s cannot be used (%v), so the work starts again.", j.checkpointFile(), err))
	}
	return err == nil
}

// Checkpoint stores all that the steps so far have led to.
func Checkpoint[T any](ctx context.Context, state T) error {
	j := jobOf(ctx)
	if j == nil || j.Task != nil || time.Now().Before(j.NotBefore) {
		return nil
	}
	if err := j.write(j.checkpointFile(), checkpoint[T]{j.step, state}); err != nil {
		return err
	}
	for step := range j.step + 1 {
		for part := range mostParts {
			_ = os.Remove(j.partFile(step, part)) // one that stays only takes room
		}
	}
	return nil
}
