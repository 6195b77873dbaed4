package sampler

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/dsfkit/dsf/internal/support/estimate"
)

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
