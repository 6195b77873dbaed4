package viz

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/dsfkit/dsf/dsfkit"
	"github.com/dsfkit/dsf/internal/support/list"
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
	p.marks = []mark{{x: float64(len(steps[at].Structure)), label: "selected", colour: purple}}
	caption := fmt.Sprintf("The best fit found for each number of links. The selected structure has %s.",
		phrase.Count(len(steps[at].Structure), "link"))
	if len(near) < len(steps) {
		p.viewEnd = float64(len(near[len(near)-1].Structure))
		caption += fmt.Sprintf(" The curve goes on to %g links.", p.x.max)
	}
	return p.figure("δ curve", caption+p.zeroNote(), 420, 360).withWarnings(result.Warnings)
}

func stepsOf(result *dsfkit.Result) (steps []dsfkit.Step, selected int, err error) {
	steps = result.Steps()
	if selected = slices.IndexFunc(steps, func(s dsfkit.Step) bool { return s.Selected }); selected < 0 {
		err = errors.New(result.Summary())
		if result.Tables() != nil {
			err = errors.New(result.DeltaTable().Note)
		}
	}
	return steps, selected, err
}

// nearSteps leaves out the long tail of the path, where only noise is fitted.
func nearSteps(steps []dsfkit.Step, selected int) []dsfkit.Step {
	return steps[:min(len(steps), max(2*selected, 30)+1)]
}

// thinned keeps the ends, the steps round one, and an even spread of the rest.
func thinned[T any](steps []T, at int) []T {
	return list.Pick(steps, list.Indices(len(steps), func(k int) bool {
		return max(k-at, at-k) < nearPoints || k%(1+len(steps)/nearPoints) == 0 || k == len(steps)-1
	}))
}

// deltaPlot has a log axis where δ falls over tenfold, so that the fall and the plateau both show.
func deltaPlot(steps []dsfkit.Step, selected dsfkit.Step) *xyPlot {
	y := fitted(deltaLabel, true).spanning(list.Map(steps, func(s dsfkit.Step) float64 { return s.Delta })...)
	zero := 0.0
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
		tip := fmt.Sprintf("%s\nδ = %.4g\nd′ = %.3f, d″ = %.3f\nsupport %.3f",
			phrase.Count(len(s.Structure), "link"), s.Delta, s.D1, s.D2, s.Support)
		return point{float64(len(s.Structure)), height(s), tip}
	}
	curve := series{colour: green, width: 2, points: list.Map(steps, at)}
	if len(steps) <= mostDots {
		curve.dot = 6
	}
	x := axis{label: linksLabel, whole: true, min: curve.points[0].x, max: curve.points[len(steps)-1].x}
	return &xyPlot{x: x, y: y, series: []series{curve, {colour: purple, dot: 12, diamonds: true, points: []point{at(selected)}}}}
}

// Path draws the paper's Figure 1, live: δ and d″ beside the network. The slider,
// or a drag on either curve, moves along the path and so adds and removes links.
// The picture shows the selected structure.
func Path(result *dsfkit.Result) Figure {
	all, at, err := stepsOf(result)
	if err != nil {
		return Figure{err: err}
	}
	steps := thinned(nearSteps(all, at), at)
	g, err := NetworkOptions{}.graphOf(result.Network, unselectedEdges(result, steps))
	if err != nil {
		return Figure{err: err}
	}
	s, places := &stage{}, g.places()
	for k, step := range steps {
		heading := describeStep(result, step, steps[max(k-1, 0)])
		runs := runsOf(append(g.inputLinks(), step.Structure...), places)
		s.frames = append(s.frames, frame{Heading: heading, X: new(len(step.Structure)), Links: runs})
		if step.Selected {
			s.start = k
		}
	}
	delta, second := deltaPlot(steps, all[at]), secondDerivativePlot(steps, all[at])
	delta.marks = []mark{{x: float64(len(all[at].Structure)), colour: ink}}
	second.marks = delta.marks
	s.setBeside(g.figure(""), delta, second)
	caption := "The diamond marks the selected structure. Drag the slider, or along a curve, to add and remove links; " +
		"those not selected are dotted. " + g.caption(result.Network, NetworkOptions{})
	if len(steps) < len(all) {
		caption += fmt.Sprintf(" The path goes on to %d links.", len(all[len(all)-1].Structure))
	}
	f := s.figure("The path and its network", caption+delta.zeroNote())
	f.legend = listOf(g.legend())
	return f.withWarnings(result.Warnings)
}

