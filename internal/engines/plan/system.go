package plan

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/dsfkit/dsf/internal/engines/bound"
	"github.com/dsfkit/dsf/internal/engines/model"
	"github.com/dsfkit/dsf/internal/engines/simulate"
	"github.com/dsfkit/dsf/internal/responses"
)

// system is a source whose responses are known exactly. Its noise is a standard deviation, as in simulate.Noise.
type system struct {
	G        *responses.G
	Additive bool
}

// NewSystem plans for a truth. It guesses the noise at which the weakest link is hard to find with so many replicates.
func NewSystem(truth *bound.Truth, additive bool, replicates int) Subject {
	subject := Subject{Source: system{truth.G, additive}, Links: truth.Structure()}
	if len(truth.Links) > 0 {
		const signal = 2 // times the error of its weight
		subject.Guess = truth.Links[0].Delta * math.Sqrt(float64(replicates)/slices.Max(truth.G.Weights)) / signal
	}
	return subject
}

func (s system) Exact(*rand.Rand) (*responses.G, error) { return s.G, nil }

func (s system) Measure(rng *rand.Rand, exact *responses.G, replicates int, noise float64) (*responses.G, error) {
	e := model.Experiment{Noise: simulate.Noise{Feedback: noise}, Replicates: replicates, Seed: rng.Uint64()}
	if s.Additive {
		e.Noise = simulate.Noise{Additive: noise}
	}
	g := exact.Clone()
	g.Control, g.Errors = nil, nil
	return g, e.Measure(g)
}
