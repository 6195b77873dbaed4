package main

import (
	"github.com/spf13/cobra"

	"github.com/dsfkit/dsf/dsfkit/viz"
)

func registerReport(command *cobra.Command, file *string) {
	command.Flags().StringVar(file, "report", "", "also write everything, with figures, to one `FILE.html`")
}

// checkReport spares long work whose report could not be written.
func checkReport(file string) error {
	if file == "" {
		return nil
	}
	return viz.CheckReport(file)
}

func writeReport(file string, result any, more ...extra) error {
	if file == "" {
		return nil
	}
	items := []any{result}
	for _, part := range more {
		items = append(items, part.value)
	}
	_, err := viz.Report(file, items...)
	return err
}
