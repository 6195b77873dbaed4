package main

import (
	"errors"
	"os"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"

	"github.com/dsfkit/dsf"
	"github.com/dsfkit/dsf/internal/notebook/lab"
	"github.com/dsfkit/dsf/internal/support/option"
)

func runCommand() *cobra.Command {
	var output string
	var options lab.RunOptions
	command := &cobra.Command{
		Use:   "run NOTEBOOK...",
		Short: "Execute notebooks without a browser",
		Long: `Execute notebooks without a browser, each in its own folder.

What the cells print is passed on. A notebook stops at its first failing cell,
and the exit status is then 1. Only --in-place changes a notebook.`,
		Args: cobra.MinimumNArgs(1),
		RunE: func(command *cobra.Command, notebooks []string) error {
			if options.InPlace && output != "" {
				return option.Errorf("--in-place and --output both say where the outputs go; give one")
			}
			copies, err := planCopies(notebooks, output)
			if err != nil {
				return err
			}
			environment, err := lab.Prepare(command.Context(), dsf.Source, command.ErrOrStderr())
			if err != nil {
				return err
			}
			for k, notebook := range notebooks {
				command.PrintErrln("Running", notebook)
				options.SaveAs = copies[k]
				err = errors.Join(err, environment.Run(command.Context(), notebook, options, command.OutOrStdout()))
				if command.Context().Err() != nil {
					return command.Context().Err()
				}
			}
			return err
		},
	}
	command.Flags().StringVar(&output, "output", "", "save executed copies, with their tables and charts, in `DIR`")
	command.Flags().BoolVar(&options.InPlace, "in-place", false, "save the outputs in each notebook that runs to its end")
	command.Flags().BoolVar(&options.Static, "static", false, "show charts as pictures without scripts, and no progress bars")
	return command
}

// planCopies checks the notebooks, and returns where each one's executed copy
// goes: nowhere without a folder, and never over a notebook or another copy.
func planCopies(notebooks []string, folder string) ([]string, error) {
	copies := make([]string, len(notebooks))
	for k, notebook := range notebooks {
		if err := lab.CheckNotebook(notebook); err != nil {
			return nil, err
		}
		if folder == "" {
			continue
		}
		target := filepath.Join(folder, filepath.Base(notebook))
		if slices.Contains(copies, target) || slices.ContainsFunc(notebooks, func(input string) bool { return sameFile(input, target) }) {
			return nil, option.Errorf("the copy of %s would overwrite %s; give --output another folder, or rename the notebook", notebook, target)
		}
		copies[k] = target
	}
	return copies, nil
}

func sameFile(a, b string) bool {
	first, err := os.Stat(a)
	second, otherErr := os.Stat(b)
	return err == nil && otherErr == nil && os.SameFile(first, second)
}
