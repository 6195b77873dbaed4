package sampler

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/numeric"
)

// A control is a reading like any other, and may be bad. The variance is in units of the noise.
const badControlShare, badControlVariance = 0.01, 30 * 30

// drawBadControls has the effects integrated out, and returns the evidence of the others.
func (l *layer) drawBadControls(rng *rand.Rand, s *shift, effects []evidence) (ordinary []evidence) {
	if s.isBad == nil {
		return effects
	}
	for k, e := range effects {
		s.isBad[k] = l.drawIsWild(rng, e, badControlShare, badControlVariance, s.size*s.size)
		if !s.isBad[k] {
			ordinary = append(ordinary, e)
		}
	}
	return ordinary
}

// guessBadControl starts from an error in one source's control, if that makes the full network far sparser. Links would otherwise
// take it up, and not let go. Among many nodes, guessShifts finds it more cheaply.
func (l *layer) guessBadControl() (found bool) {
	const mostNodes, leastGain = 30, 8 // in nats
	control, pushes := &l.shifts[controlShift], l.home[:l.sources]
	if control.isBad == nil || l.sources < 2 || l.sources > mostNodes || slices.Contains(pushes, -1) {
		return false
	}
	var inverse mat.Dense
	if inverse.Inverse(numeric.Dense(list.Submatrix(l.process, list.Range(l.sources), pushes))) != nil {
		return false
	}
	node, offset, gain := sparsestOffset(numeric.Rows(&inverse), min(l.variances[0], l.quietWeights))
	if gain < leastGain {
		return false
	}
	control.values[node] = complex(offset, 0)
	l.correct()
	l.startFromData()
	return true
}

// sparsestOffset takes G⁻¹, and tries each offset in a row of G that would remove a link into that row's node. By Sherman and Morrison's
// formula, it adds to G⁻¹ a multiple of the node's column times the sum of the rows.
func sparsestOffset(inverse [][]float64, variance float64) (node int, offset, gain float64) {
	sums, row := make([]float64, len(inverse)), make([]float64, len(inverse))
	for _, before := range inverse {
		floats.Add(sums, before)
	}
	// This is small if most weights are within the noise.
	logSize := func(i int, multiple float64) (sum float64) {
		for to, before := range inverse {
			floats.AddScaledTo(row, before, multiple*before[i], sums)
			for _, x := range row {
				sum += math.Log(x*x/(row[to]*row[to])+variance) / 2
			}
		}
		return sum
	}
	unchanged := logSize(0, 0)
	for i, own := range inverse {
		for j := range own {
			multiple := -own[j] / (own[i] * sums[j])
			if gained := unchanged - logSize(i, multiple); j != i && gained > gain && numeric.IsFinite(gained) {
				node, offset, gain = i, multiple/(1+multiple*sums[i]), gained
			}
		}
	}
	return node, offset, gain
}
