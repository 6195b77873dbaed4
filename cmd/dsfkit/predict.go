package main

import (
	"github.com/spf13/cobra"

	"github.com/dsfkit/dsf/dsfkit"
)

func predictCommand() *cobra.Command {
	var out output
	command := &cobra.Command{
		Use:   "predict RESULT.json SAMPLES.csv",
		Short: "Predict the responses to untried treatments, from a saved result",
		Long: `Predict each node's response, with intervals, for each line of a sample sheet.

The sheet needs the columns sample and perturbation, with names joined by +.
Without a column of doses, each is given as it most often was in the data.`,
		Example: "  dsfkit reconstruct datasets/signalling.csv -o fit.json\n  dsfkit predict fit.json datasets/signalling_untried.csv",
		Args:    cobra.ExactArgs(2),
		RunE: func(command *cobra.Command, files []string) error {
			result, err := dsfkit.LoadResult(files[0])
			if err != nil {
				return err
			}
			predictions, err := result.PredictSamples(files[1])
			if err != nil {
				return err
			}
			return out.emit(command, predictions, predictions.Warnings)
		},
	}
	out.register(command)
	return command
}
