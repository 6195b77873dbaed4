package main

import (
	"github.com/spf13/cobra"
)

func inspectCommand() *cobra.Command {
	var load loadFlags
	var asJSON bool
	command := &cobra.Command{
		Use:     "inspect FILE...",
		Short:   "Say how files are read, without reconstructing",
		Example: "  dsfkit inspect datasets/ring.csv",
		Args:    cobra.MinimumNArgs(1),
		RunE: func(command *cobra.Command, files []string) error {
			data, err := load.data(files)
			if err != nil {
				return err
			}
			return emit(command, asJSON, data, &data.Warnings)
		},
	}
	command.Flags().SortFlags = false
	load.register(command)
	load.registerTimes(command)
	command.Flags().BoolVar(&asJSON, "json", false, "print the responses and the account as JSON")
	return command
}
