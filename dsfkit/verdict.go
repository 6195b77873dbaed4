package dsfkit

import (
	"cmp"
	"encoding/json"
	"math"
	"slices"

	"github.com/dsfkit/dsf/internal/engines/reconstruct"
	"github.com/dsfkit/dsf/internal/responses"
	"github.com/dsfkit/dsf/internal/support/estimate"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/numeric"
	"github.com/dsfkit/dsf/internal/words"
)

// Verdict is what the default method learnt of the data. [Result.Summary] words it.
type Verdict struct {
	// Converged says that the chains agreed: ProbabilityError, the largest standard error of any link's
	// probability, fell to 0.05 within the Sweeps that each made. If not, raise [Options.Sweeps].
	// A result that was saved before this was checked has 0 sweeps.
	Converged        bool    `json:"converged"`
	Sweeps           int     `json:"sweeps,omitempty"`
	ProbabilityError float64 `json:"probability_error,omitempty"`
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
	// empty if none is in doubt. With a [Design] it is a condition, as [Data.Columns] names it.
	Repeat string `json:"repeat,omitempty"`
	// Fitted is G without noise, [node][perturbed node], and FittedError its standard
	// deviation. Both are of the real part at the first frequency. With a design their columns are its conditions.
	Fitted      [][]float64 `json:"fitted"`
	FittedError [][]float64 `json:"fitted_error"`
	// Errors is nil in a result that was saved before they were modelled.
	Errors *ErrorSources `json:"errors,omitempty"`
	// Contradicted lists the links of the prior network that the data rule out or give the other sign,
	// and those that it has as absent and the data are sure of.
	Contradicted []Link `json:"contradicted,omitempty"`

	// The rest needs a design. UndecidedSources lists the readouts that nothing perturbs, and whose links out
	// were not weighed. NextExperiment is the node whose perturbation would decide most undecided links, if there are any.
	UndecidedSources []string `json:"undecided_sources,omitempty"`
	NextExperiment   string   `json:"next_experiment,omitempty"`
	// Ensemble is the sample of networks that [Result.Predict] averages over. Its layout is for that alone.
	Ensemble json.RawMessage `json:"ensemble,omitempty"`
}

// MarshalJSON leaves out converged for a result that was saved before it was checked.
func (v Verdict) MarshalJSON() ([]byte, error) {
	type fields Verdict
	checked := struct {
		Converged *bool `json:"converged,omitempty"`
		fields
	}{fields: fields(v)}
	if v.Sweeps > 0 {
		checked.Converged = &v.Converged
	}
	return json.Marshal(checked)
}

// ErrorSources is what moved the readings besides the network. Nodes are in the result's order, and experiments in that of
// [Data.Columns]. All that is by node, experiment or replicate is of the first frequency.
type ErrorSources struct {
	// ExperimentNoise is each experiment's noise over that of the typical one.
	ExperimentNoise []float64 `json:"experiment_noise"`
	// SampleNoise is each sample's noise over its experiment's, and Strengths its dose over that of the experiment's
	// first replicate. Both are [replicate][experiment], with 0 for a sample that is missing.
	SampleNoise [][]float64 `json:"sample_noise"`
	Strengths   [][]float64 `json:"strengths"`
	// SetAside lists the readings that are more likely bad than not, and count for next to nothing.
	SetAside []Cell `json:"set_aside,omitempty"`
	// BadControls lists the nodes whose control is more likely bad than not, so that all their responses are off by one amount.
	BadControls []int `json:"bad_controls,omitempty"`
	// Shared is the error that replicates share, Biological the noise that travels along links, Loading the shift of whole
	// samples, and Batch that of whole replicates. Each is a standard deviation over that of the measurement noise.
	Shared     float64 `json:"shared"`
	Biological float64 `json:"biological"`
	Loading    float64 `json:"loading"`
	Batch      float64 `json:"batch"`
	// Saturation is how far effects may depart from proportion, as a share. Predictions allow for it. It exceeds
	// the verdict's Nonlinearity, which is only what the data clearly show.
	Saturation float64 `json:"saturation"`
	// Factors counts the common responses that all perturbations set off, and Common is the root mean square
	// of what they add to each node. They are part of the verdict's Fitted.
	Factors int       `json:"factors"`
	Common  []float64 `json:"common"`
	// Overshoot is, by node, how many times its reading overstates what its own perturbation does to its activity.
	Overshoot []float64 `json:"overshoot"`
}

