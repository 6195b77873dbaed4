// Package strength compares replicates that may differ in dose and sign, and pools them.
package strength

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/dsfkit/dsf/dsfkit/linalg"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/numeric"
)

// Replicates holds responses as Rows[replicate][node], with NaN for missing ones. A row has the
// real parts by experiment and then any imaginary parts, so that real data pay nothing for sharing the code.
type Replicates struct {
	Experiments int
	Rows        [][][]float64
}

// Arrange copies square matrices, with their nodes in the given order.
func Arrange(matrices []numeric.Matrix, order []int) Replicates {
	p, parts := len(order), 1
	for _, m := range matrices {
		if slices.ContainsFunc(m.Im, func(row []float64) bool { return floats.Norm(row, 1) > 0 }) {
			parts = 2
		}
	}
	return Replicates{p, list.Map(matrices, func(m numeric.Matrix) [][]float64 {
		rows := linalg.NewMatrix[float64](p, parts*p)
		for i, row := range rows {
			for j, input := range order {
				z := m.At(order[i], input)
				row[j] = real(z)
				if parts == 2 {
					row[p+j] = imag(z)
				}
			}
		}
		return rows
	})}
}

// Pooled is replicates reduced to a mean and a scatter, with each node in units of its largest response.
type Pooled struct {
	Units []float64
	// Counts says how many replicates of unit strength each entry of Mean is worth.
	Mean, Counts [][]float64
	// Scatter holds a row for each replicate and node, [replicate·p + node], or is nil without replicates.
	Scatter [][]float64
	// DegreesOfFreedom is that of each node's scatter.
	DegreesOfFreedom []float64
	// Strengths is by [replicate][experiment], with mean square 1 and 0 for one not made. Uneven says that they differ.
	Strengths [][]float64
	Uneven    bool
}

// Pool gives each replicate of each experiment a strength of its own, by the given fit,
// if an F test prefers that to equal strengths. It rescales Rows.
func (r Replicates) Pool(fit Fit) *Pooled {
	units := r.normalise()
	pooled := r.average(slices.Repeat([][]float64{slices.Repeat([]float64{1}, r.Experiments)}, len(r.Rows)), nil)
	if len(r.Rows) > 1 {
		free := fit(r)
		free.Uneven = true
		floats.Scale(1-1/float64(len(r.Rows[0][0])), free.DegreesOfFreedom)
		if free.improvesOn(pooled) {
			pooled = free
		}
	}
	pooled.Units = units
	return pooled
}

// normalise divides each node's responses by the largest, which it returns.
func (r Replicates) normalise() []float64 {
	units := make([]float64, len(r.Rows[0]))
	for i := range units {
		for _, rows := range r.Rows {
			re, im := rows[i][:r.Experiments], rows[i][r.Experiments:]
			for j, x := range re {
				size := math.Abs(x)
				if len(im) > 0 {
					size = math.Hypot(x, im[j])
				}
				if size > units[i] {
					units[i] = size
				}
			}
		}
		for _, rows := range r.Rows {
			floats.Scale(1/units[i], rows[i])
		}
	}
	return units
}

// average fits each cell as a mean times its strength. It reuses the memory of an earlier fit, if given one.
func (r Replicates) average(strengths [][]float64, d *Pooled) *Pooled {
	p, width := len(r.Rows[0]), len(r.Rows[0][0])
	if d == nil {
		d = &Pooled{Mean: linalg.NewMatrix[float64](p, width), Counts: linalg.NewMatrix[float64](p, width)}
		if len(r.Rows) > 1 {
			d.Scatter = linalg.NewMatrix[float64](len(r.Rows)*p, width)
		}
	}
	d.Strengths, d.DegreesOfFreedom = strengths, make([]float64, p)
	byPart := list.Map(strengths, func(row []float64) []float64 { return slices.Repeat(row, width/r.Experiments) })
	for i, mean := range d.Mean {
		counts, measured := d.Counts[i], 0
		clear(mean)
		clear(counts)
		for k, rows := range r.Rows {
			for j, x := range rows[i] {
				if s := byPart[k][j]; !math.IsNaN(x) {
					mean[j] += s * x
					counts[j] += s * s
					measured++
				}
			}
		}
		for j := range mean {
			counts[j] = max(counts[j], 1e-12)
			mean[j] /= counts[j]
		}
		d.DegreesOfFreedom[i] = float64(measured - width)
		for k := range len(d.Scatter) / p {
			scatter := d.Scatter[k*p+i]
			for j, x := range r.Rows[k][i] {
				if !math.IsNaN(x) {
					scatter[j] = x - byPart[k][j]*mean[j]
				}
			}
		}
	}
	return d
}

// ScatterSquares sums the squares of a scatter by node.
func ScatterSquares(scatter [][]float64, nodes int) []float64 {
	squares := make([]float64, nodes)
	for k, row := range scatter {
		squares[k%nodes] += floats.Dot(row, row)
	}
	return squares
}

// FirstStrength is that of the first replicate of an experiment that had any effect.
func (d *Pooled) FirstStrength(experiment int) float64 {
	for _, row := range d.Strengths {
		if math.Abs(row[experiment]) > 0.05 {
			return row[experiment]
		}
	}
	return 1
}
