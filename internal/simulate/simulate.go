// Package simulate makes the simulated responses behind the example data and
// the tests.
package simulate

import (
	"math/rand/v2"

	"gonum.org/v1/gonum/mat"
)

// SteadyState returns G(0) of dx/dt = Ax + Bu, where the first p states are
// measured and input j drives state j alone. A must be invertible.
func SteadyState(a mat.Matrix, p int) [][]float64 {
	var inverse mat.Dense
	if err := inverse.Inverse(a); err != nil {
		panic(err)
	}
	inverse.Scale(-1, &inverse)
	return rows(inverse.Slice(0, p, 0, p))
}

// Estimates returns replicates (I + Λ)G, with independent normal entries in Λ.
func Estimates(rng *rand.Rand, g [][]float64, deviation float64, replicates int) [][][]float64 {
	p := len(g)
	truth, noise := mat.NewDense(p, p, nil), mat.NewDense(p, p, nil)
	for i, row := range g {
		truth.SetRow(i, row)
	}
	estimates := make([][][]float64, replicates)
	for k := range estimates {
		noise.Apply(func(_, _ int, _ float64) float64 { return deviation * rng.NormFloat64() }, noise)
		var estimate mat.Dense
		estimate.Mul(noise, truth)
		estimate.Add(&estimate, truth)
		estimates[k] = rows(&estimate)
	}
	return estimates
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
			return SteadyState(a, p), q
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
