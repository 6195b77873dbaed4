package main

import (
	"github.com/spf13/cobra"

	"github.com/dsfkit/dsf/dsfkit"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/option"
)

type boundFlags struct {
	load                    loadFlags
	options                 dsfkit.BoundOptions
	directions, links, only []string
	output                  output
	job                     jobFlags
	truth                   string
	random, worst           bool
}

func boundCommand() *cobra.Command {
	var f boundFlags
	command := &cobra.Command{
		Use:   "bound G_FILE [--direction FILE | --random | --worst]",
		Short: "Find how much noise a system can bear",
		Long: `Find how much noise a system can bear before the path of method M2 loses its true structure.

The noise is G = (I + Λ)G_t. Without a flag the answer is guaranteed for every
pattern Λ, in the spectral norm. With --direction it is the bound of Theorem 1
for one pattern, by its largest entry. G_FILE holds the noise-free responses G_t
as a table or .npy array, a state-space system as JSON, or the output of
"dsfkit reconstruct --json", whose own noise is then set beside the guarantee.`,
		Example: `  dsfkit bound datasets/ring_system.json
  dsfkit bound g.csv --direction noise.csv
  dsfkit bound datasets/ring_system.json --random --replicates 1,2,3,6`,
		Args: cobra.ExactArgs(1),
		RunE: f.run,
	}
	flags := command.Flags()
	flags.StringArrayVar(&f.directions, "direction", nil,
		"`FILE` with the pattern Λ₀ of the noise; repeat for each replicate, or give one .npy")
	flags.BoolVar(&f.random, "random", false, "give the distribution of the radii over random directions")
	flags.BoolVar(&f.worst, "worst", false, "search for the worst direction, by its largest entry")
	flags.IntVar(&f.options.Directions, "directions", 0, "`N` random directions (default 200), or starts of --worst (default 24)")
	flags.IntSliceVar(&f.options.Replicates, "replicates", nil,
		"`N` replicates in each random direction (default 3); --random compares a list, such as 1,2,4")
	flags.Uint64Var(&f.options.Seed, "seed", 0, "`N` that picks the random directions")
	flags.Float64SliceVar(&f.options.At, "at", nil, "with --random, give the chance of staying solvable at these `LEVELS` of ε")
	flags.StringArrayVar(&f.links, "link", nil, "`FROM:TO`, a true link; repeat for each (default: read from G_t)")
	flags.StringVar(&f.truth, "truth", "", "`FILE` that lists the true links")
	flags.Float64Var(&f.options.Tolerance, "tolerance", 0, "the largest `GAIN` |Q| that counts as no link (default 1e-6)")
	flags.StringSliceVar(&f.only, "only", nil, "compute only these `RADII`: theorem, separation, certificate, greedy")
	flags.Float64Var(&f.options.Max, "max", 0, "the highest `LEVEL` of ε to try (default 10)")
	flags.Float64Var(&f.options.Resolution, "resolution", 0,
		"the scan's step as a `SHARE` of the radius (default 0.01; 0.05 with --random or over 12 nodes)")
	f.load.register(command)
	flags.IntVar(&f.options.Threads, "threads", 0, "use at most `N` cores (default: all)")
	f.job.register(command)
	f.output.register(command)
	f.output.registerDetail(command)
	return command
}

func (f *boundFlags) run(command *cobra.Command, args []string) error {
	given := f.directions != nil
	if given && (f.random || f.worst) || f.random && f.worst {
		return option.Errorf("use only one of --direction, --random and --worst")
	}
	if !f.random && (f.job.onCluster || f.job.folder != "") {
		return option.Errorf("--slurm and --checkpoint are for a survey; add --random")
	}
	var err error
	if f.options.Job, err = f.job.job(command); err != nil {
		return err
	}
	model, err := f.load.model(args[0])
	if err != nil {
		return err
	}
	if f.options.Links, err = parseLinks(f.links, nodesOf(model)); err != nil {
		return err
	}
	if f.truth != "" {
		known, err := loadKnown(command, f.truth, nodesOf(model))
		if err != nil {
			return err
		}
		f.options.Links = append(f.options.Links, known.Links...)
	}
	f.options.Only = list.Map(f.only, func(name string) dsfkit.Condition { return dsfkit.Condition(name) })
	f.options.Progress = progress(command, "Scanning")
	if !given && !f.random && !f.worst {
		guarantee, err := dsfkit.GuaranteedBoundWith(command.Context(), model, f.options)
		if err != nil {
			return err
		}
		return f.output.emit(command, guarantee, guarantee.Warnings)
	}
	if f.random {
		survey, err := dsfkit.SurveyBoundsWith(command.Context(), model, f.options)
		if err != nil {
			return err
		}
		return f.output.emit(command, survey, survey.Warnings)
	}
	bound, err := f.bound(command, model)
	if err != nil {
		return err
	}
	return f.output.emit(command, bound, bound.Warnings)
}

func nodesOf(model dsfkit.Model) []string {
	switch model := model.(type) {
	case *dsfkit.System:
		return model.Nodes
	case *dsfkit.Data:
		return model.Nodes
	case *dsfkit.Result:
		return model.Nodes
	}
	return nil
}

func (f *boundFlags) bound(command *cobra.Command, model dsfkit.Model) (*dsfkit.Bound, error) {
	if f.worst {
		return dsfkit.WorstBoundWith(command.Context(), model, f.options)
	}
	direction, err := dsfkit.LoadDirection(f.directions...)
	if err != nil {
		return nil, err
	}
	return dsfkit.NoiseBoundWith(command.Context(), model, direction, f.options)
}
