package main

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/dsfkit/dsf/dsfkit"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/option"
)

type reconstructFlags struct {
	load                                                   loadFlags
	options                                                dsfkit.Options
	require, forbid, priors, forbidFiles, outputs, predict []string
	output                                                 output
	picture                                                pictureFlags
	job                                                    jobFlags
	truth, priorNetwork, system                            string
	holdOut                                                float64
	heldOut                                                []dsfkit.Run
	doses                                                  dsfkit.Doses
	known                                                  *dsfkit.Known // from truth
	links                                                  int
	allStructures, crossValidate                           bool
}

func reconstructCommand() *cobra.Command {
	var f reconstructFlags
	command := &cobra.Command{
		Use:   "reconstruct FILE...",
		Short: "Reconstruct a network from perturbation experiments",
		Long: `Reconstruct a network from CSV, TSV, MIDAS, xlsx, .npy, .npz or MAT files, of
steady states, frequency responses, steps, or with --input records of any input.

Several files are replicates, or further experiments on the same nodes. A table
with a control holds levels, and any other file holds responses. The output
begins by saying how the input was read.

For combinations, doses, stimuli and inhibitors, give MIDAS or a sample sheet.
Several contexts, such as cell lines, are fitted one by one and compared.`,
		Example: "  dsfkit reconstruct datasets/ring.csv\n  dsfkit reconstruct a.csv b.csv --method m2 --transform symmetric --rescale --json\n" +
			"  dsfkit reconstruct plates.xlsx -o links.csv -o network.graphml -o network.pdf --size 85",
		Args: cobra.MinimumNArgs(1),
		RunE: f.run,
	}
	flags := command.Flags()
	f.load.register(command)
	f.load.registerTimes(command)
	flags.StringVar((*string)(&f.options.Method), "method", "", "the paper's method `m0|m1|m2` (default: auto, the best that dsfkit can do)")
	flags.StringVar((*string)(&f.options.Rule), "rule", "",
		"`NAME` of another selection rule for m0, m1 or m2: curvature (the paper's), aic, aicc or evidence")
	flags.StringVar((*string)(&f.options.Noise), "noise", "", "the kind of noise, `additive|feedback|mixed` (default: from the data)")
	flags.BoolVar(&f.options.Linear, "linear", false, "take effects to be in proportion to their causes (default: from the data)")
	flags.Uint64Var(&f.options.Seed, "seed", 0, "seed `N` of the default method's random draws")
	flags.IntVar(&f.options.Sweeps, "sweeps", 0,
		"let each chain of the default method make up to `N` sweeps (default: 2000, less for large problems)")
	flags.BoolVar(&f.options.Rescale, "rescale", false, "divide each experiment by its own node's response")
	flags.StringArrayVar(&f.require, "require", nil, "`FROM:TO`, a link known to exist; repeat for each")
	flags.StringArrayVar(&f.forbid, "forbid", nil, "`FROM:TO`, a link known not to exist; repeat for each")
	flags.StringArrayVar(&f.priors, "prior", nil, "`FILE` of links known to exist, and of those marked 0 as known not to")
	flags.StringArrayVar(&f.forbidFiles, "forbid-file", nil, "`FILE` of links known not to exist")
	flags.StringVar(&f.priorNetwork, "prior-network", "",
		"`FILE` of links, perhaps with signs or weights, to make more likely but not certain")
	flags.IntVar(&f.links, "links", 0, "select the structure with `N` links, whatever the rule says")
	flags.IntVar(&f.options.Threads, "threads", 0, "use at most `N` cores (default: all)")
	flags.BoolVar(&f.allStructures, "all-structures", false, "also list every structure with its δ; up to four nodes")
	flags.StringArrayVarP(&f.outputs, "output", "o", nil,
		"also save to `FILE`: .json, .csv, .tsv, .xlsx, .graphml, .sif, .dot, or as a picture .pdf, .svg or .png; repeat for each")
	flags.StringVar(&f.truth, "truth", "", "`FILE` of the true links, to score the result against")
	flags.StringArrayVar(&f.predict, "predict", nil,
		"`NODE=DOSE` of an experiment to predict, where 1 is the dose in the data; repeat to combine")
	flags.BoolVar(&f.crossValidate, "cross-validate", false, "also predict held-out samples, beside an additive model")
	flags.Float64Var(&f.holdOut, "hold-out", 0, "fit without the last `SHARE` of each record, and score a simulation of that")
	flags.StringVar(&f.system, "system", "", "also save the fitted dynamics as a state-space system, in `FILE`: .json or .mat")
	f.job.register(command)
	f.picture.register(command)
	f.output.register(command)
	return command
}