// setBeside puts one or two plots to the left of a small network, or below a large one.
func (s *stage) setBeside(network Figure, plots ...*xyPlot) {
	const plotWidth, plotHeight, widestBeside = 380, 220, 560
	for k, p := range plots {
		if network.width > widestBeside {
			width := network.width / len(plots)
			s.panels = append(s.panels, panel{k * width, network.height, p.figure("", "", width, plotHeight)})
			continue
		}
		if k < len(plots)-1 {
			p.x.label = ""
		}
		height := network.height / len(plots)
		s.panels = append(s.panels, panel{0, k * height, p.figure("", "", plotWidth, height)})
	}
	if network.width > widestBeside {
		s.panels = append(s.panels, panel{0, 0, network})
	} else {
		s.panels = append(s.panels, panel{plotWidth, 0, network})
	}
}

// hasCorner reports whether δ falls steeply and then levels off, as it must for its curve to say anything.
func hasCorner(result *dsfkit.Result) bool {
	const sharp = 0.3
	return slices.ContainsFunc(result.Steps(), func(s dsfkit.Step) bool { return s.Selected && s.D2 >= sharp })
}

func secondDerivativePlot(steps []dsfkit.Step, selected dsfkit.Step) *xyPlot {
	height := func(s dsfkit.Step) float64 { return s.D2 }
	return stepPlot(steps, selected, axis{label: "d″", mostTicks: 4}.spanning(list.Map(steps, height)...), height)
}

// unselectedEdges lists the other links that the steps hold.
func unselectedEdges(result *dsfkit.Result, steps []dsfkit.Step) (edges []edge) {
	held := map[dsfkit.Link]bool{}
	if len(result.Detours) == 0 { // the structures are nested
		steps = steps[len(steps)-1:]
	}
	for _, step := range steps {
		for _, link := range step.Structure {
			held[link] = true
		}
	}
	for _, c := range result.Links {
		if link := (dsfkit.Link{From: c.From, To: c.To}); !c.Selected && held[link] {
			edges = append(edges, edge{Link: link, weight: c.FullWeight, strength: math.Abs(c.FullWeight), unselected: true})
		}
	}
	return edges
}

// inputLinks lists those from perturbations, which a slider leaves alone.
func (g *graph) inputLinks() []dsfkit.Link {
	fromInputs := list.Filter(g.edges, func(e edge) bool { return g.nodes[e.from].isInput })
	return list.Map(fromInputs, func(e edge) dsfkit.Link { return e.Link })
}

// runsOf says which edges a structure holds, as runs of their places.
func runsOf(structure []dsfkit.Link, places map[dsfkit.Link]int) [][2]int {
	held, runs := make([]bool, len(places)), [][2]int{}
	for _, link := range structure {
		if k, drawn := places[link]; drawn {
			held[k] = true
		}
	}
	for k := range held {
		if held[k] && k > 0 && held[k-1] {
			runs[len(runs)-1][1]++
		} else if held[k] {
			runs = append(runs, [2]int{k, k + 1})
		}
	}
	return runs
}

func describeStep(result *dsfkit.Result, step, before dsfkit.Step) string {
	heading := phrase.Count(len(step.Structure), "link")
	if step.Selected {
		heading += " (selected)"
	}
	heading += fmt.Sprintf(":  δ = %.3g,  d″ = %.2f", step.Delta, step.D2)
	if len(before.Structure)+1 == len(step.Structure) && len(before.Removed) == 1 {
		heading += ",  last added " + shortLink(before.Removed[0])
	}
	if result.Verdict != nil && len(step.Structure) > 0 { // that of the step's least likely link
		heading += fmt.Sprintf(",  probability %.2f", result.Links[len(step.Structure)-1].Score)
	}
	return heading
}
