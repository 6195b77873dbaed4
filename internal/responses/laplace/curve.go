// Package laplace estimates G(s) from noisy step responses. At a point s with a
// positive real part the transform hardly depends on what happens after a record
// ends, so the responses need not have settled.
package laplace

import (
	"math"
	"math/cmplx"
	"slices"
	"sort"

	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/dsfkit/dsf/internal/support/list"
)

// Sample is a response at a time.
type Sample struct{ Time, Value float64 }

// Curve is a least-squares cubic spline through one response, from 0 at time 0.
// Integrating it, and not the samples, is accurate for sparse and uneven times,
// and its residuals measure the noise.
type Curve struct {
	samples      []Sample
	knots        []float64 // each end four times
	coefficients []float64
	// Scatter is the sum of squared residuals, which has DegreesOfFreedom.
	Scatter, DegreesOfFreedom float64
}

// Smooth takes samples in the order of time, at three or more distinct times above 0.
func Smooth(samples []Sample) *Curve {
	c := &Curve{samples: samples, knots: knotsFor(samples)}
	size := len(c.knots) - 4
	normal, right := mat.NewSymBandDense(size, 3, nil), mat.NewVecDense(size, nil)
	for _, sample := range samples {
		first, weights := c.basis(sample.Time)
		for a, weight := range weights {
			right.SetVec(first+a, right.AtVec(first+a)+weight*sample.Value)
			for b := a; b < 4; b++ {
				normal.SetSymBand(first+a, first+b, normal.At(first+a, first+b)+weight*weights[b])
			}
		}
	}
	// The first coefficient is the value at 0. A trace of a penalty on differences
	// settles the others where samples crowd together.
	const pinned, penalty = 1e12, 1e-9
	normal.SetSymBand(0, 0, normal.At(0, 0)+pinned)
	for k := 1; k < size; k++ {
		normal.SetSymBand(k-1, k-1, normal.At(k-1, k-1)+penalty)
		normal.SetSymBand(k, k, normal.At(k, k)+penalty)
		normal.SetSymBand(k-1, k, normal.At(k-1, k)-penalty)
	}
	var factors mat.BandCholesky
	factors.Factorize(normal)
	_ = factors.SolveVecTo(right, right) // it only objects to the pin's effect on the condition number
	c.coefficients = right.RawVector().Data
	c.DegreesOfFreedom = float64(len(samples) - size + 1)
	for _, sample := range samples {
		c.Scatter += math.Pow(sample.Value-c.At(sample.Time), 2)
	}
	return c
}

// knotsFor puts knots at sample times: at least two samples apart, and further
// as time goes on and the response slows.
func knotsFor(samples []Sample) []float64 {
	times := slices.Compact(list.Map(samples, func(s Sample) float64 { return s.Time }))
	knots := []float64{0, 0, 0, 0}
	for k := 1; k < len(times)-2; k += max(2, k/4) {
		knots = append(knots, times[k])
	}
	return append(knots, slices.Repeat(times[len(times)-1:], 4)...)
}

// End returns the last time.
func (c *Curve) End() float64 { return c.knots[len(c.knots)-1] }

// basis returns the four B-splines that are not 0 at a time, by de Boor's recurrence.
func (c *Curve) basis(t float64) (first int, weights [4]float64) {
	span := max(min(sort.SearchFloat64s(c.knots, t)-1, len(c.knots)-5), 3)
	weights[0] = 1
	for degree := 1; degree <= 3; degree++ {
		carried := 0.0
		for k := range degree {
			low, high := c.knots[span+1-degree+k], c.knots[span+1+k]
			share := weights[k] / (high - low)
			weights[k], carried = carried+(high-t)*share, (t-low)*share
		}
		weights[degree] = carried
	}
	return span - 3, weights
}

// At returns the curve's value, which stays as it is after the end.
func (c *Curve) At(t float64) (value float64) {
	first, weights := c.basis(min(t, c.End()))
	for k, weight := range weights {
		value += weight * c.coefficients[first+k]
	}
	return value
}

// Five-point Gauss–Legendre quadrature on [0, 1].
var gaussPoints, gaussWeights = func() ([]float64, []float64) {
	x, w := make([]float64, 5), make([]float64, 5)
	quad.Legendre{}.FixedLocations(x, w, 0, 1)
	return x, w
}()

// Transfer returns s times the Laplace transform, which for a unit step is G(s).
func (c *Curve) Transfer(s complex128) complex128 {
	const negligible = 36 // e to minus this is rounding error
	end, sum := min(c.End(), negligible/real(s)), complex128(0)
	for k := 3; c.knots[k] < end; k++ {
		start, length := c.knots[k], min(c.knots[k+1], end)-c.knots[k]
		pieces := math.Ceil(length * cmplx.Abs(s))
		for piece := 0.0; piece < pieces; piece++ {
			for n, point := range gaussPoints {
				t := start + length*(piece+point)/pieces
				sum += complex(gaussWeights[n]*length/pieces*c.At(t), 0) * cmplx.Exp(-s*complex(t, 0))
			}
		}
	}
	return s*sum + complex(c.At(end), 0)*cmplx.Exp(-s*complex(end, 0))
}

// noiseGain returns about the variance of Transfer(s) per unit variance of a sample.
func (c *Curve) noiseGain(s complex128) (gain float64) {
	before := 0.0
	for k := 0; k < len(c.samples); {
		time, count := c.samples[k].Time, 0.0
		for ; k < len(c.samples) && c.samples[k].Time == time; k++ {
			count++
		}
		gain += math.Pow((time-before)*math.Exp(-real(s)*time), 2) / count
		before = time
	}
	return gain*math.Pow(cmplx.Abs(s), 2) + math.Exp(-2*real(s)*c.End())
}

// drift returns how fast the response changes over the last quarter of the
// record, beyond what noise of the given variance could explain.
func (c *Curve) drift(variance float64) float64 {
	var times, values []float64
	for _, sample := range slices.Backward(c.samples) {
		if sample.Time < 0.75*c.End() && times[len(times)-1] < c.End() {
			break
		}
		times, values = append(times, sample.Time), append(values, sample.Value)
	}
	_, slope := stat.LinearRegression(times, values, nil, false)
	return math.Sqrt(max(slope*slope-9*variance/(stat.PopVariance(times, nil)*float64(len(times))), 0))
}

// Final returns the mean over the last tenth of the record.
func (c *Curve) Final() float64 {
	sum, count := 0.0, 0.0
	for _, sample := range c.samples {
		if sample.Time >= 0.9*c.End() {
			sum, count = sum+sample.Value, count+1
		}
	}
	return sum / count
}
