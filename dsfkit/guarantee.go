package dsfkit

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"github.com/dsfkit/dsf/internal/engines/bound"
	"github.com/dsfkit/dsf/internal/engines/pilot"
	"github.com/dsfkit/dsf/internal/experiment"
	"github.com/dsfkit/dsf/internal/support/estimate"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/numeric"
	"github.com/dsfkit/dsf/internal/support/option"
	"github.com/dsfkit/dsf/internal/words"
)

// Guarantee says how much noise of any pattern a system can bear. With responses G = (I + Λ)G_t, M2's path holds the true
// structure if every replicate's Λ has a spectral norm below Radius. Selecting it from the path needs less noise; see [Plan].
// The JSON form is what "dsfkit bound --json" prints, with the fields up to Direction under "guaranteed".
type Guarantee struct {
	// Radius is proved. It is +Inf, for a Reason, if the structure is empty or full.
	Radius float64 `json:"-"`
	Reason string  `json:"-"`
	// FailsAt is a norm at which M2 does fail, so the worst case lies between the two. It is 0 if none was found.
	// The false link Displacing then outlasts the true link Lost.
	FailsAt    float64 `json:"-"`
	Lost       Link    `json:"-"`
	Displacing Link    `json:"-"`
	// Direction is the Λ of that failure, by frequency, scaled to a spectral norm of 1.
	Direction []Matrix `json:"-"`

	// Format is the version of the JSON form.
	Format int `json:"format"`
	// Links is the true structure, starting with the link that sets the radius.
	Links []LinkShare `json:"links,omitempty"`
	// Headroom is set for a [Result] that has noise to measure.
	Headroom *Headroom `json:"headroom,omitempty"`
	Truth    *Truth    `json:"truth"`
	Warnings []string  `json:"warnings"`
}

// LinkShare is a true link with the noise that it is sure to survive.
type LinkShare struct {
	Link
	// Share is |Q| over the length of all that acts on To: √(1 + Σ|Q|²), in which 1 stands for To's own
	// perturbation. With frequencies it is the root mean square. Radius is about half of it.
	Share  float64 `json:"share"`
	Radius float64 `json:"radius"`
}

// Headroom sets the noise of an experiment beside what the network that was fitted to it can bear.
type Headroom struct {
	Replicates int `json:"replicates"`
	// Norm is the spectral norm of the measured Λ in the noisiest replicate, and Deviation the standard deviation of its entries.
	Norm      float64 `json:"norm"`
	Deviation float64 `json:"deviation"`
	// Radius is the guaranteed one, with its 95% interval from the errors of the weights.
	Radius Estimate `json:"radius"`
	// Growth is the factor by which random noise like the experiment's may grow while M2's path still holds the network 95% of
	// the time, given those errors. Below 1, the noise is too large already. It is nil beyond 40 nodes.
	Growth *Estimate `json:"growth,omitempty"`
}

// GuaranteedBound returns the noise that a model bears in every direction, at any size. For a
// [Result] it also says how far the experiment's own noise is from that.
func GuaranteedBound(model Model) (*Guarantee, error) {
	return GuaranteedBoundWith(context.Background(), model, BoundOptions{})
}

// GuaranteedBoundWith is [GuaranteedBound] with Links, Tolerance, Seed, Threads and Progress. It stops when ctx is done.
func GuaranteedBoundWith(ctx context.Context, model Model, options BoundOptions) (*Guarantee, error) {
	compute := func(ctx context.Context) (*Guarantee, error) { return guaranteedBound(ctx, model, options) }
	return remember(ctx, compute, "GuaranteedBoundWith", model, options)
}

