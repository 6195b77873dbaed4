package sampler

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/numeric"
)

// A hub and a common factor can explain the same readings, as can overshoot and a few more links, and a chain seldom
// crosses from one explanation to the other. So the warm-up starts its chains in different ones, estimates
// the evidence for each, and restarts those that the best beats decisively.

// logEvidence estimates the logarithm of the posterior mass round the present state: its log-likelihood,
// less what each block of parameters has learnt from the data, given the others.
func (c *chain) logEvidence() float64 {
	sum := c.logStructurePrior()
	for i := range c.status {
		for _, l := range c.layers {
			l.cut(i, nil, c.exact)
		}
		for k, source := range c.layers[0].rows[i].sources {
			c.labels[source] = floats.MaxIdx(c.weighCoefficient(k, current))
			c.include(source)
			odds, components := c.priorOf(i, source)
			sum += math.Log(components[c.labels[source]].share) + (odds - c.odds[source])
		}
		for _, l := range c.layers {
			clear(l.work)
			sum += l.fit.logGain() + l.logLikelihood(l.work, l.variance, l.loop[i]*l.loop[i])
			l.drive(l.work, current(l), l.process[i])
			sum -= l.logLikelihood(l.work, l.variance, 0)
			l.join()
		}
	}
	for _, l := range c.layers {
		sum += l.logSharingLikelihood() + l.logNoiseEvidence()
		for _, f := range l.factors {
			sum -= f.learnt
		}
		for _, s := range l.shifts {
			sum -= s.learnt
		}
		if l.root != nil {
			logDeterminant, _ := mat.LogDet(l.root)
			sum -= logDeterminant * float64(l.nodes()*len(l.samples)) / float64(l.conditions())
		}
		for _, b := range l.blocks {
			sum -= b.learnt
		}
		sum -= l.strengthsLearnt + l.tailsLearnt
		if l.typical > 0 {
			sum += overshootPrior - float64(l.sources)
		}
	}
	return sum
}

// logNoiseEvidence is the part of the log-likelihood that the variances make, less what they have learnt.
func (l *layer) logNoiseEvidence() (sum float64) {
	var volume logProduct
	for e := range l.samples {
		for _, precision := range l.precisionsOf(e)[:l.nodes()] {
			if precision > 0 {
				volume.times(precision)
			}
		}
	}
	for k, scales := range [][]float64{l.conditionScales, l.sampleScales} {
		spread := []float64{l.conditionSpread, l.sampleSpread}[k]
		for j := 0; j < len(scales) && spread > 0; j++ {
			sum -= (math.Log1p(float64(l.nodes())*spread*spread) + math.Pow(math.Log(scales[j])/spread, 2)/2 - 1) / 2
		}
	}
	for i, variance := range l.variances { // the prior density of its logarithm, times the posterior's width
		prior := l.variancePrior(i)
		half := prior.squares / (2 * variance)
		sum += prior.count/2*math.Log(half) - half - logGamma(prior.count/2) - math.Log(prior.count+float64(l.width()))/2
	}
	return sum + l.logHierarchyPrior() + float64(l.field)*volume.log()/2
}

// learnt is the Kullback–Leibler divergence of the effects' posterior from their normal prior.
func (f field) learnt(variance float64, effects ...evidence) (sum float64) {
	for _, e := range effects {
		inflation := 1 + e.precision*variance
		sum += (numeric.AbsSquared(e.along)*variance/(inflation*inflation) + float64(f)*(1/inflation-1+math.Log(inflation))) / 2
	}
	return sum
}

// copyFrom takes over another chain's state, but not its random draws.
func (c *chain) copyFrom(other *chain) {
	c.shape, c.screen = other.shape, other.clone()
	copy(c.used, other.used)
	copy(c.odds, other.odds)
	for f, from := range other.layers {
		l := c.layers[f]
		l.data = from.data
		l.plugIns, l.network, l.noise, l.effects, l.overshoot = from.plugIns, from.network, from.noise, from.effects, from.overshoot
		for _, values := range []*[]float64{
			&l.variances, &l.conditionScales, &l.sampleScales, &l.strengths, &l.batchStrengths, &l.relative, &l.active, &l.scoreScales,
		} {
			*values = slices.Clone(*values)
		}
		l.activity, l.spread, l.process = numeric.Clone(l.activity), numeric.Clone(l.spread), numeric.Clone(l.process)
		l.corrected, l.signals, l.classes = numeric.Clone(l.corrected), numeric.Clone(l.signals), numeric.Clone(l.classes)
		l.sizes, l.isWild, l.rows = slices.Clone(l.sizes), slices.Clone(l.isWild), cloneRows(l.rows)
		l.factors = list.Map(l.factors, func(f factor) factor { f.scores = slices.Clone(f.scores); return f })
		l.blocks = list.Map(l.blocks, block.clone)
		l.shifts = list.Map(l.shifts, shift.clone)
		l.poolAll()
	}
}

func cloneRows(rows []row) []row {
	return list.Map(rows, func(r row) (clone row) { clone.copyFrom(&r); return clone })
}
