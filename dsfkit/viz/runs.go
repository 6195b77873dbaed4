package viz

import (
	"fmt"
	"math"

	"github.com/dsfkit/dsf/dsfkit"
	"github.com/dsfkit/dsf/internal/support/list"
)

// Simulated draws each node's simulated course over its readings. Of many it draws the first 12 nodes, and the first runs end to end.
func Simulated(simulation *dsfkit.Simulation) Figure {
	if simulation.Tables() == nil {
		return noFigure(simulation.Summary())
	}
	caption := "The green line is simulated from the inputs."
	if len(simulation.Scores) > 0 {
		caption += " Purple dots are readings."
	}
	return runPanels("Simulated courses", caption, simulation.Nodes, simulation.Runs, func(k int, node string) []drawnSeries {
		return []drawnSeries{
			{series{colour: purple, dot: 5}, simulation.Runs[k].Readings[node]}, {series{colour: green, width: 1.6}, simulation.Courses[k][node]},
		}
	}).withWarnings(simulation.Warnings)
}

// Runs draws the readings of a record, with each node's input behind them.
func Runs(data *dsfkit.Data) Figure {
	if _, err := data.Mean(); err != nil || len(data.Runs) == 0 {
		return noFigure("this figure needs data from time courses")
	}
	const caption = "Purple dots are a node's readings. The green line is its input, scaled to their range."
	return runPanels("The record", caption, data.Nodes, data.Runs, func(k int, node string) []drawnSeries {
		run := data.Runs[k]
		levels, inputs := fitted("", false).spanning(run.Readings[node]...), fitted("", false).spanning(run.Inputs[node]...)
		scaled := list.Map(run.Inputs[node], func(u float64) float64 {
			return levels.min + (levels.max-levels.min)*(u-inputs.min)/(inputs.max-inputs.min)
		})
		return []drawnSeries{{series{colour: green, width: 1}, scaled}, {series{colour: purple, dot: 3}, run.Readings[node]}}
	}).withWarnings(data.Warnings)
}

type drawnSeries struct {
	style  series
	values []float64
}

func runPanels(title, caption string, nodes []string, runs []dsfkit.Run, seriesOf func(run int, node string) []drawnSeries) Figure {
	const mostNodes, mostRuns, mostSamples = 12, 15, 900
	shownNodes, shownRuns, samples := nodes[:min(len(nodes), mostNodes)], runs[:min(len(runs), mostRuns)], 0
	for _, run := range shownRuns {
		samples += len(run.Times)
	}
	if len(shownNodes) < len(nodes) || len(shownRuns) < len(runs) {
		caption += fmt.Sprintf(" Shown are %d of %d nodes and %d of %d runs.", len(shownNodes), len(nodes), len(shownRuns), len(runs))
	}
	if len(shownRuns) > 1 {
		caption += " The runs stand end to end."
	}
	every := 1 + (samples-1)/mostSamples
	if every > 1 {
		caption += fmt.Sprintf(" One sample in %d is drawn.", every)
	}
	figures := list.Map(shownNodes, func(node string) Figure {
		p, shift := &xyPlot{x: fitted("time", false), y: fitted("level", false), title: shortName(node)}, 0.0
		p.y.mostTicks = 4
		for k, run := range shownRuns {
			if k > 0 {
				shift = p.x.max - run.Times[0]
				p.marks = append(p.marks, mark{x: p.x.max, colour: grey})
			}
			p.x = p.x.spanning(run.Times[0]+shift, run.Times[len(run.Times)-1]+shift)
			for _, each := range seriesOf(k, node) {
				for n := 0; n < len(each.values); n += every {
					if y := each.values[n]; !math.IsNaN(y) && !math.IsInf(y, 0) {
						each.style.points, p.y = append(each.style.points, point{x: shortened(run.Times[n] + shift), y: shortened(y)}), p.y.spanning(y)
					}
				}
				p.series = append(p.series, each.style)
			}
		}
		return p.figure("", "", 940, 170)
	})
	return tiled(1, figures...).figure(title, caption)
}
