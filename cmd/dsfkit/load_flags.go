package main

import (
	"cmp"
	"runtime/debug"

	"github.com/spf13/cobra"

	"github.com/dsfkit/dsf/dsfkit"
)

// loadFlags are the flags of every command that reads responses.
type loadFlags struct {
	options                             dsfkit.LoadOptions
	perturb, alias, column, step, input []string
}

func (f *loadFlags) register(command *cobra.Command) {
	flags, o := command.Flags(), &f.options
	flags.SortFlags = false
	flags.StringVar((*string)(&o.Rows), "rows", "", "what the rows are: `nodes|experiments` (default: from the labels)")
	flags.StringVar(&o.Control, "control", "", "`FILE` with the control level of each node")
	flags.StringVar(&o.ControlLabel, "control-label", "",
		"`LABEL` of the control, if it is not basal, control, wt or the like; median takes each node's median")
	flags.StringArrayVar(&f.perturb, "perturb", nil, "`CONDITION=NODE`: use this condition, which perturbs that node; repeat for each")
	flags.StringArrayVar(&f.alias, "alias", nil, "`LABEL=NODE`: another name that conditions use for a node; repeat for each")
	flags.StringVar(&o.Design, "design", "", "`FILE` like GeneSPIDER's P, with each experiment's strength at the nodes that it perturbs")
	flags.StringVar(&o.Samples, "samples", "",
		"`FILE` with a line for each sample: sample, perturbation, and perhaps dose, batch, context, reagent and time; or each cell's guide")
	flags.StringVar(&o.Targets, "targets", "", "`FILE` with a line for each target: perturbation, node and action (push, knockout or block)")
	flags.StringArrayVar(&o.Readouts, "readouts", nil, "`all|NAME`: also find the links into what nobody perturbed; repeat for each")
	flags.StringVar(&o.Context, "context", "", "use only the cell line, or the like, of this `NAME`")
	flags.StringVar(&o.Names, "names", "", "`FILE` that lists the nodes, for a table that does not label them")
	flags.StringArrayVar(&o.Ignore, "ignore", nil, "leave out rows and columns with this `LABEL`; repeat for each")
	flags.StringVar((*string)(&o.Values), "values", "",
		"`KIND` of the numbers: levels, responses, ratios, percent, signed-ratios or cycles (default: from labels and values)")
	flags.StringArrayVar(&o.Reference, "reference", nil, "`GENE|none` that shows each sample's loading, such as GAPDH; repeat for each")
	flags.StringVar(&o.Zeros, "zeros", "", "levels of exactly 0 are `missing|measured` (default: from their replicates)")
	flags.StringVar((*string)(&o.Transform), "transform", "",
		"`NAME` of the way from levels to responses: difference (default), relative, symmetric or log")
	flags.BoolVar(&o.Average, "average", false, "average replicates before the transform")
	o.Progress = progress(command, "Reading")
	f.registerColumns(command)
	flags.StringArrayVar(&o.Variables, "variable", nil,
		"read the array of this `NAME` in a MAT or .npz file, or that layer of an .h5ad; repeat for each")
	flags.StringVar(&o.Omega, "omega", "", "`FILE` with the frequencies in rad/s, for an array or a system")
	flags.StringVar(&o.Weights, "weights", "", "`FILE` with a weight per frequency (default: trapezoid rule over π)")
}

// registerColumns adds the flags that find the columns of a table.
func (f *loadFlags) registerColumns(command *cobra.Command) {
	flags, o := command.Flags(), &f.options
	flags.StringArrayVar(&o.Sheets, "sheet", nil, "read the sheet of this `NAME` only; repeat for each")
	flags.StringArrayVar(&f.column, "column", nil,
		"`ROLE=LABEL` of a column; roles are perturbed, measured, value, error, imaginary, phase, replicate, batch, context, "+
			"time and frequency, and for single cells guide")
	flags.StringVar(&o.Decimal, "decimal", "", "the decimal mark, `point|comma` (default: from the numbers)")
}

// registerTimes adds the flags for time courses.
func (f *loadFlags) registerTimes(command *cobra.Command) {
	flags, o := command.Flags(), &f.options
	f.registerInputs(command)
	flags.Float64Var(&o.StepAt, "step-at", 0, "`TIME` of the step in each run of a time series")
	flags.StringArrayVar(&f.step, "step", nil, "`NODE=TIME` of a step, where all are in one recording and stay on; repeat for each")
	flags.Float64Var(&o.Until, "until", 0, "leave out samples after this `TIME`")
	flags.BoolVar(&o.FinalValues, "final-values", false, "use only the ends of time series, as steady-state data")
}

func (f *loadFlags) registerInputs(command *cobra.Command) {
	command.Flags().StringArrayVar(&f.input, "input", nil, "`COLUMN=NODE`: this column of a record is the input of that node; repeat for each")
}

func (f *loadFlags) parse() (dsfkit.LoadOptions, error) {
	o := f.options
	var errs [5]error
	o.Perturbs, errs[0] = parsePairs("perturb", "CONDITION=NODE", f.perturb)
	o.Aliases, errs[1] = parsePairs("alias", "LABEL=NODE", f.alias)
	o.Columns, errs[2] = parsePairs("column", "ROLE=LABEL", f.column)
	o.Steps, errs[3] = parseNumbers("step", "NODE=TIME", f.step)
	o.Inputs, errs[4] = parsePairs("input", "COLUMN=NODE", f.input)
	return o, cmp.Or(errs[:]...)
}

// contexts returns the data of each.
func (f *loadFlags) contexts(files []string) ([]*dsfkit.Data, error) {
	options, err := f.parse()
	if err != nil {
		return nil, err
	}
	// A large table is mostly live memory, which Go would let grow to twice that.
	defer debug.SetGCPercent(debug.SetGCPercent(15))
	return dsfkit.LoadContexts(options, files...)
}

func (f *loadFlags) model(file string) (dsfkit.Model, error) {
	options, err := f.parse()
	if err != nil {
		return nil, err
	}
	return dsfkit.LoadModelWith(options, file)
}
