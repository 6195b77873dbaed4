package responses

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/dsfkit/dsf/dsfkit/linalg"
	"github.com/dsfkit/dsf/internal/experiment"
	"github.com/dsfkit/dsf/internal/responses/cells"
	"github.com/dsfkit/dsf/internal/responses/signals"
	"github.com/dsfkit/dsf/internal/support/estimate"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/numeric"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

// Options say how responses are made from levels; see dsfkit.LoadOptions.
type Options struct {
	Transform            Transform
	Average, FinalValues bool
	// ByModel estimates G from short records, given a typical rate, or returns false.
	ByModel func([]experiment.Record, float64) (signals.Estimate, bool)
}

// From derives G from the samples that perturb one node alone, or if the experiment asks for it the responses to all its conditions.
func From(e *experiment.Experiment, options Options) (_ *G, err error) {
	isScreen := e.Cells != nil
	if isScreen {
		if e, err = cells.Pool(e); err != nil {
			return nil, err
		}
	}
	g := &G{Nodes: e.NodeNames(), Omega: e.Omega, Weights: e.Weights, InCycles: e.InCycles, Account: e.Copy()}
	if g.Transform = cmp.Or(options.Transform, Transform(e.Transform)); g.InCycles && cmp.Or(g.Transform, Difference) != Difference {
		g.Warnf("Cycles are logarithms already, so the %s transform distorts them; leave it out.", g.Transform)
	}
	if !isScreen {
		e = g.withoutWildReadings(e)
	}
	if e.ByCondition {
		return g, g.byCondition(e, options)
	}
	if e.Records != nil {
		return g, g.fromRecords(e, options)
	}
	derive := g.fromSamples
	if e.Axis == experiment.Time {
		derive = g.fromSteps
	}
	if err := derive(e, options); err != nil {
		return nil, err
	}
	if err := g.fillMissing(); err != nil {
		return nil, err
	}
	if !isScreen { // whose cells have told more surely
		g.Warnings = append(g.Warnings, g.UnmovedWarnings()...)
	}
	return g, nil
}

// column is a sample's part of G, before the transform. Its values are by node.
type column struct {
	place                              string
	replicate                          int
	values, errors, imaginary, control []float64
	dose                               float64
}

func (g *G) fromSamples(e *experiment.Experiment, options Options) error {
	controls, err := g.controlsOf(e)
	if err != nil {
		return err
	}
	columns, replicates := columnsOf(e, controls)
	isComplex := slices.ContainsFunc(e.Samples, func(s experiment.Sample) bool { return s.Imaginary != nil })
	for _, byInput := range columns {
		if options.Average {
			byInput, replicates = list.Map(byInput, average), 1
		}
		matrices := unmeasured(replicates, len(g.Nodes), len(g.Nodes), isComplex)
		g.Matrices = append(g.Matrices, matrices)
		for input, made := range byInput {
			for _, c := range made {
				if err := g.setColumn(c.replicate, input, c); err != nil {
					return err
				}
			}
		}
	}
	return nil
}

// controlsOf returns the nodes' mean levels in each group of controls, and settles the transform.
func (g *G) controlsOf(e *experiment.Experiment) (map[int][]float64, error) {
	groups := map[int][][]float64{}
	for _, s := range e.Samples {
		if s.Doses == nil {
			groups[s.Control] = append(groups[s.Control], s.Reals(e.Nodes))
		}
	}
	levels := map[int][]float64{}
	for group, samples := range groups {
		levels[group] = estimate.Means(samples)
	}
	if len(levels) > 0 {
		g.Transform = cmp.Or(g.Transform, Difference)
	} else if g.Transform != "" {
		return nil, g.Errorf("the %s transform needs levels with a control, and none was found; name one with %s or %s",
			g.Transform, phrase.Option("control-label", "ControlLabel"), phrase.Option("control", "Control"))
	}
	return levels, nil
}

// columnsOf arranges the samples by frequency and input.
func columnsOf(e *experiment.Experiment, controls map[int][]float64) (columns [][][]column, replicates int) {
	columns, replicates = linalg.NewMatrix[[]column](len(e.Weights), len(e.Nodes)), 1
	numbers := replicateNumbers(e)
	for _, s := range e.Samples {
		input, alone := e.Input(&s)
		f, onGrid := slices.BinarySearch(e.Omega, s.At)
		if !alone || e.Axis == experiment.Frequency && !onGrid {
			continue
		}
		c := column{place: s.Place, values: s.Reals(e.Nodes), errors: errorsOf(s, e.Nodes), control: controls[s.Control], dose: s.Doses[0].Amount}
		if s.Imaginary != nil {
			c.imaginary = list.Map(e.Nodes, func(node int) float64 { return imag(s.Value(node)) })
		}
		c.replicate, _ = slices.BinarySearch(numbers[input], s.Replicate)
		columns[f][input] = append(columns[f][input], c)
		replicates = max(replicates, c.replicate+1)
	}
	return columns, replicates
}

// replicateNumbers lists, ascending, the numbers of each input's runs. Runs pair up across inputs by their rank.
func replicateNumbers(e *experiment.Experiment) [][]int {
	numbers := make([][]int, len(e.Nodes))
	for _, s := range e.Samples {
		input, alone := e.Input(&s)
		if at, found := slices.BinarySearch(numbers[input], s.Replicate); alone && !found {
			numbers[input] = slices.Insert(numbers[input], at, s.Replicate)
		}
	}
	return numbers
}

// average replaces replicates by their mean, and their controls by the mean control.
func average(replicates []column) []column {
	if replicates == nil {
		return nil
	}
	return []column{{
		place:   replicates[0].place + " averaged with its replicates",
		values:  estimate.Means(list.Map(replicates, func(c column) []float64 { return c.values })),
		errors:  errorsOfMean(replicates),
		control: estimate.Means(list.Map(replicates, func(c column) []float64 { return c.control })),
		dose:    stat.Mean(list.Map(replicates, func(c column) float64 { return c.dose }), nil),
	}}
}

func unmeasured(count, height, width int, isComplex bool) []numeric.Matrix {
	matrices := make([]numeric.Matrix, count)
	for k := range matrices {
		matrices[k].Re = slices.Collect(slices.Chunk(slices.Repeat([]float64{math.NaN()}, height*width), width))
		if isComplex {
			matrices[k].Im = linalg.NewMatrix[float64](height, width)
		}
	}
	return matrices
}

// setColumn writes the responses to a unit dose, at the last frequency.
func (g *G) setColumn(replicate, input int, c column) (err error) {
	m := g.Matrices[len(g.Matrices)-1][replicate]
	if c.dose == 0 {
		return fmt.Errorf("%s: its strengths cancel; do not average perturbations of opposite sign", c.place)
	}
	if g.Control == nil && (g.Design != nil || !floats.HasNaN(c.control)) {
		g.Control = c.control
	}
	for i, response := range c.values {
		if c.control != nil {
			if response, err = g.Transform.apply(response, c.control[i]); err != nil {
				return fmt.Errorf("%s: node %s has level %g and control %g, and %w", c.place, g.Nodes[i], c.values[i], c.control[i], err)
			}
		}
		response /= c.dose
		if math.Abs(response) > numeric.Largest {
			return fmt.Errorf("%s: %w", c.place, g.errUnusable(i, input, response))
		}
		m.Re[i][input] = response
	}
	for i, response := range c.imaginary {
		m.Im[i][input] = response / c.dose
	}
	g.setErrors(replicate, input, c)
	return nil
}
