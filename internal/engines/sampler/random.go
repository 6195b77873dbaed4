package sampler

import (
	"math"
	"math/cmplx"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/dsfkit/dsf/internal/support/numeric"
)

// choose draws an index with probability in proportion to exp(logs), which it overwrites.
func choose(rng *rand.Rand, logs []float64) int {
	top := floats.Max(logs)
	for k, value := range logs {
		logs[k] = expOfNegative(value - top)
	}
	return chooseShare(rng, logs)
}

func chooseShare(rng *rand.Rand, shares []float64) int {
	left := rng.Float64() * floats.Sum(shares)
	for k, share := range shares {
		if left -= share; left < 0 {
			return k
		}
	}
	return floats.MaxIdx(shares)
}

// expOfNegative skips the work where a term is 1, or is lost beside one that is.
func expOfNegative(x float64) float64 {
	switch {
	case x == 0:
		return 1
	case x < -300:
		return 0
	}
	return math.Exp(x)
}

// walk moves each coordinate of x by Metropolis steps. The steps' sizes are
// spread over two decades, so that none needs tuning.
func walk(rng *rand.Rand, x []float64, logDensity func() float64) {
	current := logDensity()
	for k := range 2 * len(x) {
		at := &x[k%len(x)]
		old := *at
		*at += 3 * math.Pow(0.01, rng.Float64()) * rng.NormFloat64()
		if proposed := logDensity(); proposed-current > -rng.ExpFloat64() {
			current = proposed
		} else {
			*at = old
		}
	}
}

// drawVariance draws from the scaled inverse χ² distribution.
func drawVariance(rng *rand.Rand, squares, count float64) float64 {
	return squares / distuv.ChiSquared{K: count, Src: rng}.Rand()
}

func logNormal(x, mean, deviation float64) float64 {
	return -(x - mean) * (x - mean) / (2 * deviation * deviation)
}

func logGamma(x float64) float64 {
	value, _ := math.Lgamma(x)
	return value
}

func logistic(x float64) float64 { return 1 / (1 + math.Exp(-x)) }

// accept makes a Metropolis decision. NaN is refused.
func accept(rng *rand.Rand, logRatio float64) bool { return logRatio > -rng.ExpFloat64() }

// logProduct sums logarithms, with one call to math.Log for many factors.
type logProduct struct{ sum, pending float64 }

func (p *logProduct) times(factor float64) {
	p.pending = p.factor() * factor
	if p.pending > 1e100 || p.pending < 1e-100 {
		p.sum += math.Log(p.pending)
		p.pending = 0
	}
}

// factor is the part of the product whose logarithm is not yet in sum.
func (p *logProduct) factor() float64 {
	if p.pending == 0 {
		return 1
	}
	return p.pending
}

func (p *logProduct) log() float64 { return p.sum + math.Log(p.factor()) }

// evidence is what the data say of one effect: its estimate times its precision, and that precision.
type evidence struct {
	along     complex128
	precision float64
}

// add counts a residual with the given precision, in which the effect stands times the covariate.
func (e *evidence) add(covariate, residual complex128, precision float64) {
	e.along += times(cmplx.Conj(covariate)*residual, precision)
	e.precision += precision * numeric.AbsSquared(covariate)
}

// logRatio compares effects of the given variance, and mean 0, with no effects.
func (f field) logRatio(variance float64, effects ...evidence) float64 {
	var gain float64
	var volume logProduct
	for _, e := range effects {
		gain += numeric.AbsSquared(e.along) * variance / (1 + e.precision*variance)
		volume.times(1 + e.precision*variance)
	}
	return (gain - float64(f)*volume.log()) / 2
}

// drawIsWild decides, with an effect integrated out, whether it is among the share that have the wild variance.
func (f field) drawIsWild(rng *rand.Rand, e evidence, share, wild, usual float64) bool {
	odds := f.logRatio(wild, e) - f.logRatio(usual, e)
	return rng.Float64() < logistic(odds+math.Log(share/(1-share)))
}

// drawEffect draws from the posterior under a normal prior with mean 0.
func (f field) drawEffect(rng *rand.Rand, e evidence, variance float64) complex128 {
	variance /= 1 + e.precision*variance
	if variance == 0 {
		return 0
	}
	return times(e.along, variance) + times(f.normal(rng), math.Sqrt(variance))
}

// sizePrior is the prior of how large a set of effects is: absent, or one of several standard deviations.
type sizePrior struct {
	present    float64
	deviations []float64
}

// logChance is that of the k-th deviation, or for −1 of absence.
func (p sizePrior) logChance(k int) float64 {
	if k < 0 {
		return math.Log(1 - p.present)
	}
	return math.Log(p.present / float64(len(p.deviations)))
}

// draw weighs each deviation by its log-likelihood.
func (p sizePrior) draw(rng *rand.Rand, logLikelihood func(deviation float64) float64) float64 {
	logs := []float64{p.logChance(-1) + logLikelihood(0)}
	for k, deviation := range p.deviations {
		logs = append(logs, p.logChance(k)+logLikelihood(deviation))
	}
	if k := choose(rng, logs); k > 0 {
		return p.deviations[k-1]
	}
	return 0
}

// drawSize draws the effects' standard deviation, with the effects integrated out.
func (f field) drawSize(rng *rand.Rand, prior sizePrior, effects []evidence) float64 {
	return prior.draw(rng, func(deviation float64) float64 { return f.logRatio(deviation*deviation, effects...) })
}

// logLogistic is the log-density of the standard logistic distribution.
func logLogistic(x float64) float64 { return -math.Abs(x) - 2*math.Log1p(math.Exp(-math.Abs(x))) }
