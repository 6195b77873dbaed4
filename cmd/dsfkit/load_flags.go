package main

import (
	"github.com/spf13/cobra"

	"github.com/dsfkit/dsf/dsfkit"
)

// loadFlags are the flags of every command that reads responses.
type loadFlags struct {
	options dsfkit.LoadOptions
	perturb []string
}

func (f *loadFlags) register(command *cobra.Command) {
	flags := command.Flags()
	flags.StringVar((*string)(&f.options.Rows), "rows", "", "what the rows are: `nodes|experiments` (default: from the labels)")
	flags.StringVar(&f.options.Control, "control", "", "`FILE` with the control level of each node")
	flags.StringVar(&f.options.ControlLabel, "control-label", "", "`LABEL` of the control, if it is not basal, control, wt or the like")
	flags.StringArrayVar(&f.perturb, "perturb", nil, "`CONDITION=NODE`: which condition perturbs which node; repeat for each")
	flags.StringVar((*string)(&f.options.Transform), "transform", "", "`NAME` of the way from levels to responses: difference (default), relative, symmetric or log")
	flags.BoolVar(&f.options.Average, "average", false, "average replicates before the transform")
	flags.StringVar(&f.options.Omega, "omega", "", "`FILE` with the frequencies in rad/s, for a four-dimensional .npy or a system")
	flags.StringVar(&f.options.Weights, "weights", "", "`FILE` with a weight per frequency (default: trapezoid rule over π)")
}

func (f *loadFlags) parse() (options dsfkit.LoadOptions, err error) {
	options = f.options
	options.Perturbs, err = parsePerturbs(f.perturb)
	return options, err
}
