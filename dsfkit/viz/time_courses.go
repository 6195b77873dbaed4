package viz

import (
	"cmp"
	"fmt"
	"image/color"
	"slices"

	"github.com/dsfkit/dsf/dsfkit"
)

var nodeColours = []color.RGBA{blue, vermilion, green, purple, orange, sky, ink}

// TimeCourses draws a recording, with a panel for each perturbed node and a line
// for each trace. Of a large one it draws the first 12 nodes.
func TimeCourses(recording *dsfkit.Recording) Figure {
	const mostNodes, mostSamples = 12, 400
	if err := recording.Check(); err != nil {
		return Figure{err: err}
	}
	shown := recording.Nodes[:min(len(recording.Nodes), mostNodes)]
	caption := "The step is at time 0. Replicates share a colour."
	if len(shown) < len(recording.Nodes) {
		caption += fmt.Sprintf(" Shown are the first %d of %d nodes.", len(shown), len(recording.Nodes))
	}
	var figures []Figure
	for _, perturbed := range shown {
		p := &xyPlot{x: fitted("time", false), y: fitted("level", false), marks: []mark{{colour: grey}}, title: "Step on " + shortName(perturbed)}
		p.x.mostTicks = 5
		for _, trace := range recording.Traces {
			node := slices.Index(shown, trace.Measured)
			if trace.Perturbed != perturbed || node < 0 {
				continue
			}
			line := series{name: shortName(trace.Measured), colour: nodeColours[node%len(nodeColours)], width: 1.5}
			if node >= len(nodeColours) {
				line.dashes = []float64{5, 3}
			}
			for k := 0; k < len(trace.Times); k += 1 + len(trace.Times)/mostSamples {
				tip := fmt.Sprintf("%s: %.3g", trace.Measured, trace.Levels[k])
				line.points = append(line.points, point{shortened(trace.Times[k]), shortened(trace.Levels[k]), tip})
			}
			slices.SortStableFunc(line.points, func(a, b point) int { return cmp.Compare(a.x, b.x) })
			p.x, p.y = p.x.spanning(trace.Times...), p.y.spanning(trace.Levels...)
			p.series = append(p.series, line)
		}
		figures = append(figures, p.figure("", "", 310, 240+legendRow*(len(shown)/3)))
	}
	return tiled(3, figures...).figure("Time courses", caption).withWarnings(recording.Warnings)
}
