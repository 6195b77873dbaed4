package words

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/dsfkit/dsf/internal/engines/dynamics"
	"github.com/dsfkit/dsf/internal/engines/model"
	"github.com/dsfkit/dsf/internal/formats/export"
	"github.com/dsfkit/dsf/internal/support/estimate"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

const dynamicsMark = "Dynamics: "

// dynamicsWarnings picks those that are about the fit of the dynamics.
func dynamicsWarnings(warnings []string) []string {
	return list.Filter(warnings, func(warning string) bool { return strings.HasPrefix(warning, dynamicsMark) })
}

// WithDynamicsWarnings replaces those of an earlier fit by those of this one, which may have failed.
func WithDynamicsWarnings(warnings []string, d *dynamics.Dynamics, isStable bool, failure error) []string {
	const slowResiduals = 5
	s := sentences(list.Without(warnings, dynamicsWarnings(warnings)))
	if failure != nil {
		s.addf(dynamicsMark+"there are no gains or time constants, since %v. A weight is Q at the first of the data's points.", failure)
		return s
	}
	if !isStable {
		s.addf(dynamicsMark + "the fitted system is not stable, so it has no steady state that its gains would describe. Record for longer.")
	}
	if d.Correlation > slowResiduals {
		s.addf(dynamicsMark+"the residuals are correlated over about %.0f samples, so the model misses something slow, such as a link, "+
			"a disturbance or a nonlinearity. The intervals are widened for that, and may still be too narrow.", d.Correlation)
	}
	return s
}

// GainEffect words the sign of a gain. One that may be 0 is that of a link which passes changes and not levels, or is unsure.
func GainEffect(gain estimate.Interval) string {
	if gain.Low <= 0 && gain.High >= 0 {
		return "no clear gain"
	}
	return export.Effect(gain.Value)
}

func withInterval(e estimate.Interval) string {
	return fmt.Sprintf("%.3g (%.3g to %.3g)", e.Value, e.Low, e.High)
}

func transferCells(t dynamics.Transfer) []string {
	return []string{withInterval(t.Gain), withInterval(t.TimeConstant), fmt.Sprintf("%d (%s)", t.RelativeDegree, percent(t.DegreeChance))}
}

// transferTables lays out Q and P by their gains.
func transferTables(n *model.Network, d *dynamics.Dynamics) []Table {
	header := []string{"gain", "time constant", "relative degree"}
	q := Table{Title: "Links (Q)", Header: slices.Concat([]string{"from", "to", "effect"}, header)}
	q.Note = "The gain is the lasting effect. The relative degree is one more than the hidden states on a link's shortest route. " +
		"In brackets are 95% intervals, and the degree's probability."
	for k, link := range n.Links {
		q.add(link.From, link.To, GainEffect(d.Links[k].Gain), transferCells(d.Links[k]))
	}
	p := Table{Title: directEffects, Header: slices.Concat([]string{"node"}, header)}
	for i, node := range n.Nodes {
		p.add(node, transferCells(d.Inputs[i]))
	}
	return []Table{q.orElse("No links."), p}
}

func dynamicsSummary(d *dynamics.Dynamics) string {
	hidden := list.Count(d.Links, func(t dynamics.Transfer) bool { return t.RelativeDegree > 1 })
	text := "The links were fitted as transfer functions."
	if hidden > 0 {
		text += fmt.Sprintf(" Hidden states lie on the shortest route of %s.", phrase.Count(hidden, "link"))
	}
	if d.Drift > 0 {
		text += fmt.Sprintf(" The readings drift, which is modelled by a polynomial of degree %d.", d.Drift)
	}
	return text
}

// NodeScore is how well a simulation follows one node's readings.
type NodeScore struct {
	Node      string
	RMSE, Fit float64
}

// Simulation is what the words need of a dsfkit.Simulation.
type Simulation struct {
	Runs, Samples, Drift int
	Scores               []NodeScore
}

// Summary says what was simulated, and how well that follows any readings.
func (x *Simulation) Summary() string {
	var s sentences
	inputs, fitted := fmt.Sprintf("the inputs of %s with %d samples", phrase.Count(x.Runs, "run"), x.Samples), "levels"
	if x.Scores == nil {
		return "Simulated from rest, under " + inputs + "."
	}
	if x.Drift > 0 {
		fitted = "levels, drifts"
	}
	worst := slices.MinFunc(x.Scores, func(a, b NodeScore) int { return cmp.Compare(a.Fit, b.Fit) })
	s.addf("The simulation follows the readings with a median fit of %s; the worst is that of %s, %s.",
		percent(estimate.Median(list.Map(x.Scores, func(score NodeScore) float64 { return score.Fit }))), worst.Node, percent(worst.Fit))
	s.addf("It is driven by %s. Only each run's %s and first state were fitted to its readings.", inputs, fitted)
	return s.String()
}

// Tables lays out the scores.
func (x *Simulation) Tables() []Table {
	t := Table{Title: "Simulated against measured", Header: []string{"node", "fit", "RMSE"}}
	t.Note = "The fit is 1 less the RMSE over the readings' standard deviation. Noise alone keeps it below 100%."
	for _, score := range x.Scores {
		t.add(score.Node, percent(score.Fit), threeDigits(score.RMSE))
	}
	return []Table{t.orElse("There are no readings to compare with.")}
}
