package viz

import (
	"errors"
	"fmt"
	"slices"

	"github.com/dsfkit/dsf/dsfkit"
)

const epsilonLabel = "noise level ε"

var conditions = []dsfkit.Condition{dsfkit.Theorem, dsfkit.Separation, dsfkit.Certificate, dsfkit.Greedy}

// conditionStyles differ in dashes and width too, since the curves often coincide.
var conditionStyles = map[dsfkit.Condition]series{
	dsfkit.Theorem:     {colour: blue, width: 4},
	dsfkit.Separation:  {colour: green, width: 2.5, dashes: []float64{8, 4}},
	dsfkit.Certificate: {colour: purple, width: 2.5, dashes: []float64{2, 3}},
	dsfkit.Greedy:      {colour: vermilion, width: 1.5},
}

// Margins draws how much room each condition has left as the noise grows. Each
// radius is where its curve first reaches zero.
func Margins(bound *dsfkit.Bound) Figure {
	if bound.Tables() == nil || len(bound.Levels) == 0 {
		return Figure{err: errors.New("the bound has no margins to draw: " + bound.Summary())}
	}
	end := bound.Levels[len(bound.Levels)-1].Epsilon
	p := &xyPlot{x: axis{label: epsilonLabel, max: end}, y: axis{label: "margin", min: -0.5, max: 1}}
	p.series = []series{{colour: ink, width: 1, points: []point{{x: 0}, {x: p.x.rounded().max}}}}
	var crossings []series
	for k, radius := range []dsfkit.Radius{bound.Theorem, bound.Separation, bound.Certificate, bound.Greedy} {
		if radius.Evaluations == 0 {
			continue
		}
		curve := conditionStyles[conditions[k]]
		curve.name = string(conditions[k])
		for _, level := range bound.Levels {
			at := gap
			if margin, known := level.Margins[conditions[k]]; known {
				at = point{level.Epsilon, margin, fmt.Sprintf("%s margin %.3f at ε = %.4g", conditions[k], margin, level.Epsilon)}
				p.y = p.y.spanning(min(max(margin, 0), 2))
			}
			curve.points = append(curve.points, at)
		}
		if radius.Outcome == dsfkit.Found {
			curve.name += fmt.Sprintf(" %.3g", radius.Value())
			p.marks = append(p.marks, mark{x: radius.Value(), colour: curve.colour})
			crossings = append(crossings, series{name: curve.name, colour: curve.colour, dot: 14 - 2.5*float64(k), points: []point{{x: radius.Value()}}})
		}
		p.series = append(p.series, curve)
	}
	p.series = slices.Concat(p.series, crossings)
	return p.figure("Margins", "The room that each condition has left, in units of the weakest link's δ². A radius is where its curve first reaches zero.", 460, 420)
}
