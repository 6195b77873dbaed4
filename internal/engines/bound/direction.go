package bound

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/dsfkit/dsf/dsfkit/linalg"
	"github.com/dsfkit/dsf/internal/support/list"
)

// Direction is Λ₀, indexed [frequency][replicate][row][column]. A single
// frequency stands for all.
type Direction [][][][]complex128

func (d Direction) at(frequency int) [][][]complex128 { return d[min(frequency, len(d)-1)] }

// Peak returns the largest magnitude of an entry.
func (d Direction) Peak() (peak float64) {
	for _, row := range slices.Concat(slices.Concat(d...)...) {
		for _, z := range row {
			peak = max(peak, cmplx.Abs(z))
		}
	}
	return peak
}

// scaled returns the direction with a peak of 1.
func (d Direction) scaled() Direction {
	peak := d.Peak()
	return build(len(d), len(d[0]), len(d[0][0]), func(f, k, i, j int) complex128 { return linalg.Divide(d[f][k][i][j], peak) })
}

func build(frequencies, replicates, nodes int, entry func(f, k, i, j int) complex128) [][][][]complex128 {
	all := make([][][][]complex128, frequencies)
	for f := range all {
		all[f] = make([][][]complex128, replicates)
		for k := range all[f] {
			cells := make([]complex128, nodes*nodes)
			for at := range cells {
				cells[at] = entry(f, k, at/nodes, at%nodes)
			}
			all[f][k] = slices.AppendSeq(make([][]complex128, 0, nodes), slices.Chunk(cells, nodes))
		}
	}
	return all
}

// draw returns the index-th direction of a seed, with standard normal entries
// and the same at all frequencies. More replicates extend the same draws. Node
// i takes the draws of position ranks[i], so that they can follow its name.
func (s sampling) draw(index int) Direction {
	rng := rand.New(rand.NewPCG(s.seed, uint64(index)))
	drawn := build(1, s.replicates, len(s.ranks), func(_, _, _, _ int) complex128 { return complex(rng.NormFloat64(), 0) })
	return list.MapRows(drawn, func(m [][]complex128) [][]complex128 { return list.Submatrix(m, s.ranks, s.ranks) })
}

// Apply returns (I + εΛ)G for each frequency and replicate.
func (d Direction) Apply(epsilon float64, g [][][]complex128) [][][][]complex128 {
	return addScaled(g, epsilon, d.times(g))
}

func (d Direction) times(g [][][]complex128) [][][][]complex128 {
	products := make([][][][]complex128, len(g))
	for f := range g {
		for _, lambda := range d.at(f) {
			products[f] = append(products[f], linalg.Product(lambda, g[f]))
		}
	}
	return products
}

func addScaled(g [][][]complex128, epsilon float64, change [][][][]complex128) [][][][]complex128 {
	return build(len(g), len(change[0]), len(g[0]), func(f, k, i, j int) complex128 {
		return g[f][i][j] + complex(epsilon, 0)*change[f][k][i][j]
	})
}

// hazards returns the levels at which I + εΛ comes near to losing rank, where a
// margin can change sharply, and the first at which it does so in all
// replicates alike, or +Inf. Only that leaves the stacked G singular.
func (d Direction) hazards() (near []float64, singular float64) {
	singular = math.Inf(1)
	for _, replicates := range d {
		var eigen mat.Eigen
		if !eigen.Factorize(realForm(replicates[0]), mat.EigenNone) {
			continue // the scan still meets any loss of rank that it lands on
		}
		for _, value := range eigen.Values(nil) {
			if real(value) >= -1e-9 || math.Abs(imag(value)) > -0.1*real(value) {
				continue
			}
			level := real(-1 / value) // where |1 + ελ| is least
			near = append(near, level)
			if level < singular && losesRank(replicates, level) {
				singular = level
			}
		}
	}
	slices.Sort(near) // levels a rounding error apart would hide a dip between them
	return slices.CompactFunc(near, func(a, b float64) bool { return math.Abs(a-b) <= 1e-9*a }), singular
}

// losesRank reports whether the matrices I + εΛ share a null vector on either side.
func losesRank(replicates [][][]complex128, epsilon float64) bool {
	var tall, wide mat.Matrix
	for _, lambda := range realForms(replicates) {
		m := plusIdentity(epsilon, lambda)
		tall, wide = stack(tall, m), stack(wide, m.T())
	}
	return slices.ContainsFunc([]mat.Matrix{tall, wide}, func(m mat.Matrix) bool {
		var svd mat.SVD
		return svd.Factorize(m, mat.SVDNone) && slices.Min(svd.Values(nil)) < 1e-10*(1+epsilon)
	})
}
