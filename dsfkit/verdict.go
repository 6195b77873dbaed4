package dsfkit

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/dsfkit/dsf/internal/engines/reconstruct"
	"github.com/dsfkit/dsf/internal/support/estimate"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/numeric"
	"github.com/dsfkit/dsf/internal/support/option"
	"github.com/dsfkit/dsf/internal/words"
)

// Verdict is what the default method learnt of the data. [Result.Summary] words it.
type Verdict struct {
	// Noise is the kind that suits the data, and FeedbackShare the share of the
	// noise's variance that is feedback noise.
	Noise         NoiseKind `json:"noise"`
	FeedbackShare float64   `json:"feedback_share"`
	// Deviations holds each node's noise: the standard deviation of one response in
	// one replicate, at the first frequency. NoiseLevel is their median, as a share
	// of each node's largest response.
	Deviations []float64 `json:"deviations"`
	NoiseLevel float64   `json:"noise_level"`
	// Nonlinearity is the share by which the effects that links pass on depart from proportion.
	Nonlinearity float64 `json:"nonlinearity"`
	// Misfit is the variance of the mean responses about the fitted ones, over what
	// the scatter of the replicates predicts. It is near 1 for a good fit, and 0
	// without replicates.
	Misfit float64 `json:"misfit"`
	// FalseLinks and MissedLinks are the numbers of each to expect in the selected network.
	FalseLinks  float64 `json:"false_links"`
	MissedLinks float64 `json:"missed_links"`
	// Doubtful lists the links with a probability between 0.1 and 0.9, most doubtful first.
	Doubtful []Link `json:"doubtful,omitempty"`
	// Repeat is the node whose perturbation says most about those links. It is
	// empty if none is in doubt.
	Repeat string `json:"repeat,omitempty"`
	// Fitted is G without noise, [node][perturbed node], and FittedError its standard
	// deviation. Both are of the real part at the first frequency.
	Fitted      [][]float64 `json:"fitted"`
	FittedError [][]float64 `json:"fitted_error"`
}

func newVerdict(o *reconstruct.Outcome) *Verdict {
	p, doubts := o.Posterior, o.Doubts()
	return &Verdict{
		Noise: NoiseKind(words.NoiseKind(p.Feedback)), FeedbackShare: p.Feedback, Deviations: p.Noise,
		NoiseLevel:   estimate.Median(p.RelativeNoise),
		Nonlinearity: p.Nonlinearity, Misfit: p.Misfit, FalseLinks: doubts.FalseLinks, MissedLinks: doubts.MissedLinks,
		Doubtful: newLinks(doubts.Doubtful), Repeat: doubts.Repeat, Fitted: p.Fitted, FittedError: p.FittedError,
	}
}

func (v *Verdict) plain(stated NoiseKind) *words.Verdict {
	if v == nil {
		return nil
	}
	return &words.Verdict{
		Doubts: reconstruct.Doubts{FalseLinks: v.FalseLinks, MissedLinks: v.MissedLinks, Doubtful: plainLinks(v.Doubtful), Repeat: v.Repeat},
		Noise:  string(v.Noise), StatedNoise: string(stated), NoiseLevel: v.NoiseLevel, Nonlinearity: v.Nonlinearity, Misfit: v.Misfit,
	}
}

func (v *Verdict) suits(nodes int) bool {
	return len(v.Deviations) == nodes &&
		cmp.Or(numeric.CheckShape(v.Fitted, nodes, nodes), numeric.CheckShape(v.FittedError, nodes, nodes)) == nil
}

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
