package linalg

import (
	"slices"

	"golang.org/x/sys/cpu"
	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"
)

// vectorised chooses the assembly kernels. Only tests change it.
var vectorised = cpu.X86.HasAVX2 && cpu.X86.HasFMA

// Without it, each kernel jumps to its portable form, in a way that linters cannot see.
var _ = []any{subtractTilesGo, subtractRowsGo, storeTermGo, addCostsGo, indexGo,
	dotRealGo, addScaledRealGo, dotComplexGo, addScaledComplexGo}

//go:noescape
func subtractTiles(c [][]float64, cFrom int, a [][]float64, aFrom, aStep int, strip []float64)

//go:noescape
func subtractRows(dst, strips []float64, stride int, factors []float64)

//go:noescape
func storeTerm(strips []float64, stride int, term []float64, scale float64, diagonal, limits []float64) bool

//go:noescape
func addCosts(costs, x, diagonal []float64, weight float64) float64

//go:noescape
func index(x []float64, value float64) int

//go:noescape
func dotReal(a, b []float64) float64

//go:noescape
func addScaledReal(dst []float64, alpha float64, x []float64)

//go:noescape
func dotComplex(a, b []complex128) complex128

//go:noescape
func addScaledComplex(dst []complex128, alpha complex128, x []complex128)

func indexGo(x []float64, value float64) int    { return slices.Index(x, value) }
func dotRealGo(a, b []float64) float64          { return floats.Dot(a, b) }
func dotComplexGo(a, b []complex128) complex128 { return cmplxs.Dot(a, b) }

func addScaledRealGo(dst []float64, alpha float64, x []float64) { floats.AddScaled(dst, alpha, x) }
func addScaledComplexGo(dst []complex128, alpha complex128, x []complex128) {
	cmplxs.AddScaled(dst, alpha, x)
}
