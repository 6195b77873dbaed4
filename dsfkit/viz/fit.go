package viz

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/dsfkit/dsf/dsfkit"
	"github.com/dsfkit/dsf/dsfkit/linalg"
	"github.com/dsfkit/dsf/internal/support/list"
)

const (
	mostReadings = 1500 // more make too heavy a chart
	noFit        = "only a result of the default method has fitted responses; if it was saved by an earlier release, reconstruct it again"
)

// fittedReading is one measured response beside the default method's fit, at the first frequency.
type fittedReading struct {
	dsfkit.Cell
	measured, fitted, strength float64
	isSetAside                 bool
}

// readingsOf returns nil for a result without a fit.
func readingsOf(result *dsfkit.Result) (readings []fittedReading) {
	if result.Tables() == nil || result.Verdict == nil || result.Verdict.Errors == nil {
		return nil
	}
	if _, err := result.Data.Mean(); err != nil {
		return nil
	}
	v := result.Verdict
	missing, setAside := list.Places(result.Data.Missing), list.Places(v.Errors.SetAside)
	for k, responses := range result.Data.Responses[0] {
		for i, row := range responses.Re {
			for j, measured := range row {
				cell, strength := dsfkit.Cell{Replicate: k, Node: i, Input: j}, v.Errors.Strengths[k][j]
				_, isSetAside := setAside[cell]
				if _, isMissing := missing[cell]; !isMissing {
					readings = append(readings, fittedReading{cell, measured, strength * v.Fitted[i][j], strength, isSetAside})
				}
			}
		}
	}
	return readings
}

// FittedResponses draws each measured response against the default method's fit to it, and marks the readings set aside.
func FittedResponses(result *dsfkit.Result) Figure {
	readings := readingsOf(result)
	if readings == nil {
		return noFigure(noFit)
	}
	caption := "Each dot is one reading. A good fit keeps them near the dashed line."
	if len(readings) > mostReadings {
		size := func(r fittedReading) float64 { return max(math.Abs(r.measured), math.Abs(r.fitted)) }
		slices.SortStableFunc(readings, func(a, b fittedReading) int { return cmp.Compare(size(b), size(a)) })
		every := 2*len(readings)/mostReadings + 1
		readings = list.Pick(readings, list.Indices(len(readings), func(k int) bool { return k < mostReadings/2 || k%every == 0 }))
		caption += fmt.Sprintf(" Shown are the %d largest, and one in %d of the rest.", mostReadings/2, every)
	}
	kept := series{name: "fitted", colour: blue, dot: 4}
	setAside := series{name: "set aside", colour: vermilion, dot: 6, diamonds: true}
	x := fitted("fitted response", false)
	for _, r := range readings {
		dots := &kept
		if r.isSetAside {
			dots = &setAside
		}
		tip := fmt.Sprintf("%s when %s is perturbed, replicate %d\nmeasured %.4g, fitted %.4g",
			result.Nodes[r.Node], result.Nodes[r.Input], r.Replicate+1, r.measured, r.fitted)
		dots.points = append(dots.points, point{r.fitted, r.measured, tip})
		x = x.spanning(r.fitted, r.measured)
	}
	y := x
	y.label = "measured response"
	equality := series{colour: grey, width: 1, dashes: []float64{4, 3}, points: []point{{x: x.min, y: x.min}, {x: x.max, y: x.max}}}
	p := &xyPlot{x: x, y: y, series: []series{equality, kept}}
	if setAside.points != nil {
		p.series = append(p.series, setAside)
	} else {
		p.series[1].name = ""
	}
	return p.figure("Fitted against measured", caption, 420, 400)
}

// Residuals draws what the default method's fit leaves of the responses, pooled over the replicates, in units of their noise.
func Residuals(result *dsfkit.Result) Figure {
	const farOut = 4 // standard errors
	readings := readingsOf(result)
	if readings == nil {
		return noFigure(noFit)
	}
	names, v := result.Nodes, result.Verdict
	sums, squares := linalg.NewMatrix[float64](len(names), len(names)), linalg.NewMatrix[float64](len(names), len(names))
	for _, r := range readings {
		sums[r.Node][r.Input] += r.strength * (r.measured - r.fitted) / (v.Deviations[r.Node] * v.Errors.ExperimentNoise[r.Input])
		squares[r.Node][r.Input] += r.strength * r.strength
	}
	shared := v.Errors.Shared * v.Errors.Shared // which replicates do not average out
	for i, row := range sums {
		linalg.DivideEach(row, list.Map(squares[i], func(sum float64) float64 { return math.Sqrt(sum * (1 + shared*sum) / (1 + shared)) }))
	}
	h := &heatMap{names: names, values: sums, rows: "measured node", columns: "perturbed node", low: -farOut, high: farOut}
	h.tip = func(i, j int) string {
		return fmt.Sprintf("%s when %s is perturbed: %.1f standard errors from the fit", names[i], names[j], sums[i][j])
	}
	return h.figure("Residuals", "Measured less fitted, in standard errors. Noise alone leaves pale speckle. "+
		"A dark cell is a bad reading or a missed link, and a stripe is a shifted sample or an error in the control.")
}
