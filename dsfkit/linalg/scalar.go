// Package linalg solves the real and complex least-squares problems behind
// the structure searches: min ‖Ax − b‖ for many b, with chosen entries of x
// held at zero.
//
// Unless stated, matrices are slices of columns and inputs are never changed. An
// index out of range is a programming error and panics; nothing in the numbers can.
package linalg

import (
	"math"
	"math/cmplx"
	"unsafe"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"
)

// Scalar is the element type of a problem: real at steady state, complex at
// other frequencies.
type Scalar interface{ float64 | complex128 }

// parts returns how many real numbers make one T.
func parts[T Scalar]() int { return int(unsafe.Sizeof(T(0))) / 8 }

// reals returns the memory of x as real numbers, each imaginary part after its real one.
func reals[T Scalar](x []T) []float64 {
	return unsafe.Slice((*float64)(unsafe.Pointer(unsafe.SliceData(x))), parts[T]()*len(x))
}

// dot returns aᴴb.
func dot[T Scalar](a, b []T) T {
	if parts[T]() == 1 {
		return any(dotReal(reals(a), reals(b[:len(a)]))).(T)
	}
	return any(cmplxs.Dot(any(a).([]complex128), any(b).([]complex128))).(T)
}

// addScaled adds alpha·x to dst.
func addScaled[T Scalar](dst []T, alpha T, x []T) {
	if parts[T]() == 1 {
		addScaledReal(reals(dst), any(alpha).(float64), reals(x[:len(dst)]))
		return
	}
	cmplxs.AddScaled(any(dst).([]complex128), any(alpha).(complex128), any(x).([]complex128))
}

// norm returns the Euclidean length of x without overflowing on the way.
func norm[T Scalar](x []T) float64 {
	if square := dotReal(reals(x), reals(x)); square > 1e-200 && square < 1e200 {
		return math.Sqrt(square)
	}
	return floats.Norm(reals(x), 2)
}

// DivideEach overwrites each x[k] with Divide(x[k], lengths[k]).
func DivideEach[T Scalar](x []T, lengths []float64) {
	numbers := reals(x)
	for i, number := range numbers {
		if numbers[i] = 0; lengths[i/parts[T]()] != 0 {
			numbers[i] = number / lengths[i/parts[T]()]
		}
	}
}

// normalise divides x by its length, unless that is 0, and returns the length.
func normalise[T Scalar](x []T) float64 {
	length, numbers := norm(x), reals(x)
	if length > 0 {
		for i := range numbers {
			numbers[i] /= length
		}
	}
	return length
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
