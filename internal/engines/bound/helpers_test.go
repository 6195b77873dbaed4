package bound

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/dsfkit/dsf/dsfkit/lti"
	"github.com/dsfkit/dsf/dsfkit/search"
	systems "github.com/dsfkit/dsf/internal/engines/model"
	"github.com/dsfkit/dsf/internal/experiment"
	"github.com/dsfkit/dsf/internal/support/list"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// randomTruth has links and absent links, and up to three hidden states.
func randomTruth(t testing.TB, rng *rand.Rand, nodes int, omega ...float64) *Truth {
	for {
		definition := &systems.Definition{Nodes: experiment.DefaultNames(nodes)}
		definition.A = must(systems.RandomSystem(definition.Nodes, nil, min(2, float64(nodes)-1), lti.Family{}, rng.Uint64()))
		if err := definition.Complete(nil, nil); err != nil {
			t.Fatal(err)
		}
		truth := must(NewTruth(t.Context(), must(must(definition.Check()).Responses(omega)), nil, DefaultTolerance))
		if truth.whyInfinite() == "" {
			return truth
		}
	}
}

// isOnPath runs the whole of M2, which shares nothing with the guarantee.
func isOnPath(t testing.TB, truth *Truth, direction Direction, level float64) bool {
	problem := must(search.NewProblem(direction.Apply(level, truth.Matrices()), truth.G.Weights))
	path, links := must(problem.Greedy(t.Context(), search.Options{})), must(truth.G.Indices(truth.Structure()))
	return list.Without(path.Structure(len(links)), links) == nil
}

func randomDirection(rng *rand.Rand, frequencies, replicates, nodes int) Direction {
	return build(frequencies, replicates, nodes, func(_, _, _, _ int) complex128 {
		if frequencies > 1 {
			return complex(rng.NormFloat64(), rng.NormFloat64())
		}
		return complex(rng.NormFloat64(), 0)
	})
}

func median(values []float64) float64 { return slices.Sorted(slices.Values(values))[len(values)/2] }
