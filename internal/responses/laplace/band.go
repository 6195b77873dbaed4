package laplace

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/dsfkit/dsf/dsfkit/linalg"
	"github.com/dsfkit/dsf/internal/support/estimate"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/numeric"
)

// Set holds a curve for each [replicate][node][input], or nil where there is
// none. Each entry has one in some replicate.
type Set [][][]*Curve

// Band is the points s = Damping + iω at which G can be estimated.
type Band struct {
	Damping float64
	Omega   []float64
	// Weights are in inverse proportion to the variance of the error, and sum to 1.
	Weights []float64
	// Error is the relative error of one replicate at the best point.
	Error float64
}

func (set Set) each(visit func(node, input int, c *Curve)) {
	for _, replicate := range set {
		for i, row := range replicate {
			for j, c := range row {
				if c != nil {
					visit(i, j, c)
				}
			}
		}
	}
}

// variances returns the variance of one sample of each node. Curves that leave
// no residual get a trace of their peak, so that ratios stay finite.
func (set Set) variances() []float64 {
	p := len(set[0])
	scatter, degreesOfFreedom, least := make([]float64, p), make([]float64, p), slices.Repeat([]float64{1e-300}, p)
	set.each(func(i, _ int, c *Curve) {
		scatter[i] += c.Scatter
		degreesOfFreedom[i] += c.DegreesOfFreedom
		least[i] = max(least[i], math.Pow(1e-6*c.peak(), 2))
	})
	for i := range scatter {
		scatter[i] = max(scatter[i]/max(degreesOfFreedom[i], 1), least[i])
	}
	return scatter
}

// Unsettled lists the nodes that moved by over 2% of their peak in the last quarter of a record.
func (set Set) Unsettled() (nodes []int) {
	variances := set.variances()
	peaks, moves := make([]float64, len(variances)), make([]float64, len(variances))
	set.each(func(i, _ int, c *Curve) {
		peaks[i] = max(peaks[i], c.peak())
		moves[i] = max(moves[i], c.drift(variances[i])*c.End()/4)
	})
	return list.Indices(len(moves), func(i int) bool { return moves[i] > 0.02*peaks[i] })
}

func (c *Curve) peak() float64 { return slices.Max(list.Map(list.Map(c.knots, c.At), math.Abs)) }

// ChooseBand takes the least damping that hides the ends of the records in the
// noise, and then frequencies for as long as they add more signal than noise.
func (set Set) ChooseBand() Band {
	const (
		spacing    = 3 // times the damping; closer points share most of their noise
		mostPoints = 12
		mostRise   = 6    // in the error, which leaves a point 3% of the best one's weight
		smallError = 0.05 // a point this good shows a link's dynamics, whatever its weight
		mostError  = 0.3  // beyond this an estimate says nothing of links
		mostPhase  = 0.75 // radians between samples
	)
	variances := set.variances()
	band := Band{Damping: set.damping(variances), Error: math.Inf(1)}
	fastest := mostPhase / set.interval()
	total := 0.0
	for k := range mostPoints {
		omega := spacing * band.Damping * float64(k)
		size := set.relativeError(complex(band.Damping, omega), variances)
		if k >= 1 && (size > min(max(mostRise*band.Error, smallError), mostError) || omega > fastest) {
			break
		}
		band.Error = min(band.Error, size)
		total += 1 / (size * size)
		band.Omega, band.Weights = append(band.Omega, omega), append(band.Weights, 1/(size*size))
	}
	band.Weights = list.Map(band.Weights, func(weight float64) float64 { return weight / total })
	return band
}

func (set Set) damping(variances []float64) float64 {
	const (
		leastDecays = 3    // the damping times the shortest record's length
		mostDecays  = 14   // then the end counts for a millionth
		leastRate   = 0.15 // of the nodes' own; less would only look at the steady state
		tailShare   = 2    // times the noise, in the worst curve; the unseen ends follow the same links, so they mislead little
	)
	shortest := math.Inf(1)
	set.each(func(_, _ int, c *Curve) { shortest = min(shortest, c.End()) })
	damping := max(leastDecays/shortest, leastRate/set.riseTime())
	set.each(func(i, _ int, c *Curve) {
		drift := c.drift(variances[i])
		tailShows := func() bool {
			return drift*math.Exp(-damping*c.End())/damping > tailShare*math.Sqrt(variances[i]*c.noiseGain(complex(damping, 0)))
		}
		for damping*c.End() < mostDecays && tailShows() {
			damping *= 1.05
		}
	})
	return damping
}

// riseTime is the typical time for a node to make most of its own response.
func (set Set) riseTime() float64 {
	var times []float64
	set.each(func(i, j int, c *Curve) {
		if i == j {
			most := (1 - 1/math.E) * c.peak()
			at := slices.IndexFunc(c.samples, func(s Sample) bool { return math.Abs(c.At(s.Time)) >= most })
			times = append(times, c.samples[max(at, 0)].Time)
		}
	})
	return estimate.Median(times)
}

// interval is the typical time between early samples, which count the most.
func (set Set) interval() float64 {
	var intervals []float64
	set.each(func(_, _ int, c *Curve) { intervals = append(intervals, c.knots[4]/2) })
	return estimate.Median(intervals)
}

func (set Set) relativeError(s complex128, variances []float64) float64 {
	p := len(set[0])
	g, gains := linalg.NewMatrix[complex128](p, p), linalg.NewMatrix[float64](p, p)
	set.each(func(i, j int, c *Curve) {
		if gains[i][j] == 0 { // one replicate, since they may differ in strength and sign
			g[i][j], gains[i][j] = c.Transfer(s), c.noiseGain(s)
		}
	})
	for i, row := range gains {
		floats.Scale(variances[i], row)
	}
	return RelativeError(g, gains)
}

// RelativeError is the typical size of a diagonal entry of G⁻¹E, for error E with these variances.
// That is the scale of the error in Q, and no node's units change it.
func RelativeError(g [][]complex128, variances [][]float64) float64 {
	p := len(g)
	x, ok := linalg.SolveSquare(g, numeric.Identity[complex128](p, p))
	if !ok {
		return 1e6
	}
	sum := 0.0
	for j, row := range x {
		for i, entry := range row {
			sum += math.Pow(cmplx.Abs(entry), 2) * variances[i][j]
		}
	}
	return min(max(math.Sqrt(sum/float64(p)), 1e-12), 1e6)
}
