// Package signals estimates G(s) from records of any inputs. It regresses each node on the inputs as passed through a series of
// orthonormal filters, beside each run's level, drift and free response. That needs neither even sampling nor periodic inputs.
package signals

import (
	"math"

	"github.com/dsfkit/dsf/internal/support/list"
)

// basis is the rates of the filters of Takenaka and Malmquist: the k-th is √(2r)/(s + r) after the all-pass of each earlier one.
type basis []float64

// newBasis gathers rates round a centre, within a range.
func newBasis(centre, slowest, fastest float64, size int) basis {
	cycle := []float64{1, 1.0 / 3, 3, 1, 0.1, 1, 10, 1}
	return list.Map(list.Range(size), func(k int) float64 { return min(max(centre*cycle[k%len(cycle)], slowest), fastest) })
}

// at returns each filter's transfer function.
func (b basis) at(s complex128) (values []complex128) {
	passed := complex(1, 0)
	for _, rate := range b {
		r := complex(rate, 0)
		values, passed = append(values, passed*complex(math.Sqrt(2*rate), 0)/(s+r)), passed*(s-r)/(s+r)
	}
	return values
}

// advance moves the states on by a time, with the input held.
func (b basis) advance(states []float64, input, time, fastest float64) {
	const mostSteps = 2000 // after which all has settled, as far as it matters
	steps := min(math.Ceil(2*time*fastest), mostSteps)
	half := min(time/steps, 1/fastest) / 2
	for range int(steps) {
		before, after := input, input
		for k, rate := range b { // by the trapezoid rule, which is stable and keeps each all-pass one
			gain, old := math.Sqrt(2*rate), states[k]
			states[k] = (old*(1-half*rate) + half*gain*(before+after)) / (1 + half*rate)
			before, after = before-gain*old, after-gain*states[k]
		}
	}
}
