package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/dsfkit/dsf/dsfkit"
)

func inspectCommand() *cobra.Command {
	var load loadFlags
	var out output
	var sheet string
	command := &cobra.Command{
		Use:     "inspect FILE...",
		Short:   "Say how files are read, without reconstructing",
		Example: "  dsfkit inspect datasets/ring.csv",
		Args:    cobra.MinimumNArgs(1),
		RunE: func(command *cobra.Command, files []string) error {
			if err := writeSamples(command, sheet, &load, files); err != nil {
				return err
			}
			contexts, err := load.contexts(files)
			if sheet != "" && err != nil {
				warn(command, []string{"As they are, the files are refused: " + err.Error()})
				return nil //nolint:nilerr // the sheet is there to mend that
			}
			for k := 0; k < len(contexts) && err == nil; k++ {
				if k > 0 && !out.json {
					_, _ = fmt.Fprintln(command.OutOrStdout()) // the next write reports any failure
				}
				err = out.emit(command, contexts[k], contexts[k].Warnings)
			}
			return err
		},
	}
	load.register(command)
	load.registerTimes(command)
	command.Flags().BoolVar(&out.json, "json", false, "print the responses and the account as JSON, a line for each context")
	command.Flags().StringVar(&sheet, "write-samples", "",
		"write what was understood to a sample sheet `FILE.csv`, to correct and give to --samples")
	return command
}

func writeSamples(command *cobra.Command, sheet string, load *loadFlags, files []string) error {
	options, err := load.parse()
	if sheet == "" || err != nil {
		return err
	}
	if _, err = dsfkit.WriteSamples(sheet, options, files...); err == nil {
		command.PrintErrf("Wrote %s. Correct it, and give it to --samples.\n", sheet)
	}
	return err
}