func guaranteedBound(ctx context.Context, model Model, options BoundOptions) (*Guarantee, error) {
	plain, err := options.plain()
	if o := options; len(o.Only)+len(o.Replicates)+len(o.At)+o.Directions > 0 || o.Max != 0 || o.Resolution != 0 {
		err = cmp.Or(err, option.Errorf("the guaranteed radius needs no scan, and holds for any number of replicates; leave out "+
			"the options for those, or ask for one direction, random ones or the worst"))
	}
	truth, measured, err := options.truthOf(ctx, model, err)
	if err != nil {
		return nil, err
	}
	found, err := bound.Guaranteed(ctx, measured)
	if err != nil {
		return nil, words.Explain(measured.G, err)
	}
	warnings := words.TruthWarnings(measured)
	if result, isFitted := model.(*Result); isFitted && found.Reason == "" {
		p, more, err := result.pilot()
		if err == nil {
			err = found.AddHeadroom(ctx, p, plain)
		}
		if err != nil && !errors.Is(err, pilot.ErrNoiseUnknown) {
			return nil, words.Explain(result.Data.g(), err)
		}
		warnings = list.Distinct(append(warnings, more...))
	}
	return newGuarantee(found, truth, warnings), nil
}

func newGuarantee(found *bound.Guarantee, truth *Truth, warnings []string) *Guarantee {
	g := &Guarantee{Radius: found.Radius, Reason: found.Reason, Format: guaranteeFormat, Truth: truth, Warnings: warnings}
	g.Links = list.Map(found.Links, func(link bound.LinkShare) LinkShare { return LinkShare{Link(link.Link), link.Share, link.Radius} })
	if f := found.Failure; f != nil {
		g.FailsAt, g.Lost, g.Displacing = f.Level, Link(f.Lost), Link(f.Displacing)
		g.Direction = list.Map(f.Direction, func(m numeric.Matrix) Matrix { return Matrix(m) })
	}
	if h := found.Headroom; h != nil {
		g.Headroom = &Headroom{h.Replicates, h.Norm, h.Deviation, Estimate(h.Radius), (*Estimate)(h.Growth)}
	}
	return g
}

func (g *Guarantee) checked() (*bound.Guarantee, error) {
	if g == nil || !g.Truth.isValid() || g.Reason == "" && (len(g.Links) == 0 || !(g.Radius > 0) || math.IsInf(g.Radius, 1)) {
		return nil, errDamaged("guarantee", "GuaranteedBound")
	}
	plain := &bound.Guarantee{Truth: g.Truth.plain(), Radius: g.Radius, Reason: g.Reason}
	for _, link := range g.Links {
		plain.Links = append(plain.Links, bound.LinkShare{Link: experiment.Link(link.Link), Share: link.Share, Radius: link.Radius})
	}
	if h := g.Headroom; h != nil {
		plain.Headroom = &bound.Headroom{Replicates: h.Replicates, Norm: h.Norm, Deviation: h.Deviation}
		plain.Headroom.Radius, plain.Headroom.Growth = estimate.Interval(h.Radius), (*estimate.Interval)(h.Growth)
	}
	if g.FailsAt == 0 {
		return plain, nil
	}
	plain.Failure = &bound.Failure{Level: g.FailsAt, Lost: experiment.Link(g.Lost), Displacing: experiment.Link(g.Displacing)}
	plain.Failure.Direction = slices.Concat(plainMatrices([][]Matrix{g.Direction})...)
	_, _, err := plain.Failure.Pattern().AlignedWith(plain.Truth.G)
	return plain, err
}

// DataAt returns the responses (I + ε·Direction)G_t, to try a reconstruction on.
func (g *Guarantee) DataAt(epsilon float64) (*Data, error) {
	plain, err := g.checked()
	if err != nil {
		return nil, err
	}
	return g.Truth.Data.Options.dataOrError(plain.ResponsesAt(epsilon))
}

func (g *Guarantee) warnings() []string { return g.Warnings }

// Summary says, a sentence to a line, how much noise the system bears and which link sets that.
func (g *Guarantee) Summary() string {
	return summarise("guarantee", g.checked, words.Guarantee, g.warnings)
}

// Tables lays out the weakest links, and then all of them.
func (g *Guarantee) Tables() []Table { return tabulate(g.checked, words.GuaranteeTables, g.warnings) }

// String returns the summary, the first table and the warnings.
func (g *Guarantee) String() string { return inBrief(g) }
