// Package vector has the loops over real vectors that long work spends its time in. This file has their
// portable forms; vector_amd64.s has the same in AVX2 and FMA. No vector may be shorter than the first, and none is checked.
package vector

import (
	"golang.org/x/sys/cpu"
	"gonum.org/v1/gonum/floats"
)

// Vectorised chooses the assembly kernels, here and in linalg. Only tests change it.
var Vectorised = cpu.X86.HasAVX2 && cpu.X86.HasFMA

// Dots sets dst to the products of x with each row. No row may be shorter than x.
func Dots(dst []float64, rows [][]float64, x []float64) {
	whole := len(rows) &^ 3
	dotsByFour(dst[:whole], rows, x)
	for k := whole; k < len(rows); k++ {
		dst[k] = Dot(x, rows[k])
	}
}

func dotGo(a, b []float64) float64 { return floats.Dot(a, b[:len(a)]) }

func addScaledGo(dst []float64, alpha float64, x []float64) {
	floats.AddScaled(dst, alpha, x[:len(dst)])
}

func dotsGo(dst []float64, rows [][]float64, x []float64) {
	for k := range dst {
		dst[k] = dotGo(x, rows[k])
	}
}

func addProductsGo(dst []float64, alpha float64, x, y []float64) {
	for k := range dst {
		dst[k] += alpha * x[k] * y[k]
	}
}

func multiplyGo(dst, x, y []float64) { floats.MulTo(dst, x[:len(dst)], y[:len(dst)]) }

func weightedSquaresGo(x, weights []float64) (sum float64) {
	for k, entry := range x {
		sum += weights[k] * entry * entry
	}
	return sum
}

func addMisfitsGo(dst []float64, alpha float64, x, y, weights []float64) {
	for k := range dst {
		dst[k] += alpha * weights[k] * (x[k] - y[k])
	}
}
