package responses

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/interp"

	"github.com/dsfkit/dsf/dsfkit/linalg"
	"github.com/dsfkit/dsf/internal/experiment"
	"github.com/dsfkit/dsf/internal/responses/laplace"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/numeric"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

// Traces returns the time courses of the perturbed runs, without the drift of the controls.
func Traces(e *experiment.Experiment) ([]experiment.Trace, error) {
	const fewest = 3 // times after the step, which a cubic through the baseline needs
	var traces []experiment.Trace
	controls := map[string][]laplace.Sample{}
	for _, t := range e.Traces() {
		if t.Perturbed == "" {
			for k, time := range t.Times {
				controls[t.Measured] = append(controls[t.Measured], laplace.Sample{Time: time, Value: t.Levels[k]})
			}
			continue
		}
		after := slices.Compact(list.Filter(t.Times, func(time float64) bool { return time > 0 }))
		if len(after) < fewest {
			return nil, e.Errorf("%s has %s after the step, which is at time 0; it needs at least %d, "+
				"and otherwise use the last levels as steady-state data", &t, phrase.Count(len(after), "distinct time"), fewest)
		}
		if samples := controls[t.Measured]; samples != nil { // the controls come first
			subtractDrift(&t, meanCurve(samples))
		}
		traces = append(traces, t)
	}
	return traces, nil
}

// subtractDrift also gives the control's level as a baseline to a trace that has none.
func subtractDrift(t *experiment.Trace, control interp.Predictor) {
	for k, time := range t.Times {
		t.Levels[k] -= control.Predict(time) - control.Predict(0)
	}
	if t.Times[0] > 0 {
		t.Times, t.Levels = append(t.Times, 0), append(t.Levels, control.Predict(0))
	}
}

func meanCurve(samples []laplace.Sample) interp.Predictor {
	slices.SortStableFunc(samples, func(a, b laplace.Sample) int { return cmp.Compare(a.Time, b.Time) })
	var times, means []float64
	count := 0.0
	for _, s := range samples {
		if times == nil || s.Time > times[len(times)-1] {
			times, means = append(times, s.Time), append(means, 0)
			count = 0
		}
		count++
		means[len(means)-1] += (s.Value - means[len(means)-1]) / count
	}
	if len(times) == 1 {
		return interp.Constant(means[0])
	}
	var curve interp.PiecewiseLinear
	_ = curve.Fit(times, means) // it cannot fail on rising times
	return curve
}

// fromSteps estimates G(s) from step responses, or takes their final values.
func (g *G) fromSteps(e *experiment.Experiment, options Options) error {
	curves, records, err := g.smooth(e)
	if err != nil {
		return err
	}
	if options.FinalValues {
		g.addMatrices(curves, func(c *laplace.Curve) complex128 { return complex(c.Final(), 0) })
		g.Notef("These are the final values of step responses: the mean over the last tenth of each record.")
		if moving := curves.Unsettled(); moving != nil {
			g.Warnf("The responses of %s were still changing when the records ended, so their final values are not steady states. "+
				"Use the whole time courses.", g.Names(moving))
		}
		return nil
	}
	band := curves.ChooseBand()
	g.Records = records
	g.Damping, g.Omega, g.Weights = band.Damping, band.Omega, band.Weights
	for _, omega := range g.Omega {
		g.addMatrices(curves, func(c *laplace.Curve) complex128 { return c.Transfer(complex(g.Damping, omega)) })
	}
	g.Notef("Estimated from step responses by the Laplace transform, in the band that their noise allows; "+
		"the error at the best point is about %s.", phrase.Percent(band.Error))
	if len(g.Omega) == 1 {
		g.Warnf("The step responses are too noisy or too sparsely sampled for more than one frequency, " +
			"so they show little of the dynamics. Sample more often just after the step.")
	}
	return nil
}

// addMatrices adds a frequency, with NaN for a missing curve.
func (g *G) addMatrices(curves laplace.Set, value func(*laplace.Curve) complex128) {
	g.Matrices = append(g.Matrices, list.Map(curves, func(replicate [][]*laplace.Curve) numeric.Matrix {
		return numeric.Narrowest(list.MapRows(replicate, func(c *laplace.Curve) complex128 {
			if c == nil {
				return cmplx.NaN()
			}
			return value(c)
		}))
	}))
}

// smooth fits a curve through each trace's responses, and also returns them as they are.
func (g *G) smooth(e *experiment.Experiment) (laplace.Set, []experiment.Record, error) {
	traces, err := g.arrange(e)
	if err != nil {
		return nil, nil, err
	}
	baselines := g.baselines(traces)
	curves := list.Map(traces, func(replicate [][]*experiment.Trace) [][]*laplace.Curve {
		return list.MapRows(replicate, func(t *experiment.Trace) (curve *laplace.Curve) {
			if t != nil && err == nil {
				curve, err = curveOf(t, baselines[t], g.Transform)
			}
			return curve
		})
	})
	return curves, g.stepRecords(traces, baselines), g.Blame(err)
}

// arrange indexes the traces [replicate][node][input], with nil for none.
func (g *G) arrange(e *experiment.Experiment) (arranged [][][]*experiment.Trace, err error) {
	traces, err := Traces(e)
	if err != nil {
		return nil, err
	}
	place, numbers := list.Places(g.Nodes), replicateNumbers(e)
	for n, t := range traces {
		k := slices.Index(numbers[place[t.Perturbed]], t.Replicate)
		for len(arranged) <= k {
			arranged = append(arranged, linalg.NewMatrix[*experiment.Trace](len(g.Nodes), len(g.Nodes)))
		}
		arranged[k][place[t.Measured]][place[t.Perturbed]] = &traces[n]
	}
	var absent []string
	for j, perturbed := range g.Nodes {
		for i, measured := range g.Nodes {
			if !slices.ContainsFunc(arranged, func(replicate [][]*experiment.Trace) bool { return replicate[i][j] != nil }) {
				absent = append(absent, measured+" after perturbing "+perturbed)
			}
		}
	}
	if absent != nil {
		return nil, g.Errorf("there is no trace of %s; every node must be recorded after a step on every node, "+
			"so add those or leave the node out", phrase.List(absent))
	}
	return arranged, nil
}

// curveOf smooths the responses after the step.
func curveOf(t *experiment.Trace, baseline float64, transform Transform) (*laplace.Curve, error) {
	var samples []laplace.Sample
	for k, time := range t.Times {
		if time <= 0 {
			continue
		}
		response, err := transform.apply(t.Levels[k], baseline)
		if err == nil && (math.Abs(response) > 1e100 || time < 1e-100 || time > 1e100) {
			err = errors.New("such numbers are out of range; change the units")
		}
		if err != nil {
			return nil, fmt.Errorf("%s: the level at time %g is %g and the baseline is %g, and %w", t, time, t.Levels[k], baseline, err)
		}
		samples = append(samples, laplace.Sample{Time: time, Value: response})
	}
	slices.SortFunc(samples, func(a, b laplace.Sample) int {
		return cmp.Or(cmp.Compare(a.Time, b.Time), cmp.Compare(a.Value, b.Value))
	})
	return laplace.Smooth(samples), nil
}
