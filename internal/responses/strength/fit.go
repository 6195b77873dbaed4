package strength

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat"

	"github.com/dsfkit/dsf/dsfkit/linalg"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/numeric"
)

// LeastVariance keeps exact data within what double precision can weigh.
const LeastVariance = 1e-14

// Project returns each replicate's least-squares strength along a reference, by [replicate][experiment] and with a weight
// for each node. It is 0 where they share no cell. signals is the reference's weighted sum of squares by experiment.
func (r Replicates) Project(reference [][]float64, weights []float64) (strengths [][]float64, signals []float64) {
	p := r.Experiments
	strengths, signals = linalg.NewMatrix[float64](len(r.Rows), p), make([]float64, p)
	for k, along := range strengths {
		lengths := make([]float64, p)
		for i, row := range r.Rows[k] {
			base, weight := reference[i], weights[i]
			for j := range along {
				product, square := row[j]*base[j], base[j]*base[j]
				if len(row) > p {
					product += row[p+j] * base[p+j]
					square += base[p+j] * base[p+j]
				}
				if !math.IsNaN(product) {
					along[j] += weight * product
					lengths[j] += weight * square
				}
			}
		}
		linalg.DivideEach(along, lengths)
		for j, length := range lengths {
			signals[j] = max(signals[j], length)
		}
	}
	return strengths, signals
}

// Fit is a way to estimate the strengths.
type Fit func(Replicates) *Pooled

// ByOwnNode takes each strength from the response of the node that is perturbed, as rescaling does.
func ByOwnNode(r Replicates) *Pooled {
	own := r.firstMeasured()
	for i, row := range own {
		for j := range row {
			if j%r.Experiments != i {
				row[j] = 0
			}
		}
	}
	strengths, _ := r.Project(own, slices.Repeat([]float64{1}, len(own)))
	scaleColumns(strengths)
	return r.average(strengths, nil)
}

// ByAllNodes fits the strengths by alternating least squares.
func ByAllNodes(r Replicates) (d *Pooled) {
	width := float64(len(r.Rows[0][0]))
	mean, weights := r.firstMeasured(), slices.Repeat([]float64{1}, len(r.Rows[0]))
	for round := range 6 {
		strengths, signals := r.Project(mean, weights)
		scaleColumns(strengths)
		if round > 0 {
			shrink(strengths, signals, width)
			scaleColumns(strengths)
		}
		d = r.average(strengths, d)
		mean, weights = d.Mean, d.scatterWeights()
	}
	return d
}

func (r Replicates) firstMeasured() [][]float64 {
	first := numeric.Clone(r.Rows[0])
	for _, rows := range r.Rows[1:] {
		for i, row := range rows {
			for j, x := range row {
				if math.IsNaN(first[i][j]) {
					first[i][j] = x
				}
			}
		}
	}
	return first
}

// scaleColumns gives the replicates that were made of each experiment a mean square of 1.
func scaleColumns(strengths [][]float64) {
	for j := range strengths[0] {
		var squares, made float64
		for _, row := range strengths {
			if row[j] != 0 {
				squares += row[j] * row[j]
				made++
			}
		}
		for _, row := range strengths {
			if row[j] != 0 {
				row[j] /= math.Sqrt(squares / made)
			}
		}
	}
}

// shrink draws the strengths of faint experiments, which would only fit noise,
// towards their replicate's usual one. Noise alone gives a signal of about cells.
func shrink(strengths [][]float64, signals []float64, cells float64) {
	reliability := list.Map(signals, func(signal float64) float64 {
		signal = max(signal-cells/float64(len(strengths)), 1e-9)
		return signal / (signal + 3*math.Sqrt(2*cells))
	})
	for _, row := range strengths {
		made := list.Indices(len(row), func(j int) bool { return row[j] != 0 })
		var sum, total float64
		for _, j := range made {
			sum += reliability[j] * row[j]
			total += reliability[j]
		}
		for _, j := range made {
			row[j] = reliability[j]*row[j] + (1-reliability[j])*sum/total
		}
	}
}

// scatterWeights are the nodes' inverse variances, drawn towards the average so that no node fits itself.
func (d *Pooled) scatterWeights() []float64 {
	squares := ScatterSquares(d.Scatter, len(d.Mean))
	average, freedom := stat.Mean(squares, nil), max(stat.Mean(d.DegreesOfFreedom, nil), 1)
	return list.Map(squares, func(sum float64) float64 { return 1.5 * freedom / (sum + average/2 + LeastVariance) })
}

// improvesOn is the F test of free strengths against equal ones.
func (d *Pooled) improvesOn(equal *Pooled) bool {
	const significance, leastRatio = 1e-3, 4 // feedback noise ties experiments together, which inflates the ratio
	weights := d.scatterWeights()
	after := floats.Dot(weights, ScatterSquares(d.Scatter, len(weights)))
	before := floats.Dot(weights, ScatterSquares(equal.Scatter, len(weights)))
	left := floats.Sum(d.DegreesOfFreedom)
	removed := floats.Sum(equal.DegreesOfFreedom) - left
	return removed > 0 && (before-after)/removed > leastRatio*after/left && mathext.RegIncBeta(left/2, removed/2, after/before) < significance
}
