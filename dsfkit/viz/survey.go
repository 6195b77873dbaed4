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

const lowQuantile = 0 // the place in Sample.Quantiles of the one to plan by

// outerSamples returns, for three replicates or else the fewest, the samples of
// the first and the last condition: the bound, and what M2 really does.
func outerSamples(survey *dsfkit.Survey) ([]dsfkit.Sample, error) {
	if survey.Tables() == nil || len(survey.Samples) == 0 {
		return nil, errors.New("the survey has no radii to draw: " + survey.Summary())
	}
	replicates := survey.Samples[0].Replicates
	if slices.ContainsFunc(survey.Samples, func(s dsfkit.Sample) bool { return s.Replicates == 3 }) {
		replicates = 3
	}
	samples := list.Filter(survey.Samples, func(s dsfkit.Sample) bool { return s.Replicates == replicates })
	return slices.Delete(samples, 1, max(len(samples)-1, 1)), nil
}

func styleOf(sample dsfkit.Sample) series {
	style := conditionStyles[sample.Condition]
	style.name, style.width = string(sample.Condition), 2
	return style
}

// radiusAxis holds nearly all radii, and leaves a long tail out.
func radiusAxis(label string, samples []dsfkit.Sample) axis {
	highest := list.Map(samples, func(s dsfkit.Sample) float64 { return 1.2 * s.Quantiles[len(s.Quantiles)-1].Radius.Value })
	return axis{label: label}.spanning(highest...).rounded()
}

// RadiusHistogram draws the distribution of the radius over a survey's
// directions, for the bound and for M2 itself.
func RadiusHistogram(survey *dsfkit.Survey) Figure {
	samples, err := outerSamples(survey)
	if err != nil {
		return Figure{err: err}
	}
	p := &xyPlot{x: radiusAxis("radius", samples), y: axis{label: "directions", max: 5}}
	width := p.x.step() / 4
	caption := fmt.Sprintf("The first ε that fails in each of %s, with %s. Dashed lines mark where 5%% have failed.",
		phrase.Count(survey.Directions, "random direction"), phrase.Count(samples[0].Replicates, "replicate"))
	for _, sample := range samples {
		counts, beyond := make([]int, int(math.Round(p.x.max/width))), 0
		for _, radius := range sample.Radii {
			if bin := int(radius / width); bin >= 0 && bin < len(counts) && radius < survey.Max {
				counts[bin]++
			} else {
				beyond++
			}
		}
		bars := styleOf(sample)
		bars.shade, bars.points = 0.25, []point{{}}
		for bin, count := range counts {
			left, right := float64(bin)*width, float64(bin+1)*width
			tip := fmt.Sprintf("%s: %d from %.3g to %.3g", sample.Condition, count, left, right)
			height := float64(count)
			bars.points = append(bars.points, point{x: left, y: height}, point{(left + right) / 2, height, tip}, point{x: right, y: height})
			p.y = p.y.spanning(height)
		}
		bars.points = append(bars.points, point{x: p.x.max})
		p.series = append(p.series, bars)
		p.marks = append(p.marks, mark{x: sample.Quantiles[lowQuantile].Radius.Value, colour: bars.colour})
		if beyond > 0 {
			caption += fmt.Sprintf(" For %s, %d hold further than shown.", sample.Condition, beyond)
		}
	}
	return p.figure("Radii in random directions", caption, 420, 340).withWarnings(survey.Warnings)
}

func inPercent(e dsfkit.Estimate) dsfkit.Estimate {
	return dsfkit.Estimate{Value: 100 * e.Value, Low: 100 * e.Low, High: 100 * e.High}
}

// ChanceCurve draws the chance of staying solvable against ε.
func ChanceCurve(survey *dsfkit.Survey) Figure {
	const steps = 100
	samples, err := outerSamples(survey)
	if err != nil {
		return Figure{err: err}
	}
	p := &xyPlot{x: radiusAxis(epsilonLabel, samples), y: axis{label: "chance of holding, %", max: 100}}
	for _, sample := range samples {
		var chances []estimateAt
		for k := range steps + 1 {
			level := tidy(min(p.x.max, survey.Max) * float64(k) / steps)
			e := inPercent(sample.Chance(level))
			chances = append(chances, estimateAt{level, e, fmt.Sprintf("%s at ε = %.3g: %s %%", sample.Condition, level, e)})
		}
		p.addEstimates(styleOf(sample), chances)
	}
	caption := fmt.Sprintf("The share of directions in which the condition holds all the way up to ε, with %s. Bands are 95%% intervals.",
		phrase.Count(samples[0].Replicates, "replicate"))
	return p.figure("Chance of staying on M2's path", caption, 420, 340).withWarnings(survey.Warnings)
}

// ReplicateCurve draws the noise that a system bears against the number of
// replicates, for a survey of several such numbers.
func ReplicateCurve(survey *dsfkit.Survey) Figure {
	outer, err := outerSamples(survey)
	if err != nil {
		return Figure{err: err}
	}
	p := &xyPlot{x: fitted("replicates", false), y: axis{label: "noise standard deviation"}}
	p.x.whole = true
	for _, shown := range outer {
		var lows []estimateAt
		for _, sample := range list.Filter(survey.Samples, func(s dsfkit.Sample) bool { return s.Condition == shown.Condition }) {
			e := sample.Quantiles[lowQuantile].Deviation
			tip := fmt.Sprintf("%s with %s: %s", shown.Condition, phrase.Count(sample.Replicates, "replicate"), e)
			lows = append(lows, estimateAt{float64(sample.Replicates), e, tip})
			p.y = p.y.spanning(1.15 * e.Value)
		}
		if len(lows) < 2 {
			return noFigure("this figure needs a survey of several numbers of Replicates")
		}
		curve := styleOf(shown)
		curve.dot, curve.diamonds = 7, shown.Condition == dsfkit.Greedy
		p.addEstimates(curve, lows)
	}
	const caption = "The noise that 95% of the random directions bear, with the truth still on M2's path. Bands are 95% intervals."
	return p.figure("What replicates buy", caption, 420, 340).withWarnings(survey.Warnings)
}
