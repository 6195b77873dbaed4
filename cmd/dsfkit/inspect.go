package main

import (
	"fmt"

	"github.com/spf13/cobra"
)

func inspectCommand() *cobra.Command {
	var load loadFlags
	var out output
	command := &cobra.Command{
		Use:     "inspect FILE...",
		Short:   "Say how files are read, without reconstructing",
		Example: "  dsfkit inspect datasets/ring.csv",
		Args:    cobra.MinimumNArgs(1),
		RunE: func(command *cobra.Command, files []string) error {
			contexts, err := load.contexts(files)
			for k := 0; k < len(contexts) && err == nil; k++ {
				if k > 0 && !out.json {
					_, _ = fmt.Fprintln(command.OutOrStdout()) // the next write reports any failure
				}
				err = out.emit(command, contexts[k], &contexts[k].Warnings)
			}
			return err
		},
	}
	load.register(command)
	load.registerTimes(command)
	command.Flags().BoolVar(&out.json, "json", false, "print the responses and the account as JSON, a line for each context")
	return command
}
