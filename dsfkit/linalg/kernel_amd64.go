package linalg

import (
	"slices"

	"golang.org/x/sys/cpu"
	"gonum.org/v1/gonum/cmplxs"
)

// hasAVX512 lets subtractTiles use the wider registers. Only tests change it.
var hasAVX512 = cpu.X86.HasAVX512F

// Unless vector.Vectorised, each kernel jumps to its portable form, in a way that linters cannot see.
var _ = []any{subtractTilesGo, subtractRowsGo, storeTermGo, addCostsGo, gatherRowGo, indexGo, dotComplexGo, addScaledComplexGo}

//go:noescape
func subtractTiles(c [][]float64, cFrom int, a [][]float64, aFrom, aStep int, strip []float64)

//go:noescape
func subtractRows(dst, strips []float64, stride int, factors []float64)

//go:noescape
func storeTerm(strips []float64, stride int, term []float64, scale float64, diagonal, limits []float64) bool

//go:noescape
func addCosts(costs, x, diagonal []float64, weight float64) float64

//go:noescape
func gatherRow(dst, cells []float64, starts []int, offset int)

//go:noescape
func index(x []float64, value float64) int

//go:noescape
func dotComplex(a, b []complex128) complex128

//go:noescape
func addScaledComplex(dst []complex128, alpha complex128, x []complex128)

func indexGo(x []float64, value float64) int    { return slices.Index(x, value) }
func dotComplexGo(a, b []complex128) complex128 { return cmplxs.Dot(a, b) }

func addScaledComplexGo(dst []complex128, alpha complex128, x []complex128) {
	cmplxs.AddScaled(dst, alpha, x)
}
