package reading

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/dsfkit/dsf/internal/support/estimate"
	"github.com/dsfkit/dsf/internal/support/list"
)

func isNumber(x float64) bool { return !math.IsNaN(x) }

// someReadouts returns enough of them to judge a table by, evenly spread.
func someReadouts(runs []*run) []int {
	const enough = 200
	count := len(runs[0].values)
	return list.Map(list.Range(min(count, enough)), func(k int) int { return k * count / min(count, enough) })
}

// numbered gives runs with the same key the same number.
func numbered(runs []*run, key func(*run) string) []int {
	var keys index[string]
	return list.Map(runs, func(n *run) int { return keys.of(key(n)) })
}

// treatmentsOf numbers the sets of runs that are taken for replicates.
func treatmentsOf(runs []*run) []int {
	return numbered(runs, func(n *run) string { return n.treatment + "\n" + n.context })
}

// sumOfSquares is one with so many degrees of freedom.
type sumOfSquares struct{ squares, freedom float64 }

// variance is NaN without any freedom.
func (s sumOfSquares) variance() float64 { return s.squares / s.freedom }

// centre takes from each value the mean of its group, and returns how many groups have a value.
func centre(values []float64, groups []int) (filled int) {
	sums, counts := make([]float64, len(values)), make([]float64, len(values))
	for k, value := range values {
		if isNumber(value) {
			sums[groups[k]] += value
			counts[groups[k]]++
		}
	}
	for k := range values {
		values[k] -= sums[groups[k]] / counts[groups[k]]
	}
	return list.Count(counts, func(count float64) bool { return count > 0 })
}

// scatter is that of values round the means of their groups.
func scatter(values []float64, groups []int) (s sumOfSquares) {
	residuals := slices.Clone(values)
	s.freedom = -float64(centre(residuals, groups))
	for _, residual := range list.Filter(residuals, isNumber) {
		s.squares += residual * residual
		s.freedom++
	}
	return s
}

// shift is an analysis of variance, for each readout, of what some grouping explains beyond the treatments.
type shift struct {
	// logChance sums the logarithms of the p-values. sizes holds the grouping's variance over that of the noise.
	logChance               float64
	sizes, residuals, means []float64
}

func (s *shift) add(without, with sumOfSquares, runsPerLevel float64) {
	extra := sumOfSquares{max(without.squares-with.squares, 0), without.freedom - with.freedom}
	if extra.freedom < 1 || with.freedom < 1 || !(without.squares > 0) || math.IsInf(without.squares, 0) {
		return
	}
	ratio := min(extra.variance()/with.variance(), 1e12)
	s.logChance += math.Log(max(distuv.F{D1: extra.freedom, D2: with.freedom}.Survival(ratio), 1e-15))
	s.sizes = append(s.sizes, (ratio-1)/runsPerLevel)
}

func (s shift) isTestable() bool { return s.sizes != nil }

// chance combines the p-values by Fisher's method.
func (s shift) chance() float64 {
	return distuv.ChiSquared{K: 2 * float64(len(s.sizes))}.Survival(-2 * s.logChance)
}

// isClear asks for size as well as significance, since readouts share some of their noise.
func (s shift) isClear() bool {
	return s.isTestable() && s.chance() < 1e-4 && stat.Quantile(0.75, stat.Empirical, slices.Sorted(slices.Values(s.sizes)), nil) > 1
}

// shiftBy tests whether each level of a grouping adds an amount of its own to all its runs.
func shiftBy(runs []*run, levelOf func(*run) string) (s shift) {
	const rounds = 30 // of backfitting
	treatments, levels := treatmentsOf(runs), numbered(runs, levelOf)
	contrasts, linking := linkedLevels(treatments, levels)
	for _, i := range someReadouts(runs) {
		values := readings(runs, i)
		without, mean := scatter(values, treatments), estimate.Median(values)
		for range rounds {
			centre(values, treatments)
			centre(values, levels)
		}
		with := sumOfSquares{scatter(values, treatments).squares, without.freedom - float64(contrasts)}
		s.add(without, with, float64(linking)/float64(contrasts+1))
		s.residuals, s.means = append(s.residuals, with.squares), append(s.means, mean)
	}
	return s
}

// linkedLevels counts the differences between levels that shared treatments can tell, and the runs of those treatments.
func linkedLevels(treatments, levels []int) (contrasts, runs int) {
	parent := list.Range(len(levels))
	root := func(level int) int {
		for parent[level] != level {
			level = parent[level]
		}
		return level
	}
	for _, own := range list.GroupBy(list.Range(len(levels)), func(k int) int { return treatments[k] }) {
		met := list.Distinct(list.Pick(levels, own))
		for _, level := range met[1:] {
			if a, b := root(met[0]), root(level); a != b {
				parent[b] = a
				contrasts++
			}
		}
		runs += len(own) * oneIf(len(met) > 1)
	}
	return contrasts, runs
}

// splitBy tests whether a grouping changes the treatments' readings in any way. It needs replicates within its levels.
func splitBy(runs []*run, levelOf func(*run) string) (s shift) {
	cells := numbered(runs, func(n *run) string { return n.treatment + "\n" + n.context + "\n" + levelOf(n) })
	for _, i := range someReadouts(runs) {
		values := readings(runs, i)
		s.add(scatter(values, treatmentsOf(runs)), scatter(values, cells), float64(len(runs))/float64(slices.Max(cells)+1))
	}
	return s
}
