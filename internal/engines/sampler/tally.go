package sampler

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/dsfkit/dsf/dsfkit/linalg"
	"github.com/dsfkit/dsf/internal/support/estimate"
	"github.com/dsfkit/dsf/internal/support/numeric"
)

// tally sums what one chain saw, in the layers' units.
type tally struct {
	sweeps        float64
	chances, odds [][]float64      // [to][from]
	links         map[[2]int]draws // of the sweeps in which a link was present
	direct        []draws          // by node
	// Of the first frequency:
	fitted, fittedSquares [][]float64
	variances             []float64
	// Over all frequencies:
	feedback, nonlinearity, misfit float64
}

func newTally(nodes int) *tally {
	square := func() [][]float64 { return linalg.NewMatrix[float64](nodes, nodes) }
	return &tally{
		chances: square(), odds: square(), links: map[[2]int]draws{}, direct: make([]draws, nodes),
		fitted: square(), fittedSquares: square(), variances: make([]float64, nodes),
	}
}

func (t *tally) addState(layers []*layer) {
	first := layers[0]
	t.sweeps++
	for to, sources := range first.sources {
		for _, l := range layers {
			for k, from := range sources {
				t.links[[2]int{to, from}] = append(t.links[[2]int{to, from}], l.weights[to][k])
			}
			t.direct[to] = append(t.direct[to], l.direct[to])
		}
	}
	for _, l := range layers {
		t.feedback += l.feedback / float64(len(layers))
		t.misfit += l.misfit() / float64(len(layers))
		t.nonlinearity += math.Sqrt(l.relativeVariance) / float64(len(layers))
	}
	floats.Add(t.variances, first.variances)
	for i, row := range product(first.fitted, first.covarianceRoot) {
		offset := 0.0
		for node, z := range first.offsets {
			offset += real(first.at(first.spread[i], node) * z)
		}
		for j, x := range row[:len(first.offsets)] {
			if first.baseline != nil {
				x -= offset * first.baseline[j]
			}
			t.fitted[i][j] += x
			t.fittedSquares[i][j] += x * x
		}
	}
}

func (t *tally) merge(other *tally) {
	t.sweeps += other.sweeps
	t.feedback += other.feedback
	t.nonlinearity += other.nonlinearity
	t.misfit += other.misfit
	floats.Add(t.variances, other.variances)
	for i := range t.chances {
		floats.Add(t.chances[i], other.chances[i])
		floats.Add(t.odds[i], other.odds[i])
		floats.Add(t.fitted[i], other.fitted[i])
		floats.Add(t.fittedSquares[i], other.fittedSquares[i])
		t.direct[i] = append(t.direct[i], other.direct[i]...)
	}
	for key, theirs := range other.links {
		t.links[key] = append(t.links[key], theirs...)
	}
}

func (t *tally) isFinite() bool {
	sum := t.misfit + floats.Sum(t.variances)
	for i := range t.chances {
		sum += floats.Sum(t.chances[i]) + floats.Sum(t.fittedSquares[i])
	}
	return numeric.IsFinite(sum)
}

// deviation is the standard deviation of count numbers with the given sums.
func deviation(sum, squares, count float64) float64 {
	return math.Sqrt(max(squares-sum*sum/count, 0) / max(count-1, 1))
}

// draws holds one entry of Q or P at every frequency, sweep after sweep. They are
// kept, not summed, since in a strong loop they have tails too heavy for a mean.
type draws []complex128

func (d draws) parts(frequency, frequencies int) (re, im []float64) {
	for sweep := range slices.Chunk(d, frequencies) {
		re, im = append(re, real(sweep[frequency])), append(im, imag(sweep[frequency]))
	}
	return re, im
}

func (d draws) median(frequency, frequencies int) complex128 {
	re, im := d.parts(frequency, frequencies)
	return complex(estimate.Median(re), estimate.Median(im))
}

// interval holds 95% of the real part at the first frequency. It is Student's, which
// few draws can tell, unless the draws' own quantiles show that far too wide.
func (d draws) interval(frequencies int) (low, high float64) {
	const tail, farWider = 0.025, 1.25
	re, _ := d.parts(0, frequencies)
	count := float64(len(re))
	if count < 2 {
		return min(0, 2*re[0]), max(0, 2*re[0])
	}
	slices.Sort(re)
	mean, deviation := stat.MeanStdDev(re, nil)
	reach := deviation * math.Sqrt(1+1/count) * distuv.StudentsT{Sigma: 1, Nu: count - 1}.Quantile(1-tail)
	low, high = stat.Quantile(tail, stat.Empirical, re, nil), stat.Quantile(1-tail, stat.Empirical, re, nil)
	if count > 2/tail && 2*reach > farWider*(high-low) {
		return low, high
	}
	return mean - reach, mean + reach
}
