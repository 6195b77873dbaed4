package main

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/dsfkit/dsf/dsfkit"
	"github.com/dsfkit/dsf/internal/support/option"
)

type simulateFlags struct {
	load   loadFlags
	output output
	file   string
}

func simulateCommand() *cobra.Command {
	var f simulateFlags
	command := &cobra.Command{
		Use:   "simulate RESULT.json|SYSTEM.json FILE... --input COLUMN=NODE",
		Short: "Simulate a fitted network under other inputs",
		Long: `Simulate a fitted network, or a system, under the inputs in a table.

The table has a column of times and one for each input. If it also has the nodes'
readings, the simulation is scored against them, and --report draws both.`,
		Example: `  dsfkit simulate fit.json monday.csv --input heater1=T1 --input heater2=T2 -o courses.csv`,
		Args:    cobra.MinimumNArgs(2),
		RunE:    f.run,
	}
	f.load.registerInputs(command)
	f.load.registerColumns(command)
	command.Flags().StringVarP(&f.file, "output", "o", "", "save the courses to `FILE`: .csv or .tsv")
	f.output.register(command)
	return command
}

func (f *simulateFlags) run(command *cobra.Command, args []string) error {
	options, err := f.load.parse()
	if err = cmp.Or(err, checkNotAmong(f.file, args)); err != nil {
		return err
	}
	model, err := dsfkit.LoadModel(args[0])
	if err != nil {
		return err
	}
	simulator, isDynamic := model.(interface {
		Simulate(...dsfkit.Run) (*dsfkit.Simulation, error)
	})
	if !isDynamic {
		return fmt.Errorf(`%s: this holds responses; give a system, or what "dsfkit reconstruct -o RESULT.json" saved`, args[0])
	}
	runs, err := dsfkit.LoadRuns(options, args[1:]...)
	if err != nil {
		return err
	}
	simulation, err := simulator.Simulate(runs...)
	if err == nil && f.file != "" {
		_, err = simulation.Save(f.file)
	}
	if err != nil {
		return err
	}
	return f.output.emit(command, simulation, simulation.Warnings)
}

// checkNotAmong refuses to replace a file that is read.
func checkNotAmong(output string, inputs []string) error {
	if slices.ContainsFunc(inputs, func(input string) bool { return sameFile(input, output) }) {
		return option.Errorf("%s is also an input, and would be lost; choose another name", output)
	}
	return nil
}
