package bound

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/dsfkit/dsf/internal/experiment"
	"github.com/dsfkit/dsf/internal/responses"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/numeric"
)

// Guarantee is the spectral norm of noise below which M2's path holds the truth in every direction; see dsfkit.Guarantee.
type Guarantee struct {
	Truth *Truth
	// Radius is +Inf, for a Reason, if no link can be displaced.
	Radius float64
	Reason string
	Links  []LinkShare
	// Failure is nil if none was found.
	Failure *Failure
	// Headroom is set for a network that was fitted to an experiment.
	Headroom *Headroom
}

// LinkShare is a true link with the noise that it is sure to survive; see dsfkit.LinkShare.
type LinkShare struct {
	experiment.Link
	Share, Radius float64
}

// Failure is a direction of norm 1, by frequency, in which M2 has lost the truth at a level.
type Failure struct {
	Level            float64
	Direction        []numeric.Matrix
	Lost, Displacing experiment.Link
}

// Guaranteed brackets the worst case over all directions. It takes a truth from NewTruth.
func Guaranteed(ctx context.Context, truth *Truth) (*Guarantee, error) {
	g := truth.guarantee()
	if g.Reason != "" {
		return g, ctx.Err()
	}
	if g.Radius == 0 {
		return nil, truth.explain(errInexact)
	}
	var err error
	g.Failure, err = findFailure(ctx, g)
	return g, err
}

func (t *Truth) guarantee() *Guarantee {
	g := &Guarantee{Truth: t, Radius: math.Inf(1), Reason: t.whyInfinite()}
	for k, link := range t.Links {
		share := link.Delta / math.Sqrt(floats.Sum(t.G.Weights))
		g.Links = append(g.Links, LinkShare{link.Link, share, survivedNoise(t.shares[k], t.G.Weights, t.leak)})
	}
	slices.SortStableFunc(g.Links, func(a, b LinkShare) int { return cmp.Compare(a.Radius, b.Radius) })
	if g.Reason == "" {
		g.Radius = g.Links[0].Radius
	}
	return g
}

// survivedNoise returns the largest ε at which dropping a link costs more than any false link can gain.
// Their square roots are at least sin θ·√(1 − 2ε²) − ε·cos θ, and at most ε; docs/bound.md has the proof.
func survivedNoise(shares, weights []float64, leak float64) float64 {
	const rounding = 1e-12
	total := floats.Sum(weights)
	survives := func(epsilon float64) bool {
		cost := 0.0
		for f, sine := range shares {
			least := sine*math.Sqrt(1-2*epsilon*epsilon) - epsilon*math.Sqrt(max(1-sine*sine, 0))
			cost += weights[f] / total * numeric.AbsSquared(max(least, 0))
		}
		return math.Sqrt(cost) > epsilon+3*leak
	}
	low, high := 0.0, min(slices.Max(shares), 0.6) // even a share of 1 gives only 1/√3
	for range int(-math.Log2(rounding)) {
		if middle := (low + high) / 2; survives(middle) {
			low = middle
		} else {
			high = middle
		}
	}
	return low
}

// CoveredDeviation returns the standard deviation of independent normal entries at which all replicates of Λ stay within a spectral
// norm 95% of the time. The norm exceeds σ(2√p + t) with a chance of at most exp(−t²/2), by Gordon's theorem.
func CoveredDeviation(norm float64, nodes, matrices int) float64 {
	const risk = 0.05
	return norm / (2*math.Sqrt(float64(nodes)) + math.Sqrt(2*math.Log(float64(matrices)/risk)))
}

// ResponsesAt returns (I + εΛ)G_t in the direction that fails.
func (g *Guarantee) ResponsesAt(epsilon float64) (*responses.G, error) {
	if g.Failure == nil {
		return nil, g.Truth.G.Errorf("the guarantee has no direction in which M2 fails; give NoiseBound a direction of your own")
	}
	return g.Truth.responsesAt(epsilon, g.Failure.Pattern().Entries())
}

// Pattern returns the direction as that of one replicate.
func (f *Failure) Pattern() *Pattern {
	return &Pattern{Matrices: list.Map(f.Direction, func(m numeric.Matrix) []numeric.Matrix { return []numeric.Matrix{m} })}
}
