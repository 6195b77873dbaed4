// Package pilot holds what an experiment showed of its network and its noise, and simulates others like it.
package pilot

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/dsfkit/dsf/internal/engines/model"
	"github.com/dsfkit/dsf/internal/engines/predict"
	"github.com/dsfkit/dsf/internal/engines/sampler"
	"github.com/dsfkit/dsf/internal/responses"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/numeric"
)

// Pilot is a fitted network with the errors of its weights, and the noise of its data.
type Pilot struct {
	Data    *responses.G
	Network *model.Network
	// Errors holds the standard error of each link's weight.
	Errors []float64
	Noise  Noise
	// draws is the ensemble of a fit with a design, which says what its perturbations do.
	draws []sampler.Draw
	// levels is the noise at each frequency over that at the first.
	levels []float64
}

// Verdict is what the default method learnt; see dsfkit.Verdict.
type Verdict struct {
	// Intervals holds the width of each link's 95% interval.
	Intervals                     []float64
	Deviations, ExperimentNoise   []float64
	FeedbackShare, Shared, Misfit float64
	SetAside                      int
	Ensemble                      []byte
}

// ErrNoiseUnknown says that a fit leaves no residuals to measure the noise by.
var ErrNoiseUnknown = errors.New("the network fits its data exactly, so they say nothing of the noise")

// New takes the verdict of the default method, or nil for the paper's methods.
func New(data *responses.G, network *model.Network, verdict *Verdict) (p *Pilot, err error) {
	p = &Pilot{Data: data, Network: network, Errors: make([]float64, len(network.Links)), levels: []float64{1}}
	if verdict == nil {
		if p.Data, err = data.Square(); err != nil {
			return nil, err
		}
	}
	var residuals *Residuals
	if p.Data.Design == nil {
		if residuals, err = p.Residuals(); err != nil {
			return nil, err
		}
		p.levels = list.Map(residuals.Levels, func(level float64) float64 { return level / residuals.Levels[0] })
	} else if p.draws, err = predict.Decode(data, verdict.Ensemble); err != nil {
		return nil, err
	}
	if verdict == nil {
		p.Noise = residuals.asFeedback()
	} else {
		p.Noise = p.noiseFrom(verdict)
	}
	for k := range p.Errors {
		if verdict != nil && verdict.Intervals[k] > 0 {
			p.Errors[k] = verdict.Intervals[k] / (2 * 1.96)
		} else if residuals != nil {
			p.Errors[k] = p.leastSquaresError(k, residuals.Deviation)
		}
	}
	return p, nil
}

// leastSquaresError is that of a weight in the fully connected network, which is on the safe side.
func (p *Pilot) leastSquaresError(link int, deviation float64) float64 {
	squares := 1.0
	for k, other := range p.Network.Links {
		if other.To == p.Network.Links[link].To {
			squares += numeric.AbsSquared(p.Network.Q[k][0])
		}
	}
	return deviation * math.Sqrt(squares/float64(p.Data.Replicates()))
}

// Exact returns the noise-free responses of the network, in the design of the data. With an rng, its weights are drawn from their errors.
func (p *Pilot) Exact(rng *rand.Rand) (*responses.G, error) {
	network := *p.Network
	network.Q = numeric.Clone(network.Q)
	for k := 0; k < len(network.Q) && rng != nil; k++ {
		for f := range network.Q[k] {
			network.Q[k][f] += complex(p.Errors[k]*p.levels[f], 0) * p.normal(rng, f)
		}
	}
	if p.Data.Design != nil {
		return p.exactInDesign(&network, rng)
	}
	g, err := network.Responses()
	if err == nil {
		g.Weights = p.Data.Weights
	}
	return g, err
}

// normal has a variance of 1, and is complex at the frequencies where the data are.
func (p *Pilot) normal(rng *rand.Rand, f int) complex128 {
	if !p.Data.IsComplex() || p.Data.Omega != nil && p.Data.Omega[f] == 0 {
		return complex(rng.NormFloat64(), 0)
	}
	return complex(rng.NormFloat64()/math.Sqrt2, rng.NormFloat64()/math.Sqrt2)
}

// exactInDesign takes the links among nodes from the network, and what the perturbations do from a draw of the ensemble.
func (p *Pilot) exactInDesign(network *model.Network, rng *rand.Rand) (*responses.G, error) {
	links, err := p.Data.Structure(network.Links)
	if err != nil {
		return nil, err
	}
	chosen := p.draws[len(p.draws)/2]
	if rng != nil {
		chosen = p.draws[rng.IntN(len(p.draws))]
	}
	draw := sampler.Draw{Targets: slices.Clone(chosen.Targets)}
	for k := range draw.Targets {
		draw.Targets[k].Overshoot = 0
	}
	add := func(from, to int, weight float64) {
		draw.From, draw.To, draw.Weights = append(draw.From, from), append(draw.To, to), append(draw.Weights, weight)
	}
	for k, link := range links {
		add(link.From, link.To, real(network.Q[k][0]))
	}
	for k, from := range chosen.From {
		if from >= len(p.Data.Nodes) && p.isLikely(from, chosen.To[k]) {
			add(from, chosen.To[k], chosen.Weights[k])
		}
	}
	g := p.blank(1)
	g.Matrices[0][0] = numeric.FromReal(predict.Responses(p.Data, draw))
	return g, g.Check()
}

func (p *Pilot) isLikely(from, to int) bool {
	return 2*list.Count(p.draws, func(d sampler.Draw) bool {
		return list.Indices(len(d.From), func(k int) bool { return d.From[k] == from && d.To[k] == to }) != nil
	}) > len(p.draws)
}

// blank returns responses like the data's, with so many replicates of each condition and without their matrices.
// What the pilot never measured stays missing.
func (p *Pilot) blank(replicates int) *responses.G {
	d := p.Data
	g := &responses.G{Nodes: d.Nodes, Omega: d.Omega, Weights: d.Weights, Damping: d.Damping, Design: d.Design.Clone()}
	g.Matrices = list.Map(d.Matrices, func([]numeric.Matrix) []numeric.Matrix { return make([]numeric.Matrix, replicates) })
	for c := 0; g.Design != nil && c < len(g.Design.Conditions); c++ {
		condition := &g.Design.Conditions[c]
		condition.Samples, condition.Batches = slices.Repeat(condition.Samples[:1], replicates), nil
	}
	gaps := map[[2]int]int{}
	for _, c := range d.Missing {
		if gaps[[2]int{c.Node, c.Input}]++; gaps[[2]int{c.Node, c.Input}] == d.Replicates() {
			for c.Replicate = range replicates {
				g.Missing = append(g.Missing, c)
			}
		}
	}
	return g
}
