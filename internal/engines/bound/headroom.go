package bound

import (
	"cmp"
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/cmplxs"

	"github.com/dsfkit/dsf/internal/engines/pilot"
	"github.com/dsfkit/dsf/internal/responses"
	"github.com/dsfkit/dsf/internal/support/estimate"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/parallel"
)

// Headroom sets an experiment's noise beside what its fitted network bears; see dsfkit.Headroom.
type Headroom struct {
	Replicates      int
	Norm, Deviation float64
	Radius          estimate.Interval
	// Growth is nil for a network that is too large to simulate.
	Growth *estimate.Interval
}

const (
	// MostGrowth is the highest multiple of the noise that is tried.
	MostGrowth = 1e4
	// GrowthRisk is the share of experiments that have left M2's path at the growth reported.
	GrowthRisk = 0.05
	// mostSimulatedNodes keeps a call to some seconds, since each level costs a run of M2.
	mostSimulatedNodes = 40
)

// AddHeadroom draws networks from the errors of the fit, and experiments on them like the pilot.
func (g *Guarantee) AddHeadroom(ctx context.Context, p *pilot.Pilot, o Options) error {
	residuals, err := p.Residuals()
	if err != nil {
		return err
	}
	h := &Headroom{Replicates: len(residuals.Lambda[0]), Deviation: residuals.Deviation}
	for _, lambda := range slices.Concat(residuals.Lambda...) {
		h.Norm = max(h.Norm, spectralNorm(realForm(lambda)))
	}
	nodes := len(g.Truth.G.Nodes)
	count := min(max(200_000_000/nodes/nodes/nodes, 20), 200)
	radii, growths, errs := make([]float64, count), make([]float64, count), make([]error, count)
	err = parallel.Each(ctx, count, o.Options, func() func(int) {
		return func(k int) {
			radii[k], growths[k], errs[k] = g.drawHeadroom(ctx, p, rand.New(rand.NewPCG(o.Seed, uint64(k))))
		}
	})
	if err = cmp.Or(err, cmp.Or(errs...)); err != nil {
		return err
	}
	slices.Sort(radii)
	h.Radius = estimate.Interval{Value: g.Radius, Low: min(radii[count/40], g.Radius), High: max(radii[count-1-count/40], g.Radius)}
	if nodes <= mostSimulatedNodes {
		h.Growth = new(estimate.NewInterval(estimate.Quantile(slices.Sorted(slices.Values(growths)), GrowthRisk, 0, MostGrowth)))
	}
	g.Headroom = h
	return nil
}

// drawHeadroom gives 0 for a draw that has no G of full rank, or whose weakest link vanishes.
func (g *Guarantee) drawHeadroom(ctx context.Context, p *pilot.Pilot, rng *rand.Rand) (radius, growth float64, err error) {
	exact, err := p.Exact(rng)
	if err != nil {
		return 0, 0, ctx.Err()
	}
	noisy, err := p.Measure(rng, exact, p.Data.Replicates(), 1)
	if err != nil {
		return 0, 0, err
	}
	squares, err := list.Try([]*responses.G{exact, noisy}, (*responses.G).Square)
	if err != nil {
		return 0, 0, err
	}
	truth, err := NewTruth(ctx, squares[0], g.Truth.Structure(), g.Truth.Tolerance)
	if err != nil {
		return 0, 0, ctx.Err()
	}
	if len(truth.G.Nodes) <= mostSimulatedNodes {
		growth, err = truth.growth(ctx, squares[1])
	}
	return truth.guarantee().Radius, growth, err
}

// growth returns the multiple of the noise in some responses at which M2's path first loses the truth.
func (t *Truth) growth(ctx context.Context, noisy *responses.G) (float64, error) {
	m, err := newModel(t)
	if err != nil {
		return 0, err
	}
	m.g = t.Matrices() // in the units of the noisy responses
	r := m.towards(noisy.Complex(), 1)
	for f, replicates := range r.change {
		for _, change := range replicates {
			for i, row := range change {
				cmplxs.Sub(row, m.g[f][i])
			}
		}
	}
	holds, fails := 1/MostGrowth, MostGrowth
	for level := 1.0; fails > 1.02*holds; level = nextLevel(holds, fails) {
		contest, err := r.contest(ctx, Greedy, level)
		switch {
		case err != nil && !errors.Is(err, errSingular):
			return 0, err
		case contest.Margin > 0:
			holds = level
		default:
			fails = level
		}
	}
	return holds, nil
}

// nextLevel doubles or halves until the failure is bracketed, since one can pass again, and then bisects.
func nextLevel(holds, fails float64) float64 {
	switch {
	case fails <= 2*holds:
		return math.Sqrt(holds * fails)
	case holds >= 1:
		return 2 * holds
	}
	return fails / 2
}
