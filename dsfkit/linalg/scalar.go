// Package linalg solves the real and complex least-squares problems behind
// the structure searches: min ‖Ax − b‖ for many b, with chosen entries of x
// held at zero.
//
// Unless stated, matrices are slices of columns and inputs are never changed. An
// index out of range is a programming error and panics; nothing in the numbers can.
package linalg

import (
	"math"
	"unsafe"

	"gonum.org/v1/gonum/floats"

	"github.com/dsfkit/dsf/internal/support/numeric"
	"github.com/dsfkit/dsf/internal/support/vector"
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

// complexes returns x as the complex numbers that it is known to hold.
func complexes[T Scalar](x []T) []complex128 { return *(*[]complex128)(unsafe.Pointer(&x)) }

// dot returns aᴴb.
func dot[T Scalar](a, b []T) T {
	if parts[T]() == 1 {
		return fromReal[T](vector.Dot(reals(a), reals(b[:len(a)])))
	}
	z := dotComplex(complexes(a), complexes(b[:len(a)]))
	return *view[T](&z)
}

// addScaled adds alpha·x to dst.
func addScaled[T Scalar](dst []T, alpha T, x []T) {
	if parts[T]() == 1 {
		vector.AddScaled(reals(dst), realPart(alpha), reals(x[:len(dst)]))
		return
	}
	addScaledComplex(complexes(dst), *view[complex128](&alpha), complexes(x[:len(dst)]))
}

// Length returns the Euclidean length of x, without overflow.
func Length[T Scalar](x []T) float64 {
	if square := vector.Dot(reals(x), reals(x)); square > 1e-200 && square < 1e200 {
		return math.Sqrt(square)
	}
	return floats.Norm(reals(x), 2)
}

// DivideEach overwrites each x[k] with Divide(x[k], lengths[k]).
func DivideEach[T Scalar](x []T, lengths []float64) {
	numbers := reals(x)
	for i, number := range numbers {
		numbers[i] = Divide(number, lengths[i/parts[T]()])
	}
}

// normalise divides x by its length, unless that is 0, and returns the length.
func normalise[T Scalar](x []T) float64 {
	length, numbers := Length(x), reals(x)
	if length > 0 {
		for i := range numbers {
			numbers[i] /= length
		}
	}
	return length
}

// view returns *x as the type that it is known to be. Unlike a type assertion,
// it costs nothing in generic code.
func view[V, T Scalar](x *T) *V { return (*V)(unsafe.Pointer(x)) }

func realPart[T Scalar](x T) float64 { return *view[float64](&x) }

func fromReal[T Scalar](x float64) (z T) {
	*view[float64](&z) = x
	return z
}

func conj[T Scalar](x T) T {
	if unsafe.Sizeof(x) == 16 {
		z := view[complex128](&x)
		*z = complex(real(*z), -imag(*z))
	}
	return x
}

// abs returns |x|, for an x whose square does not overflow.
func abs[T Scalar](x T) float64 {
	if unsafe.Sizeof(x) == 8 {
		return math.Abs(*view[float64](&x))
	}
	return math.Sqrt(numeric.AbsSquared(x))
}

// Divide returns x/length, or 0 if length is 0.
func Divide[T Scalar](x T, length float64) T {
	if length == 0 {
		return 0
	}
	return x / fromReal[T](length)
}
