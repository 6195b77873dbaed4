package predict

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/dsfkit/dsf/internal/experiment"
)

// Sum predicts from a fit to the paper's design, in which responses add up; see dsfkit.Verdict.
type Sum struct {
	Fitted, FittedError         [][]float64
	Deviations                  []float64
	FeedbackShare, Nonlinearity float64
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
	for i, mean := range means {
		spread := 0.0
		for j, dose := range input {
			spread = math.Hypot(spread, dose*p.FittedError[i][j])
			if dose != 1 || len(doses) > 1 { // beyond what was measured, proportion may fail
				spread = math.Hypot(spread, p.Nonlinearity*dose*p.Fitted[i][j])
			}
		}
		o.add(mean, spread, noise*p.Deviations[i])
	}
	return o
}
