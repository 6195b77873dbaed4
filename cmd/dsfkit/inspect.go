package main

import "github.com/spf13/cobra"

func inspectCommand() *cobra.Command {
	var load loadFlags
	var out output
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
			return out.emit(command, data, &data.Warnings)
		},
	}
	load.register(command)
	load.registerTimes(command)
	command.Flags().BoolVar(&out.json, "json", false, "print the responses and the account as JSON")
	return command
}
