package dsfkit

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/dsfkit/dsf/internal/engines/predict"
	"github.com/dsfkit/dsf/internal/responses"
	"github.com/dsfkit/dsf/internal/support/estimate"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/option"
	"github.com/dsfkit/dsf/internal/support/phrase"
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
// perturbation in the data, 0.5 half of it, and −1 its opposite. With a [Design]
// the names are those of its perturbations, and the doses are in its units.
type Doses map[string]float64

// Prediction is the responses to expect from an experiment.
type Prediction struct {
	Doses Doses    `json:"doses"`
	Nodes []string `json:"nodes"`
	// Responses holds each node's response with the 95% interval of its true value.
	Responses []Estimate `json:"responses"`
	// Readings is the same with the wider interval of one noisy measurement.
	Readings []Estimate `json:"readings"`
	// InCycles is that of the [Data], and Warnings are those of the result.
	InCycles bool     `json:"in_cycles,omitempty"`
	Warnings []string `json:"warnings,omitempty"`
}

// Predict returns the responses to perturbations of any strength, alone or
// combined, on the scale of the data's transform. It averages over the networks
// that the default method weighed. Pushes add up, and knockouts and blocks change the network.
func (r *Result) Predict(doses Doses) (*Prediction, error) {
	g, predictor, err := r.predictor()
	if err == nil && len(doses) == 0 {
		err = errors.New("there is nothing to predict; give at least one node with its dose")
	}
	if err != nil {
		return nil, err
	}
	expected, readings, err := predictWith(predictor, g, doses)
	return orNil(&Prediction{maps.Clone(doses), slices.Clone(r.Nodes), expected, readings, g.InCycles, list.Copy(r.Warnings)}, err)
}

func (r *Result) predictor() (*responses.G, predict.Predictor, error) {
	if err := r.check(); err != nil {
		return nil, nil, err
	}
	v := r.Verdict
	if v == nil {
		return nil, nil, option.Errorf("only the default method predicts, since M0, M1 and M2 give no intervals; leave out the method")
	}
	if g := r.Data.g(); g.Design == nil {
		sum, err := r.sum(g)
		return g, sum, err
	}
	g, err := r.Data.checked()
	if err != nil {
		return nil, nil, err
	}
	draws, err := predict.Decode(g, v.Ensemble)
	if err != nil {
		return nil, nil, err
	}
	return g, predict.NewEnsemble(g, draws, v.Deviations), nil
}

func predictWith(predictor predict.Predictor, g *responses.G, named Doses) (expected, readings []Estimate, err error) {
	doses, err := predict.Doses(g, named)
	if err != nil {
		return nil, nil, err
	}
	outcome, convert := predictor.Predict(doses), func(e estimate.Interval) Estimate { return Estimate(e) }
	return list.Map(outcome.Responses, convert), list.Map(outcome.Readings, convert), outcome.Check()
}

// Table lays the prediction out, with the perturbed nodes marked.
func (p *Prediction) Table() Table {
	if p == nil {
		return Table{Title: "No prediction"}
	}
	plain := func(e Estimate) estimate.Interval { return estimate.Interval(e) }
	t := words.Prediction(p.Doses, p.Nodes, list.Map(p.Responses, plain), list.Map(p.Readings, plain))
	if p.InCycles {
		t.Note = words.InCycles
	}
	return newTable(t, p.Warnings)
}

// String returns the table.
func (p *Prediction) String() string { return p.Table().String() }

// Predictions is the responses to expect in each of several samples. Its JSON form is what "dsfkit predict --json" prints.
type Predictions struct {
	Format   int               `json:"format"`
	Nodes    []string          `json:"nodes"`
	Samples  []PredictedSample `json:"samples"`
	InCycles bool              `json:"in_cycles,omitempty"`
	Warnings []string          `json:"warnings,omitempty"`
}

// PredictedSample is a [Prediction] for one line of a sample sheet.
type PredictedSample struct {
	Sample    string     `json:"sample"`
	Doses     Doses      `json:"doses,omitempty"`
	Responses []Estimate `json:"responses"`
	Readings  []Estimate `json:"readings"`
}

// PredictSamples is [Result.Predict] for each line of a sample sheet, which needs only the columns
// sample and perturbation. Where it gives no dose, that is the one that the data had most often.
func (r *Result) PredictSamples(file string) (*Predictions, error) {
	g, predictor, err := r.predictor()
	if err != nil {
		return nil, err
	}
	reader, names, usual, context := newReader(LoadOptions{}), predict.Perturbations(g), predict.UsualDoses(g), ""
	if g.Design != nil {
		context = g.Design.Context
	}
	plan, err := reader.Plan(file, names, g.Design == nil, context)
	if err != nil {
		return nil, err
	}
	p := &Predictions{Format: predictionsFormat, Nodes: slices.Clone(r.Nodes), InCycles: g.InCycles}
	p.Warnings = slices.Concat(reader.Warnings, r.Warnings)
	for _, planned := range plan {
		s := PredictedSample{Sample: planned.Name, Doses: Doses{}}
		for _, dose := range planned.Doses {
			if math.IsNaN(dose.Amount) {
				dose.Amount = usual[slices.Index(names, dose.Perturbation)]
			}
			s.Doses[dose.Perturbation] += dose.Amount
		}
		if s.Responses, s.Readings, err = predictWith(predictor, g, s.Doses); err != nil {
			return nil, fmt.Errorf("%s: %v", planned.Place, err) //nolint:errorlint // it is the file that is wrong, and no option
		}
		p.Samples = append(p.Samples, s)
	}
	return p, nil
}

// Tables lays out each sample's prediction.
func (p *Predictions) Tables() []Table {
	if p == nil {
		return nil
	}
	return list.Map(p.Samples, func(s PredictedSample) Table {
		t := (&Prediction{s.Doses, p.Nodes, s.Responses, s.Readings, p.InCycles, p.Warnings}).Table()
		t.Title = s.Sample + ". " + t.Title
		return t
	})
}

// String returns the tables and the warnings.
func (p *Predictions) String() string {
	if p == nil {
		return "No predictions."
	}
	return paragraphs(phrase.Count(len(p.Samples), "sample")+" predicted, on the scale of the data's responses.", p.Tables(), p.Warnings)
}

func (r *Result) sum(g *responses.G) (sum predict.Sum, err error) {
	if err := predict.CheckSteady(g); err != nil {
		return sum, err
	}
	v := r.Verdict
	share := v.Nonlinearity
	if v.Errors != nil {
		share = v.Errors.Saturation
	}
	sum = predict.Sum{Fitted: v.Fitted, FittedError: v.FittedError, Deviations: v.Deviations, FeedbackShare: v.FeedbackShare}
	sum.Saturation, err = predict.NewSaturation(share, g, r.Network.plain())
	return sum, err
}
