package dsfkit

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"time"

	"github.com/dsfkit/dsf/internal/support/codec"
	"github.com/dsfkit/dsf/internal/support/job"
	"github.com/dsfkit/dsf/internal/support/option"
)

// Job makes a reconstruction or a survey keep checkpoints, and perhaps run on a cluster. The same call then does only what is
// missing. The result is the same as without it.
type Job struct {
	// Folder gets a folder of its own for each set of data and options.
	Folder string
	// Temporary writes nothing in the first 20 seconds, and removes the checkpoints once the work is done.
	Temporary bool
	// Slurm, if set, runs each step as an array. The cluster's machines must see Folder.
	Slurm *Slurm
	// Log, if set, is told of what is resumed and submitted.
	Log func(message string)
}

// Slurm says what to ask of sbatch. What is left empty is as the cluster has it.
type Slurm struct {
	// Time and Memory are for each task, in Slurm's own notation, such as "2:00:00" and "8G".
	Partition, Time, Memory string
	// Arguments are further ones, such as "--account=lab".
	Arguments []string
	// Command is the dsfkit command that the tasks run, of this same version. By default it is the one on the PATH.
	Command string
}

func (s *Slurm) arguments() (all []string) {
	for k, value := range []string{s.Partition, s.Time, s.Memory} {
		if value != "" {
			all = append(all, []string{"--partition=", "--time=", "--mem="}[k]+value)
		}
	}
	return append(all, s.Arguments...)
}

// request is all that a task needs: the options of a reconstruction, or else those of a survey.
type request struct {
	Data    *Data
	Options *Options
	Survey  *BoundOptions
}

func requestFile(folder string) string { return filepath.Join(folder, "request") }

// within runs work as the job, if there is one.
func within[T any](ctx context.Context, j *Job, r request, work func(context.Context) (*T, error)) (*T, error) {
	if j == nil {
		return work(ctx)
	}
	running, err := j.start(ctx, r)
	if err != nil {
		return nil, err
	}
	result, err := work(running.Within(ctx))
	if err == nil && j.Temporary {
		_ = os.RemoveAll(running.Folder) // what stays only takes room
	}
	return result, err
}

func (j *Job) start(ctx context.Context, r request) (*job.Job, error) {
	const patience = 20 * time.Second
	if j.Folder == "" {
		return nil, option.Errorf("the job has no folder; name one for its checkpoints")
	}
	key, err := codec.Hash([]any{r, Version()})
	folder, folderErr := filepath.Abs(j.Folder)
	if err = cmp.Or(err, folderErr); err != nil {
		return nil, err
	}
	running := &job.Job{Folder: filepath.Join(folder, "job-"+key[:16]), Log: func(string) {}}
	if j.Log != nil {
		running.Log = j.Log
	}
	if j.Slurm == nil && j.Temporary {
		running.NotBefore = time.Now().Add(patience)
		return running, nil
	}
	if j.Slurm == nil {
		return running, os.MkdirAll(running.Folder, 0o755)
	}
	command, err := exec.LookPath(cmp.Or(j.Slurm.Command, "dsfkit"))
	if err != nil {
		return nil, fmt.Errorf("the tasks need the dsfkit command (%w); install it, or name it in Slurm.Command", err)
	}
	slurm := job.Slurm{Job: running, Arguments: j.Slurm.arguments()}
	running.Submit = slurm.Submit
	if err := slurm.Prepare(command); err != nil {
		return nil, err
	}
	// Tasks of an earlier call may still be at work.
	return running, cmp.Or(codec.WriteFile(requestFile(running.Folder), r, codec.Exported), slurm.Await(ctx))
}

// RunTask computes one part of a step of the job in a folder. It is what "dsfkit task" does on the cluster's machines.
func RunTask(ctx context.Context, folder string, step, part int) error {
	var r request
	if err := codec.ReadFile(requestFile(folder), &r, codec.Exported); err != nil {
		return fmt.Errorf("%s holds no job of this version of dsfkit (%w); start the job again with this one", folder, err)
	}
	ctx = (&job.Job{Folder: folder, Task: &job.Task{Step: step, Part: part}, Log: func(string) {}}).Within(ctx)
	var err error
	if r.Survey != nil {
		_, err = surveyBounds(ctx, r.Data, *r.Survey)
	} else {
		_, err = runReconstruction(ctx, r.Data, *r.Options)
	}
	if errors.Is(err, job.ErrTaskDone) {
		return nil
	}
	return err
}
