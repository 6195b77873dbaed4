package sampler

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/dsfkit/dsf/dsfkit/linalg"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/numeric"
	"github.com/dsfkit/dsf/internal/support/vector"
)

// factor is a common response, such as stress, that every condition sets off to its own degree.
// It drives each node by that node's loading, and travels along the links from there.
//
// Scores and loadings both have heavy tails. In real screens a few perturbations set off most of the stress, and a few
// genes show most of it; with normal priors, hubs would fit that better, and be reported as links.
type factor struct {
	// logSize is that of the loadings' standard deviation, in units of the noise. Below leastFactor there is no factor.
	logSize float64
	scores  []float64
	// loadingScales multiplies the variance of each node's loading. It is replaced, never changed.
	loadingScales []float64
	learnt        float64 // by the scores; see logEvidence
}

// factorMean and factorSpread are the normal prior of logSize, under which a factor exists one time in six.
const leastFactor, factorMean, factorSpread = -2.8, -6, 3.3

// These are the priors of how far the variances of scores and of loadings spread, as unevenPrior is for the noise.
var (
	scoreSpreadPrior   = sizePrior{0.8, []float64{0.3, 0.45, 0.65, 1}}
	loadingSpreadPrior = sizePrior{0.8, []float64{0.3, 0.45, 0.65}}
)

const mostFactors, nodesPerFactor = 16, 6

func (f *factor) size() float64 {
	if f.logSize < leastFactor {
		return 0
	}
	return math.Exp(f.logSize)
}

// roomForFactors is how many a design can tell from links.
func (d *data) roomForFactors() int {
	if !d.steady {
		return 0
	}
	return min(mostFactors, (min(d.nodes(), d.conditions())-2)/nodesPerFactor)
}

func newFactors(rng *rand.Rand, d *data) (factors []factor) {
	for range d.factorCount {
		scores := list.Map(d.byCondition, func([]int) float64 { return rng.NormFloat64() })
		factors = append(factors, factor{scores: scores, loadingScales: ones(d.nodes())})
	}
	return factors
}

// loadingVariance is that of a node's loading on a factor of size 1.
func (l *layer) loadingVariance(i, k int) float64 { return l.level[i] * l.factors[k].loadingScales[i] }

// loadingPrior is that of a node's loading on a factor.
func (l *layer) loadingPrior(i, k int) normal {
	return normal{0, l.loadingVariance(i, k)}.scaled(l.factors[k].size())
}

func (l *layer) drawFactors(rng *rand.Rand) {
	if l.factors == nil {
		return
	}
	sums := make([]sumOfSquares, l.conditions())
	for k := range l.factors {
		l.drawFactor(rng, k)
		l.drawLoadingScales(rng, k)
		for c, score := range l.factors[k].scores {
			sums[c].add(score*score, 1)
		}
	}
	drawScales(rng, scoreSpreadPrior, l.scoreScales, sums)
}

func (l *layer) drawLoadingScales(rng *rand.Rand, k int) {
	f, sums := &l.factors[k], make([]sumOfSquares, l.nodes())
	if size := f.size(); size > 0 {
		for i, r := range l.rows {
			sums[i].add(r.loadings[k]*r.loadings[k]/(l.level[i]*size*size), 1)
		}
	}
	f.loadingScales = make([]float64, l.nodes())
	drawScales(rng, loadingSpreadPrior, f.loadingScales, sums)
}

