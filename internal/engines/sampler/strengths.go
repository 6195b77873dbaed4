package sampler

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat"
)

// fitStrengths gives each replicate of each experiment a strength of its own, by
// alternating least squares.
func (r replicates) fitStrengths() (strengths [][]float64, d *pooled) {
	p := len(r.rows[0])
	mean, weights := r.firstMeasured(), slices.Repeat([]float64{1}, p)
	for round := range 6 {
		var signals []float64
		if strengths, signals = r.project(mean, weights); round > 0 {
			shrink(strengths, signals, float64(p*int(r.field)))
			scaleColumns(strengths)
		}
		d = r.average(strengths)
		mean, weights = d.mean, d.scatterWeights()
	}
	d.uneven = true
	floats.Scale(1-1/float64(p*int(r.field)), d.spare)
	return strengths, d
}

// project returns each replicate's strength along the mean, and each experiment's weighted sum of squares.
func (r replicates) project(mean [][]float64, weights []float64) (strengths [][]float64, signals []float64) {
	strengths, signals = zeros(len(r.rows), len(mean)), make([]float64, len(mean))
	for j := range mean {
		for k, rows := range r.rows {
			var along, length float64
			for i, row := range rows {
				if x, m := r.at(row, j), r.at(mean[i], j); !cmplx.IsNaN(x) {
					along, length = along+weights[i]*real(x*cmplx.Conj(m)), length+weights[i]*squared(m)
				}
			}
			if signals[j] = max(signals[j], length); length > 0 {
				strengths[k][j] = along / length
			}
		}
	}
	scaleColumns(strengths)
	return strengths, signals
}

// scaleColumns gives the replicates that were made of each experiment a mean square of 1.
func scaleColumns(strengths [][]float64) {
	for j := range strengths[0] {
		var squares, made float64
		for _, row := range strengths {
			if squares += row[j] * row[j]; row[j] != 0 {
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
	trust := make([]float64, len(signals))
	for j, signal := range signals {
		signal = max(signal-cells/float64(len(strengths)), 1e-9)
		trust[j] = signal / (signal + 3*math.Sqrt(2*cells))
	}
	for _, row := range strengths {
		var sum, total float64
		for j, strength := range row {
			if strength != 0 {
				sum, total = sum+trust[j]*strength, total+trust[j]
			}
		}
		for j, strength := range row {
			if strength != 0 {
				row[j] = trust[j]*strength + (1-trust[j])*sum/total
			}
		}
	}
}

func (r replicates) firstMeasured() [][]float64 {
	first := cloned(r.rows[0])
	for _, rows := range r.rows[1:] {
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

// scatterWeights are the nodes' inverse variances, drawn towards the average so
// that no node fits itself.
func (d *pooled) scatterWeights() []float64 {
	weights := scatterSquares(d.scatter, len(d.mean))
	average, spare := stat.Mean(weights, nil), max(stat.Mean(d.spare, nil), 1)
	for i, squares := range weights {
		weights[i] = 1.5 * spare / (squares + average/2 + leastVariance)
	}
	return weights
}

// improvesOn is an F test of free strengths against equal ones.
func (d *pooled) improvesOn(equal *pooled) bool {
	const significance, leastRatio = 1e-3, 4 // feedback noise ties experiments together, which inflates the ratio
	p, weights := len(d.mean), d.scatterWeights()
	after, before := floats.Dot(weights, scatterSquares(d.scatter, p)), floats.Dot(weights, scatterSquares(equal.scatter, p))
	spare := floats.Sum(d.spare)
	removed := floats.Sum(equal.spare) - spare
	return removed > 0 && (before-after)/removed > leastRatio*after/spare && mathext.RegIncBeta(spare/2, removed/2, after/before) < significance
}

// firstStrength is that of the first replicate of an experiment that had any effect.
func (d *pooled) firstStrength(experiment int) float64 {
	for _, row := range d.strengths {
		if math.Abs(row[experiment]) > 0.05 {
			return row[experiment]
		}
	}
	return 1
}
