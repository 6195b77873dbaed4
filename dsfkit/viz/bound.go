package viz

import (
	"fmt"
	"slices"
	"strings"

	"github.com/dsfkit/dsf/dsfkit"
	"github.com/dsfkit/dsf/internal/support/list"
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
		return noFigure("the bound has no margins to draw: " + bound.Summary())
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
			crossing := []point{{x: radius.Value()}}
			crossings = append(crossings, series{name: curve.name, colour: curve.colour, dot: 14 - 2.5*float64(k), points: crossing})
		}
		p.series = append(p.series, curve)
	}
	p.series = slices.Concat(p.series, crossings)
	const caption = "The room that each condition has left, in units of the weakest link's δ². A radius is where its curve first reaches zero."
	return p.figure("Margins", caption, 460, 420).withWarnings(bound.Warnings)
}

const mostListedNodes = 3 // four nodes have up to 924 structures of one size

// Structures draws the paper's Figure 2, with ε on a slider: δ against the number
// of links, for allowable structures and for their rivals. Beyond three nodes
// it draws the range of the former and the best of the latter.
func Structures(bound *dsfkit.Bound) Figure {
	if bound.Tables() == nil {
		return noFigure(bound.Summary())
	}
	fewest, nodes := len(bound.Truth.Links), len(bound.Truth.Data.Nodes)
	levels := list.Filter(bound.Levels, func(l dsfkit.NoiseLevel) bool {
		return len(l.Best) == nodes*(nodes-1)-fewest+1 && len(l.Worst) == len(l.Best) && len(l.Rival) == len(l.Best)-1
	})
	if len(levels) == 0 {
		return noFigure("this figure needs the theorem or the separation radius, and that is " + bound.Theorem.Reason)
	}
	p := &xyPlot{x: axis{label: linksLabel, whole: true, min: float64(fewest), max: float64(nodes * (nodes - 1))}, y: axis{label: deltaLabel}}
	for _, level := range levels {
		p.y = p.y.spanning(1.15 * max(slices.Max(level.Worst), slices.Max(level.Rival)))
	}
	s := &stage{start: len(levels) / 2}
	for k, level := range levels {
		update := object{"series": p.chartSeries(structureSeries(bound, level, p.y.rounded().max))}
		s.frames = append(s.frames, frame{Heading: describeLevel(level), Updates: []object{update}})
		if bound.Theorem.Outcome == dsfkit.Found && level.Epsilon <= 0.75*bound.Theorem.Value() {
			s.start = k
		}
	}
	p.series = structureSeries(bound, levels[s.start], p.y.rounded().max)
	s.panels = []panel{{Figure: p.figure("", "", 460, 420-sliderRoom)}}
	return s.figure("Allowable structures and their rivals", "Allowable structures hold every true link. "+
		"M2 is sure to pass through the truth while all others lie in the grey region, which goes on upwards. The slider changes ε.",
	).withWarnings(bound.Warnings)
}

func structureSeries(bound *dsfkit.Bound, level dsfkit.NoiseLevel, top float64) []series {
	all := envelopes(level, len(bound.Truth.Links), top)
	if len(bound.Truth.Data.Nodes) <= mostListedNodes {
		return append(all, everyStructure(bound, level.Epsilon)...)
	}
	return all
}

func describeLevel(level dsfkit.NoiseLevel) string {
	var failing []string
	for _, c := range conditions {
		if margin, known := level.Margins[c]; known && margin <= 0 {
			failing = append(failing, string(c))
		}
	}
	if failing == nil {
		return fmt.Sprintf("ε = %.3g, all conditions hold", level.Epsilon)
	}
	return fmt.Sprintf("ε = %.3g, failing: %s", level.Epsilon, strings.Join(failing, ", "))
}

func envelopes(level dsfkit.NoiseLevel, fewest int, top float64) []series {
	curve := func(deltas []float64, what string) (points []point) {
		for k, delta := range deltas {
			points = append(points, point{float64(fewest + k), shortened(delta), fmt.Sprintf("%s of %d links: δ = %.4g", what, fewest+k, delta)})
		}
		return points
	}
	best, worst := curve(level.Best, "best allowable"), curve(level.Worst, "worst allowable")
	safe := band(grey, worst, []point{{x: worst[0].x, y: top}, {x: worst[len(worst)-1].x, y: top}})
	allowed := band(blue, best, worst)
	allowed.shade = 0.3
	rival := series{name: "not allowable", colour: vermilion, width: 2, points: curve(level.Rival, "best rival")}
	if len(rival.points) == 1 {
		rival.dot, rival.diamonds = 8, true
	}
	return []series{safe, allowed, {name: "allowable", colour: blue, width: 2, points: worst}, rival}
}

// everyStructure returns the steps between allowable structures, then those
// structures, then the others.
func everyStructure(bound *dsfkit.Bound, epsilon float64) []series {
	steps, allowed := series{name: "allowable", colour: blue, width: 1}, series{name: "allowable", colour: blue, dot: 9}
	others := series{name: "not allowable", colour: vermilion, dot: 7, diamonds: true}
	var all dsfkit.Structures
	if data, err := bound.DataAt(epsilon); err == nil {
		all, _ = dsfkit.AllStructures(data) // a level that has margins is not singular
	}
	truth := list.Map(bound.Truth.Links, func(link dsfkit.TrueLink) dsfkit.Link { return link.Link })
	for _, s := range all {
		at := point{x: float64(len(s.Links)), y: shortened(s.Delta)}
		if !holdsAll(s.Links, truth) {
			if len(s.Links) >= len(truth) {
				others.points = append(others.points, at)
			}
			continue
		}
		allowed.points = append(allowed.points, at)
		for _, larger := range all {
			if len(larger.Links) == len(s.Links)+1 && holdsAll(larger.Links, s.Links) {
				steps.points = append(steps.points, at, point{x: at.x + 1, y: shortened(larger.Delta)}, gap)
			}
		}
	}
	return []series{steps, allowed, others}
}

func holdsAll(structure, links []dsfkit.Link) bool { return list.Without(links, structure) == nil }
