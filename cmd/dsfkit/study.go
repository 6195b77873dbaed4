package main

import (
	"github.com/spf13/cobra"

	"github.com/dsfkit/dsf/dsfkit"
)

type studyFlags struct {
	load    loadFlags
	options dsfkit.StudyOptions
	output  output
}

func studyCommand() *cobra.Command {
	var f studyFlags
	command := &cobra.Command{
		Use:   "study [G_FILE]",
		Short: "Count how often each method recovers simulated networks",
		Long: `Count how often each method recovers simulated networks, at each noise level.

With no arguments this is the paper's simulation at full size. G_FILE, read as by
"dsfkit bound", is a system of your own to simulate instead. Ctrl-C stops the
study and prints what was finished.`,
		Example: "  dsfkit study\n  dsfkit study --nodes 10 --variances 0.001,0.01\n" +
			"  dsfkit study datasets/ring_system.json --replicates 6 --additive",
		Args: cobra.MaximumNArgs(1),
		RunE: f.run,
	}
	flags := command.Flags()
	flags.IntVar(&f.options.Nodes, "nodes", 0, "`N` nodes in each random system (default 3)")
	flags.IntVar(&f.options.Systems, "systems", 0, "`N` problems at each variance (default 18900; 300 past three nodes or with G_FILE)")
	flags.IntVar(&f.options.Replicates, "replicates", 0, "`N` replicates in each problem (default 3)")
	flags.Float64SliceVar(&f.options.Variances, "variances", nil, "`LIST` of noise variances (default: 51 from 1e-5 to 10)")
	flags.BoolVar(&f.options.Additive, "additive", false,
		"use additive noise, relative to each node's largest response, in place of feedback noise")
	flags.BoolVar(&f.options.Default, "default", false, "run the default method too, on 100 systems at seven variances unless told otherwise")
	flags.Uint64Var(&f.options.Seed, "seed", 0, "`N` that picks the systems and the noise")
	flags.Float64Var(&f.options.Tolerance, "tolerance", 0, "the largest `GAIN` |Q| in G_FILE that counts as no link (default 1e-6)")
	f.load.register(command)
	flags.IntVar(&f.options.Threads, "threads", 0, "use at most `N` cores (default: all)")
	f.output.register(command)
	return command
}

func (f *studyFlags) run(command *cobra.Command, args []string) (err error) {
	if len(args) == 1 {
		if f.options.Model, err = f.load.model(args[0]); err != nil {
			return err
		}
	}
	f.options.Progress = progress(command, "Simulating")
	study, err := dsfkit.RunStudyWith(command.Context(), f.options)
	if err != nil {
		return err
	}
	if err := f.output.emit(command, study, study.Warnings); err != nil || study.Problems == study.Planned {
		return err
	}
	return command.Context().Err() // so that a script can tell a partial result by its status
}
