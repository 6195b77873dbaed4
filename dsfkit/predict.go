package dsfkit

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/dsfkit/dsf/internal/support/phrase"
)

// Doses says which nodes to perturb together, and how hard. A dose of 1 is the
// perturbation in the data, 0.5 half of it, and −1 its opposite.
type Doses map[string]float64

// Prediction is the responses to expect from an experiment.
type Prediction struct {
	Doses Doses    `json:"doses"`
	Nodes []string `json:"nodes"`
	// Responses holds each node's response with the 95% interval of its true value.
	Responses []Estimate `json:"responses"`
	// Readings is the same with the wider interval of one noisy measurement.
	Readings []Estimate `json:"readings"`
}

// Predict returns the responses to perturbations of any strength, alone or
// combined, on the scale of the data's transform. It averages over the networks
// that the default method weighed, and assumes that responses add up.
func (r *Result) Predict(doses Doses) (*Prediction, error) {
	if err := r.check(); err != nil {
		return nil, err
	}
	input, err := r.inputFor(doses)
	if err != nil {
		return nil, err
	}
	v, p := r.Verdict, len(r.Nodes)
	responses, usual := make([]float64, p), 0.0
	for i, row := range v.Fitted {
		responses[i], usual = floats.Dot(row, input), math.Hypot(usual, floats.Norm(row, 2)/math.Sqrt(float64(p)))
	}
	// Feedback noise grows with the responses, and additive noise does not.
	noise := math.Hypot(math.Sqrt(1-v.FeedbackShare), math.Sqrt(v.FeedbackShare)*floats.Norm(responses, 2)/usual)
	prediction := &Prediction{Doses: maps.Clone(doses), Nodes: slices.Clone(r.Nodes)}
	for i, response := range responses {
		spread := 0.0
		for j, dose := range input {
			spread = math.Hypot(spread, dose*v.FittedError[i][j])
			if dose != 1 || len(doses) > 1 { // beyond what was measured, proportion may fail
				spread = math.Hypot(spread, v.Nonlinearity*dose*v.Fitted[i][j])
			}
		}
		prediction.Responses = append(prediction.Responses, normalEstimate(response, spread))
		prediction.Readings = append(prediction.Readings, normalEstimate(response, math.Hypot(spread, noise*v.Deviations[i])))
	}
	return prediction, nil
}

func normalEstimate(mean, deviation float64) Estimate {
	const z95 = 1.959964
	return Estimate{mean, mean - z95*deviation, mean + z95*deviation}
}

// inputFor puts the doses in the order of the nodes.
func (r *Result) inputFor(doses Doses) ([]float64, error) {
	switch d := r.Data; {
	case r.Verdict == nil:
		return nil, fmt.Errorf("%w: only the default method predicts, since M0, M1 and M2 give no intervals; leave out the method", ErrOption)
	case d.Damping > 0 || len(d.Omega) > 0 && d.Omega[0] > 0:
		return nil, d.blame(fmt.Errorf("predictions are of steady states, which these data lack; include ω = 0, or for time courses use %s", phrase.Option("final-values", "FinalValues")))
	case len(doses) == 0:
		return nil, errors.New("there is nothing to predict; give at least one node with its dose")
	}
	input := make([]float64, len(r.Nodes))
	for _, node := range slices.Sorted(maps.Keys(doses)) {
		j := slices.Index(r.Nodes, node)
		if j < 0 {
			return nil, r.Data.blame(fmt.Errorf("%q is not a node, so its perturbation cannot be predicted; choose from %s", node, phrase.List(r.Nodes)))
		}
		if input[j] = doses[node]; !isFinite(input[j]) || math.Abs(input[j]) > 1e6 {
			return nil, fmt.Errorf("%w: the dose of %s is %g; give a multiple of the perturbation in the data, such as 1 or 0.5", ErrOption, node, input[j])
		}
	}
	return input, nil
}

// Table lays the prediction out, with the perturbed nodes marked.
func (p *Prediction) Table() Table {
	if p == nil {
		return Table{Title: "No prediction"}
	}
	var doses []string
	for _, node := range slices.Sorted(maps.Keys(p.Doses)) {
		doses = append(doses, node+" × "+number(p.Doses[node]))
	}
	t := Table{Title: "Predicted responses to " + strings.Join(doses, " with "), Header: []string{"node", "response", "95% interval", "95% interval of one reading"}}
	for i, node := range p.Nodes[:min(len(p.Nodes), len(p.Responses), len(p.Readings))] {
		if _, perturbed := p.Doses[node]; perturbed {
			t.Marked = append(t.Marked, i)
		}
		t.Rows = append(t.Rows, []string{node, number(p.Responses[i].Value), interval(p.Responses[i].Low, p.Responses[i].High), interval(p.Readings[i].Low, p.Readings[i].High)})
	}
	return t
}

// String returns the table.
func (p *Prediction) String() string { return p.Table().String() }
