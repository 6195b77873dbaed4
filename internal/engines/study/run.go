package study

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/dsfkit/dsf/dsfkit/linalg"
	"github.com/dsfkit/dsf/internal/engines/bound"
	"github.com/dsfkit/dsf/internal/engines/model"
	"github.com/dsfkit/dsf/internal/engines/simulate"
	"github.com/dsfkit/dsf/internal/support/estimate"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/numeric"
	"github.com/dsfkit/dsf/internal/support/parallel"
)

// MostExhaustiveNodes keeps M0 and M1 to milliseconds a problem.
const MostExhaustiveNodes = 16

// Study is how often each method recovers the truth; see dsfkit.Study.
type Study struct {
	Problems, Planned int
	Levels            []Level
	M1NotM2           float64
	Nodes, Replicates int
	Additive          bool
	Seed              uint64
	Truth             *bound.Truth // nil for random systems
}

// Level holds the shares of problems at one noise variance, by method.
type Level struct {
	Variance       float64
	Solved, OnPath map[string]float64
}

// Run studies the truth, or with nil for it random systems of so many nodes. If ctx ends
// early it returns the part that was finished; that is an error only if none was.
func Run(ctx context.Context, truth *bound.Truth, nodes int, settings Settings, sharing parallel.Options) (*Study, error) {
	nodes = cmp.Or(nodes, 3)
	if truth != nil {
		nodes = len(truth.G.Nodes)
	}
	settings.fillDefaults(truth == nil && nodes <= simulate.MostListedNodes)
	settings.exhaustive = nodes <= MostExhaustiveNodes
	tallies, err := settings.tally(ctx, truth, nodes, sharing)
	if tallies == nil || tallies[0].count(0, 0) == 0 {
		return nil, err
	}
	finished := tallies[0].count(0, 0)
	s := &Study{
		Problems: finished * len(tallies), Planned: settings.Systems * len(tallies),
		Nodes: nodes, Replicates: settings.Replicates, Additive: settings.Additive, Seed: settings.Seed, Truth: truth,
	}
	for k, t := range tallies {
		share := func(o outcome) float64 { return float64(t.count(o, 0)) / float64(finished) }
		solved, onPath := map[string]float64{"m2": share(solvedM2)}, map[string]float64{"m2": share(onPathM2)}
		if settings.exhaustive {
			solved["m0"], solved["m1"], onPath["m1"] = share(solvedM0), share(solvedM1), share(onPathM1)
		}
		if settings.Auto {
			solved["auto"] = share(solvedAuto)
		}
		s.Levels = append(s.Levels, Level{settings.Variances[k], solved, onPath})
		s.M1NotM2 += float64(t.count(solvedM1, solvedM2)) / float64(s.Problems)
	}
	return s, nil
}

// fillDefaults makes the paper's study, if it goes through every structure. The default method gets a far smaller one.
func (s *Settings) fillDefaults(everyStructure bool) {
	systems := 300
	variances := list.Map(list.Range(51), func(k int) float64 { return math.Pow(10, float64(6*k-250)/50) })
	if s.Auto {
		systems, variances = 100, []float64{1e-4, 3e-4, 1e-3, 3e-3, 1e-2, 3e-2, 1e-1}
	} else if everyStructure {
		systems *= 63
	}
	if len(s.Variances) > 0 {
		variances = slices.Compact(slices.Sorted(slices.Values(s.Variances)))
	}
	s.Systems, s.Replicates, s.Variances = cmp.Or(s.Systems, systems), cmp.Or(s.Replicates, 3), variances
}

func (s Settings) tally(ctx context.Context, truth *bound.Truth, nodes int, sharing parallel.Options) ([]tally, error) {
	if truth == nil {
		return plan[float64]{s, randomSystems(nodes)}.run(ctx, sharing)
	}
	links, err := truth.G.Indices(truth.Structure())
	switch structure := model.Mark(nodes, links); {
	case err != nil:
		return nil, err
	case truth.G.IsComplex():
		return plan[complex128]{s, always(truth.Matrices(), truth.G.Weights, structure)}.run(ctx, sharing)
	default:
		return plan[float64]{s, always(slices.Concat(truth.G.Real()...), truth.G.Weights, structure)}.run(ctx, sharing)
	}
}

func always[T linalg.Scalar](g [][][]T, weights []float64, structure [][]bool) func(*rand.Rand, int) system[T] {
	return func(*rand.Rand, int) system[T] { return system[T]{g, weights, structure} }
}

// Interval returns one of a study's shares with its 95% confidence interval.
func Interval(share float64, problems, levels int) estimate.Interval {
	trials := problems / max(levels, 1)
	if !numeric.IsFinite(share) {
		share = 0
	}
	return estimate.NewInterval(estimate.Share(int(math.Round(min(max(share, 0), 1)*float64(trials))), trials))
}
