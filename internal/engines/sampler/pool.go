package sampler

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/floats"
)

// pooled is one frequency's replicates, reduced to a mean and a scatter, with
// each node in units of its largest response.
type pooled struct {
	field
	units []float64
	mean  [][]float64
	// counts says how many replicates of unit strength each mean is worth.
	counts [][]float64
	// scatter holds a row for each node and replicate, [replicate·p + node], with
	// spare[node] degrees of freedom in all.
	scatter [][]float64
	spare   []float64
	// baseline is what a unit error in a node's control adds to its means, or nil.
	baseline []float64
	// strengths is by [replicate][experiment], with mean square 1 and 0 for one not made.
	strengths [][]float64
	// uneven is set if they differ.
	uneven bool
}

// replicates is one frequency's responses, [replicate][node], with NaN for missing ones.
type replicates struct {
	field
	rows [][][]float64
}

func pool(r replicates, sharedControl bool) *pooled {
	p, units := len(r.rows[0]), r.normalise()
	strengths := zeros(len(r.rows), p)
	for _, row := range strengths {
		floats.AddConst(1, row)
	}
	result := r.average(strengths)
	if len(r.rows) > 1 {
		if fitted, free := r.fitStrengths(); free.improvesOn(result) {
			result, strengths = free, fitted
		}
	}
	if result.units = units; sharedControl {
		result.baseline = make([]float64, p*int(r.field))
		for j := range p {
			var sum, squares float64
			for _, row := range strengths {
				sum, squares = sum+row[j], squares+row[j]*row[j]
			}
			result.baseline[j] = sum / squares
		}
	}
	return result
}

// normalise divides each node's responses by the largest, which it returns.
func (r replicates) normalise() []float64 {
	units := make([]float64, len(r.rows[0]))
	for i := range units {
		for _, rows := range r.rows {
			for j := range units {
				if size := cmplx.Abs(r.at(rows[i], j)); size > units[i] {
					units[i] = size
				}
			}
		}
		for _, rows := range r.rows {
			floats.Scale(1/units[i], rows[i])
		}
	}
	return units
}

// average fits each cell as a mean times the strength of [replicate][experiment].
func (r replicates) average(strengths [][]float64) *pooled {
	p, width := len(r.rows[0]), len(r.rows[0][0])
	d := &pooled{field: r.field, strengths: strengths, mean: zeros(p, width), counts: zeros(p, width), spare: make([]float64, p)}
	if len(r.rows) > 1 {
		d.scatter = zeros(len(r.rows)*p, width)
	}
	for i := range p {
		for j := range width {
			var sum, count float64
			for k, rows := range r.rows {
				if x, s := rows[i][j], strengths[k][j%p]; !math.IsNaN(x) {
					sum, count = sum+s*x, count+s*s
					d.spare[i]++
				}
			}
			d.counts[i][j] = max(count, 1e-12)
			d.mean[i][j] = sum / d.counts[i][j]
			for k, rows := range r.rows {
				if x := rows[i][j]; d.scatter != nil && !math.IsNaN(x) {
					d.scatter[k*p+i][j] = x - strengths[k][j%p]*d.mean[i][j]
				}
			}
		}
		d.spare[i] -= float64(width)
	}
	return d
}

// scatterSquares sums the squares of a scatter by node.
func scatterSquares(scatter [][]float64, nodes int) []float64 {
	squares := make([]float64, nodes)
	for k, row := range scatter {
		squares[k%nodes] += floats.Dot(row, row)
	}
	return squares
}
