package dsfkit

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"github.com/dsfkit/dsf/internal/responses/laplace"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

// Responses estimates G(s) at points s = σ + iω, which it chooses from the noise.
// The damping σ lets records end before they settle. Frequencies are in radians
// per unit of the recording's time.
func (r *Recording) Responses() (*Data, error) {
	d, curves, err := r.smoothed()
	if err != nil {
		return nil, err
	}
	band := curves.ChooseBand()
	d.Damping, d.Omega, d.Weights = band.Damping, band.Omega, band.Weights
	for _, omega := range d.Omega {
		d.Responses = append(d.Responses, evaluate(curves, func(c *laplace.Curve) complex128 { return c.Transfer(complex(d.Damping, omega)) }))
	}
	d.Notes = append(d.Notes, fmt.Sprintf("Estimated from step responses by the Laplace transform, in the band that their noise allows; the error at the best point is about %.2g%%.", 100*band.Error))
	if len(d.Omega) == 1 {
		d.Warnings = append(d.Warnings, "The step responses are too noisy or too sparsely sampled for more than one frequency, so they show little of the dynamics. Sample more often just after the step.")
	}
	return d.filled()
}

// FinalValues returns the mean response over the last tenth of each record, as
// steady-state data. It warns of records that have not settled.
func (r *Recording) FinalValues() (*Data, error) {
	d, curves, err := r.smoothed()
	if err != nil {
		return nil, err
	}
	d.Responses, d.Weights = [][]Matrix{evaluate(curves, func(c *laplace.Curve) complex128 { return complex(c.Final(), 0) })}, []float64{1}
	d.Notes = append(d.Notes, "These are the final values of step responses: the mean over the last tenth of each record.")
	if moving := curves.Unsettled(); moving != nil {
		d.Warnings = append(d.Warnings, fmt.Sprintf("The responses of %s were still changing when the records ended, so their final values are not steady states. Use the whole time courses.", d.names(moving)))
	}
	return d.filled()
}

// evaluate gives NaN for a missing curve.
func evaluate(curves laplace.Set, value func(*laplace.Curve) complex128) (matrices []Matrix) {
	for _, replicate := range curves {
		matrices = append(matrices, plainMatrix(mapMatrices(replicate, func(c *laplace.Curve) complex128 {
			if c == nil {
				return cmplx.NaN()
			}
			return value(c)
		})))
	}
	return matrices
}

// smoothed returns a curve through each trace's responses, and data without responses.
func (r *Recording) smoothed() (*Data, laplace.Set, error) {
	if _, err := r.checked(); err != nil {
		return nil, nil, err
	}
	d := &Data{Nodes: slices.Clone(r.Nodes), Origin: r.clone(), Transform: r.Transform}
	traces, err := r.arranged()
	if err != nil {
		return nil, nil, d.blame(err)
	}
	baselines := r.baselines(d, traces)
	curves := make(laplace.Set, len(traces))
	for k, replicate := range traces {
		curves[k] = mapMatrices(replicate, func(t *Trace) *laplace.Curve {
			if t == nil || err != nil {
				return nil
			}
			var samples []laplace.Sample
			if samples, err = t.responses(baselines[t], r.Transform); err != nil {
				return nil
			}
			return laplace.Smooth(samples)
		})
	}
	return d, curves, d.blame(err)
}

// arranged indexes the traces [replicate][node][input], with nil for none.
func (r *Recording) arranged() (traces [][][]*Trace, err error) {
	p, place, runs := len(r.Nodes), list.Places(r.Nodes), map[string][]int{}
	for _, t := range r.Traces {
		if at, found := slices.BinarySearch(runs[t.Perturbed], t.Replicate); !found {
			runs[t.Perturbed] = slices.Insert(runs[t.Perturbed], at, t.Replicate)
		}
	}
	present := map[Link]bool{}
	for n, t := range r.Traces {
		k := slices.Index(runs[t.Perturbed], t.Replicate)
		for len(traces) <= k {
			traces = append(traces, slices.Collect(slices.Chunk(make([]*Trace, p*p), p)))
		}
		traces[k][place[t.Measured]][place[t.Perturbed]], present[Link{t.Perturbed, t.Measured}] = &r.Traces[n], true
	}
	var absent []string
	for pair := range p * p {
		if link := (Link{r.Nodes[pair/p], r.Nodes[pair%p]}); !present[link] {
			absent = append(absent, link.To+" after perturbing "+link.From)
		}
	}
	if absent != nil {
		return nil, fmt.Errorf("there is no trace of %s; every node must be recorded after a step on every node, so add those or leave the node out", phrase.List(absent))
	}
	return traces, nil
}

// responses returns the samples after the step, in the order of time.
func (t *Trace) responses(baseline float64, transform Transform) (samples []laplace.Sample, err error) {
	for k, time := range t.Times {
		if time <= 0 {
			continue
		}
		response, err := transform.apply(t.Levels[k], baseline)
		if err == nil && (math.Abs(response) > 1e100 || time < 1e-100 || time > 1e100) {
			err = errors.New("such numbers are out of range; change the units")
		}
		if err != nil {
			return nil, fmt.Errorf("%s: the level at time %g is %g and the baseline is %g, and %w", t.describe(), time, t.Levels[k], baseline, err)
		}
		samples = append(samples, laplace.Sample{Time: time, Value: response})
	}
	slices.SortFunc(samples, func(a, b laplace.Sample) int {
		return cmp.Or(cmp.Compare(a.Time, b.Time), cmp.Compare(a.Value, b.Value))
	})
	return samples, nil
}
