package sampler

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/dsfkit/dsf/dsfkit/linalg"
	"github.com/dsfkit/dsf/internal/responses/strength"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/numeric"
	"github.com/dsfkit/dsf/internal/support/vector"
)

// unevenPrior is that of the spread of variances among conditions or samples, as 1/√(degrees of freedom).
var unevenPrior = sizePrior{0.25, []float64{0.12, 0.2, 0.3, 0.45, 0.65}}

// sharingPrior locates the logistic prior of noise.sharing, in halves. It is positive one time in ten.
const sharingPrior = -2.2

// greatNoise is a share of a node's largest response that noise seldom exceeds.
const greatNoise = 0.2

// noise is the error of measurement. A reading's variance is the product of its node's, its
// condition's, its sample's and its tail's, its widening by dose and any stated width. Replicates share a further error, with the first
// two.
type noise struct {
	doseResponse
	variances, conditionScales, sampleScales []float64
	conditionSpread, sampleSpread            float64
	// hierarchy holds the logarithm of the nodes' common variance, the logarithm of the degrees of freedom that
	// it is worth, and its trend: 0 for the same noise at every node, and 1 for noise in proportion to its responses.
	hierarchy [3]float64
	logUnits  []float64 // of their squares, centred
	// sharing is ln(1 + τ), where τ is the shared error's deviation over a reading's own. Below 0 there is none.
	sharing               float64
	classes               [][]uint8 // [sample][node]
	tailShares, tailPeaks [tails]float64
	tailsLearnt           float64 // see logEvidence
}

func ones(count int) []float64 { return slices.Repeat([]float64{1}, count) }

func newNoise(d *data) noise {
	n := noise{
		variances: ones(d.nodes()), conditionScales: ones(d.conditions()), sampleScales: ones(len(d.samples)), sharing: -1,
		logUnits: list.Map(d.units, func(unit float64) float64 { return 2 * math.Log(unit) }),
		classes:  linalg.NewMatrix[uint8](len(d.samples), d.nodes()),
	}
	floats.AddConst(-stat.Mean(n.logUnits, nil), n.logUnits)
	return n
}

func (n *noise) sharedVariance() float64 {
	if n.sharing <= 0 {
		return 0
	}
	deviation := math.Expm1(n.sharing)
	return deviation * deviation
}

// weightOf is a reading's precision, apart from its node's and its condition's.
func (l *layer) weightOf(e, i int) float64 {
	return 1 / (l.sampleScales[e] * tailVariances[l.classes[e][i]] * l.widthOf(e, i) * l.statedWidthOf(e, i))
}

// setWeights is weightOf for all nodes, with 0 for a reading that is missing.
func (l *layer) setWeights(weights []float64, e int) {
	var byTail [tails]float64
	for k, variance := range tailVariances {
		byTail[k] = 1 / (l.sampleScales[e] * variance)
	}
	values, weights := l.samples[e].values[:l.nodes()], weights[:l.nodes()]
	for i, class := range l.classes[e][:len(values)] {
		if weights[i] = byTail[class%tails]; math.IsNaN(values[i]) {
			weights[i] = 0
		}
	}
	if square, level := l.curvature*l.curvature, l.level[:len(weights)]; square > 0 {
		for i, departure := range l.departures[e][:len(weights)] {
			weights[i] *= level[i] / (level[i] + square*float64(departure))
		}
	}
	if l.statedWidths != nil {
		for i, width := range l.statedWidths[e][:len(weights)] {
			weights[i] /= float64(width)
		}
	}
}

// precisionsOf returns a sample's precisions, given the errors that its readings share, in scratch space.
func (l *layer) precisionsOf(e int) []float64 {
	precisions := l.sampleWork[0]
	l.setWeights(precisions, e)
	floats.Scale(1/l.conditionScales[l.samples[e].condition], precisions[:l.nodes()])
	floats.Div(precisions[:l.nodes()], l.variances)
	copy(precisions[l.nodes():], precisions)
	return precisions
}

// eachSample visits what the signals leave of each sample's readings, and their precisions. Both are laid out as field says.
func (l *layer) eachSample(visit func(e int, residuals, precisions []float64)) {
	residuals := l.sampleWork[1]
	for e, s := range l.samples {
		copy(residuals, l.corrected[e])
		vector.AddScaled(residuals, -l.strengths[e], l.signals[s.condition])
		visit(e, residuals, l.precisionsOf(e))
	}
}

// squares is a cell's sum of squares for noise of variance 1, and the factor by which the shared error widens its mean.
func (l *layer) squares(i, c int, shared float64) (squares, inflation float64) {
	pooled := &l.cells[i][c]
	inflation = l.inflation(pooled, shared)
	return pooled.scatter + pooled.worth*numeric.AbsSquared(l.misfit(i, c))/inflation, inflation
}

