package sampler

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/dsfkit/dsf/dsfkit/linalg"
	"github.com/dsfkit/dsf/internal/responses/strength"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/numeric"
)

// greatNoise is a share of a node's largest response that noise seldom exceeds.
const greatNoise = 0.2

// noise is each node's variance in one replicate. The variances are drawn
// towards a common level by as much as they prove alike.
type noise struct {
	variances []float64
	// common holds the logarithm of that level, the logarithm of the degrees of
	// freedom that it is worth, and its trend: 0 for the same noise at every node,
	// and 1 for noise in proportion to a node's responses.
	common [3]float64
	sizes  []float64 // the logarithms of the squared units, centred
}

func newNoise(data *pooled) noise {
	p := len(data.Mean)
	n := noise{sizes: make([]float64, p)}
	for i, unit := range data.Units {
		n.sizes[i] = 2 * math.Log(unit)
	}
	floats.AddConst(-floats.Sum(n.sizes)/float64(p), n.sizes)
	variance := floats.Sum(strength.ScatterSquares(data.Scatter, p)) / floats.Sum(data.DegreesOfFreedom)
	if data.Scatter == nil || math.IsNaN(variance) {
		variance = min(quietVariance(data.field, data.Mean), quietVariance(data.field, data.inverse()))
	}
	variance = max(variance, strength.LeastVariance)
	n.variances, n.common = slices.Repeat([]float64{variance}, p), [3]float64{math.Log(variance), 2, 0.5}
	return n
}

// inverse returns I − Q of the fully connected network.
func (d *pooled) inverse() [][]float64 {
	p := len(d.Mean)
	g := list.Map(d.Mean, func(row []float64) []complex128 {
		return list.Map(list.Range(p), func(j int) complex128 { return d.at(row, j) })
	})
	x, ok := linalg.SolveSquare(g, numeric.Identity[complex128](p, p))
	if !ok {
		return d.Mean
	}
	rows := linalg.NewMatrix[float64](p, p*int(d.field))
	for i, row := range x {
		for j, z := range row {
			if z /= row[i]; !cmplx.IsNaN(z) && !cmplx.IsInf(z) {
				d.add(rows[i], j, z)
			}
		}
	}
	return rows
}

// quietVariance is a first guess at the noise without replicates. It splits the
// entries off the diagonal into small ones, of one variance, and links.
func quietVariance(f field, rows [][]float64) float64 {
	var squares []float64
	for i, row := range rows {
		for j := range rows {
			if i != j {
				squares = append(squares, numeric.AbsSquared(f.at(row, j))/float64(f))
			}
		}
	}
	slices.Sort(squares)
	total, best, guess, quiet := float64(len(squares)), math.Inf(-1), 0.0, 0.0
	for k, square := range squares {
		count := float64(k + 1)
		quiet += square
		variance := max(quiet/count, strength.LeastVariance)
		score := logGamma(count+1) + logGamma(total-count+1) - float64(f)*count*math.Log(variance/(usualWeight*usualWeight))/2
		if score > best {
			best, guess = score, variance
		}
	}
	return guess
}

// drawNoise draws the variances, given each node's sum of squares over so many degrees of freedom.
func (n *noise) drawNoise(rng *rand.Rand, squares, counts []float64) {
	prior := func(i int) (squares, count float64) {
		count = math.Exp(n.common[1])
		return count * math.Exp(n.common[0]+(n.common[2]-1)*n.sizes[i]), count
	}
	for i := range squares {
		squares[i] = max(squares[i], counts[i]*strength.LeastVariance)
	}
	walk(rng, n.common[:], func() float64 {
		if n.common[2] < 0 || n.common[2] > 1 || n.common[1] < 0 {
			return math.Inf(-1)
		}
		// Without replicates, "all links" and "all noise" can fit equally well. The first
		// term leans away from the former, and the second from noise that would be absurd.
		sum := n.common[0]/4 - math.Exp(n.common[0])/(greatNoise*greatNoise) + logNormal(n.common[1], 4.5, 2)
		for i := range squares {
			s, c := prior(i)
			sum += c/2*math.Log(s) - logGamma(c/2) + logGamma((c+counts[i])/2) - (c+counts[i])/2*math.Log(s+squares[i])
		}
		return sum
	})
	for i := range squares {
		s, c := prior(i)
		n.variances[i] = drawVariance(rng, s+squares[i], c+counts[i])
	}
}

// squares sums each node's squared misfits and scatter.
func (l *layer) squares() (squares, counts []float64) {
	squares, counts = slices.Clone(l.scattered), slices.Clone(l.DegreesOfFreedom)
	for i, row := range l.observed {
		for j, x := range row {
			squares[i] += l.Counts[i][j] * (x - l.fitted[i][j]) * (x - l.fitted[i][j])
		}
		counts[i] += float64(len(row))
	}
	return squares, counts
}

// misfit compares the means' distance from the fitted responses with the replicates'
// scatter. It is 0 if they have none.
func (l *layer) misfit() float64 {
	var apart, cells, scattered float64
	for i, row := range l.observed {
		for j, x := range row {
			apart += l.Counts[i][j] * (x - l.fitted[i][j]) * (x - l.fitted[i][j]) / l.variances[i]
		}
		cells, scattered = cells+float64(len(row)), scattered+l.scattered[i]/l.variances[i]
	}
	if scattered < 1e-9*cells {
		return 0
	}
	return apart / cells / (scattered / floats.Sum(l.DegreesOfFreedom))
}
