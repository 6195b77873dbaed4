package dsfkit

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"github.com/dsfkit/dsf/dsfkit/search"
	"github.com/dsfkit/dsf/internal/engines/noise"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

const defaultTolerance = 1e-6

var toleranceOption = phrase.Option("tolerance", "Tolerance")

// Truth is the noise-free system that a bound is about.
type Truth struct {
	// Data holds G_t.
	Data *Data `json:"data"`
	// Links is the true structure, weakest link first.
	Links []TrueLink `json:"links,omitempty"`
	// Tolerance is the largest |Q| that counted as no link, and Ignored the
	// largest that G_t has outside the structure.
	Tolerance float64 `json:"tolerance"`
	Ignored   float64 `json:"ignored"`
}

// TrueLink is a link of the true structure with its strength.
type TrueLink struct {
	Link
	// Gain is |Q|, at its peak over the frequencies.
	Gain float64 `json:"gain"`
	// Delta is δ of one noise-free replicate when this link alone is missing. It is
	// the signal that noise must overcome, and is less than the gain if the node
	// acted on has other strong links.
	Delta float64 `json:"delta"`
}

func (t *Truth) links() []Link {
	links := make([]Link, len(t.Links))
	for k, link := range t.Links {
		links[k] = link.Link
	}
	return links
}

// truthOf reads the structure from the model, and checks the user's against it.
func (o BoundOptions) truthOf(model Model) (*Truth, error) {
	data, err := responsesOf(model)
	if err != nil {
		return nil, err
	}
	all, err := data.linkStrengths()
	if err != nil {
		return nil, err
	}
	t := &Truth{Data: data, Tolerance: o.Tolerance}
	for _, link := range all {
		if link.Gain > t.Tolerance {
			t.Links = append(t.Links, link)
		} else {
			t.Ignored = max(t.Ignored, link.Gain)
		}
	}
	if len(o.Links) == 0 {
		return t, nil
	}
	if _, err := data.distinctIndices(o.Links); err != nil {
		return nil, err
	}
	if absent := without(o.Links, t.links()); len(absent) > 0 {
		return nil, data.blame(fmt.Errorf("the given structure contradicts G_t, which has no link %s (|Q| is within the tolerance of %g); leave that out, check which way round it is, or lower %s", listLinks(absent), t.Tolerance, toleranceOption))
	}
	if extra := without(t.links(), o.Links); len(extra) > 0 {
		largest := 0.0
		for _, link := range t.Links {
			if slices.Contains(extra, link.Link) {
				largest = max(largest, link.Gain)
			}
		}
		return nil, data.blame(fmt.Errorf("the given structure contradicts G_t, which also has %s, with |Q| up to %s; add that, or if it is rounding error raise %s above it", listLinks(extra), number(largest), toleranceOption))
	}
	return t, nil
}

// linkStrengths measures every possible link of noise-free data, weakest first.
// Dropping j→i alone costs |Q_ij|²/(1 + Σ_l |Q_il|²) at each frequency.
func (d *Data) linkStrengths() ([]TrueLink, error) {
	problem, err := d.problem()
	if err != nil {
		return nil, err
	}
	var every []search.Link
	for pair := range len(d.Nodes) * len(d.Nodes) {
		if link := (search.Link{From: pair / len(d.Nodes), To: pair % len(d.Nodes)}); link.From != link.To {
			every = append(every, link)
		}
	}
	full, err := d.network(problem, every)
	if err != nil {
		return nil, err
	}
	links := make([]TrueLink, len(every))
	for f, weight := range d.Weights {
		rows := slices.Repeat([]float64{1}, len(d.Nodes))
		for k, link := range every {
			rows[link.To] = math.Hypot(rows[link.To], cmplx.Abs(full.Effects[k].Q[f]))
		}
		for k, link := range every {
			links[k].Delta = math.Hypot(links[k].Delta, math.Sqrt(weight)*cmplx.Abs(full.Effects[k].Q[f])/rows[link.To])
		}
	}
	for k, effect := range full.Effects {
		links[k].Link, links[k].Gain = Link{effect.From, effect.To}, effect.Q.Peak()
	}
	slices.SortStableFunc(links, func(a, b TrueLink) int { return cmp.Compare(a.Delta, b.Delta) })
	return links, nil
}

// warnings says when the structure may hold entries that are only error.
func (t *Truth) warnings() []string {
	const gap, small = 100, 0.01
	warnings, gains := slices.Clone(t.Data.Warnings), make([]float64, len(t.Links))
	for k, link := range t.Links {
		gains[k] = link.Gain
	}
	slices.Sort(gains)
	for k := len(gains) - 1; k > 0; k-- {
		if gains[k] > gap*gains[k-1] && gains[k-1] < small {
			return append(warnings, fmt.Sprintf("The true structure has %s with |Q| up to %s, far below the rest. If that is rounding error in G_t, set %s to %.1g.",
				phrase.Count(k, "link"), number(gains[k-1]), toleranceOption, math.Sqrt(gains[k]*gains[k-1])))
		}
	}
	if nodes := len(t.Data.Nodes); nodes > 2 && len(gains) == nodes*(nodes-1) {
		warnings = append(warnings, fmt.Sprintf("G_t has every possible link. Measured or rounded responses always do: reconstruct them first and give the result, or raise %s.", toleranceOption))
	}
	return warnings
}

func (t *Truth) matrices() [][][]complex128 { return slices.Concat(t.Data.complexResponses()...) }

func (t *Truth) model() (*noise.Model, error) {
	links, err := t.Data.indices(t.links())
	if err != nil {
		return nil, err
	}
	model, err := noise.NewModel(t.matrices(), t.Data.Weights, links)
	return model, t.explain(err)
}

func (t *Truth) explain(err error) error {
	if errors.Is(err, noise.ErrInexact) {
		return t.Data.blame(fmt.Errorf("the structure does not fit G_t even without noise: entries of Q up to %s count as no link, which is too near the weakest link, %s, with %s; change %s",
			number(t.Ignored), t.Links[0].Link, number(t.Links[0].Gain), toleranceOption))
	}
	return t.Data.explain(err)
}
