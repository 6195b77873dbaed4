// Package simulate makes the simulated responses behind the example data, the
// studies and the tests.
package simulate

import (
	"math"
	"math/cmplx"
	"math/rand/v2"

	"gonum.org/v1/gonum/mat"

	"github.com/dsfkit/dsf/dsfkit/linalg"
	"github.com/dsfkit/dsf/dsfkit/lti"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/numeric"
)

// SteadyState returns G(0) of dx/dt = Ax + Bu, where the first p states are
// measured and input j drives state j alone. A must be invertible.
func SteadyState(a [][]float64, p int) [][]float64 {
	var inverse mat.Dense
	if err := inverse.Inverse(numeric.Dense(a)); err != nil {
		panic(err)
	}
	inverse.Scale(-1, &inverse)
	return numeric.Rows(inverse.Slice(0, p, 0, p))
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
		q = numeric.Rows(a)
		for i := range p {
			a.Set(i, i, -1)
		}
		if mat.Cond(a, 2) < 30*float64(p) {
			return SteadyState(numeric.Rows(a), p), q
		}
	}
}

// MostListedNodes is the largest size at which a study goes through every structure, and does not draw them.
const MostListedNodes = 3

// FamilyFor returns the random systems of a size. Larger networks have weaker links, or few would be stable.
func FamilyFor(nodes int) lti.Family {
	if nodes <= MostListedNodes {
		return lti.Family{MostHidden: 3, MinGain: 0.2, MaxGain: 1}
	}
	return lti.Family{MostHidden: 3, MinGain: 0.2, MaxGain: 0.7}
}

// Noise holds the standard deviations in Ĝ = (I + Λ)G + E.
type Noise struct {
	// Feedback is that of each entry of Λ.
	Feedback float64
	// Additive is that of each entry of E, as a share of the largest response of its row's node.
	Additive float64
}

// Draw returns noisy estimates of G, indexed [frequency][replicate]. The noise is
// independent throughout, and complex where G is.
func Draw[T linalg.Scalar](rng *rand.Rand, g [][][]T, noise Noise, replicates int) [][][][]T {
	estimates := make([][][][]T, len(g))
	for f := range g {
		for range replicates {
			estimates[f] = append(estimates[f], linalg.Transpose(g[f]))
		}
	}
	Redraw(rng, estimates, g, noise)
	return estimates
}

// Redraw is Draw into existing estimates. For real G it allocates nothing.
func Redraw[T linalg.Scalar](rng *rand.Rand, estimates [][][][]T, g [][][]T, noise Noise) {
	for f, replicates := range estimates {
		for _, estimate := range replicates {
			for i, row := range estimate {
				copy(row, g[f][i])
				for l := 0; l < len(row) && noise.Feedback > 0; l++ {
					leak := normal[T](rng, noise.Feedback)
					for j, response := range g[f][l] {
						row[j] += leak * response
					}
				}
				if noise.Additive > 0 {
					deviation := noise.Additive * peak(g, i)
					for j := range row {
						row[j] += normal[T](rng, deviation)
					}
				}
			}
		}
	}
}

func normal[T linalg.Scalar](rng *rand.Rand, deviation float64) (x T) {
	switch x := any(&x).(type) {
	case *float64:
		*x = deviation * rng.NormFloat64()
	case *complex128:
		*x = complex(deviation/math.Sqrt2*rng.NormFloat64(), deviation/math.Sqrt2*rng.NormFloat64())
	}
	return x
}

func peak[T linalg.Scalar](g [][][]T, node int) (largest float64) {
	for _, matrix := range g {
		for _, response := range matrix[node] {
			largest = max(largest, cmplx.Abs(numeric.Complex(response)))
		}
	}
	return largest
}

// Record returns one noisy replicate of step responses, indexed [time][node][input].
func Record(rng *rand.Rand, exact [][][]float64, noise Noise) [][][]float64 {
	p := len(exact[0])
	leaky := Estimates(rng, numeric.Identity[float64](p, p), noise.Feedback, 1)[0]
	recorded := list.Map(exact, func(responses [][]float64) [][]float64 { return linalg.Product(leaky, responses) })
	for i := range p {
		deviation := noise.Additive * peak(exact, i)
		for _, responses := range recorded {
			for j := range p {
				responses[i][j] += deviation * rng.NormFloat64()
			}
		}
	}
	return recorded
}
