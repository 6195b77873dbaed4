package viz

import (
	"fmt"

	"github.com/dsfkit/dsf/dsfkit"
)

var methodStyles = map[dsfkit.Method]series{
	dsfkit.M0:   {name: "M0", colour: green, width: 2, dashes: []float64{8, 4}},
	dsfkit.M1:   {name: "M1", colour: blue, width: 4.5},
	dsfkit.M2:   {name: "M2", colour: vermilion, width: 1.8},
	dsfkit.Auto: {name: "default", colour: purple, width: 2.5, dashes: []float64{10, 3, 2, 3}},
}

// studyCurve is one method's share, of problems solved or of paths that hold the truth.
type studyCurve struct {
	style  series
	method dsfkit.Method
	onPath bool
}

// SolvedCurves draws the first of the paper's result figures: how often each
// method selects the true structure, with M1's solvable limit.
func SolvedCurves(study *dsfkit.Study) Figure {
	curves := []studyCurve{{series{name: "M1 solvable limit", colour: ink, width: 1.5, dashes: []float64{2, 3}}, dsfkit.M1, true}}
	for _, method := range []dsfkit.Method{dsfkit.M0, dsfkit.M1, dsfkit.M2, dsfkit.Auto} {
		curves = append(curves, studyCurve{methodStyles[method], method, false})
	}
	const caption = "How often a method selects exactly the true structure. The limit is how often M1's path holds it."
	return studyFigure(study, "Problems solved", caption, curves)
}

// PathCurves draws the second: how often the set of structures that a method
// offers holds the true one. M0 offers only the one that it selects.
func PathCurves(study *dsfkit.Study) Figure {
	const caption = "How often the true structure is among those that a method offers: its path, or for M0 its one answer."
	return studyFigure(study, "Truth in the set", caption, []studyCurve{
		{methodStyles[dsfkit.M0], dsfkit.M0, false}, {methodStyles[dsfkit.M1], dsfkit.M1, true}, {methodStyles[dsfkit.M2], dsfkit.M2, true},
	})
}

func studyFigure(study *dsfkit.Study, title, caption string, curves []studyCurve) Figure {
	if study.Tables() == nil {
		return noFigure(study.Summary())
	}
	p := &xyPlot{x: fitted("noise variance", true), y: axis{label: "share of problems, %", max: 100}}
	for _, curve := range curves {
		var estimates []estimateAt
		for _, level := range study.Levels {
			shares := level.Solved
			if curve.onPath {
				shares = level.OnPath
			}
			if share, ran := shares[curve.method]; ran {
				e := inPercent(study.Interval(share))
				tip := fmt.Sprintf("%s at variance %.3g: %s %%", curve.style.name, level.Variance, e)
				estimates = append(estimates, estimateAt{level.Variance, e, tip})
			}
		}
		if len(estimates) <= 12 {
			curve.style.dot = 3 + curve.style.width
		}
		if estimates != nil {
			p.addEstimates(curve.style, estimates)
		}
	}
	return p.figure(title, caption+" Bands are 95% intervals. The data are simulated.", 460, 360).withWarnings(study.Warnings)
}
