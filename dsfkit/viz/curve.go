package viz

import (
	"errors"
	"fmt"
	"slices"

	"github.com/dsfkit/dsf/dsfkit"
	"github.com/dsfkit/dsf/internal/phrase"
)

const (
	mostDots   = 60  // beyond this the points merge into a line, and the chart zooms
	nearPoints = 200 // drawn in full either side of the selection; the rest is thinned to as many
	linksLabel = "number of links"
	deltaLabel = "misfit δ"
)

// DeltaCurve draws δ against the number of links, with the selected structure
// marked. A clear network shows as a steep fall that ends there.
func DeltaCurve(result *dsfkit.Result) Figure {
	steps := result.Steps()
	at := slices.IndexFunc(steps, func(s dsfkit.Step) bool { return s.Selected })
	if at < 0 {
		return Figure{err: errors.New(result.Summary())}
	}
	first, last, selected := len(steps[0].Structure), len(steps[len(steps)-1].Structure), len(steps[at].Structure)
	viewEnd := min(last, first+max(3*at, mostDots))
	curve := series{colour: blue, width: 2}
	for k, s := range steps {
		if max(k-at, at-k) <= nearPoints || k%(1+len(steps)/nearPoints) == 0 || k == len(steps)-1 ||
			len(s.Structure) <= viewEnd && k%(1+at/nearPoints) == 0 {
			curve.points = append(curve.points, stepPoint(s))
		}
	}
	if len(curve.points) <= mostDots {
		curve.dot = 7
	}
	p := &xyPlot{
		x: axis{label: linksLabel, whole: true, min: float64(first), max: float64(last)}, y: axis{label: deltaLabel, min: 0, max: steps[0].Delta},
		series: []series{curve, {colour: vermilion, dot: 13, points: []point{stepPoint(steps[at])}}},
		marks:  []mark{{x: float64(selected), label: "selected", colour: vermilion}},
	}
	caption := fmt.Sprintf("The best fit found for each number of links. The selected structure has %s.", phrase.Count(selected, "link"))
	if viewEnd < last {
		p.viewEnd = float64(viewEnd)
		caption += fmt.Sprintf(" The curve goes on to %d links.", last)
	}
	return p.figure("δ curve", caption, 420, 360)
}

func stepPoint(s dsfkit.Step) point {
	tip := fmt.Sprintf("%s\nδ = %.4g\nd′ = %.3f, d″ = %.3f\nsupport %.3f", phrase.Count(len(s.Structure), "link"), s.Delta, s.D1, s.D2, s.Support)
	return point{float64(len(s.Structure)), s.Delta, tip}
}
