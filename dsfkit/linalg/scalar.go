// Package linalg solves the real and complex least-squares problems behind
// the structure searches: min ‖Ax − b‖ for many b, with chosen entries of x
// held at zero.
//
// Matrices are slices of columns unless stated. Inputs are never changed. An
// index out of range is a programming error and panics; nothing in the numbers can.
package linalg

import (
	"math/cmplx"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"
)

// Scalar is the element type of a problem: real at steady state, complex at
// other frequencies.
type Scalar interface{ float64 | complex128 }

// dot returns aᴴb.
func dot[T Scalar](a, b []T) T {
	if reals, ok := any(a).([]float64); ok {
		return any(floats.Dot(reals, any(b).([]float64))).(T)
	}
	return any(cmplxs.Dot(any(a).([]complex128), any(b).([]complex128))).(T)
}

// addScaled adds alpha·x to dst.
func addScaled[T Scalar](dst []T, alpha T, x []T) {
	if reals, ok := any(dst).([]float64); ok {
		floats.AddScaled(reals, any(alpha).(float64), any(x).([]float64))
		return
	}
	cmplxs.AddScaled(any(dst).([]complex128), any(alpha).(complex128), any(x).([]complex128))
}

// norm returns the Euclidean length of x without overflowing on the way.
func norm[T Scalar](x []T) float64 {
	if reals, ok := any(x).([]float64); ok {
		return floats.Norm(reals, 2)
	}
	return cmplxs.Norm(any(x).([]complex128), 2)
}

func conj[T Scalar](x T) T {
	if z, ok := any(x).(complex128); ok {
		return any(cmplx.Conj(z)).(T)
	}
	return x
}

func absSquared[T Scalar](x T) float64 {
	z := toComplex(x)
	return real(z)*real(z) + imag(z)*imag(z)
}

func toComplex[T Scalar](x T) complex128 {
	if z, ok := any(x).(complex128); ok {
		return z
	}
	return complex(any(x).(float64), 0)
}

func fromReal[T Scalar](x float64) T {
	if same, ok := any(x).(T); ok {
		return same
	}
	return any(complex(x, 0)).(T)
}

// Divide returns x/length, or 0 if length is 0.
func Divide[T Scalar](x T, length float64) T {
	if length == 0 {
		return 0
	}
	return x / fromReal[T](length)
}