// drawNoiseLevels draws the variances of nodes and conditions and the size of the shared error, with that error integrated out.
func (l *layer) drawNoiseLevels(rng *rand.Rand) {
	if l.hasReplicates() {
		x, likelihoods := []float64{l.sharing}, map[float64]float64{} // by the shared variance, which is mostly 0
		walk(rng, x, func() float64 {
			l.sharing = x[0]
			if _, isKnown := likelihoods[l.sharedVariance()]; !isKnown {
				likelihoods[l.sharedVariance()] = l.logSharingLikelihood()
			}
			return logLogistic(2*x[0]-sharingPrior) + l.logHierarchyPrior() + likelihoods[l.sharedVariance()]
		})
		l.sharing = x[0]
	}
	squares, shared := list.Map(l.spare, func(row []float64) []float64 { return row[:l.conditions()] }), l.sharedVariance()
	byNode, byCondition := make([]sumOfSquares, l.nodes()), make([]sumOfSquares, l.conditions())
	for i, row := range squares {
		for c := range row {
			row[c], _ = l.squares(i, c, shared)
			byNode[i].add(row[c]/l.conditionScales[c], l.cells[i][c].count*int(l.field))
		}
	}
	l.drawVariances(rng, byNode, l.leastVariances)
	for i, row := range squares {
		for c, sum := range row {
			byCondition[c].add(sum/l.variances[i], l.cells[i][c].count*int(l.field))
		}
	}
	l.conditionSpread = drawScales(rng, unevenPrior, l.conditionScales, byCondition)
}

func (l *layer) logSharingLikelihood() float64 {
	var sum float64
	var volume logProduct
	shared := l.sharedVariance()
	for i, variance := range l.variances {
		for c, scale := range l.conditionScales {
			squares, inflation := l.squares(i, c, shared)
			sum += squares / (variance * scale)
			volume.times(inflation)
		}
	}
	return -(sum + float64(l.field)*volume.log()) / 2
}

// sumOfSquares is one over so many degrees of freedom.
type sumOfSquares struct{ squares, count float64 }

func (s *sumOfSquares) add(squares float64, count int) {
	s.squares += squares
	s.count += float64(count)
}

// logEvidence integrates the variance out, under a scaled inverse χ² prior.
func (s sumOfSquares) logEvidence(prior sumOfSquares) float64 {
	total := (prior.count + s.count) / 2
	return prior.count/2*math.Log(prior.squares/2) - logGamma(prior.count/2) + logGamma(total) - total*math.Log((prior.squares+s.squares)/2)
}

// logScaledEvidence sums logEvidence under one prior with the scale 1.
// Neighbours mostly have one count, which spares their gamma functions.
func logScaledEvidence(sums []sumOfSquares, freedom float64) (sum float64) {
	count, constant := -1.0, 0.0
	for _, s := range sums {
		if s.count != count {
			count, constant = s.count, sumOfSquares{0, s.count}.logEvidence(sumOfSquares{freedom, freedom})
		}
		sum += constant - (freedom+count)/2*math.Log1p(s.squares/freedom)
	}
	return sum
}

// drawScales draws how far variances spread round 1, which it returns, and then the variances.
func drawScales(rng *rand.Rand, prior sizePrior, scales []float64, sums []sumOfSquares) float64 {
	spread := prior.draw(rng, func(spread float64) (sum float64) {
		if spread > 0 {
			return logScaledEvidence(sums, 1/(spread*spread))
		}
		for _, s := range sums {
			sum -= s.squares / 2
		}
		return sum
	})
	for k, s := range sums {
		scales[k] = 1
		if freedom := 1 / (spread * spread); spread > 0 {
			scales[k] = drawVariance(rng, freedom+s.squares, freedom+s.count)
		}
	}
	return spread
}

// variancePrior draws a node's variance towards the common one by as much as the nodes prove alike.
func (n *noise) variancePrior(i int) sumOfSquares {
	count := math.Exp(n.hierarchy[1])
	return sumOfSquares{count * math.Exp(n.hierarchy[0]+(n.hierarchy[2]-1)*n.logUnits[i]), count}
}

// logHierarchyPrior leans away from "all links", which without replicates can fit as well as "all noise", and from absurd noise.
func (n *noise) logHierarchyPrior() float64 {
	if n.hierarchy[2] < 0 || n.hierarchy[2] > 1 || n.hierarchy[1] < 0 {
		return math.Inf(-1)
	}
	logTotal := n.hierarchy[0] + math.Log1p(n.sharedVariance())
	return logTotal/4 - math.Exp(logTotal)/(greatNoise*greatNoise) + logNormal(n.hierarchy[1], 4.5, 2)
}

func (n *noise) drawVariances(rng *rand.Rand, sums []sumOfSquares, floors []float64) {
	for i, s := range sums {
		least := strength.LeastVariance
		if floors != nil {
			least = max(least, floors[i])
		}
		sums[i].squares = max(s.squares, s.count*least)
	}
	walk(rng, n.hierarchy[:], func() float64 {
		sum := n.logHierarchyPrior()
		for i, s := range sums {
			sum += s.logEvidence(n.variancePrior(i))
		}
		return sum
	})
	for i, s := range sums {
		prior := n.variancePrior(i)
		n.variances[i] = drawVariance(rng, prior.squares+s.squares, prior.count+s.count)
	}
}

// residual is what is left of a reading, given its signal.
func (l *layer) residual(e, i int, signal complex128) complex128 {
	return l.at(l.corrected[e], i) - times(signal, l.strengths[e])
}

func (l *layer) drawSampleScales(rng *rand.Rand) {
	sums := make([]sumOfSquares, len(l.samples))
	l.eachSample(func(e int, residuals, precisions []float64) {
		missing := list.Count(l.samples[e].values[:l.nodes()], math.IsNaN)
		sums[e].add(vector.WeightedSquares(residuals, precisions)*l.sampleScales[e], (l.nodes()-missing)*int(l.field))
	})
	l.sampleSpread = drawScales(rng, unevenPrior, l.sampleScales, sums)
}
