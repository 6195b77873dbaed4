package viz

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/dsfkit/dsf/dsfkit"
)

const mostListedNodes = 3 // four nodes have up to 924 structures of one size

// Structures draws the paper's Figure 2, with ε on a slider: δ against the number
// of links, for allowable structures and for their rivals. Beyond three nodes
// it draws the range of the former and the best of the latter.
func Structures(bound *dsfkit.Bound) Figure {
	if bound.Tables() == nil {
		return Figure{err: errors.New(bound.Summary())}
	}
	fewest, nodes := len(bound.Truth.Links), len(bound.Truth.Data.Nodes)
	levels := slices.DeleteFunc(slices.Clone(bound.Levels), func(l dsfkit.NoiseLevel) bool {
		return len(l.Best) != nodes*(nodes-1)-fewest+1 || len(l.Worst) != len(l.Best) || len(l.Rival) != len(l.Best)-1
	})
	if len(levels) == 0 {
		return Figure{err: errors.New("this figure needs the theorem or the separation radius, and that is " + bound.Theorem.Reason)}
	}
	p := &xyPlot{x: axis{label: linksLabel, whole: true, min: float64(fewest), max: float64(nodes * (nodes - 1))}, y: axis{label: deltaLabel}}
	for _, level := range levels {
		p.y = p.y.spanning(1.15 * max(slices.Max(level.Worst), slices.Max(level.Rival)))
	}
	s := &stage{start: len(levels) / 2}
	for k, level := range levels {
		update := map[string]any{"series": p.chartSeries(structureSeries(bound, level, p.y.rounded().max))}
		s.frames = append(s.frames, frame{Heading: verdict(level), Updates: []map[string]any{update}})
		if bound.Theorem.Outcome == dsfkit.Found && level.Epsilon <= 0.75*bound.Theorem.Value() {
			s.start = k
		}
	}
	p.series = structureSeries(bound, levels[s.start], p.y.rounded().max)
	s.panels = []panel{{Figure: p.figure("", "", 460, 420-sliderRoom)}}
	return s.figure("Allowable structures and their rivals",
		"Allowable structures hold every true link. M2 is sure to pass through the truth while all others lie in the grey region, which goes on upwards. The slider changes ε.")
}

func structureSeries(bound *dsfkit.Bound, level dsfkit.NoiseLevel, top float64) []series {
	all := envelopes(level, len(bound.Truth.Links), top)
	if len(bound.Truth.Data.Nodes) <= mostListedNodes {
		return append(all, everyStructure(bound, level.Epsilon)...)
	}
	return all
}

func verdict(level dsfkit.NoiseLevel) string {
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
	safe, allowed := band(grey, bare(worst), []point{{x: worst[0].x, y: top}, {x: worst[len(worst)-1].x, y: top}}), band(blue, bare(best), bare(worst))
	rival := series{name: "not allowable", colour: vermilion, width: 2, points: curve(level.Rival, "best rival")}
	if allowed.shade = 0.3; len(rival.points) == 1 {
		rival.dot, rival.diamonds = 8, true
	}
	return []series{safe, allowed, {name: "allowable", colour: blue, width: 2, points: worst}, rival}
}

// bare returns points without their tips.
func bare(points []point) []point {
	points = slices.Clone(points)
	for k := range points {
		points[k].tip = ""
	}
	return points
}

// everyStructure returns the steps between allowable structures, then those
// structures, then the others.
func everyStructure(bound *dsfkit.Bound, epsilon float64) []series {
	steps, allowed, others := series{name: "allowable", colour: blue, width: 1}, series{name: "allowable", colour: blue, dot: 9}, series{name: "not allowable", colour: vermilion, dot: 7, diamonds: true}
	var all dsfkit.Structures
	if data, err := bound.DataAt(epsilon); err == nil {
		all, _ = dsfkit.AllStructures(data) // a level that has margins is not singular
	}
	var truth []dsfkit.Link
	for _, link := range bound.Truth.Links {
		truth = append(truth, link.Link)
	}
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

func holdsAll(structure, links []dsfkit.Link) bool {
	return !slices.ContainsFunc(links, func(link dsfkit.Link) bool { return !slices.Contains(structure, link) })
}
