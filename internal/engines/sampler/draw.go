package sampler

import (
	"math"

	"github.com/dsfkit/dsf/internal/experiment"
)

// Draw is one network from the posterior of responses that have a design, in their own units. It is stored in results.
type Draw struct {
	// From, To and Weights list the links. A source past the last node is a perturbation, counted from there.
	From    []int     `json:"from"`
	To      []int     `json:"to"`
	Weights []float64 `json:"weights"`
	// Targets is in step with the design's.
	Targets []TargetEffect `json:"targets"`
}

// TargetEffect is what a perturbation does to a stated target, besides any link.
type TargetEffect struct {
	// Push is what a unit dose adds to the node's activity, and Overshoot what it adds to its reading besides.
	Push      float64 `json:"push,omitempty"`
	Overshoot float64 `json:"overshoot,omitempty"`
	// A dose u lets exp(−Blocking·u) of the node's activity pass, of which Basal is there in the control.
	Blocking float64 `json:"blocking,omitempty"`
	Basal    float64 `json:"basal,omitempty"`
	// Clamped says that the node is held at Level.
	Clamped bool    `json:"clamped,omitempty"`
	Level   float64 `json:"level,omitempty"`
}

// draw returns a layer's present network.
func (s *Sampler) draw(l *layer) (d Draw) {
	for i, r := range l.rows {
		for k, source := range r.sources {
			d.From, d.To = append(d.From, s.origins[source]), append(d.To, s.order[i])
			d.Weights = append(d.Weights, real(r.weights[k])*l.units[i]/l.unitOf(source))
		}
	}
	for _, t := range s.targets {
		var effect TargetEffect
		unit, largest := l.units[t.place], s.largestDoses[t.Perturbation]
		switch b := l.blockOf(t.place); {
		case t.inhibitor >= 0:
			effect.Blocking, effect.Basal = -math.Log(b.passing(t.inhibitor))/largest, b.basal()*unit
		case t.Action == experiment.Knockout:
			effect.Clamped, effect.Level, effect.Overshoot = true, l.knockedLevel(t)*unit, l.excess(t.place)*unit
		case t.isOwn:
			effect.Push, effect.Overshoot = real(l.rows[t.place].direct)*unit/largest, l.excess(t.place)*unit/largest
		}
		d.Targets = append(d.Targets, effect)
	}
	return d
}

// knockedLevel is a node's mean activity where it is knocked out.
func (l *layer) knockedLevel(t target) (level float64) {
	activity := product(l.activity[t.place:t.place+1], l.root)[0]
	l.addRemoved(activity, t.place, -1)
	for _, c := range t.conditions {
		level += activity[c] / float64(len(t.conditions))
	}
	return level
}
