package predict

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/dsfkit/dsf/internal/experiment"
)

// Sum predicts from a fit to the paper's design, in which responses add up; see dsfkit.Verdict.
type Sum struct {
	Fitted, FittedError [][]float64
	Deviations          []float64
	FeedbackShare       float64
	Saturation          Saturation
}

// Predict takes each dose to be on the node of its number.
func (p Sum) Predict(doses []experiment.Dose) (o Outcome) {
	input := dense(doses, len(p.Fitted))
	means, usual := make([]float64, len(input)), 0.0
	for i, row := range p.Fitted {
		means[i] = floats.Dot(row, input)
		usual = math.Hypot(usual, floats.Norm(row, 2)/math.Sqrt(float64(len(input))))
	}
	// Feedback noise grows with the responses, and additive noise does not.
	noise := math.Hypot(math.Sqrt(1-p.FeedbackShare), math.Sqrt(p.FeedbackShare)*floats.Norm(means, 2)/usual)
	departures := make([]float64, len(means))
	if len(doses) != 1 || doses[0].Amount != 1 { // beyond what was measured, proportion may fail
		departures = p.Saturation.deviations(p.squaredActivities(input, means))
	}
	for i, mean := range means {
		spread := departures[i]
		for j, dose := range input {
			spread = math.Hypot(spread, dose*p.FittedError[i][j])
		}
		o.add(mean, spread, noise*p.Deviations[i])
	}
	return o
}

// squaredActivities adds up over the new condition and the measured ones that are summed, since each has a departure of its own.
func (p Sum) squaredActivities(input, means []float64) []float64 {
	squares := make([]float64, len(means))
	for i, mean := range means {
		squares[i] = mean * mean
		for j, dose := range input {
			part := dose * p.Fitted[i][j]
			squares[i] += part * part
		}
	}
	return squares
}
