package lti

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
)

// ErrOverflow reports a response that is too large for floating point.
var ErrOverflow = errors.New("lti: the response overflows")

// Step returns the response of each node to a unit step in each input at time 0,
// indexed [time][node][input]. Times may come in any order, and must be finite.
func (s *System) Step(times []float64) ([][][]float64, error) {
	// With the inputs as constant extra states, one matrix exponential advances all.
	n := len(s.a)
	rates, state := mat.NewDense(n+s.p, n+s.p, nil), mat.NewDense(n+s.p, s.p, nil)
	for i := range n {
		rates.SetRow(i, slices.Concat(s.a[i], s.b[i]))
	}
	for j := range s.p {
		state.Set(n+j, j, 1)
	}
	order := make([]int, len(times))
	for k := range order {
		order[k] = k
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Compare(times[a], times[b]) })

	var advance, scaled mat.Dense
	responses, now, interval := make([][][]float64, len(times)), 0.0, math.NaN()
	for _, k := range order {
		if step := times[k] - now; step > 0 || math.IsNaN(step) {
			if scaled.Scale(step, rates); !(mat.Norm(&scaled, 1) < 1e100) {
				return nil, ErrOverflow
			}
			if !(math.Abs(step-interval) <= 1e-13*step) { // an even grid needs only one
				advance.Exp(&scaled)
				interval = step
			}
			state.Mul(&advance, state)
			now = times[k]
		}
		if !(mat.Norm(state, 1) < 1e300) {
			return nil, ErrOverflow
		}
		for i := range s.p {
			responses[k] = append(responses[k], mat.Row(nil, i, state))
		}
	}
	return responses, nil
}
