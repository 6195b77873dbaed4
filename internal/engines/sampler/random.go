package sampler

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"
)

// choose draws an index with probability in proportion to exp(logs).
func choose(rng *rand.Rand, logs []float64) int {
	left, total := rng.Float64(), floats.LogSumExp(logs)
	for k, value := range logs {
		if left -= math.Exp(value - total); left < 0 {
			return k
		}
	}
	return floats.MaxIdx(logs)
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
