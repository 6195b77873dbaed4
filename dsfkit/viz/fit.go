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
	readings, note := someReadings(readings, func(r fittedReading) float64 { return max(math.Abs(r.measured), math.Abs(r.fitted)) })
	columns := result.Data.Columns()
	kept := series{name: "fitted", colour: green, dot: 4}
	setAside := series{name: "set aside", colour: purple, dot: 6, diamonds: true}
	for _, r := range readings {
		dots := &kept
		if r.isSetAside {
			dots = &setAside
		}
		tip := fmt.Sprintf("%s, replicate %d\nmeasured %.4g, fitted %.4g",
			readingName(result.Data, result.Nodes[r.Node], columns[r.Input]), r.Replicate+1, r.measured, r.fitted)
		dots.points = append(dots.points, point{r.fitted, r.measured, tip})
	}
	all := []series{kept, setAside}
	if setAside.points == nil {
		all, all[0].name = all[:1], ""
	}
	return againstMeasured("fitted response", all...).figure("Fitted against measured", caption+note, 420, 400).withWarnings(result.Warnings)
}

// someReadings thins many readings to the largest and a spread of the rest, and returns a sentence that says so.
func someReadings[T any](readings []T, size func(T) float64) (shown []T, note string) {
	if len(readings) <= mostReadings {
		return readings, ""
	}
	readings = slices.SortedStableFunc(slices.Values(readings), func(a, b T) int { return cmp.Compare(size(b), size(a)) })
	every := 2*len(readings)/mostReadings + 1
	shown = list.Pick(readings, list.Indices(len(readings), func(k int) bool { return k < mostReadings/2 || k%every == 0 }))
	return shown, fmt.Sprintf(" Shown are the %d largest, and one in %d of the rest.", mostReadings/2, every)
}

// againstMeasured gives dots equal axes, and the line on which they would agree.
func againstMeasured(label string, dots ...series) *xyPlot {
	x := fitted(label, false)
	for _, s := range dots {
		for _, p := range s.points {
			x = x.spanning(p.x, p.y)
		}
	}
	y := x
	y.label = "measured response"
	equality := series{colour: grey, width: 1, dashes: []float64{4, 3}, points: []point{{x: x.min, y: x.min}, {x: x.max, y: x.max}}}
	return &xyPlot{x: x, y: y, series: append([]series{equality}, dots...)}
}

// HeldOut draws each reading that a cross-validation held out against what the network and the additive model predicted.
func HeldOut(c *dsfkit.CrossValidation) Figure {
	if c.Tables() == nil {
		return noFigure("the cross-validation is empty; get it from CrossValidate")
	}
	readings, note := someReadings(c.Readings, func(h dsfkit.HeldOut) float64 { return math.Abs(h.Measured) })
	network, additive := series{name: "network", colour: green, dot: 4}, series{name: "additive", colour: grey, dot: 4, diamonds: true}
	for _, h := range readings {
		tip := fmt.Sprintf("%s under %s\nmeasured %.4g\nnetwork %s\nadditive %s", h.Node, h.Condition, h.Measured, h.Network, h.Additive)
		network.points = append(network.points, point{h.Network.Value, h.Measured, tip})
		additive.points = append(additive.points, point{h.Additive.Value, h.Measured, tip})
	}
	caption := "Each reading was predicted by a fit that had not seen it. The better model keeps nearer the dashed line." + note
	return againstMeasured("predicted response", additive, network).figure("Held-out readings", caption, 420, 400).withWarnings(c.Warnings)
}

// Residuals draws what the default method's fit leaves of the responses, pooled over the replicates, in units of their noise.
func Residuals(result *dsfkit.Result) Figure {
	const farOut = 4 // standard errors
	readings := readingsOf(result)
	if readings == nil {
		return noFigure(noFit)
	}
	names, v := result.Nodes, result.Verdict
	sums, squares := linalg.NewMatrix[float64](len(names), len(v.Fitted[0])), linalg.NewMatrix[float64](len(names), len(v.Fitted[0]))
	for _, r := range readings {
		sums[r.Node][r.Input] += r.strength * (r.measured - r.fitted) / (v.Deviations[r.Node] * v.Errors.ExperimentNoise[r.Input])
		squares[r.Node][r.Input] += r.strength * r.strength
	}
	shared := v.Errors.Shared * v.Errors.Shared // which replicates do not average out
	for i, row := range sums {
		linalg.DivideEach(row, list.Map(squares[i], func(sum float64) float64 { return math.Sqrt(sum * (1 + shared*sum) / (1 + shared)) }))
	}
	h := responseMap(result.Data, sums)
	h.low, h.high, h.quantity = -farOut, farOut, "residual"
	h.tip = func(i, j int) string {
		return fmt.Sprintf("%s: %.1f standard errors from the fit", readingName(result.Data, names[i], h.columnNames[j]), sums[i][j])
	}
	const caption = "Measured less fitted, in standard errors. Noise alone leaves pale speckle. " +
		"A dark cell is a bad reading or a missed link, and a stripe is a shifted sample or an error in the control."
	return h.figure("Residuals", caption).withWarnings(result.Warnings)
}
