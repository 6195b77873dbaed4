package sampler

import (
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"github.com/dsfkit/dsf/internal/support/numeric"
)

// field is the count of real numbers in a scalar: 1, or 2 for complex data. A
// complex vector holds its real parts and then its imaginary parts, so that
// real data pay nothing for sharing the code.
type field int

func halves(x []float64) (re, im []float64) { return x[:len(x)/2], x[len(x)/2:] }

func (f field) at(x []float64, k int) complex128 {
	if f == 1 {
		return complex(x[k], 0)
	}
	return complex(x[k], x[len(x)/2+k])
}

func (f field) add(x []float64, k int, z complex128) {
	if x[k] += real(z); f == 2 {
		x[len(x)/2+k] += imag(z)
	}
}

// dot conjugates x.
func (f field) dot(x, y []float64) complex128 {
	if f == 1 {
		return complex(floats.Dot(x, y), 0)
	}
	xRe, xIm := halves(x)
	yRe, yIm := halves(y)
	return complex(floats.Dot(x, y), floats.Dot(xRe, yIm)-floats.Dot(xIm, yRe))
}

func (f field) addScaled(sum []float64, z complex128, x []float64) {
	if floats.AddScaled(sum, real(z), x); f == 2 {
		sumRe, sumIm := halves(sum)
		xRe, xIm := halves(x)
		floats.AddScaled(sumRe, -imag(z), xIm)
		floats.AddScaled(sumIm, imag(z), xRe)
	}
}

// normal has variance 1 in each part.
func (f field) normal(rng *rand.Rand) complex128 {
	if f == 1 {
		return complex(rng.NormFloat64(), 0)
	}
	return complex(rng.NormFloat64(), rng.NormFloat64())
}

func (f field) identity(size int) [][]float64 { return numeric.Identity[float64](size, size*int(f)) }

func times(z complex128, x float64) complex128 { return complex(real(z)*x, imag(z)*x) }
