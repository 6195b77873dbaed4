package sampler

import (
	"cmp"
	"math"
	"slices"

	"github.com/dsfkit/dsf/dsfkit/linalg"
	"github.com/dsfkit/dsf/dsfkit/search"
)

// Posterior is what the data say, averaged over networks.
type Posterior struct {
	// Links holds every ordered pair: the required, the open by falling
	// probability, and the forbidden.
	Links []Link
	// Direct is the diagonal of P, [node][frequency].
	Direct [][]complex128
	// Feedback is ρ, the share of the noise that is feedback noise. Nonlinearity is the
	// share by which relayed effects depart from proportion.
	Feedback, Nonlinearity float64
	// The rest is of the real part at the first frequency. Fitted is G without
	// noise, and FittedError its standard deviation.
	Fitted, FittedError [][]float64
	// Noise is each node's standard deviation in one replicate, and RelativeNoise
	// that over its largest response.
	Noise, RelativeNoise []float64
	// Misfit is the variance of the mean responses about the network over that of the
	// replicates about their mean: near 1 for a good fit, and 0 without replicates.
	Misfit float64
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
	odds      float64 // orders links whose probabilities round to 0 or 1
}

// posterior turns sums into means, in the problem's own units and order of nodes.
func (t *tally) posterior(data []*pooled, status [][]Status, order []int) *Posterior {
	p, units := len(order), data[0].Units
	result := &Posterior{
		Links: make([]Link, 0, p*(p-1)), Direct: make([][]complex128, p),
		Feedback: t.feedback / t.sweeps, Nonlinearity: t.nonlinearity / t.sweeps, Misfit: t.misfit / t.sweeps,
		Fitted: linalg.NewMatrix[float64](p, p), FittedError: linalg.NewMatrix[float64](p, p),
		Noise: make([]float64, p), RelativeNoise: make([]float64, p),
	}
	for i, to := range order {
		result.RelativeNoise[to] = math.Sqrt(t.variances[i] / t.sweeps)
		result.Noise[to] = units[i] * result.RelativeNoise[to]
		for f, d := range data {
			result.Direct[to] = append(result.Direct[to], times(t.direct[i].median(f, len(data)), d.Units[i]*d.FirstStrength(i)))
		}
		for j, from := range order {
			unit := units[i] * data[0].FirstStrength(j)
			result.Fitted[to][from] = unit * t.fitted[i][j] / t.sweeps
			result.FittedError[to][from] = math.Abs(unit) * deviation(t.fitted[i][j], t.fittedSquares[i][j], t.sweeps)
			if i == j {
				continue
			}
			link := Link{Link: search.Link{From: from, To: to}, Status: status[i][j], Probability: t.chances[i][j] / t.sweeps, odds: t.odds[i][j]}
			if link.Status == Required {
				link.Probability = 1
			}
			if seen := t.links[[2]int{i, j}]; seen == nil {
				link.Probability = min(link.Probability, 0.49) // it has no weight to report
			} else if link.Probability > 0.49 {
				link.Low, link.High = seen.interval(len(data))
				link.Low, link.High = link.Low*units[i]/units[j], link.High*units[i]/units[j]
				for f, d := range data {
					link.Weights = append(link.Weights, times(seen.median(f, len(data)), d.Units[i]/d.Units[j]))
				}
			}
			result.Links = append(result.Links, link)
		}
	}
	rank(result.Links)
	return result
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
		return cmp.Or(cmp.Compare(b.Status, a.Status), cmp.Compare(b.Probability, a.Probability), cmp.Compare(b.odds, a.odds),
			a.From-b.From, a.To-b.To)
	})
	for k := range links {
		if link := &links[k]; link.Status == Open {
			link.Probability += trace * (1 - float64(k+1)/float64(len(links)+1) - link.Probability)
		}
	}
}
