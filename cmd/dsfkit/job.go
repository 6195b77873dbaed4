package main

import (
	"cmp"
	"os"
	"path/filepath"
	"strconv"
	"time"

	"github.com/spf13/cobra"

	"github.com/dsfkit/dsf/dsfkit"
	"github.com/dsfkit/dsf/internal/support/home"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/option"
)

// jobFlags say where long work is checkpointed and run.
type jobFlags struct {
	folder    string
	onCluster bool
	slurm     dsfkit.Slurm
}

func (f *jobFlags) register(command *cobra.Command) {
	flags := command.Flags()
	flags.StringVar(&f.folder, "checkpoint", "", "keep checkpoints in `DIR` (default: in the cache, or with --slurm in dsfkit-jobs)")
	flags.BoolVar(&f.onCluster, "slurm", false, "run the work as Slurm arrays, through a folder that the cluster shares")
	flags.StringVar(&f.slurm.Partition, "partition", "", "Slurm's partition `NAME`")
	flags.StringVar(&f.slurm.Time, "time", "", "Slurm's time `LIMIT` for each task, such as 2:00:00")
	flags.StringVar(&f.slurm.Memory, "memory", "", "Slurm's memory `SIZE` for each task, such as 8G")
	flags.StringArrayVar(&f.slurm.Arguments, "sbatch", nil, "a further `ARGUMENT` for sbatch, as in --sbatch=--account=lab; repeat for each")
}

func (f *jobFlags) job(command *cobra.Command) (j *dsfkit.Job, err error) {
	j = &dsfkit.Job{Folder: f.folder, Log: func(message string) { command.PrintErrln(message) }}
	switch given := list.Filter([]string{"partition", "time", "memory", "sbatch"}, command.Flags().Changed); {
	case f.onCluster:
		j.Folder, j.Slurm = cmp.Or(f.folder, "dsfkit-jobs"), &f.slurm
		j.Slurm.Command, err = os.Executable()
	case given != nil:
		err = option.Errorf("--%s is for a cluster; add --slurm", given[0])
	case f.folder == "":
		j = temporaryJob(j.Log)
	}
	return j, err
}

// temporaryJob returns nil where there is no cache. It clears that of work that nobody came back to.
func temporaryJob(log func(string)) *dsfkit.Job {
	const abandoned = 14 * 24 * time.Hour
	cache, err := home.Locate()
	if err != nil {
		return nil
	}
	folder := filepath.Join(cache, "checkpoints")
	entries, _ := os.ReadDir(folder)
	for _, entry := range entries {
		if info, err := entry.Info(); err == nil && time.Since(info.ModTime()) > abandoned {
			_ = os.RemoveAll(filepath.Join(folder, entry.Name())) // what stays only takes room
		}
	}
	return &dsfkit.Job{Folder: folder, Temporary: true, Log: log}
}

func taskCommand() *cobra.Command {
	return &cobra.Command{
		Use:    "task FOLDER STEP PART",
		Short:  "Compute one part of a job; Slurm runs this",
		Hidden: true,
		Args:   cobra.ExactArgs(3),
		RunE: func(command *cobra.Command, args []string) error {
			numbers, err := list.Try(args[1:], strconv.Atoi)
			if err != nil || min(numbers[0], numbers[1]) < 0 {
				return option.Errorf("the step and the part are %q; give whole numbers", args[1:])
			}
			return dsfkit.RunTask(command.Context(), args[0], numbers[0], numbers[1])
		},
	}
}
