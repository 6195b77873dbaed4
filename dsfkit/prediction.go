package dsfkit

import (
	"fmt"
	"maps"
	"slices"

	"github.com/dsfkit/dsf/internal/engines/reconstruct"
	"github.com/dsfkit/dsf/internal/support/estimate"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/option"
	"github.com/dsfkit/dsf/internal/words"
)

// Estimate is a value with its 95% interval.
type Estimate struct {
	Value float64 `json:"value"`
	Low   float64 `json:"low"`
	High  float64 `json:"high"`
}

// String returns the value with its interval in brackets.
func (e Estimate) String() string { return fmt.Sprintf("%.3g (%.3g to %.3g)", e.Value, e.Low, e.High) }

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
	v := r.Verdict
	if v == nil {
		return nil, option.Errorf("only the default method predicts, since M0, M1 and M2 give no intervals; leave out the method")
	}
	expected, readings, err := reconstruct.Predictor{
		Fitted: v.Fitted, FittedError: v.FittedError, Deviations: v.Deviations, FeedbackShare: v.FeedbackShare, Nonlinearity: v.Nonlinearity,
	}.Predict(r.Data.g(), doses)
	named := func(e estimate.Interval) Estimate { return Estimate(e) }
	return orNil(&Prediction{maps.Clone(doses), slices.Clone(r.Nodes), list.Map(expected, named), list.Map(readings, named)}, err)
}

// Table lays the prediction out, with the perturbed nodes marked.
func (p *Prediction) Table() Table {
	if p == nil {
		return Table{Title: "No prediction"}
	}
	plain := func(e Estimate) estimate.Interval { return estimate.Interval(e) }
	return Table(words.Prediction(p.Doses, p.Nodes, list.Map(p.Responses, plain), list.Map(p.Readings, plain)))
}

// String returns the table.
func (p *Prediction) String() string { return p.Table().String() }
