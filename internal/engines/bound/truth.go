package bound

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"

	"github.com/dsfkit/dsf/dsfkit/linalg"
	"github.com/dsfkit/dsf/dsfkit/search"
	"github.com/dsfkit/dsf/internal/experiment"
	"github.com/dsfkit/dsf/internal/responses"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/numeric"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

// DefaultTolerance is the largest |Q| that counts as no link, unless the user says otherwise.
const DefaultTolerance = 1e-6

// ToleranceOption is the setting for it.
var ToleranceOption = phrase.Option("tolerance", "Tolerance")

// Truth is the noise-free system that a bound is about; see dsfkit.Truth.
type Truth struct {
	G                  *responses.G
	Links              []TrueLink
	Tolerance, Ignored float64
	// shares holds sin θ by link and frequency. leak is the largest angle, as a root mean square over the frequencies,
	// that the entries left out put between a node's unit vector and the span of its true links. Only NewTruth sets them.
	shares [][]float64
	leak   float64
}

// TrueLink is a link with its strength; see dsfkit.TrueLink.
type TrueLink struct {
	experiment.Link
	Gain, Delta float64
}

// Structure returns the true links, weakest first.
func (t *Truth) Structure() []experiment.Link {
	return list.Map(t.Links, func(link TrueLink) experiment.Link { return link.Link })
}

// NewTruth reads the structure from noise-free responses, and checks the user's, if any, against it.
func NewTruth(ctx context.Context, g *responses.G, given []experiment.Link, tolerance float64) (*Truth, error) {
	inverses, err := invert(ctx, g)
	if err != nil {
		return nil, err
	}
	t := &Truth{G: g, Tolerance: tolerance}
	t.findLinks(inverses)
	if _, err := g.Structure(given); err != nil || len(given) == 0 {
		return t, err
	}
	if absent := list.Without(given, t.Structure()); absent != nil {
		return nil, g.Errorf("the given structure contradicts G_t, which has no link %s (|Q| is within the tolerance of %g); "+
			"leave that out, check which way round it is, or lower %s", experiment.ListLinks(absent), tolerance, ToleranceOption)
	}
	if extra := list.Without(t.Structure(), given); extra != nil {
		gains := list.Map(list.Find(extra, t.Structure()), func(k int) float64 { return t.Links[k].Gain })
		return nil, g.Errorf("the given structure contradicts G_t, which also has %s, with |Q| up to %s; "+
			"add that, or if it is rounding error raise %s above it", experiment.ListLinks(extra), phrase.Number(slices.Max(gains)), ToleranceOption)
	}
	return t, nil
}

// invert returns X = G⁻¹ by frequency.
func invert(ctx context.Context, g *responses.G) ([][][]complex128, error) {
	problem, err := g.Factorise(ctx, 0)
	if err != nil {
		return nil, err
	}
	return problem.FullInverse()
}

// findLinks lists the entries of Q beyond the tolerance, weakest first.
// Dropping j→i alone costs sin²θ = |X_ij|²/Σ_l |X_il|² at each frequency.
func (t *Truth) findLinks(inverses [][][]complex128) {
	type measured struct {
		TrueLink
		shares []float64
	}
	var found []measured
	lengths, kept := list.MapRows(inverses, linalg.Length), make([][]int, len(t.G.Nodes))
	for from := range t.G.Nodes {
		for to := range t.G.Nodes {
			gain := 0.0
			for _, x := range inverses {
				gain = max(gain, cmplx.Abs(x[to][from])/cmplx.Abs(x[to][to]))
			}
			if to == from || gain > t.Tolerance {
				kept[from] = append(kept[from], to)
			} else {
				t.Ignored = max(t.Ignored, gain)
				continue
			}
			link := measured{TrueLink: TrueLink{Link: t.G.Name(search.Link{From: from, To: to}), Gain: gain}}
			for f, weight := range t.G.Weights {
				link.shares = append(link.shares, cmplx.Abs(inverses[f][to][from])/lengths[f][to])
				link.Delta = math.Hypot(link.Delta, math.Sqrt(weight)*link.shares[f])
			}
			if to != from {
				found = append(found, link)
			}
		}
	}
	slices.SortStableFunc(found, func(a, b measured) int { return cmp.Compare(a.Delta, b.Delta) })
	for _, link := range found {
		t.Links, t.shares = append(t.Links, link.TrueLink), append(t.shares, link.shares)
	}
	t.leak = leakOf(t.G, inverses, kept)
}

// leakOf takes the entries that are kept in each column of X.
func leakOf(g *responses.G, inverses [][][]complex128, kept [][]int) (leak float64) {
	squares := make([]float64, len(kept))
	for f, x := range inverses {
		columns := linalg.Transpose(g.Matrices[f][0].Complex())
		for from, targets := range kept {
			residual := make([]complex128, len(kept))
			residual[from] = -1
			for _, to := range targets {
				cmplxs.AddScaled(residual, x[to][from], columns[to])
			}
			squares[from] += g.Weights[f] * numeric.AbsSquared(math.Asin(min(linalg.Length(residual), 1)))
		}
	}
	return math.Sqrt(slices.Max(squares) / floats.Sum(g.Weights))
}

// Matrices returns G_t by frequency.
func (t *Truth) Matrices() [][][]complex128 { return slices.Concat(t.G.Complex()...) }

func (t *Truth) responsesAt(epsilon float64, direction Direction) (*responses.G, error) {
	if !numeric.IsFinite(epsilon) || epsilon < 0 {
		return nil, fmt.Errorf("ε is %g; give a noise level of 0 or more", epsilon)
	}
	g := t.G.Clone()
	g.Matrices = list.MapRows(direction.Apply(epsilon, t.Matrices()), numeric.Narrowest)
	g.Notef("Simulated, with noise ε = %s in one direction.", phrase.Number(epsilon))
	return g, g.Check()
}

// whyInfinite is empty if a false link can displace a true one.
func (t *Truth) whyInfinite() string {
	switch nodes := len(t.G.Nodes); len(t.Links) {
	case 0:
		return "infinite: there is no true link to lose"
	case nodes * (nodes - 1):
		return "infinite: every possible link is true, so there is no false one to prefer"
	}
	return ""
}

// explain rewords errInexact.
func (t *Truth) explain(err error) error {
	if !errors.Is(err, errInexact) {
		return err
	}
	return t.G.Errorf("the structure does not fit G_t even without noise: entries of Q up to %s count as no link, "+
		"which is too near the weakest link, %s, with %s; change %s",
		phrase.Number(t.Ignored), t.Links[0].Link, phrase.Number(t.Links[0].Gain), ToleranceOption)
}
