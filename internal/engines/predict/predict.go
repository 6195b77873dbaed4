// Package predict gives the responses to expect from treatments that need not have been tried.
package predict

import (
	"errors"
	"maps"
	"math"
	"slices"

	"github.com/dsfkit/dsf/internal/experiment"
	"github.com/dsfkit/dsf/internal/responses"
	"github.com/dsfkit/dsf/internal/support/estimate"
	"github.com/dsfkit/dsf/internal/support/numeric"
	"github.com/dsfkit/dsf/internal/support/option"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

// Predictor is a fit that can predict.
type Predictor interface {
	Predict(doses []experiment.Dose) Outcome
}

// Outcome holds each node's response, with the interval of its true value and with that of one reading.
type Outcome struct{ Responses, Readings []estimate.Interval }

// z95 is half the width of a 95% interval, in standard deviations.
const z95 = 1.959964

func (o *Outcome) add(mean, deviation, noise float64) {
	interval := func(deviation float64) estimate.Interval {
		return estimate.NewInterval(mean, mean-z95*deviation, mean+z95*deviation)
	}
	o.Responses, o.Readings = append(o.Responses, interval(deviation)), append(o.Readings, interval(math.Hypot(deviation, noise)))
}

// Check refuses an outcome that left the range of numbers.
func (o Outcome) Check() error {
	if slices.ContainsFunc(o.Readings, func(e estimate.Interval) bool { return !numeric.IsFinite(e.High - e.Low) }) {
		return errors.New("the prediction is too large to compute; try smaller doses")
	}
	return nil
}

func dense(doses []experiment.Dose, count int) []float64 {
	amounts := make([]float64, count)
	for _, dose := range doses {
		amounts[dose.Perturbation] = dose.Amount
	}
	return amounts
}

// Perturbations names what can be given: those of the design, or else the nodes.
func Perturbations(g *responses.G) []string {
	if g.Design == nil {
		return g.Nodes
	}
	return g.Design.Names()
}

// UsualDoses is in step with Perturbations.
func UsualDoses(g *responses.G) []float64 {
	if g.Design == nil {
		return slices.Repeat([]float64{1}, len(g.Nodes))
	}
	return g.Design.UsualDoses()
}

// CheckSteady refuses responses that say nothing of steady states.
func CheckSteady(g *responses.G) error {
	if g.Damping > 0 || len(g.Omega) > 0 && g.Omega[0] > 0 {
		return g.Errorf("predictions are of steady states, which these data lack; include ω = 0, or for time courses use %s",
			phrase.Option("final-values", "FinalValues"))
	}
	return nil
}

// Doses numbers named doses as Perturbations does, and refuses those that cannot be predicted.
func Doses(g *responses.G, named map[string]float64) (doses []experiment.Dose, err error) {
	names, usual := Perturbations(g), UsualDoses(g)
	for _, name := range slices.Sorted(maps.Keys(named)) {
		k, amount := slices.Index(names, name), named[name]
		switch {
		case k < 0 && g.Design == nil:
			return nil, g.Errorf("%q is not a node, so its perturbation cannot be predicted; choose from %s", name, phrase.List(names))
		case k < 0:
			return nil, g.Errorf("the data had no perturbation %q, so it cannot be predicted; choose from %s", name, phrase.List(names))
		case !(math.Abs(amount) <= 1e6*math.Abs(usual[k])):
			return nil, option.Errorf("the dose of %s is %g; give one like those in the data, such as %g or %g", name, amount, usual[k], usual[k]/2)
		case amount < 0 && g.Design != nil && !g.Design.Perturbations[k].OnlyPushes():
			return nil, option.Errorf("the dose of %s is %g, and only a push can be reversed; give a positive dose", name, amount)
		}
		doses = append(doses, experiment.Dose{Perturbation: k, Amount: amount})
	}
	return doses, nil
}
