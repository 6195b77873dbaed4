package linalg

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"
	"unsafe"

	"gonum.org/v1/gonum/floats"

	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/vector"
)

// onBothKernels runs a test with the kernels that this processor gets, and with the portable ones.
func onBothKernels(t *testing.T, name string, test func(*testing.T)) {
	t.Run(name, test)
	defer func(before bool) { vector.Vectorised = before }(vector.Vectorised)
	vector.Vectorised = false
	t.Run(name+"-portable", test)
}

// arena hands out random vectors with NaN either side, so that a stray read
// spoils the result and a stray write shows in cells.
type arena struct {
	rng   *rand.Rand
	cells []float64
}

func (a *arena) vector(length int) []float64 {
	guard := slices.Repeat([]float64{math.NaN()}, 16+2*a.rng.IntN(2))
	a.cells = append(a.cells, guard...)
	start := len(a.cells)
	for range length {
		a.cells = append(a.cells, 1+a.rng.Float64())
	}
	a.cells = append(a.cells, guard...)
	return a.cells[start : start+length : start+length]
}

func (a *arena) rows(count, length int) (rows [][]float64) {
	for range count {
		rows = append(rows, a.vector(length))
	}
	return rows
}

var kernelCalls = map[string]func(a *arena, n, strips int) float64{
	"subtractTiles": func(a *arena, n, strips int) float64 {
		subtractTiles(a.rows(tileRows*strips, stripWidth+3), 3, a.rows(tileRows*strips, 2+(n-1)*strips+1), 2, strips, a.vector(n*stripWidth))
		return 0
	},
	"subtractRows": func(a *arena, n, strips int) float64 {
		subtractRows(a.vector(strips*stripWidth), a.vector(strips*(n-1)*stripWidth), (n-1)*stripWidth, a.vector(n-1))
		return 0
	},
	"storeTerm": func(a *arena, n, strips int) float64 {
		width := strips * stripWidth
		diagonal, limits := a.vector(width), make([]float64, width)
		limits[n%width] = float64(3 * (n % 2))
		if storeTerm(a.vector((strips-1)*n*stripWidth+stripWidth), n*stripWidth, a.vector(width), 0.1, diagonal, limits) {
			return 1
		}
		return 0
	},
	"addCosts": func(a *arena, _, strips int) float64 {
		return addCosts(a.vector(strips*stripWidth), a.vector(strips*stripWidth), a.vector(strips*stripWidth), 0.7)
	},
	"gatherRow": func(a *arena, n, strips int) float64 {
		starts := list.Map(list.Range(strips), func(s int) int { return s*n*stripWidth - stripWidth })
		gatherRow(a.vector(strips*stripWidth), a.vector(strips*n*stripWidth), starts, n*stripWidth)
		return 0
	},
	"index": func(a *arena, n, strips int) float64 {
		x := a.vector(n)
		x[n-1] = x[n*strips/8]
		return float64(100*index(x, x[n-1]) + index(x, 0) + index(x[:n/2], x[n/2]))
	},
	"dotComplex": func(a *arena, n, _ int) float64 {
		return cmplx.Abs(1i + dotComplex(a.complexVector(n-1), a.complexVector(n-1)))
	},
	"addScaledComplex": func(a *arena, n, _ int) float64 {
		addScaledComplex(a.complexVector(n-1), 0.2-0.7i, a.complexVector(n-1))
		return 0
	},
}

// complexVector starts on 16 bytes, as Go's own do and as gonum needs.
func (a *arena) complexVector(length int) []complex128 {
	if len(a.cells)%2 == 1 {
		a.cells = append(a.cells, math.NaN())
	}
	x := a.vector(2*length + 2)
	return unsafe.Slice((*complex128)(unsafe.Pointer(&x[0])), length+1)[1:]
}

// callAtAllSizes returns a kernel's results, and then all the memory round its arguments.
func callAtAllSizes(t *testing.T, name string) (results []float64) {
	a := &arena{rand.New(rand.NewPCG(1, 1)), make([]float64, 0, 1<<21)}
	for n := 1; n <= 41; n++ {
		for strips := 1; strips <= 7; strips++ {
			results = append(results, kernelCalls[name](a, n, strips))
		}
	}
	if slices.ContainsFunc(results, math.IsNaN) || cap(a.cells) != 1<<21 {
		t.Errorf("%s: a guard was read, or the arena outgrown", name)
	}
	return append(results, a.cells...)
}

func TestKernelsAgreeWithTheirPortableFormsAndStayInBounds(t *testing.T) {
	for name := range kernelCalls {
		var runs [][]float64
		onBothKernels(t, name, func(t *testing.T) { runs = append(runs, callAtAllSizes(t, name)) })
		if !floats.EqualFunc(runs[0], runs[1], func(x, y float64) bool { return math.Abs(x-y) < 1e-11 || math.IsNaN(x) && math.IsNaN(y) }) {
			t.Errorf("%s differs from its portable form", name)
		}
	}
}

// A cluster may mix both kinds of processor.
func TestAVX512ChangesNoDigit(t *testing.T) {
	wide := callAtAllSizes(t, "subtractTiles")
	defer func(before bool) { hasAVX512 = before }(hasAVX512)
	hasAVX512 = false
	if !floats.Same(wide, callAtAllSizes(t, "subtractTiles")) {
		t.Error("subtractTiles differs from its AVX2 form")
	}
}
