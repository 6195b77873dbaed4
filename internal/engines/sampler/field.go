package sampler

import (
	"math/rand/v2"

	"gonum.org/v1/gonum/mat"

	"github.com/dsfkit/dsf/dsfkit/linalg"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/numeric"
	"github.com/dsfkit/dsf/internal/support/vector"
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

func (f field) addScaled(sum []float64, z complex128, x []float64) {
	if vector.AddScaled(sum, real(z), x); f == 2 {
		sumRe, sumIm := halves(sum)
		xRe, xIm := halves(x)
		vector.AddScaled(sumRe, -imag(z), xIm)
		vector.AddScaled(sumIm, imag(z), xRe)
	}
}

// dot is the product of x, conjugated, with y.
func (f field) dot(x, y []float64) complex128 {
	if f == 1 {
		return complex(vector.Dot(x, y), 0)
	}
	xRe, xIm := halves(x)
	yRe, yIm := halves(y)
	return complex(vector.Dot(x, y), vector.Dot(xRe, yIm)-vector.Dot(xIm, yRe))
}

// combine sets dst to a·x + b·y.
func (f field) combine(dst []float64, a complex128, x []float64, b complex128, y []float64) {
	clear(dst)
	f.addScaled(dst, a, x)
	f.addScaled(dst, b, y)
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

func (f field) set(x []float64, k int, z complex128) {
	x[k] = real(z)
	if f == 2 {
		x[len(x)/2+k] = imag(z)
	}
}

// realForm returns the matrix that acts on stacked rows, from the right, as the complex matrix with these rows does.
func (f field) realForm(rows [][]float64) *mat.Dense {
	all := linalg.NewMatrix[float64](len(rows)*int(f), len(rows[0]))
	for k, row := range all {
		f.addScaled(row, []complex128{1, 1i}[k/len(rows)], rows[k%len(rows)])
	}
	return numeric.Dense(all)
}

// product multiplies rows by a matrix, where nil stands for I.
func product(rows [][]float64, by *mat.Dense) [][]float64 {
	if by == nil {
		return numeric.Clone(rows)
	}
	return linalg.Product(rows, list.Map(list.Range(by.RawMatrix().Rows), by.RawRowView))
}
