package reconstruct

import (
	"errors"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/dsfkit/dsf/internal/responses"
	"github.com/dsfkit/dsf/internal/support/estimate"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/option"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

// Predictor is the part of a dsfkit.Verdict that predictions rest on.
type Predictor struct {
	Fitted, FittedError         [][]float64
	Deviations                  []float64
	FeedbackShare, Nonlinearity float64
}

// Predict returns each node's response to doses, with the interval of its true value and that of one reading.
func (p Predictor) Predict(g *responses.G, doses map[string]float64) (expected, readings []estimate.Interval, err error) {
	input, err := inputOf(g, doses)
	if err != nil {
		return nil, nil, err
	}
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
		expected = append(expected, normalInterval(mean, spread))
		readings = append(readings, normalInterval(mean, math.Hypot(spread, noise*p.Deviations[i])))
	}
	return expected, readings, nil
}

func normalInterval(mean, deviation float64) estimate.Interval {
	const z95 = 1.959964
	return estimate.NewInterval(mean, mean-z95*deviation, mean+z95*deviation)
}

// inputOf puts the doses in the order of the nodes.
func inputOf(g *responses.G, doses map[string]float64) ([]float64, error) {
	if g.Damping > 0 || len(g.Omega) > 0 && g.Omega[0] > 0 {
		return nil, g.Errorf("predictions are of steady states, which these data lack; include ω = 0, or for time courses use %s",
			phrase.Option("final-values", "FinalValues"))
	}
	if len(doses) == 0 {
		return nil, errors.New("there is nothing to predict; give at least one node with its dose")
	}
	for _, node := range slices.Sorted(maps.Keys(doses)) {
		if !slices.Contains(g.Nodes, node) {
			return nil, g.Errorf("%q is not a node, so its perturbation cannot be predicted; choose from %s", node, phrase.List(g.Nodes))
		}
		if !(math.Abs(doses[node]) <= 1e6) {
			return nil, option.Errorf("the dose of %s is %g; give a multiple of the perturbation in the data, such as 1 or 0.5", node, doses[node])
		}
	}
	return list.Map(g.Nodes, func(node string) float64 { return doses[node] }), nil
}
