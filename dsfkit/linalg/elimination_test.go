package linalg

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// nearlyDependent has two pairs of columns a gap apart, so its condition number is about 1/gap.
func nearlyDependent[T Scalar](rng *rand.Rand, n int, gap float64) (columns [][]T, target []T) {
	columns = random[T](rng, n, 2*n)
	for _, pair := range [][2]int{{1, n / 2}, {n - 1, 0}} {
		for i, entry := range columns[pair[1]] {
			columns[pair[0]][i] = entry + fromReal[T](gap)*columns[pair[0]][i]
		}
	}
	return columns, random[T](rng, 1, 2*n)[0]
}

func counting(n int) []int {
	all := make([]int, n)
	for k := range all {
		all[k] = k
	}
	return all
}

func TestEliminationAgreesWithFreshSolves(t *testing.T) {
	onBothKernels(t, "real", checkElimination[float64])
	onBothKernels(t, "complex", checkElimination[complex128])
}

// Downdates alone would lose every digit at a gap of 1e-8.
func checkElimination[T Scalar](t *testing.T) {
	const n = 15
	rng := rand.New(rand.NewPCG(2, 2))
	for _, gap := range []float64{1, 1e-2, 1e-4, 1e-6, 1e-8} {
		columns, target := nearlyDependent[T](rng, n, gap)
		f := Factorise(columns, [][]T{target})
		e := NewElimination([]*Factorisation[T]{f}, []float64{1}, n)
		e.Start(0, nil, counting(n))
		order, total := rng.Perm(n), f.Residual(0)
		for k := range n - 1 {
			e.Drop(order[n-1], order[k:n-1]) // a detour that must leave no trace
			e.Undo()
			total += e.Costs([]float64{0}, order[k:k+1])[0]
			e.Drop(order[k], order[k+1:])
			_, want := plainSolve(t, columns, target, order[k+1:])
			if math.Abs(total-want) > want*(1e-10+1e-14/gap) {
				t.Errorf("gap %g, %d dropped: residual %.15g, want %.15g", gap, k+1, total, want)
			}
		}
	}
}

func TestSweepAgreesWithThePlainElimination(t *testing.T) {
	onBothKernels(t, "real", checkSweep[float64])
	onBothKernels(t, "complex", checkSweep[complex128])
}

// The sizes lie either side of a tile, a strip and a panel.
func checkSweep[T Scalar](t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 4))
	for _, n := range []int{4, 5, 11, 12, 13, 17, 31, 33, 37, 49, 65, 71} {
		for _, gap := range []float64{1, 1e-4, 1e-8} {
			columns, target := nearlyDependent[T](rng, n, gap)
			sources, open := []*Factorisation[T]{Factorise(columns, [][]T{target})}, counting(n)[1:]
			fast, plain := NewSweep(sources, []float64{1}), NewElimination(sources, []float64{1}, n)
			total, tolerance := sources[0].Residual(0)+fast.Start(0, nil, open), 1e-10+1e-14/gap
			plain.Start(0, nil, counting(n))
			for len(open) > 0 {
				entry, costs := fast.Cheapest(), plain.Costs(make([]float64, n), open)
				cost := fast.Drop(entry)
				if total += cost; math.Abs(cost-costs[slices.Index(open, entry)]) > tolerance*total || cost > slices.Min(costs)+tolerance*total {
					t.Fatalf("%d columns, gap %g: dropped %d for %g, and %v cost %v", n, gap, entry, cost, open, costs)
				}
				open = slices.DeleteFunc(open, func(k int) bool { return k == entry })
				if plain.Drop(entry, open); len(open)%16 != 0 {
					continue
				}
				if _, want := plainSolve(t, columns, target, append([]int{0}, open...)); math.Abs(total-want) > want*tolerance {
					t.Errorf("%d columns, gap %g, %d left: residual %.15g, want %.15g", n, gap, len(open), total, want)
				}
			}
		}
	}
}
