package linalg

import (
	"golang.org/x/sys/cpu"
	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"
)

// vectorised chooses the assembly kernels. Only tests change it.
var vectorised = cpu.X86.HasAVX2 && cpu.X86.HasFMA

//go:noescape
func subtractTilesAVX2(c [][]float64, cFrom int, a [][]float64, aFrom, aStep int, strip []float64)

func subtractTiles(c [][]float64, cFrom int, a [][]float64, aFrom, aStep int, strip []float64) {
	if vectorised {
		subtractTilesAVX2(c, cFrom, a, aFrom, aStep, strip)
		return
	}
	subtractTilesGo(c, cFrom, a, aFrom, aStep, strip)
}

//go:noescape
func subtractRowsAVX2(dst, strips []float64, stride int, factors []float64)

func subtractRows(dst, strips []float64, stride int, factors []float64) {
	if vectorised {
		subtractRowsAVX2(dst, strips, stride, factors)
		return
	}
	subtractRowsGo(dst, strips, stride, factors)
}

//go:noescape
func storeTermAVX2(strips []float64, stride int, term []float64, scale float64, diagonal, limits []float64) bool

func storeTerm(strips []float64, stride int, term []float64, scale float64, diagonal, limits []float64) bool {
	if vectorised {
		return storeTermAVX2(strips, stride, term, scale, diagonal, limits)
	}
	return storeTermGo(strips, stride, term, scale, diagonal, limits)
}

//go:noescape
func addCostsAVX2(costs, x, diagonal []float64, weight float64) float64

func addCosts(costs, x, diagonal []float64, weight float64) float64 {
	if vectorised {
		return addCostsAVX2(costs, x, diagonal, weight)
	}
	return addCostsGo(costs, x, diagonal, weight)
}

//go:noescape
func indexAVX2(x []float64, value float64) int

func index(x []float64, value float64) int {
	if vectorised {
		return indexAVX2(x, value)
	}
	return indexGo(x, value)
}

//go:noescape
func dotRealAVX2(a, b []float64) float64

func dotReal(a, b []float64) float64 {
	if vectorised {
		return dotRealAVX2(a, b)
	}
	return floats.Dot(a, b)
}

//go:noescape
func addScaledRealAVX2(dst []float64, alpha float64, x []float64)

func addScaledReal(dst []float64, alpha float64, x []float64) {
	if vectorised {
		addScaledRealAVX2(dst, alpha, x)
		return
	}
	floats.AddScaled(dst, alpha, x)
}

//go:noescape
func dotComplexAVX2(a, b []complex128) complex128

func dotComplex(a, b []complex128) complex128 {
	if vectorised {
		return dotComplexAVX2(a, b)
	}
	return cmplxs.Dot(a, b)
}

//go:noescape
func addScaledComplexAVX2(dst []complex128, alpha complex128, x []complex128)

func addScaledComplex(dst []complex128, alpha complex128, x []complex128) {
	if vectorised {
		addScaledComplexAVX2(dst, alpha, x)
		return
	}
	cmplxs.AddScaled(dst, alpha, x)
}
