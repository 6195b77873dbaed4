package sampler

import (
	"math"
	"slices"

	"github.com/dsfkit/dsf/internal/support/estimate"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/numeric"
)

// Traits says how much the data hold of each mechanism. Each is a median over the draws and the frequencies.
type Traits struct {
	// Nonlinearity is the share by which relayed effects depart from proportion. It is the lower
	// quartile, since where links relay little the median is only the prior's.
	Nonlinearity float64
	// Saturation is the median of that share, which predictions must allow for.
	Saturation float64
	// Misfit is the variance of the mean responses about the fit over that of the replicates
	// about their mean: near 1 for a good fit, and 0 without replicates.
	Misfit float64
	// Shared is the error that replicates share, over each one's own. Biological is the noise that travels along
	// links, and the rest are shifts; these are standard deviations over that of the measurement noise.
	Shared, Biological, Loading, Batch float64
	// Factors counts the common factors that are not negligible beside the noise.
	Factors float64
}

const traitCount = 7

// traits lists the fields of Traits in order, with the first standing for two.
func (l *layer) traits() [traitCount]float64 {
	var nonlinearity float64
	if !l.linear {
		nonlinearity = math.Exp(l.means[saturation])
	}
	shifts := map[int]float64{}
	for _, s := range l.shifts {
		shifts[s.kind] = s.size
	}
	return [traitCount]float64{
		nonlinearity, l.misfitRatio(), math.Sqrt(l.sharedVariance()), math.Exp(l.means[biological]),
		shifts[loadingShift], shifts[batchShift], float64(l.factorRank()),
	}
}

func medianTraits(seen [][traitCount]float64) Traits {
	draws := func(k int) []float64 {
		return slices.Sorted(slices.Values(list.Map(seen, func(traits [traitCount]float64) float64 { return traits[k] })))
	}
	m := list.Map(list.Range(traitCount), func(k int) float64 { return estimate.Median(draws(k)) })
	return Traits{draws(0)[len(seen)/4], m[0], m[1], m[2], m[3], m[4], m[5], m[6]}
}

// misfitRatio is Traits.Misfit. The shared error and the noisy part of ε count as misfit, as the network does not explain them.
func (l *layer) misfitRatio() float64 {
	var apart, scattered sumOfSquares
	for i, cells := range l.cells {
		l.processVariances(l.variance, i, l.sizes[i])
		size := math.Exp(2*l.sizes[i][biological]) * l.level[i]
		for c, pooled := range cells {
			noisy := size * l.scale[c] / l.variance[c]
			misfit := l.misfit(i, c) + times(l.at(l.process[i], c), noisy)
			variance := l.variances[i] * l.conditionScales[c]
			apart.add(pooled.worth*numeric.AbsSquared(misfit)/(variance*l.overlap), min(pooled.count, 1))
			scattered.add(pooled.scatter/variance, max(pooled.count-1, 0))
		}
	}
	if scattered.squares <= 1e-9*scattered.count {
		return 0
	}
	return apart.squares / apart.count / (scattered.squares / scattered.count)
}
