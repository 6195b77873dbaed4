package viz

import (
	"errors"
	"fmt"
	"slices"

	"github.com/dsfkit/dsf/dsfkit"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

const (
	mostDots   = 60  // beyond this the points merge into a line
	nearPoints = 100 // drawn in full either side of the selection; the rest is thinned to as many
	linksLabel = "number of links"
	deltaLabel = "misfit δ"
)

// DeltaCurve draws δ against the number of links, with the selected structure
// marked. A clear network shows as a steep fall that ends there.
func DeltaCurve(result *dsfkit.Result) Figure {
	steps, at, err := stepsOf(result)
	if err != nil {
		return Figure{err: err}
	}
	near := nearSteps(steps, at)
	p := deltaPlot(slices.Concat(thinned(near, at), thinned(steps[len(near):], -nearPoints)), steps[at])
	p.marks = []mark{{x: float64(len(steps[at].Structure)), label: "selected", colour: vermilion}}
	caption := fmt.Sprintf("The best fit found for each number of links. The selected structure has %s.", phrase.Count(len(steps[at].Structure), "link"))
	if len(near) < len(steps) {
		p.viewEnd = float64(len(near[len(near)-1].Structure))
		caption += fmt.Sprintf(" The curve goes on to %g links.", p.x.max)
	}
	return p.figure("δ curve", caption+p.zeroNote(), 420, 360)
}

func stepsOf(result *dsfkit.Result) (steps []dsfkit.Step, selected int, err error) {
	steps = result.Steps()
	if selected = slices.IndexFunc(steps, func(s dsfkit.Step) bool { return s.Selected }); selected < 0 {
		err = errors.New(result.Summary())
	}
	return steps, selected, err
}

// nearSteps leaves out the long tail of the path, where only noise is fitted.
func nearSteps(steps []dsfkit.Step, selected int) []dsfkit.Step {
	return steps[:min(len(steps), max(2*selected, 30)+1)]
}

// thinned keeps the ends, the steps round one, and an even spread of the rest.
func thinned(steps []dsfkit.Step, at int) (kept []dsfkit.Step) {
	for k, s := range steps {
		if max(k-at, at-k) < nearPoints || k%(1+len(steps)/nearPoints) == 0 || k == len(steps)-1 {
			kept = append(kept, s)
		}
	}
	return kept
}

// deltaPlot has a log axis where δ falls over tenfold, so that the fall and the plateau both show.
func deltaPlot(steps []dsfkit.Step, selected dsfkit.Step) *xyPlot {
	y, zero := fitted(deltaLabel, true), 0.0
	for _, s := range steps {
		y = y.spanning(s.Delta)
	}
	if y.max < 10*y.min {
		y = axis{label: deltaLabel, max: steps[0].Delta}
	} else if steps[len(steps)-1].Delta == 0 {
		y, zero = y.withZero()
	}
	y.mostTicks = 6
	return stepPlot(steps, selected, y, func(s dsfkit.Step) float64 { return max(s.Delta, zero) })
}

func (p *xyPlot) zeroNote() string {
	if p.y.zero {
		return " The log axis's lowest tick stands for δ = 0."
	}
	return ""
}

func stepPlot(steps []dsfkit.Step, selected dsfkit.Step, y axis, height func(dsfkit.Step) float64) *xyPlot {
	at := func(s dsfkit.Step) point {
		tip := fmt.Sprintf("%s\nδ = %.4g\nd′ = %.3f, d″ = %.3f\nsupport %.3f", phrase.Count(len(s.Structure), "link"), s.Delta, s.D1, s.D2, s.Support)
		return point{float64(len(s.Structure)), height(s), tip}
	}
	curve := series{colour: blue, width: 2}
	for _, s := range steps {
		curve.points = append(curve.points, at(s))
	}
	if len(steps) <= mostDots {
		curve.dot = 6
	}
	x := axis{label: linksLabel, whole: true, min: curve.points[0].x, max: curve.points[len(steps)-1].x}
	return &xyPlot{x: x, y: y, series: []series{curve, {colour: vermilion, dot: 12, diamonds: true, points: []point{at(selected)}}}}
}
