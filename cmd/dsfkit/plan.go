package main

import (
	"github.com/spf13/cobra"

	"github.com/dsfkit/dsf/dsfkit"
)

type planFlags struct {
	load    loadFlags
	options dsfkit.PlanOptions
	output  output
}

func planCommand() *cobra.Command {
	var f planFlags
	command := &cobra.Command{
		Use:   "plan RESULT.json|SYSTEM.json",
		Short: "Find how many replicates, or how little noise, an experiment needs",
		Long: `Find how many replicates, or how little noise, give a chosen chance of finding
each link and the whole network, and which experiments to repeat first.

It simulates experiments and reconstructs each by the method that you will run.
A pilot, saved by "dsfkit reconstruct -o RESULT.json", brings its own noise and
method. A system, read as by "dsfkit bound", is taken as exact. Give --noise to
find the replicates, --replicates to find the noise, or both to find the chance.`,
		Example: `  dsfkit plan pilot.json
  dsfkit plan pilot.json --replicates 3
  dsfkit plan datasets/ring_system.json --noise 0.2 --chance 0.8`,
		Args: cobra.ExactArgs(1),
		RunE: f.run,
	}
	flags, o := command.Flags(), &f.options
	flags.Float64Var(&o.Chance, "chance", 0, "the `SHARE` of experiments that should succeed (default 0.9)")
	flags.IntVar(&o.Replicates, "replicates", 0, "`N` replicates (default: find them; 3 for a system without --noise)")
	flags.Float64Var(&o.Noise, "noise", 0, "the noise `LEVEL`: a multiple of the pilot's (default 1), or for a system a standard deviation")
	flags.BoolVar(&o.Additive, "additive", false, "give a system additive noise, relative to each node's largest response, not feedback noise")
	flags.StringVar((*string)(&o.Reconstruct.Method), "method", "", "`NAME`: auto, m0, m1 or m2 (default: the pilot's, or auto)")
	flags.StringVar((*string)(&o.Reconstruct.Rule), "rule", "", "with --method, select by this `RULE`: curvature, aic, aicc or evidence")
	flags.IntVar(&o.Trials, "trials", 0, "`N` simulated experiments at the chosen size (default 60; 600 for m0, m1 and m2)")
	flags.Uint64Var(&o.Seed, "seed", 0, "`N` that picks the simulated noise")
	flags.Float64Var(&o.Tolerance, "tolerance", 0, "the largest `GAIN` |Q| in a system that counts as no link (default 1e-6)")
	f.load.register(command)
	flags.IntVar(&o.Threads, "threads", 0, "use at most `N` cores (default: all)")
	f.output.register(command)
	f.output.registerDetail(command)
	return command
}

func (f *planFlags) run(command *cobra.Command, args []string) error {
	model, err := f.load.model(args[0])
	if err != nil {
		return err
	}
	f.options.Progress = progress(command, "Simulating")
	plan, err := dsfkit.PlanExperimentWith(command.Context(), model, f.options)
	if err != nil {
		return err
	}
	return f.output.emit(command, plan, plan.Warnings)
}