// drawFactor draws the size twice, first with the loadings in step and then with them fixed, and the scores between.
func (l *layer) drawFactor(rng *rand.Rand, k int) {
	f := &l.factors[k]
	before, x := f.size(), []float64{f.logSize}
	shape := list.Map(list.Range(l.nodes()), func(i int) float64 { // the loadings at size 1
		if before == 0 {
			return math.Sqrt(l.loadingVariance(i, k)) * rng.NormFloat64()
		}
		return l.rows[i].loadings[k] / before
	})
	reached := list.Map(l.spread, func(spread []float64) float64 { return vector.Dot(spread, shape[:l.sources]) })
	floats.Add(reached[l.sources:], shape[l.sources:])
	along, precisions := make([]float64, l.conditions()), make([]float64, l.conditions())
	for i, gain := range reached {
		if before > 0 {
			vector.AddScaled(l.activity[i], -before*gain, f.scores)
		}
		l.addMisfits(along, complex(gain, 0), i)
		vector.AddScaled(precisions, gain*gain, l.precision[i])
		l.addBlockEvidence(along, precisions, i, gain)
	}
	byCondition := make([]evidence, l.conditions()) // of each score over its deviation
	for c, scale := range l.scoreScales {
		byCondition[c] = evidence{complex(along[c]*math.Sqrt(scale), 0), precisions[c] * scale}
	}
	walk(rng, x, func() float64 {
		f.logSize = x[0]
		return logNormal(x[0], factorMean, factorSpread) + l.logRatio(f.size()*f.size(), byCondition...)
	})
	f.logSize = x[0]
	size, squares := f.size(), 0.0
	f.learnt = l.learnt(size*size, byCondition...)
	for c, e := range byCondition {
		f.scores[c] = math.Sqrt(l.scoreScales[c]) * real(l.drawEffect(rng, evidence{times(e.along, size), e.precision * size * size}, 1))
	}
	for i := range l.rows {
		l.rows[i].loadings[k] = size * shape[i]
	}
	if size == 0 {
		return
	}
	for i, gain := range reached {
		vector.AddScaled(l.activity[i], size*gain, f.scores)
		squares += size * shape[i] * size * shape[i] / l.loadingVariance(i, k)
	}
	walk(rng, x, func() float64 {
		if x[0] < leastFactor {
			return math.Inf(-1)
		}
		return logNormal(x[0], factorMean, factorSpread) - float64(l.nodes())*x[0] - squares*math.Exp(-2*x[0])/2
	})
	f.logSize = x[0]
}

// dropIdleFactors is a jump of the warm-up. A factor that drives a few nodes alone stands in for their links, and one that presses
// against the least size fits only noise. The more data there are, the less a chain can leave either.
func (l *layer) dropIdleFactors() {
	const fewestNodes, margin = 6, 0.15
	for k, f := range l.factors {
		var squares, fourths float64
		for i, r := range l.rows {
			square := r.loadings[k] * r.loadings[k] / l.level[i]
			squares, fourths = squares+square, fourths+square*square
		}
		if f.size() == 0 || squares*squares >= fewestNodes*fourths && f.logSize > leastFactor+margin {
			continue
		}
		for i, r := range l.rows {
			vector.AddScaled(l.process[i], r.loadings[k], l.factors[k].scores)
			r.loadings[k] = 0
		}
		l.factors[k].logSize = factorMean
	}
}

// commonResponses returns what the factors add to each node's activity.
func (l *layer) commonResponses() [][]float64 {
	driven := linalg.NewMatrix[float64](l.nodes(), l.width())
	if l.factors == nil {
		return driven
	}
	for i, r := range l.rows {
		l.addInputs(driven[i], i, &row{loadings: r.loadings}, 1)
	}
	l.spreadOut(driven)
	return driven
}

// factorRank counts the independent common responses whose root mean square is not negligible beside the noise.
// It can be less than the number of factors, as two may share one response between them.
func (l *layer) factorRank() int {
	const negligible = 0.3
	if l.factors == nil {
		return 0
	}
	var loadings, scores [][]float64
	for k, f := range l.factors {
		overNoise := func(i int) float64 { return l.rows[i].loadings[k] / math.Sqrt(l.level[i]) }
		loadings, scores = append(loadings, list.Map(list.Range(l.nodes()), overNoise)), append(scores, f.scores)
	}
	left, right := numeric.Dense(loadings), numeric.Dense(scores)
	var squares mat.Dense
	var eigen mat.Eigen
	squares.Product(left, left.T(), right, right.T())
	if !numeric.IsFinite(mat.Sum(&squares)) || !eigen.Factorize(&squares, mat.EigenNone) {
		return 0
	}
	return list.Count(eigen.Values(nil), func(square complex128) bool {
		return real(square) > negligible*negligible*float64(l.nodes()*l.conditions())
	})
}
