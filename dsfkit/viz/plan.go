package viz

import (
	"fmt"

	"github.com/dsfkit/dsf/dsfkit"
	"github.com/dsfkit/dsf/internal/engines/plan"
	"github.com/dsfkit/dsf/internal/words"
)

// PlanCurve draws the chance of selecting the whole network against the replicates or the noise, and
// beside it the chance that M2's path holds it.
func PlanCurve(planned *dsfkit.Plan) Figure {
	if planned.Tables() == nil {
		return noFigure(planned.Summary())
	}
	if len(planned.Steps) < 2 {
		return noFigure("this figure needs a plan that tried several sizes")
	}
	p := &xyPlot{x: axis{label: "replicates", whole: true, min: 1}, y: axis{label: "share of experiments, %", max: 100}}
	size := func(replicates int, _ float64) float64 { return float64(replicates) }
	if planned.Finds == plan.FindsNoise {
		p.x, size = axis{label: "noise standard deviation"}, func(_ int, noise float64) float64 { return noise }
	}
	if planned.Finds == plan.FindsNoise && planned.Pilot > 0 {
		p.x.label = "noise, over the pilot's"
	}
	var selected, onPath []estimateAt
	for _, step := range planned.Steps {
		at := func(what string, e dsfkit.Estimate) estimateAt {
			x := size(step.Replicates, step.Noise)
			return estimateAt{x, inPercent(e), fmt.Sprintf("%s at %.3g: %s %% of %d", what, x, inPercent(e), step.Trials)}
		}
		if selected = append(selected, at("selected", step.Selected)); step.OnPath != nil {
			onPath = append(onPath, at("on the path", *step.OnPath))
		}
	}
	caption := "How often the method selects exactly the network. The dotted line is the aim, and bands are 95% intervals."
	if onPath != nil {
		p.addEstimates(series{name: "on M2's path", colour: purple, width: 2, dashes: []float64{8, 4}, dot: 6, diamonds: true}, onPath)
		caption += " A noise bound is only about the dashed curve."
	}
	p.addEstimates(series{name: "selected by " + words.MethodName(string(planned.Method)), colour: green, width: 2.5, dot: 7}, selected)
	aim := []point{{x: p.x.rounded().min, y: 100 * planned.Aim}, {x: p.x.rounded().max, y: 100 * planned.Aim}}
	p.series = append(p.series, series{colour: ink, width: 1, dashes: []float64{2, 3}, points: aim})
	if planned.Reached {
		p.marks = []mark{{x: size(planned.Replicates, planned.Noise), colour: green}}
	}
	return p.figure("Chance of finding the whole network", caption+" The data are simulated.", 480, 360).withWarnings(planned.Warnings)
}
