package simulate

import (
	"math"
	"math/cmplx"
	"math/rand/v2"

	"github.com/dsfkit/dsf/dsfkit/linalg"
	"github.com/dsfkit/dsf/dsfkit/lti"
)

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
			switch response := any(response).(type) {
			case float64:
				largest = max(largest, math.Abs(response))
			case complex128:
				largest = max(largest, cmplx.Abs(response))
			}
		}
	}
	return largest
}

// Record returns one noisy replicate of step responses, indexed [time][node][input].
// Λ is the same at all times.
func Record(rng *rand.Rand, exact [][][]float64, noise Noise) [][][]float64 {
	p := len(exact[0])
	leaky := Estimates(rng, lti.DirectInputs(p, p), noise.Feedback, 1)[0]
	recorded := make([][][]float64, len(exact))
	for t, responses := range exact {
		recorded[t] = linalg.Product(leaky, responses)
	}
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
