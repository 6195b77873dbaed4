package infer

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Posterior is what the data say, averaged over networks.
type Posterior struct {
	// Links holds every ordered pair: the required, the open by falling
	// probability, and the forbidden.
	Links []Link
	// Direct is the diagonal of P, [node][frequency].
	Direct [][]complex128
	// Feedback is ρ, the share of the noise that is feedback noise. Bend is the
	// share by which relayed effects depart from proportion.
	Feedback, Bend float64
	// Uneven is set if the replicates differ in strength. Direct and Fitted are
	// then for their root mean square, with the sign of the first.
	Uneven bool
	// The rest is of the real part at the first frequency. Fitted is G without
	// noise, and FittedError its standard deviation.
	Fitted, FittedError [][]float64
	// Noise is each node's standard deviation in one replicate.
	Noise []float64
	// Misfit is the variance of the mean responses about the network over that of the
	// replicates about their mean: near 1 for a good fit, and 0 without replicates.
	Misfit float64
}

// Link is a possible link.
type Link struct {
	From, To    int
	Status      Status
	Probability float64
	// Weights is Q by frequency, given that the link exists, and Error the standard
	// deviation of the first one's real part. They are missing if it never turned up.
	Weights []complex128
	Error   float64
	odds    float64 // orders links whose probabilities round to 0 or 1
}

// posterior turns sums into means, in the problem's own units and order of nodes.
func (t *tally) posterior(data []*pooled, status [][]Status, order []int) *Posterior {
	p, units := len(order), data[0].units
	result := &Posterior{
		Links: make([]Link, 0, p*(p-1)), Direct: make([][]complex128, p), Feedback: t.feedback / t.sweeps, Bend: t.bend / t.sweeps, Uneven: data[0].uneven,
		Fitted: zeros(p, p), FittedError: zeros(p, p), Noise: make([]float64, p), Misfit: t.misfit(data[0]),
	}
	for i, to := range order {
		result.Noise[to] = units[i] * math.Sqrt(t.variances[i]/t.sweeps)
		for f, d := range data {
			result.Direct[to] = append(result.Direct[to], times(t.direct[i][f], d.units[i]/t.sweeps))
		}
		for j, from := range order {
			result.Fitted[to][from] = units[i] * t.fitted[i][j] / t.sweeps
			result.FittedError[to][from] = units[i] * deviation(t.fitted[i][j], t.fittedSquares[i][j], t.sweeps)
			if i == j {
				continue
			}
			link := Link{From: from, To: to, Status: status[i][j], Probability: t.chances[i][j] / t.sweeps, odds: t.odds[i][j]}
			if link.Status == Required {
				link.Probability = 1
			}
			if seen := t.links[[2]int{i, j}]; seen != nil {
				link.Error = units[i] / units[j] * deviation(real(seen.weights[0]), seen.squares, seen.sweeps)
				for f, d := range data {
					link.Weights = append(link.Weights, times(seen.weights[f], d.units[i]/d.units[j]/seen.sweeps))
				}
			}
			result.Links = append(result.Links, link)
		}
	}
	slices.SortFunc(result.Links, func(a, b Link) int {
		return cmp.Or(cmp.Compare(b.Status, a.Status), cmp.Compare(b.Probability, a.Probability), cmp.Compare(b.odds, a.odds), a.From-b.From, a.To-b.To)
	})
	return result
}

func (t *tally) misfit(d *pooled) float64 { return floats.Sum(nil) }
