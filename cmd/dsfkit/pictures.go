package main

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/dsfkit/dsf/dsfkit"
	"github.com/dsfkit/dsf/dsfkit/viz"
	"github.com/dsfkit/dsf/internal/formats"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/option"
)

// pictureFlags say how to draw the network for an output that is a picture.
type pictureFlags struct {
	options         viz.NetworkOptions
	size, positions string
	width, height   float64
}

func (f *pictureFlags) register(command *cobra.Command) {
	flags := command.Flags()
	flags.StringVar(&f.size, "size", "", "the picture's `WIDTH[xHEIGHT]` in millimetres")
	flags.Float64Var(&f.options.MinProbability, "min-probability", 0, "leave links with a probability below `P` out of the picture")
	flags.Float64Var(&f.options.MinWeight, "min-weight", 0, "leave links weaker than `W` out of the picture")
	flags.StringVar(&f.options.Around, "around", "", "draw only the neighbourhood of `NODE`")
	flags.IntVar(&f.options.Steps, "around-steps", 0, "let that neighbourhood reach `N` links (default 1)")
	flags.StringVar(&f.positions, "positions", "", "`FILE` with the columns node, x and y, for the picture")
}

func isPicture(file string) bool {
	return slices.Contains([]string{".pdf", ".svg", ".png"}, formats.Ending(file))
}

// prepare checks the outputs' names and reads the flags, before any long work.
func (f *pictureFlags) prepare(command *cobra.Command, outputs []string) (err error) {
	for _, file := range list.Filter(outputs, func(file string) bool { return !isPicture(file) }) {
		if err := dsfkit.CheckOutput(file); err != nil {
			return fmt.Errorf("%w, or for a picture .pdf, .svg or .png", err)
		}
	}
	given := list.Filter([]string{"size", "min-probability", "min-weight", "around", "around-steps", "positions"}, command.Flags().Changed)
	if given != nil && !slices.ContainsFunc(outputs, isPicture) {
		return option.Errorf("--%s is for a picture; add -o network.pdf, .svg or .png", given[0])
	}
	if f.size != "" {
		sides, err := list.Try(strings.Split(f.size, "x"), func(side string) (float64, error) { return strconv.ParseFloat(side, 64) })
		if err != nil || len(sides) > 2 {
			return option.Errorf("the size is %q; give millimetres, as 85 or 170x120", f.size)
		}
		f.width, f.height = sides[0], append(sides, 0)[1]
	}
	if f.positions != "" {
		f.options.Positions, err = viz.LoadPositions(f.positions)
	}
	return err
}

// save writes a result, or a picture of its network.
func (f *reconstructFlags) save(result *dsfkit.Result, file string) (err error) {
	if !isPicture(file) {
		_, err = result.Save(file)
		return err
	}
	network := *result.Network
	network.Warnings = nil // the command prints them
	figure := viz.NetworkWith(&network, f.picture.options).Titled(f.output.title)
	if f.picture.size != "" {
		figure = figure.Sized(f.picture.width, f.picture.height)
	}
	_, err = figure.Save(file)
	return err
}
