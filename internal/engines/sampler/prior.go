package sampler

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/dsfkit/dsf/internal/support/numeric"
)

// usualWeight is a link's typical weight before any data, with each node in
// units of its largest response.
const usualWeight = 0.5

// A share of the links is faint at every frequency, with a share of the usual
// variance. Without that, a weak link would pay for being weak once per frequency.
const faintShare, faintSlab = 0.2, 0.02

// sparsity gives each source its own chance of acting on a node, from a beta
// distribution, so that a hub's further links are more credible than a stray one.
type sparsity struct {
	open, used []float64  // by source: its undecided links, and those now present
	shape      [2]float64 // the log-odds of the mean, and the logarithm of the concentration
	odds       []float64  // by source: the log-odds of one more link
}

func (s *sparsity) beta() (a, b float64) {
	mean, concentration := logistic(s.shape[0]), math.Exp(s.shape[1])
	return mean * concentration, (1 - mean) * concentration
}

// count adds to the links that leave a source.
func (s *sparsity) count(source int, change float64) {
	a, b := s.beta()
	s.used[source] += change
	s.odds[source] = math.Log((a + s.used[source]) / (b + max(s.open[source]-1-s.used[source], 0)))
}

// logPrior gives the mean a Beta(2, 2) distribution, but keeps a share for networks
// without links, so that one outlier among many pairs does not pass for a link.
func (s *sparsity) logPrior() float64 {
	const unlinked = 0.1
	mean, size := logistic(s.shape[0]), math.Log(float64(len(s.open)))
	some, none := 6*mean*mean*(1-mean)*(1-mean), distuv.Normal{Mu: -2*size - 2, Sigma: 1.5}.Prob(s.shape[0])
	return math.Log((1-unlinked)*some+unlinked*none) + logNormal(s.shape[1], size+2, 1.5)
}

func (s *sparsity) drawShape(rng *rand.Rand) {
	walk(rng, s.shape[:], func() float64 {
		a, b := s.beta()
		sum := s.logPrior()
		sum += float64(len(s.open)) * (logGamma(a+b) - logGamma(a) - logGamma(b))
		for k, open := range s.open {
			sum += logGamma(a+s.used[k]) + logGamma(b+open-s.used[k]) - logGamma(a+b+open)
		}
		return sum
	})
	for source := range s.open {
		s.count(source, 0)
	}
}

// drawSlab draws the variance of the links' weights.
func (l *layer) drawSlab(rng *rand.Rand) {
	var squares, count float64
	for _, weights := range l.weights {
		for _, weight := range weights {
			squares, count = squares+numeric.AbsSquared(weight), count+float64(l.field)
		}
	}
	x := []float64{math.Log(l.slab)}
	walk(rng, x, func() float64 {
		return logNormal(x[0], 2*math.Log(usualWeight), 1.5) - (count*x[0]+squares*math.Exp(-x[0]))/2
	})
	l.slab = math.Exp(x[0])
}

// priorRatio is the factor by which the prior of a weight differs from a normal one,
// averaged over a posterior with the given squared mean and variance, both in
// units of the slab. It makes negligible weights rare: those are mostly noise.
func priorRatio(square, variance float64) float64 {
	const depth, width = 0.98, 0.1

	dip := func(square, variance float64) float64 {
		return 1 - depth*math.Sqrt(width/(width+variance))*math.Exp(-square/(2*(width+variance)))
	}
	return dip(square, variance) / (1 - depth*math.Sqrt(width/(width+1)))
}
