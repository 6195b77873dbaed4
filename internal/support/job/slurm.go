package job

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/dsfkit/dsf/internal/support/atomicfile"
	"github.com/dsfkit/dsf/internal/support/digest"
	"github.com/dsfkit/dsf/internal/support/list"
)

// script is the same for every job. Slurm starts it in the job's folder, so no name or path is ever read by a shell.
const script = `#!/bin/sh
exec ./dsfkit task . "$1" "$SLURM_ARRAY_TASK_ID"
`

// Slurm submits a job's steps as arrays.
type Slurm struct {
	*Job
	// Arguments go to sbatch.
	Arguments []string
}

// Prepare puts the script in the job's folder, with a copy of the dsfkit command, which the cluster's machines may not see otherwise.
func (s Slurm) Prepare(command string) error {
	for _, program := range []string{"sbatch", "squeue"} {
		if _, err := exec.LookPath(program); err != nil {
			return fmt.Errorf("there is no %s on the PATH; run this where you submit jobs to Slurm, or leave Slurm out", program)
		}
	}
	if strings.Contains(s.Folder, `\`) {
		return fmt.Errorf("%s has a backslash, which Slurm drops from the paths of logs; choose another folder", s.Folder)
	}
	source, err := os.Open(command)
	if err != nil {
		return err
	}
	defer source.Close() //nolint:errcheck // it is only read
	return cmp.Or(atomicfile.Write(filepath.Join(s.Folder, "task.sh"), []byte(script), 0o700),
		atomicfile.Stream(filepath.Join(s.Folder, "dsfkit"), 0o700, func(w io.Writer) error {
			_, err := io.Copy(w, source)
			return err
		}))
}

// name tells this job's arrays from all others in the queue.
func (s Slurm) name() string { return "dsfkit-" + digest.Of([]byte(s.Folder))[:10] }

func logName(step int, part string) string { return fmt.Sprintf("step-%d.log-%s", step, part) }

func joined(parts []int) string { return strings.Join(list.Map(parts, strconv.Itoa), ",") }

// Submit is for Job.Submit.
func (s Slurm) Submit(ctx context.Context, step int, parts []int) error {
	log := filepath.Join(strings.ReplaceAll(s.Folder, "%", "%%"), logName(step, "%a")) // which Slurm reads as a pattern
	own := []string{
		"--parsable", "--job-name=" + s.name(), "--array=" + joined(parts), "--chdir=" + s.Folder, "--output=" + log,
		filepath.Join(s.Folder, "task.sh"), strconv.Itoa(step),
	}
	id, err := s.ask(ctx, "sbatch", slices.Concat(s.Arguments, own)...)
	if err != nil {
		return fmt.Errorf("%w; check the partition, time and memory", err)
	}
	id, _, _ = strings.Cut(id, ";")
	s.Log(fmt.Sprintf("Step %d: %d tasks are job %s. They go on if this command is stopped; scancel ends them.", step, len(parts), id))
	return s.Await(ctx)
}

// Await returns once none of the job's tasks is queued or running. It bears with a controller that is briefly away.
func (s Slurm) Await(ctx context.Context) error {
	const longestPause, mostFailures = 30 * time.Second, 12
	failures := 0
	for pause := time.Second / 4; ; pause = min(pause*5/4, longestPause) {
		queued, err := s.ask(ctx, "squeue", "--noheader", "--all", "--format=%A", "--name="+s.name())
		switch {
		case err == nil && queued == "":
			return nil
		case err == nil:
			failures = 0
		case failures == mostFailures:
			return fmt.Errorf("%w; run the same command again once Slurm answers", err)
		default:
			failures++
		}
		if err := sleep(ctx, pause); err != nil {
			return err
		}
	}
}

func (s Slurm) ask(ctx context.Context, program string, args ...string) (string, error) {
	var complaint strings.Builder
	command := exec.CommandContext(ctx, program, args...)
	// A user's defaults for squeue could hide running tasks.
	command.Env = list.Filter(os.Environ(), func(variable string) bool { return !strings.HasPrefix(variable, "SQUEUE_") })
	command.Stderr = &complaint
	answer, err := command.Output()
	if err != nil {
		return "", cmp.Or(ctx.Err(), fmt.Errorf("%s failed (%w): %s", program, err, strings.TrimSpace(complaint.String())))
	}
	return strings.TrimSpace(string(answer)), nil
}
