package vector

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// guarded returns random numbers with NaN either side, so that a stray read spoils the result and a stray write shows.
func guarded(rng *rand.Rand, length int) (x, whole []float64) {
	const guard = 8
	whole = slices.Repeat([]float64{math.NaN()}, length+2*guard)
	x = whole[guard : guard+length]
	for k := range x {
		x[k] = rng.NormFloat64()
	}
	return x, whole
}

func TestKernelsAgreeWithPlainLoopsAndStayInBounds(t *testing.T) {
	defer func(before bool) { Vectorised = before }(Vectorised)
	rng := rand.New(rand.NewPCG(1, 1))
	for _, Vectorised = range []bool{Vectorised, false} {
		for length := range 41 {
			checkEntrywise(t, rng, length)
			for count := range 10 {
				checkDots(t, rng, length, count)
			}
		}
	}
}

func check(t *testing.T, name string, got, whole, want []float64) {
	t.Helper()
	if !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) < 1e-12 }) {
		t.Errorf("%s, vectorised %t: got %v, want %v", name, Vectorised, got, want)
	}
	if len(slices.DeleteFunc(slices.Clone(whole), math.IsNaN)) != len(got) {
		t.Errorf("%s, vectorised %t: a guard was written", name, Vectorised)
	}
}

func checkEntrywise(t *testing.T, rng *rand.Rand, length int) {
	dst, whole := guarded(rng, length)
	x, _ := guarded(rng, length)
	y, _ := guarded(rng, length)
	sums, products := make([]float64, length), make([]float64, length)
	for k := range dst {
		sums[k], products[k] = dst[k]-0.3*x[k]+0.7*x[k]*y[k], x[k]*y[k]
	}
	AddScaled(dst, -0.3, x)
	AddProducts(dst, 0.7, x, y)
	check(t, "AddScaled and AddProducts", dst, whole, sums)
	Multiply(dst, x, y)
	check(t, "Multiply", dst, whole, products)
	weights, _ := guarded(rng, length)
	var squares float64
	for k := range dst {
		products[k] += 0.4 * weights[k] * (x[k] - y[k])
		squares += weights[k] * x[k] * x[k]
	}
	AddMisfits(dst, 0.4, x, y, weights)
	check(t, "AddMisfits", dst, whole, products)
	got := []float64{WeightedSquares(x, weights)}
	check(t, "WeightedSquares", got, got, []float64{squares})
}

func checkDots(t *testing.T, rng *rand.Rand, length, count int) {
	dst, whole := guarded(rng, count)
	x, _ := guarded(rng, length)
	rows, want := make([][]float64, count), make([]float64, count)
	for r := range rows {
		rows[r], _ = guarded(rng, length)
		for k := range x {
			want[r] += rows[r][k] * x[k]
		}
	}
	Dots(dst, rows, x)
	check(t, "Dots", dst, whole, want)
}
