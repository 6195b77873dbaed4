package viz

import (
	"fmt"
	"math"
	"slices"

	"github.com/dsfkit/dsf/dsfkit"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

// Path draws the paper's Figure 1, live: δ and d″ beside the network. The slider,
// or a drag on either curve, moves along the path and so adds and removes links.
// The picture shows the selected structure.
func Path(result *dsfkit.Result) Figure {
	all, at, err := stepsOf(result)
	if err != nil {
		return Figure{err: err}
	}
	steps := thinned(nearSteps(all, at), at)
	g, err := newGraph(result.Nodes, pathEdges(result, steps))
	if err != nil {
		return Figure{err: err}
	}
	s, places := &stage{}, g.places()
	for k, step := range steps {
		s.frames = append(s.frames, frame{Heading: describeStep(step, steps[max(k-1, 0)]) + lastProbability(result, step), X: new(len(step.Structure)), Links: runsOf(step.Structure, places)})
		if step.Selected {
			s.start = k
		}
	}
	delta, second := deltaPlot(steps, all[at]), curvaturePlot(steps, all[at])
	delta.marks = []mark{{x: float64(len(all[at].Structure)), colour: ink}}
	second.marks = delta.marks
	if network := g.figure(""); network.width <= 560 {
		delta.x.label = ""
		upper := network.height * 11 / 20
		s.panels = []panel{{0, 0, delta.figure("", "", 380, upper)}, {0, upper, second.figure("", "", 380, network.height-upper)}, {380, 0, network}}
	} else {
		half := network.width / 2
		s.panels = []panel{{0, network.height, delta.figure("", "", half, 220)}, {half, network.height, second.figure("", "", half, 220)}, {0, 0, network}}
	}
	caption := "The diamond marks the selected structure. Drag the slider, or along a curve, to add and remove links; those not selected are dashed. " + g.caption(result.Network)
	if len(steps) < len(all) {
		caption += fmt.Sprintf(" The path goes on to %d links.", len(all[len(all)-1].Structure))
	}
	return s.figure("The path and its network", caption+delta.zeroNote())
}

func curvaturePlot(steps []dsfkit.Step, selected dsfkit.Step) *xyPlot {
	y := axis{label: "d″", mostTicks: 4}
	for _, s := range steps {
		y = y.spanning(s.D2)
	}
	return stepPlot(steps, selected, y, func(s dsfkit.Step) float64 { return s.D2 })
}

// pathEdges lists the selected links, and then the others that the steps hold.
func pathEdges(result *dsfkit.Result, steps []dsfkit.Step) (edges []edge) {
	held, peaks := map[dsfkit.Link]bool{}, map[dsfkit.Link]float64{}
	for k, step := range steps {
		if k == len(steps)-1 || len(result.Detours) > 0 {
			for _, link := range step.Structure {
				held[link] = true
			}
		}
	}
	for _, effect := range result.Network.Effects {
		peaks[dsfkit.Link{From: effect.From, To: effect.To}] = effect.Q.Peak()
	}
	var spare []edge
	for _, c := range result.Links {
		if link := (dsfkit.Link{From: c.From, To: c.To}); c.Selected {
			edges = append(edges, edge{Link: link, weight: c.Weight, strength: peaks[link]})
		} else if held[link] {
			spare = append(spare, edge{Link: link, weight: c.FullWeight, strength: math.Abs(c.FullWeight), spare: true})
		}
	}
	return slices.Concat(edges, spare)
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

func describeStep(step, before dsfkit.Step) string {
	heading := phrase.Count(len(step.Structure), "link")
	if step.Selected {
		heading += " (selected)"
	}
	if heading += fmt.Sprintf(":  δ = %.3g,  d″ = %.2f", step.Delta, step.D2); len(before.Structure)+1 == len(step.Structure) && len(before.Removed) == 1 {
		heading += fmt.Sprintf(",  last added %s → %s", shortName(before.Removed[0].From), shortName(before.Removed[0].To))
	}
	return heading
}

// lastProbability is that of a step's least likely link, from the default method.
func lastProbability(result *dsfkit.Result, step dsfkit.Step) string {
	if result.Verdict == nil || len(step.Structure) == 0 {
		return ""
	}
	return fmt.Sprintf(",  probability %.2f", result.Links[len(step.Structure)-1].Score)
}
