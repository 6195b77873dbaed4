package sampler

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/dsfkit/dsf/dsfkit/linalg"
	"github.com/dsfkit/dsf/dsfkit/search"
	"github.com/dsfkit/dsf/internal/responses"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/numeric"
)

// Posterior is what the data say, averaged over networks.
type Posterior struct {
	// Links holds every ordered pair: the required, the open by falling probability, and the forbidden.
	Links []Link
	// Direct is the diagonal of P, [node][frequency]. It and Fitted are for the strength of each experiment's first replicate.
	Direct [][]complex128
	// Sweeps is how many each chain made after its warm-up, and Error the largest standard error of a link's probability.
	Sweeps    int
	Error     float64
	Converged bool
	// Feedback is ρ, the share of the noise that is feedback noise.
	Feedback float64
	Traits
	// The rest is of the real part at the first frequency. Fitted is G without noise, and FittedError its standard deviation.
	Fitted, FittedError [][]float64
	// Noise is each node's standard deviation in one replicate of a typical experiment, and RelativeNoise that over its largest response.
	Noise, RelativeNoise []float64
	// Common is the root mean square of what the common factors add to each node.
	Common []float64
	// Overshoot is, by node, the ratio of its own response to its activity, and ExperimentNoise each experiment's noise over the typical.
	Overshoot, ExperimentNoise []float64
	// Strengths and SampleNoise are by [replicate][experiment], with 0 for one not made. The second is over its experiment's noise.
	Strengths, SampleNoise [][]float64
	// SetAside lists the readings that are more likely bad than not.
	SetAside []responses.Cell
}

// Link is a possible link.
type Link struct {
	search.Link
	Status      Status
	Probability float64
	// Weights is the median of Q by frequency, given that the link exists, and Low and
	// High the 95% interval of the first one's real part. Only selected links have them.
	Weights   []complex128
	Low, High float64
}

// posterior turns the chains' sums into means, in the problem's own units and order of nodes.
func (s *Sampler) posterior(tallies []*tally) (*Posterior, error) {
	largest, sweeps := largestError(tallies), 2*tallies[0].sweeps
	share := stat.Mean(list.Map(tallies, func(t *tally) float64 { return t.feedback }), nil)
	t, p, first := tallies[0], len(s.order), s.data[0]
	for _, each := range tallies { // The correction for refused proposals can take a rare link's sum below 0.
		for h, half := range each.halves {
			each.halves[h] = list.MapRows(half, func(sum float64) float64 { return max(sum, 0) })
		}
	}
	for _, other := range tallies[1:] {
		t.merge(other)
	}
	if !numeric.IsFinite(largest + floats.Sum(t.variances) + floats.Sum(slices.Concat(t.fittedSquares...))) {
		return nil, ErrOverflow
	}
	place := list.Find(list.Range(p), s.order)
	byNode := func(value func(i int) float64) []float64 { return list.Map(place, value) }
	result := &Posterior{
		Links: s.links(t), Sweeps: sweeps, Error: largest, Converged: largest <= tolerance,
		Feedback: share, Traits: medianTraits(t.traits),
		RelativeNoise:   byNode(func(i int) float64 { return math.Sqrt(t.variances[i] / t.states) }),
		Noise:           byNode(func(i int) float64 { return first.units[i] * math.Sqrt(t.variances[i]/t.states) }),
		Common:          byNode(func(i int) float64 { return first.units[i] * math.Sqrt(t.common[i]/t.states) }),
		Overshoot:       byNode(func(i int) float64 { return t.states / t.active[i] }),
		ExperimentNoise: byNode(func(c int) float64 { return math.Sqrt(t.conditionLevels[c] / t.states) }),
		Strengths:       linalg.NewMatrix[float64](first.batches, p), SampleNoise: linalg.NewMatrix[float64](first.batches, p),
	}
	for _, i := range place {
		result.Direct = append(result.Direct, s.medians(t.direct[i], func(d *data) float64 { return d.units[i] }))
		result.Fitted = append(result.Fitted, byNode(func(c int) float64 { return first.units[i] * t.fitted[i][c] / t.states }))
		result.FittedError = append(result.FittedError, byNode(func(c int) float64 {
			return first.units[i] * deviation(t.fitted[i][c], t.fittedSquares[i][c], t.states)
		}))
	}
	for e, sample := range first.samples {
		input := s.order[sample.condition]
		result.Strengths[sample.batch][input] = t.strengths[e] / t.states
		result.SampleNoise[sample.batch][input] = math.Sqrt(t.sampleScales[e] / t.states)
		for _, i := range list.Filter(place, func(i int) bool { return t.setAside[e][i] > t.states/2 }) {
			result.SetAside = append(result.SetAside, responses.Cell{Replicate: sample.batch, Node: s.order[i], Input: input})
		}
	}
	slices.SortStableFunc(result.SetAside, func(a, b responses.Cell) int { return cmp.Or(a.Replicate-b.Replicate, a.Input-b.Input) })
	return result, nil
}

// medians returns the median draw at each frequency, times its unit.
func (s *Sampler) medians(seen draws, unit func(*data) float64) (medians []complex128) {
	for f, d := range s.data {
		medians = append(medians, times(seen.median(f, len(s.data)), unit(d)))
	}
	return medians
}

func (s *Sampler) links(t *tally) []Link {
	links := make([]Link, 0, len(s.order)*(len(s.order)-1))
	for i, to := range s.order {
		for j, from := range s.order {
			if i == j {
				continue
			}
			link := Link{Link: search.Link{From: from, To: to}, Status: s.status[i][j], Probability: 1}
			if link.Status != Required {
				link.Probability = min((t.halves[0][i][j]+t.halves[1][i][j])/float64(2*t.sweeps), 1)
			}
			if seen := t.links[[2]int{i, j}]; seen == nil {
				link.Probability = min(link.Probability, 0.49) // it has no weight to report
			} else if link.Probability > 0.49 {
				unit := func(d *data) float64 { return d.units[i] / d.units[j] }
				low, high := seen.interval(len(s.data))
				link.Weights, link.Low, link.High = s.medians(seen, unit), low*unit(s.data[0]), high*unit(s.data[0])
			}
			links = append(links, link)
		}
	}
	rank(links)
	return links
}

// Selected reports whether the link is more likely than not.
func (l Link) Selected() bool { return l.Probability > 0.5 }

// rank sorts the links. Where probabilities round to 0 or 1 it then parts them by a
// trace, so that sorting by probability alone gives the same order.
func rank(links []Link) {
	const trace = 1e-9
	slices.SortFunc(links, func(a, b Link) int {
		if a.Status == Required && b.Status == Required {
			return cmp.Or(a.From-b.From, a.To-b.To)
		}
		return cmp.Or(cmp.Compare(b.Status, a.Status), cmp.Compare(b.Probability, a.Probability), a.From-b.From, a.To-b.To)
	})
	for k := range links {
		if link := &links[k]; link.Status == Open {
			link.Probability += trace * (1 - float64(k+1)/float64(len(links)+1) - link.Probability)
		}
	}
}
