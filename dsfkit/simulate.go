package dsfkit

import (
	"cmp"
	"slices"

	"github.com/dsfkit/dsf/dsfkit/lti"
	"github.com/dsfkit/dsf/internal/engines/model"
	"github.com/dsfkit/dsf/internal/engines/simulate"
	"github.com/dsfkit/dsf/internal/experiment"
	"github.com/dsfkit/dsf/internal/support/option"
)

// Noise describes simulated experiments, Ĝ = (I + Λ)G + E, with independent
// normal entries in Λ and E. The zero value is three replicates without noise.
type Noise struct {
	// Feedback is the standard deviation of the entries of Λ: the paper's noise, in
	// which each node's response leaks into every reading.
	Feedback float64
	// Additive is the standard deviation of measurement error, as a share of each
	// node's largest response.
	Additive float64
	// Replicates is 3 by default.
	Replicates int
	Seed       uint64
}

func (n Noise) experiment() model.Experiment {
	return model.Experiment{Noise: simulate.Noise{Feedback: n.Feedback, Additive: n.Additive}, Replicates: n.Replicates, Seed: n.Seed}
}

// Simulate returns noisy replicates of a model's responses. At frequencies the
// noise is complex, and independent at each.
func Simulate(model Model, noise Noise) (*Data, error) {
	d, err := responsesOf(model)
	if err != nil {
		return nil, err
	}
	g := d.g()
	return d.Options.dataOrError(g, noise.experiment().Measure(g))
}

// SimulateSteps returns noisy replicates of [System.StepResponses]. Feedback
// noise is fixed within a replicate, and additive noise is drawn for each sample.
func SimulateSteps(system *System, times []float64, noise Noise) (*Recording, error) {
	return ask(system, func(s *model.System) (*Recording, error) {
		traces, account, err := noise.experiment().Record(s, times)
		r := newRecording(slices.Clone(s.Nodes), traces, "", account)
		return orNil(r, cmp.Or(err, r.Check()))
	})
}

// Span returns count evenly spaced numbers from first to last, such as sample times.
func Span(first, last float64, count int) []float64 {
	numbers := make([]float64, max(count, 0))
	for k := range numbers {
		steps := float64(max(count-1, 1))
		numbers[k] = (first*(steps-float64(k)) + last*float64(k)) / steps // exactly 0 where it should be
	}
	return numbers
}

// RandomOptions describe a random system. The zero value has three nodes.
type RandomOptions struct {
	// Nodes names the nodes. Without names, Size gives their number.
	Nodes []string
	Size  int
	// Links is the structure. If it is nil, each link is present with probability
	// Degree/p, where Degree is 2 by default.
	Links  []Link
	Degree float64
	// MostHidden caps the number of links that pass through a hidden state. The
	// default is 3, and a negative number means none.
	MostHidden int
	// Gains have either sign and a magnitude between these. The default is 0.2 to
	// 1 for up to three nodes, and 0.2 to 0.7 for more.
	MinGain, MaxGain float64
	Seed             uint64
}

// RandomSystem draws a system in which every state decays at rate 1. It draws
// gains and hidden states until every pole has a real part below −0.05.
func RandomSystem(options RandomOptions) (*System, error) {
	o := options
	err := cmp.Or(option.Range("size", o.Size, 1, model.MostStates/2), option.Range("degree", o.Degree, 0, model.MostStates),
		option.Range("the least gain", o.MinGain, 0, 1e6), option.Range("the greatest gain", o.MaxGain, 0, 1e6))
	switch {
	case err != nil:
		return nil, err
	case o.Nodes == nil:
		o.Nodes = experiment.DefaultNames(cmp.Or(o.Size, 3))
	case o.Size != 0 && o.Size != len(o.Nodes):
		return nil, option.Errorf("there are %d nodes for a size of %d; give names or a size", len(o.Nodes), o.Size)
	}
	if o.Links == nil {
		o.Degree = cmp.Or(o.Degree, 2)
	} else {
		o.Degree = 0
	}
	family := lti.Family{MostHidden: o.MostHidden, MinGain: o.MinGain, MaxGain: o.MaxGain}
	a, err := model.RandomSystem(o.Nodes, plainLinks(o.Links), o.Degree, family, o.Seed)
	if err != nil {
		return nil, err
	}
	return NewSystem(o.Nodes, a, nil)
}
