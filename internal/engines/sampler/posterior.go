package sampler

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/dsfkit/dsf/dsfkit/linalg"
	"github.com/dsfkit/dsf/dsfkit/search"
	"github.com/dsfkit/dsf/internal/responses"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/numeric"
)

// Posterior is what the data say, averaged over networks.
type Posterior struct {
	// Links holds every pair of a source and another node: the required, the open by falling probability, and the forbidden.
	// Of those into panels of readouts it leaves out any under LeastListed, whose probabilities sum to Unlisted.
	Links    []Link
	Unlisted float64
	// Panels counts those that were fitted given the core.
	Panels int
	// Targets holds likewise what perturbations may act on beyond what was stated, each From its place in the design.
	// Draws is a sample of the networks. Only responses with a design have these.
	Targets []Link
	Draws   []Draw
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
	// SetAside lists the readings that are more likely bad than not, and BadControls the nodes whose control is.
	SetAside    []responses.Cell
	BadControls []int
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
func (s *Sampler) posterior(t *tally) (*Posterior, error) {
	p, first := len(s.order), s.data[0]
	if !numeric.IsFinite(t.largestError + floats.Sum(t.variances) + floats.Sum(slices.Concat(t.fittedSquares...))) {
		return nil, ErrOverflow
	}
	place := list.Find(list.Range(p), s.order)
	byNode := func(value func(i int) float64) []float64 { return list.Map(place, value) }
	byColumn := func(value func(c int) float64) []float64 {
		return list.Map(list.Find(list.Range(len(s.columns)), s.columns), value)
	}
	result := &Posterior{
		Draws: someOf(t.networks), Sweeps: t.made, Error: t.largestError, Converged: t.largestError <= tolerance,
		Feedback: t.feedback, Panels: len(s.ends) - 1, Traits: medianTraits(t.traits),
		RelativeNoise:   byNode(func(i int) float64 { return math.Sqrt(t.variances[i] / t.states) }),
		Noise:           byNode(func(i int) float64 { return first.units[i] * math.Sqrt(t.variances[i]/t.states) }),
		Common:          byNode(func(i int) float64 { return first.units[i] * math.Sqrt(t.common[i]/t.states) }),
		Overshoot:       byNode(func(i int) float64 { return t.states / t.active[i] }),
		ExperimentNoise: byColumn(func(c int) float64 { return math.Sqrt(t.conditionLevels[c] / t.states) }),
		Strengths:       linalg.NewMatrix[float64](first.replicates, len(s.columns)),
		SampleNoise:     linalg.NewMatrix[float64](first.replicates, len(s.columns)),
	}
	result.BadControls = list.Indices(p, func(node int) bool { return t.badControls[place[node]] > t.states/2 })
	result.Links, result.Targets, result.Unlisted = s.links(t)
	for _, i := range place {
		result.Direct = append(result.Direct, s.medians(t.direct[i], func(d *data) float64 { return d.units[i] }))
		result.Fitted = append(result.Fitted, byColumn(func(c int) float64 { return first.units[i] * t.fitted[i][c] / t.states }))
		result.FittedError = append(result.FittedError, byColumn(func(c int) float64 {
			return first.units[i] * deviation(t.fitted[i][c], t.fittedSquares[i][c], t.states)
		}))
	}
	for e, sample := range first.samples {
		input := s.columns[sample.condition]
		result.Strengths[sample.replicate][input] = t.strengths[e] / t.states
		result.SampleNoise[sample.replicate][input] = math.Sqrt(t.sampleScales[e] / t.states)
		for _, i := range list.Filter(place, func(i int) bool { return float64(t.setAside[e][i]) > t.states/2 }) {
			result.SetAside = append(result.SetAside, responses.Cell{Replicate: sample.replicate, Node: s.order[i], Input: input})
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

// someOf thins the draws to as many as are worth their room in a saved result.
func someOf(all []Draw) []Draw {
	const fewest, most, room = 40, 200, 60_000 // the last is in links
	if all == nil {
		return nil
	}
	count := min(max(room/(1+len(all[0].From)), fewest), most, len(all))
	return list.Map(list.Range(count), func(k int) Draw { return all[k*len(all)/count] })
}

func (s *Sampler) links(t *tally) (links, targets []Link, unlisted float64) {
	links = make([]Link, 0, s.ends[0]*s.data[0].sources)
	for i, to := range s.order {
		for j, from := range s.origins {
			if from == to || s.status[i][j] == unsought || j >= s.data[0].sources && s.status[i][j] == Required {
				continue
			}
			link := Link{Link: search.Link{From: from, To: to}, Status: s.status[i][j], Probability: 1}
			if link.Status != Required {
				link.Probability = min((t.halves[0][i][j]+t.halves[1][i][j])/float64(2*t.sweeps), 1)
			}
			if seen := t.links[[2]int{i, j}]; seen == nil {
				link.Probability = min(link.Probability, 0.49) // it has no weight to report
			} else if link.Probability > 0.49 {
				unit := func(d *data) float64 { return d.units[i] / d.unitOf(j) }
				low, high := seen.interval(len(s.data))
				link.Weights, link.Low, link.High = s.medians(seen, unit), low*unit(s.data[0]), high*unit(s.data[0])
			}
			if isExpected := s.expected[i] != nil && s.expected[i][j].Belief != 0; i >= s.ends[0] && link.Status == Open &&
				link.Probability < LeastListed && !isExpected {
				unlisted += link.Probability
			} else if from < len(s.order) {
				links = append(links, link)
			} else {
				link.From -= len(s.order)
				targets = append(targets, link)
			}
		}
	}
	rank(links)
	rank(targets)
	return links, targets, unlisted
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
