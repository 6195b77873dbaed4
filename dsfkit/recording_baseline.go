package dsfkit

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/dsfkit/dsf/internal/responses/laplace"
	"github.com/dsfkit/dsf/internal/support/estimate"
)

// baselines returns the level before the step for each trace, and notes how.
//
// An error in a baseline is an error in G at every frequency, and with a few
// samples it outweighs all others. So a node's runs share their baseline within
// each replicate unless they visibly differ, and it is exactly 0 if that fits.
func (r *Recording) baselines(d *Data, traces [][][]*Trace) map[*Trace]float64 {
	levels := map[*Trace]float64{}
	var zero, shared, own, doubtful []int
	for i := range r.Nodes {
		var all []*Trace
		for _, replicate := range traces {
			all = append(all, slices.DeleteFunc(slices.Clone(replicate[i]), func(t *Trace) bool { return t == nil })...)
		}
		noise := sampleVariance(all)
		switch {
		case baselineOf(all...) == nil && startsHigh(all):
			doubtful = append(doubtful, i)
		case agree(all, 0, noise):
			zero = append(zero, i)
		default:
			pooled := true
			for _, replicate := range traces {
				pooled = shareBaseline(levels, replicate[i], stat.Mean(baselineOf(all...), nil), noise) && pooled
			}
			if pooled {
				shared = append(shared, i)
			} else {
				own = append(own, i)
			}
		}
	}
	for k, nodes := range [][]int{zero, shared, own} {
		if nodes != nil {
			d.Notes = append(d.Notes, fmt.Sprintf([]string{
				"The baseline of %s is 0.", "The baseline of %s is the mean up to time 0 over each replicate's runs.", "The baseline of %s is each run's own mean up to time 0.",
			}[k], d.names(nodes)))
		}
	}
	if doubtful != nil {
		d.Warnings = append(d.Warnings, fmt.Sprintf("There is no sample of %s at time 0 or before, so the baseline was taken to be 0, though the first samples are far from it. If these are levels, add the level before the step at time 0.", d.names(doubtful)))
	}
	return levels
}

// shareBaseline sets the baselines of one replicate's runs, and reports whether they are one.
func shareBaseline(levels map[*Trace]float64, runs []*Trace, fallback, noise float64) bool {
	runs = slices.DeleteFunc(slices.Clone(runs), func(t *Trace) bool { return t == nil })
	common := fallback
	if samples := baselineOf(runs...); samples != nil {
		common = stat.Mean(samples, nil)
	}
	pooled := agree(runs, common, noise)
	for _, t := range runs {
		if levels[t] = common; !pooled && baselineOf(t) != nil {
			levels[t] = stat.Mean(baselineOf(t), nil)
		}
	}
	return pooled
}

func baselineOf(traces ...*Trace) (levels []float64) {
	for _, t := range traces {
		for k, time := range t.Times {
			if time <= 0 {
				levels = append(levels, t.Levels[k])
			}
		}
	}
	return levels
}

// agree tests whether the runs' baselines are one level, apart from noise: by
// their scatter round it, and by their common offset from it.
func agree(runs []*Trace, level, variance float64) bool {
	const significance = 1e-3
	var scatter, offset, count, samples float64
	for _, t := range runs {
		if baseline := baselineOf(t); baseline != nil {
			n, gap := float64(len(baseline)), stat.Mean(baseline, nil)-level
			scatter, offset, count, samples = scatter+n*gap*gap, offset+n*gap, count+1, samples+n
		}
	}
	limit := func(freedom float64) float64 {
		return variance * distuv.ChiSquared{K: freedom}.Quantile(1-significance)
	}
	return count == 0 || scatter <= limit(count) && offset*offset/samples <= limit(1)
}

// sampleVariance measures noise by the residuals of curves through the traces.
// Sparse traces leave mostly misfit there, so it takes the typical one.
func sampleVariance(traces []*Trace) float64 {
	var variances []float64
	for _, t := range traces {
		start := 0.0
		if baseline := baselineOf(t); baseline != nil {
			start = stat.Mean(baseline, nil)
		}
		if samples, err := t.responses(start, Difference); err == nil {
			c := laplace.Smooth(samples)
			variances = append(variances, c.Scatter/max(c.DegreesOfFreedom, 1))
		}
	}
	if variances == nil {
		return 0
	}
	return estimate.Median(variances)
}

// startsHigh reports whether most traces begin with over a quarter of the node's peak.
func startsHigh(traces []*Trace) bool {
	peak, high := 0.0, 0
	for _, t := range traces {
		peak = max(peak, floats.Norm(t.Levels, math.Inf(1)))
	}
	for _, t := range traces {
		if math.Abs(t.Levels[floats.MinIdx(t.Times)]) > peak/4 {
			high++
		}
	}
	return 2*high > len(traces)
}
