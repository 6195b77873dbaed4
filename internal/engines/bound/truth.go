package bound

import (
	"cmp"
	"context"
	"errors"
	"math"
	"math/cmplx"
	"slices"

	"github.com/dsfkit/dsf/dsfkit/search"
	"github.com/dsfkit/dsf/internal/experiment"
	"github.com/dsfkit/dsf/internal/responses"
	"github.com/dsfkit/dsf/internal/support/list"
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
	all, err := linkStrengths(ctx, g)
	if err != nil {
		return nil, err
	}
	t := &Truth{G: g, Tolerance: tolerance}
	for _, link := range all {
		if link.Gain > tolerance {
			t.Links = append(t.Links, link)
		} else {
			t.Ignored = max(t.Ignored, link.Gain)
		}
	}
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

// linkStrengths measures every possible link of noise-free data, weakest first.
// Dropping j→i alone costs |Q_ij|²/(1 + Σ_l |Q_il|²) at each frequency.
func linkStrengths(ctx context.Context, g *responses.G) ([]TrueLink, error) {
	var every []search.Link
	for from := range g.Nodes {
		for _, to := range slices.Delete(list.Range(len(g.Nodes)), from, from+1) {
			every = append(every, search.Link{From: from, To: to})
		}
	}
	problem, err := g.Factorise(ctx, 0)
	if err != nil {
		return nil, err
	}
	full, err := problem.Fit(every)
	if err != nil {
		return nil, err
	}
	links := make([]TrueLink, len(every))
	for f, weight := range g.Weights {
		rows := slices.Repeat([]float64{1}, len(g.Nodes))
		for k, link := range every {
			rows[link.To] = math.Hypot(rows[link.To], cmplx.Abs(full.Q[k][f]))
		}
		for k, link := range every {
			gain := cmplx.Abs(full.Q[k][f])
			links[k] = TrueLink{g.Name(link), max(links[k].Gain, gain), math.Hypot(links[k].Delta, math.Sqrt(weight)*gain/rows[link.To])}
		}
	}
	slices.SortStableFunc(links, func(a, b TrueLink) int { return cmp.Compare(a.Delta, b.Delta) })
	return links, nil
}

// Matrices returns G_t by frequency.
func (t *Truth) Matrices() [][][]complex128 { return slices.Concat(t.G.Complex()...) }

// explain rewords errInexact.
func (t *Truth) explain(err error) error {
	if !errors.Is(err, errInexact) {
		return err
	}
	return t.G.Errorf("the structure does not fit G_t even without noise: entries of Q up to %s count as no link, "+
		"which is too near the weakest link, %s, with %s; change %s",
		phrase.Number(t.Ignored), t.Links[0].Link, phrase.Number(t.Links[0].Gain), ToleranceOption)
}
