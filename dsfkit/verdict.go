package dsfkit

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/dsfkit/dsf/internal/engines/sampler"
	"github.com/dsfkit/dsf/internal/support/estimate"
)

// A link is in doubt while its probability is this far from both 0 and 1.
const leastDoubt = 0.1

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

func newVerdict(posterior *sampler.Posterior, d *Data) *Verdict {
	v := &Verdict{
		Noise: MixedNoise, FeedbackShare: posterior.Feedback, Deviations: posterior.Noise, NoiseLevel: estimate.Median(posterior.RelativeNoise),
		Nonlinearity: posterior.Bend, Misfit: posterior.Misfit, Fitted: posterior.Fitted, FittedError: posterior.FittedError,
	}
	if v.FeedbackShare < 0.25 {
		v.Noise = AdditiveNoise
	} else if v.FeedbackShare > 0.75 {
		v.Noise = FeedbackNoise
	}
	var doubtful []sampler.Link
	for _, link := range posterior.Links {
		if link.Selected() {
			v.FalseLinks += 1 - link.Probability
		} else {
			v.MissedLinks += link.Probability
		}
		if min(link.Probability, 1-link.Probability) > leastDoubt {
			doubtful = append(doubtful, link)
		}
	}
	slices.SortStableFunc(doubtful, func(a, b sampler.Link) int { return cmp.Compare(doubt(b), doubt(a)) })
	for _, link := range doubtful {
		v.Doubtful = append(v.Doubtful, Link{d.Nodes[link.From], d.Nodes[link.To]})
	}
	if doubtful != nil {
		v.Repeat = d.Nodes[v.mostTelling(doubtful)]
	}
	return v
}

func doubt(link sampler.Link) float64 { return link.Probability * (1 - link.Probability) }

// mostTelling shares each link's doubt among the experiments by the square of how
// far they move its source, which is their share of the information on its weight.
func (v *Verdict) mostTelling(doubtful []sampler.Link) int {
	worth := make([]float64, len(v.Fitted))
	for _, link := range doubtful {
		moves := v.Fitted[link.From]
		length := math.Max(floats.Norm(moves, 2), math.SmallestNonzeroFloat64)
		for experiment, move := range moves {
			worth[experiment] += doubt(link) * (move / length) * (move / length)
		}
	}
	return floats.MaxIdx(worth)
}

func (v *Verdict) suits(nodes int) bool {
	return len(v.Deviations) == nodes && checkShape(v.Fitted, nodes, nodes) == nil && checkShape(v.FittedError, nodes, nodes) == nil
}
