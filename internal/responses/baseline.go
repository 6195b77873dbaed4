package responses

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/dsfkit/dsf/internal/experiment"
	"github.com/dsfkit/dsf/internal/support/estimate"
	"github.com/dsfkit/dsf/internal/support/list"
)

// runs is traces of one node.
type runs []*experiment.Trace

// baselines returns the level before the step for each trace, and notes how.
//
// An error in a baseline is an error in G at every frequency, and with a few
// samples it outweighs all others. So a node's runs share their baseline within
// each replicate unless they visibly differ, and it is exactly 0 if that fits.
func (g *G) baselines(traces [][][]*experiment.Trace) map[*experiment.Trace]float64 {
	levels := map[*experiment.Trace]float64{}
	var zero, shared, own, doubtful []int
	for i := range g.Nodes {
		replicates := list.Map(traces, func(replicate [][]*experiment.Trace) runs {
			return list.Filter(replicate[i], func(t *experiment.Trace) bool { return t != nil })
		})
		all := slices.Concat(replicates...)
		variance := all.sampleVariance()
		switch {
		case all.before() == nil && all.startHigh():
			doubtful = append(doubtful, i)
		case all.agree(0, variance):
			zero = append(zero, i)
		case shareBaselines(levels, replicates, all.baseline(0), variance):
			shared = append(shared, i)
		default:
			own = append(own, i)
		}
	}
	kinds := []string{"0", "the mean up to time 0 over each replicate's runs", "each run's own mean up to time 0"}
	for k, nodes := range [][]int{zero, shared, own} {
		if nodes != nil {
			g.Notef("The baseline of %s is %s.", g.Names(nodes), kinds[k])
		}
	}
	if doubtful != nil {
		g.Warnf("There is no sample of %s at time 0 or before, so the baseline was taken to be 0, though the first samples are far from it. "+
			"If these are levels, add the level before the step at time 0.", g.Names(doubtful))
	}
	return levels
}

// shareBaselines sets the baselines of one node, and reports whether each replicate's runs have one in common.
func shareBaselines(levels map[*experiment.Trace]float64, replicates []runs, fallback, variance float64) bool {
	allAgree := true
	for _, replicate := range replicates {
		common := replicate.baseline(fallback)
		agree := replicate.agree(common, variance)
		for _, t := range replicate {
			levels[t] = common
			if !agree {
				levels[t] = runs{t}.baseline(common)
			}
		}
		allAgree = allAgree && agree
	}
	return allAgree
}

// before returns the levels up to the step.
func (r runs) before() (levels []float64) {
	for _, t := range r {
		levels = append(levels, list.Pick(t.Levels, list.Indices(len(t.Times), func(k int) bool { return t.Times[k] <= 0 }))...)
	}
	return levels
}

// baseline returns the mean level up to the step, or without any the fallback.
func (r runs) baseline(fallback float64) float64 {
	if levels := r.before(); levels != nil {
		return stat.Mean(levels, nil)
	}
	return fallback
}

// agree tests whether the baselines are one level, apart from noise: by
// their scatter round it, and by their common offset from it.
func (r runs) agree(level, variance float64) bool {
	const significance = 1e-3
	var scatter, offset, count, samples float64
	for _, t := range r {
		if baseline := (runs{t}).before(); baseline != nil {
			n, gap := float64(len(baseline)), stat.Mean(baseline, nil)-level
			scatter += n * gap * gap
			offset += n * gap
			samples += n
			count++
		}
	}
	limit := func(freedom float64) float64 {
		return variance * distuv.ChiSquared{K: freedom}.Quantile(1-significance)
	}
	return count == 0 || scatter <= limit(count) && offset*offset/samples <= limit(1)
}

// sampleVariance measures noise by the residuals of curves through the traces.
// Sparse traces leave mostly misfit there, so it takes the typical one.
func (r runs) sampleVariance() float64 {
	var variances []float64
	for _, t := range r {
		if c, err := curveOf(t, runs{t}.baseline(0), Difference); err == nil {
			variances = append(variances, c.Scatter/max(c.DegreesOfFreedom, 1))
		}
	}
	if variances == nil {
		return 0
	}
	return estimate.Median(variances)
}

// startHigh reports whether most traces begin with over a quarter of the node's peak.
func (r runs) startHigh() bool {
	peak := 0.0
	for _, t := range r {
		peak = max(peak, floats.Norm(t.Levels, math.Inf(1)))
	}
	return 2*list.Count(r, func(t *experiment.Trace) bool { return math.Abs(t.Levels[0]) > peak/4 }) > len(r)
}
