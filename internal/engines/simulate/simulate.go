// Package simulate makes the simulated responses behind the example data, the
// studies and the tests.
package simulate

import (
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/mat"
)

// SteadyState returns G(0) of dx/dt = Ax + Bu, where the first p states are
// measured and input j drives state j alone. A must be invertible.
func SteadyState(a [][]float64, p int) [][]float64 {
	var inverse mat.Dense
	if err := inverse.Inverse(mat.NewDense(len(a), len(a), slices.Concat(a...))); err != nil {
		panic(err)
	}
	inverse.Scale(-1, &inverse)
	return rows(inverse.Slice(0, p, 0, p))
}

// Estimates returns replicates (I + Λ)G, with independent normal entries in Λ.
func Estimates(rng *rand.Rand, g [][]float64, deviation float64, replicates int) [][][]float64 {
	return Draw(rng, [][][]float64{g}, Noise{Feedback: deviation}, replicates)[0]
}

// Network returns G(0) of a random network without hidden states, and its
// Q(0), indexed [to][from]. Each link is present with the given probability
// and has a gain of 0.2 to 0.7, of either sign.
func Network(rng *rand.Rand, p int, probability float64) (g, q [][]float64) {
	for {
		a := mat.NewDense(p, p, nil)
		a.Apply(func(to, from int, _ float64) float64 {
			if to == from || rng.Float64() >= probability {
				return 0
			}
			return float64(2*rng.IntN(2)-1) * (0.2 + 0.5*rng.Float64())
		}, a)
		q = rows(a)
		for i := range p {
			a.Set(i, i, -1)
		}
		if mat.Cond(a, 2) < 30*float64(p) {
			return SteadyState(rows(a), p), q
		}
	}
}

func rows(m mat.Matrix) [][]float64 {
	count, _ := m.Dims()
	all := make([][]float64, count)
	for i := range all {
		all[i] = mat.Row(nil, i, m)
	}
	return all
}
