package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/dsfkit/dsf/dsfkit"
)

type reconstructFlags struct {
	load                loadFlags
	options             dsfkit.Options
	require, forbid     []string
	links               int
	json, allStructures bool
}

func reconstructCommand() *cobra.Command {
	var f reconstructFlags
	command := &cobra.Command{
		Use:   "reconstruct FILE...",
		Short: "Reconstruct a network from CSV, TSV or .npy files",
		Long: `Reconstruct a network from CSV, TSV or .npy files.

Several files are replicates, or further experiments on the same nodes. A table
with a control holds levels, and any other file holds responses. The output
begins by saying how the input was read.`,
		Example: "  dsfkit reconstruct datasets/ring.csv\n  dsfkit reconstruct a.csv b.csv --method m2 --transform symmetric --rescale --json",
		Args:    cobra.MinimumNArgs(1),
		RunE:    f.run,
	}
	flags := command.Flags()
	flags.SortFlags = false
	f.load.register(command)
	flags.StringVar((*string)(&f.options.Method), "method", "", "the paper's method `m0|m1|m2` (default: auto, the best that dsfkit can do)")
	flags.StringVar((*string)(&f.options.Rule), "rule", "", "`NAME` of another selection rule: curvature (the paper's), aic, aicc or evidence")
	flags.BoolVar(&f.options.Rescale, "rescale", false, "divide each experiment by its own node's response")
	flags.StringArrayVar(&f.require, "require", nil, "`FROM:TO`, a link known to exist; repeat for each")
	flags.StringArrayVar(&f.forbid, "forbid", nil, "`FROM:TO`, a link known not to exist; repeat for each")
	flags.IntVar(&f.links, "links", 0, "select the structure with `N` links, whatever the rule says")
	flags.IntVar(&f.options.Threads, "threads", 0, "use at most `N` cores (default: all)")
	flags.BoolVar(&f.allStructures, "all-structures", false, "also list every structure with its δ; up to four nodes")
	flags.BoolVar(&f.json, "json", false, "print the whole result as JSON")
	return command
}

func (f *reconstructFlags) run(command *cobra.Command, files []string) error {
	if f.json && f.allStructures {
		return fmt.Errorf("%w: --all-structures is a text table; leave out --json", dsfkit.ErrOption)
	}
	result, err := f.reconstruct(command, files)
	if err != nil {
		return err
	}
	var more []fmt.Stringer
	if f.allStructures {
		structures, err := dsfkit.AllStructures(result.Data)
		if err != nil {
			return err
		}
		more = append(more, structures)
	}
	return emit(command, f.json, result, &result.Warnings, more...)
}

func (f *reconstructFlags) reconstruct(command *cobra.Command, files []string) (result *dsfkit.Result, err error) {
	load, err := f.load.parse()
	if err != nil {
		return nil, err
	}
	data, err := dsfkit.LoadWith(load, files...)
	if err != nil {
		return nil, err
	}
	if f.options.Require, err = parseLinks(f.require, data.Nodes); err != nil {
		return nil, err
	}
	if f.options.Forbid, err = parseLinks(f.forbid, data.Nodes); err != nil {
		return nil, err
	}
	f.options.Progress = progress(command, "Searching")
	result, err = dsfkit.ReconstructWith(command.Context(), data, f.options)
	if err == nil && command.Flags().Changed("links") {
		return result.At(f.links)
	}
	return result, err
}
