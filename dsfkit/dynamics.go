package dsfkit

import (
	"context"
	"errors"
	"slices"

	"github.com/dsfkit/dsf/internal/engines/dynamics"
	"github.com/dsfkit/dsf/internal/support/estimate"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/words"
)

// Dynamics is a network as transfer functions of low order, fitted to the time courses or the frequency responses.
type Dynamics struct {
	// Links is in step with the network's Effects. Inputs holds P, with From empty.
	Links  []Transfer `json:"links,omitempty"`
	Inputs []Transfer `json:"inputs"`
	// System is the whole as a state-space model, to simulate or save.
	System *System `json:"system"`
	// Omega is where the transfers give their Errors, in radians per unit of time.
	Omega []float64 `json:"omega"`
	// Drift is the degree of the polynomial drift that each run's readings were allowed. Ramps says that
	// smooth inputs fitted better as moving on between samples than as held.
	Drift int  `json:"drift,omitempty"`
	Ramps bool `json:"ramps,omitempty"`
	// Correlation is how many successive residuals are worth one. Well above 1, the model leaves something slow
	// unexplained, and the intervals are widened for that. It is 0 for frequency responses.
	Correlation float64 `json:"correlation,omitempty"`
}

// Transfer is one entry of Q or P as a function of s.
type Transfer struct {
	From string `json:"from,omitempty"`
	To   string `json:"to"`
	// Gain is its value at s = 0: the lasting change in To per unit change in From, with all other nodes held still.
	Gain Estimate `json:"gain"`
	// TimeConstant is the sum of those on the way: that of To itself, and of any hidden states.
	TimeConstant Estimate `json:"time_constant"`
	// RelativeDegree is one more than the hidden states on the shortest route, and DegreeChance its probability. A
	// state that is faster than the sampling is not seen, and more than two count as two.
	RelativeDegree int     `json:"relative_degree"`
	DegreeChance   float64 `json:"degree_chance"`
	// Numerator and Denominator have the highest power of s first, as MATLAB's and python-control's tf take them.
	Numerator   []float64 `json:"numerator"`
	Denominator []float64 `json:"denominator"`
	// Errors is the standard error of its complex value, at each of the Omega of the [Dynamics].
	Errors []float64 `json:"errors"`
}

// At returns the transfer function's value.
func (t Transfer) At(s complex128) complex128 {
	horner := func(coefficients []float64) (sum complex128) {
		for _, c := range coefficients {
			sum = sum*s + complex(c, 0)
		}
		return sum
	}
	return horner(t.Numerator) / horner(t.Denominator)
}

// addDynamics fits the selected network, if the data are dynamic. Where that cannot be done, it warns.
func (r *Result) addDynamics(ctx context.Context, threads int) error {
	g := r.Data.g()
	if !dynamics.IsDynamic(g) {
		return nil
	}
	options := dynamics.Options{FeedbackNoise: r.Verdict == nil || r.Verdict.FeedbackShare > 0.5, Threads: threads}
	found, err := dynamics.Fit(ctx, g, r.Network.plain(), options)
	var system *System
	if err == nil {
		system, err = NewSystem(r.Nodes, found.A, found.B)
	}
	if r.Warnings = words.WithDynamicsWarnings(r.Warnings, found, system.Stable(), err); err != nil {
		return ctx.Err()
	}
	d := &Dynamics{System: system, Omega: found.Omega, Drift: found.Drift, Ramps: found.Ramps, Correlation: found.Correlation}
	for k, rank := range r.ranks(len(found.Links)) {
		d.Links = append(d.Links, newTransfer(r.link(rank), found.Links[k]))
		r.Links[rank].Gain = d.Links[k].Gain
	}
	for i, node := range r.Nodes {
		d.Inputs = append(d.Inputs, newTransfer(Link{To: node}, found.Inputs[i]))
	}
	r.Network.Dynamics = d
	return nil
}

func newTransfer(link Link, t dynamics.Transfer) Transfer {
	return Transfer{
		link.From, link.To, Estimate(t.Gain), Estimate(t.TimeConstant), t.RelativeDegree, t.DegreeChance, t.Numerator, t.Denominator, t.Errors,
	}
}

// plain is nil unless the dynamics suit a network.
func (d *Dynamics) plain(n *Network) *dynamics.Dynamics {
	if d == nil || len(d.Links) != len(n.Effects) || len(d.Inputs) != len(n.Nodes) {
		return nil
	}
	plain := func(t Transfer) dynamics.Transfer {
		return dynamics.Transfer{
			Gain: estimate.Interval(t.Gain), TimeConstant: estimate.Interval(t.TimeConstant),
			RelativeDegree: t.RelativeDegree, DegreeChance: t.DegreeChance,
		}
	}
	setting := dynamics.Setting{Drift: d.Drift, Ramps: d.Ramps}
	return &dynamics.Dynamics{Links: list.Map(d.Links, plain), Inputs: list.Map(d.Inputs, plain), Setting: setting, Correlation: d.Correlation}
}

// System returns the fitted network as a state-space model. It needs time courses or frequency responses.
func (r *Result) System() (*System, error) {
	if err := r.check(); err != nil {
		return nil, err
	}
	if r.Network.Dynamics == nil || r.Network.Dynamics.System == nil {
		return nil, errors.New("the result has no dynamics; they come from time courses or frequency responses, and a warning says if those " +
			"could not be fitted. Reconstruct a result of an earlier release again")
	}
	s := r.Network.Dynamics.System
	return NewSystem(slices.Clone(s.Nodes), s.A, s.B)
}