func newVerdict(o *reconstruct.Outcome) *Verdict {
	p, doubts := o.Posterior, o.Doubts()
	v := &Verdict{
		Contradicted: newLinks(o.Contradicted),
		Converged:    p.Converged, Sweeps: p.Sweeps, ProbabilityError: p.Error,
		Noise: NoiseKind(words.NoiseKind(p.Feedback)), FeedbackShare: p.Feedback, Deviations: p.Noise,
		NoiseLevel:   estimate.Median(p.RelativeNoise),
		Nonlinearity: p.Nonlinearity, Misfit: p.Misfit, FalseLinks: doubts.FalseLinks, MissedLinks: doubts.MissedLinks,
		Doubtful: newLinks(doubts.Doubtful), Repeat: doubts.Repeat, Fitted: p.Fitted, FittedError: p.FittedError,
		Errors: &ErrorSources{
			ExperimentNoise: p.ExperimentNoise, SampleNoise: p.SampleNoise, Strengths: p.Strengths,
			SetAside: list.Copy(list.Map(p.SetAside, func(c responses.Cell) Cell { return Cell(c) })),
			Shared:   p.Shared, Biological: p.Biological, Loading: p.Loading, Batch: p.Batch, Saturation: p.Saturation,
			Factors: int(math.Round(p.Factors)), Common: p.Common, Overshoot: p.Overshoot, BadControls: p.BadControls,
		},
	}
	if o.Limits != nil {
		v.UndecidedSources, v.Ensemble = list.Pick(o.G.Nodes, o.Limits.Readouts), o.Ensemble
		if o.Limits.Next >= 0 {
			v.NextExperiment = o.G.Nodes[o.Limits.Next]
		}
	}
	return v
}

func (v *Verdict) plain(stated NoiseKind) *words.Verdict {
	if v == nil {
		return nil
	}
	plain := &words.Verdict{
		Doubts: reconstruct.Doubts{FalseLinks: v.FalseLinks, MissedLinks: v.MissedLinks, Doubtful: plainLinks(v.Doubtful), Repeat: v.Repeat},
		Noise:  string(v.Noise), StatedNoise: string(stated), NoiseLevel: v.NoiseLevel, Nonlinearity: v.Nonlinearity, Misfit: v.Misfit,
		Converged: v.Converged, Sweeps: v.Sweeps, ProbabilityError: v.ProbabilityError,
		UndecidedSources: v.UndecidedSources, NextExperiment: v.NextExperiment, Contradicted: plainLinks(v.Contradicted),
	}
	if e := v.Errors; e != nil {
		plain.Errors = &words.ErrorSources{
			Deviations: v.Deviations, ExperimentNoise: e.ExperimentNoise, SampleNoise: e.SampleNoise,
			SetAside: list.Map(e.SetAside, func(c Cell) responses.Cell { return responses.Cell(c) }),
			Shared:   e.Shared, Biological: e.Biological, Loading: e.Loading, Batch: e.Batch,
			Factors: e.Factors, Common: e.Common, Overshoot: e.Overshoot, BadControls: e.BadControls,
		}
	}
	return plain
}

func (v *Verdict) suits(data *Data) bool {
	g := data.g()
	p, width := len(g.Nodes), g.Width()
	err := cmp.Or(numeric.CheckShape(v.Fitted, p, width), numeric.CheckShape(v.FittedError, p, width))
	if e := v.Errors; e != nil {
		err = cmp.Or(err, numeric.CheckShape([][]float64{e.Common, e.Overshoot}, 2, p),
			numeric.CheckShape([][]float64{e.ExperimentNoise}, 1, width),
			numeric.CheckShape(e.SampleNoise, g.Replicates(), width), numeric.CheckShape(e.Strengths, g.Replicates(), width))
		hasOtherCell := slices.ContainsFunc(e.SetAside, func(c Cell) bool { return !g.Has(responses.Cell(c)) })
		hasOtherNode := slices.ContainsFunc(e.BadControls, func(node int) bool { return node < 0 || node >= p })
		if hasOtherCell || hasOtherNode {
			return false
		}
	}
	return len(v.Deviations) == p && err == nil
}