func (f *reconstructFlags) run(command *cobra.Command, files []string) (err error) {
	if f.output.json && f.allStructures {
		return option.Errorf("--all-structures is a text table; leave out --json")
	}
	if f.doses, err = parseNumbers("predict", "NODE=DOSE", f.predict); err != nil {
		return err
	}
	if err := cmp.Or(f.picture.prepare(command, f.outputs), checkNotAmong(f.system, files)); err != nil {
		return err
	}
	if f.options.Job, err = f.job.job(command); err != nil {
		return err
	}
	contexts, err := f.load.contexts(files)
	if err != nil {
		return err
	}
	if len(contexts) > 1 {
		return f.compareContexts(command, contexts)
	}
	result, more, err := f.analyse(command, contexts[0], "Searching")
	if err != nil {
		return err
	}
	// One file that cannot be written does not cost the others, or the printed result.
	failures := list.Map(f.outputs, func(file string) error { return f.save(result, file) })
	return errors.Join(append(failures, f.output.emit(command, result, result.Warnings, more...))...)
}

// analyse reconstructs one context's network, with all that the flags ask for besides.
func (f *reconstructFlags) analyse(command *cobra.Command, data *dsfkit.Data, work string) (*dsfkit.Result, []extra, error) {
	var err error
	if command.Flags().Changed("hold-out") {
		if data, f.heldOut, err = data.HoldOut(f.holdOut); err != nil {
			return nil, nil, err
		}
	}
	result, err := f.reconstruct(command, data, work)
	if err != nil {
		return nil, nil, err
	}
	more, err := f.followUp(result)
	if err == nil && f.crossValidate {
		var scores *dsfkit.CrossValidation
		f.options.Progress = progress(command, "Cross-validating")
		scores, err = dsfkit.CrossValidate(command.Context(), data, f.options)
		more = append(more, extra{"cross_validation", scores})
	}
	return result, more, err
}

// followUp makes what the flags ask for besides the result.
func (f *reconstructFlags) followUp(result *dsfkit.Result) (more []extra, err error) {
	add := func(field string, value fmt.Stringer, failure error) {
		more, err = append(more, extra{field, value}), cmp.Or(err, failure)
	}
	if f.known != nil {
		comparison, err := result.Compare(f.known)
		add("comparison", comparison, err)
	}
	if len(f.doses) > 0 {
		prediction, err := result.Predict(f.doses)
		add("prediction", prediction, err)
	}
	if f.heldOut != nil {
		simulation, err := result.Simulate(f.heldOut...)
		add("held_out", simulation, err)
	}
	if f.system != "" && err == nil {
		err = saveSystem(result, f.system)
	}
	if f.allStructures {
		structures, err := dsfkit.AllStructures(result.Data)
		add("structures", structures, err)
	}
	return more, err
}

func saveSystem(result *dsfkit.Result, file string) error {
	system, err := result.System()
	if err == nil {
		_, err = system.Save(file)
	}
	return err
}

func (f *reconstructFlags) reconstruct(command *cobra.Command, data *dsfkit.Data, work string) (result *dsfkit.Result, err error) {
	err = f.takePriors(command, data)
	if err == nil && f.truth != "" {
		if f.known, err = loadKnown(command, f.truth, data.Nodes); err == nil {
			data.Inputs, f.known.Warnings = append(data.Inputs, f.known.Inputs...), nil
		}
	}
	if err != nil {
		return nil, err
	}
	f.options.Progress = progress(command, work)
	result, err = dsfkit.ReconstructWith(command.Context(), data, f.options)
	if err == nil && command.Flags().Changed("links") {
		return result.At(f.links)
	}
	return result, err
}

// takePriors lists the files of links among the data's inputs, so that they are recorded and never replaced.
func (f *reconstructFlags) takePriors(command *cobra.Command, data *dsfkit.Data) (err error) {
	o := &f.options
	if o.Require, err = parseLinks(f.require, data.Nodes); err != nil {
		return err
	}
	if o.Forbid, err = parseLinks(f.forbid, data.Nodes); err != nil {
		return err
	}
	for k, file := range slices.Concat(f.priors, f.forbidFiles) {
		known, err := loadKnown(command, file, data.Nodes)
		if err != nil {
			return err
		}
		data.Inputs = append(data.Inputs, known.Inputs...)
		if k < len(f.priors) {
			o.Require, o.Forbid = append(o.Require, known.Links...), append(o.Forbid, known.Absent...)
		} else {
			o.Forbid = append(o.Forbid, known.Links...)
		}
	}
	if f.priorNetwork == "" {
		return nil
	}
	if o.PriorNetwork, err = dsfkit.LoadKnown(f.priorNetwork); err == nil {
		data.Inputs = append(data.Inputs, o.PriorNetwork.Inputs...)
		warn(command, slices.Concat(o.PriorNetwork.Notes, o.PriorNetwork.Warnings))
	}
	return err
}
