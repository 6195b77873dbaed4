package linalg

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/numeric"
)

func random[T Scalar](rng *rand.Rand, count, length int) [][]T {
	vectors := NewMatrix[T](count, length)
	for _, vector := range vectors {
		for i := range vector {
			vector[i] = fromReal[T](rng.NormFloat64())
			if z, ok := any(&vector[i]).(*complex128); ok {
				*z += complex(0, rng.NormFloat64())
			}
		}
	}
	return vectors
}

// plainSolve uses gonum on the real problem of twice the size.
func plainSolve[T Scalar](t *testing.T, columns [][]T, target []T, free []int) ([]complex128, float64) {
	t.Helper()
	m, n := len(target), len(free)
	a, b := mat.NewDense(2*m, 2*n, nil), mat.NewVecDense(2*m, nil)
	for i := range m {
		b.SetVec(i, real(numeric.Complex(target[i])))
		b.SetVec(m+i, imag(numeric.Complex(target[i])))
		for k, index := range free {
			z := numeric.Complex(columns[index][i])
			a.Set(i, k, real(z))
			a.Set(i, n+k, -imag(z))
			a.Set(m+i, k, imag(z))
			a.Set(m+i, n+k, real(z))
		}
	}
	var solution, residual mat.VecDense
	if err := solution.SolveVec(a, b); err != nil {
		t.Fatal(err)
	}
	residual.MulVec(a, &solution)
	residual.SubVec(&residual, b)
	x := make([]complex128, n)
	for k := range x {
		x[k] = complex(solution.AtVec(k), solution.AtVec(n+k))
	}
	return x, mat.Dot(&residual, &residual)
}

func TestSolveAgreesWithGonum(t *testing.T) {
	onBothKernels(t, "real", checkSolve[float64])
	onBothKernels(t, "complex", checkSolve[complex128])
}

func checkSolve[T Scalar](t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for _, shape := range [][2]int{{1, 1}, {2, 2}, {3, 9}, {7, 7}, {17, 34}, {37, 75}} {
		columns, targets := random[T](rng, shape[0], shape[1]), random[T](rng, 2, shape[1])
		before := numeric.Clone(slices.Concat(columns, targets))
		f := Factorise(columns, targets)
		if !reflect.DeepEqual(before, slices.Concat(columns, targets)) {
			t.Fatal("Factorise changed its input")
		}
		for size := 1; size <= shape[0]; size++ {
			free := slices.Sorted(slices.Values(rng.Perm(shape[0])[:size]))
			x, residual := f.Solve(1, free)
			wantX, wantResidual := plainSolve(t, columns, targets[1], free)
			if math.Abs(residual-wantResidual) > 1e-11 {
				t.Errorf("%v %v: residual %g, want %g", shape, free, residual, wantResidual)
			}
			for k, index := range free {
				if got := x[k] / complex(f.Scale(index), 0); cmplx.Abs(got-wantX[k]) > 1e-10 {
					t.Errorf("%v %v: x[%d] = %g, want %g", shape, free, index, got, wantX[k])
				}
			}
		}
	}
}

func TestDependenceNamesTheColumns(t *testing.T) {
	for _, gap := range []float64{0, 1e-5} {
		columns := random[float64](rand.New(rand.NewPCG(3, 3)), 6, 12)
		for i := range columns[4] {
			columns[4][i] = 1e9 * (columns[0][i] - 2*columns[3][i] + gap*columns[4][i])
		}
		d := Factorise(columns, nil).Dependence()
		if d.Singular() != (gap == 0) || d.Gap > gap+1e-14 || !slices.Equal(d.Columns, []int{0, 3, 4}) {
			t.Errorf("gap %g: got %+v", gap, d)
		}
	}
	if d := Factorise([][]float64{{1, 2}, {0, 0}}, nil).Dependence(); !d.Singular() || !slices.Equal(d.Columns, []int{1}) {
		t.Errorf("zero column: got %+v", d)
	}
}

func TestProductAgreesWithGonum(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	random := func(rows, columns int) [][]float64 {
		return list.MapRows(NewMatrix[float64](rows, columns), func(float64) float64 { return rng.NormFloat64() })
	}
	for range 40 {
		rows, inner, columns := 1+rng.IntN(3*batchSize), 1+rng.IntN(3*batchSize), 1+rng.IntN(3*batchSize)
		a, b := random(rows, inner), random(inner, columns)
		var want mat.Dense
		if want.Mul(numeric.Dense(a), numeric.Dense(b)); !mat.EqualApprox(numeric.Dense(Product(a, b)), &want, 1e-12) {
			t.Errorf("the product of %d×%d and %d×%d differs", rows, inner, inner, columns)
		}
	}
}
