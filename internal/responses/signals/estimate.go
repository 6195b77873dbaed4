package signals

import (
	"fmt"
	"math"
	"slices"

	"github.com/dsfkit/dsf/dsfkit/linalg"
	"github.com/dsfkit/dsf/internal/experiment"
	"github.com/dsfkit/dsf/internal/support/estimate"
	"github.com/dsfkit/dsf/internal/support/gram"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/numeric"
)

// Estimate returns replicates of G(s) at any s. Their mean is the estimate, and their scatter gives its error.
type Estimate func(s complex128) [][][]complex128

// ShortPoints is the most frequencies at which a short record is taken.
const ShortPoints = 2

// expansion is G in a basis, with its coefficients by replicate, node and input.
type expansion struct {
	basis
	coefficients [Replicates][][][]float64
}

// FewestSamples is the least number of readings that each node needs.
func FewestSamples(inputs, runs int) int { return 3 * shape{filters: 2}.parameters(inputs, runs) }

// Rate returns that of the one lag which suits the readings best. It takes records in which every input moves, and
// every node has FewestSamples.
func Rate(records []experiment.Record) (rate float64) {
	least, groups := math.Inf(1), readTogether(records)
	for next := 1 / experiment.Interval(records); rate == 0 || next >= 2/experiment.LongestDuration(records); next /= 1.6 {
		misfit := 0.0
		for _, nodes := range groups {
			_, squares := newRegression(records, nodes, basis{next}).solve(shape{1, mostDrift}, -1)
			for _, sum := range squares {
				misfit += math.Log(max(sum, 1e-300))
			}
		}
		if rate == 0 || misfit < least {
			rate, least = next, misfit
		}
	}
	return rate
}

// New expands G in filters round a rate.
func New(records []experiment.Record, rate float64) Estimate {
	const mostFilters, mostColumns = 24, 200
	p, groups := len(records[0].Inputs), readTogether(records)
	slowest, fastest := 2/experiment.LongestDuration(records), 2/experiment.Interval(records)
	e := &expansion{basis: newBasis(rate, slowest, fastest, min(max(mostColumns/p, 8), mostFilters))}
	for k := range e.coefficients {
		e.coefficients[k] = make([][][]float64, p)
	}
	for _, nodes := range groups {
		r := newRegression(records, nodes, e.basis)
		shapes := r.choose()
		for _, s := range list.Distinct(shapes) {
			e.jackknife(r, s, list.Indices(len(shapes), func(place int) bool { return shapes[place] == s }))
		}
	}
	return e.replicates
}

// readTogether groups the nodes that lack the same readings.
func readTogether(records []experiment.Record) (groups [][]int) {
	places := map[string]int{}
	for i := range records[0].Readings {
		key := fmt.Sprint(list.Map(records, func(r experiment.Record) []int {
			return list.Indices(len(r.Times), func(k int) bool { return r.Readings[i] == nil || math.IsNaN(r.Readings[i][k]) })
		}))
		if _, seen := places[key]; !seen {
			places[key], groups = len(groups), append(groups, nil)
		}
		groups[places[key]] = append(groups[places[key]], i)
	}
	return groups
}

// jackknife makes each replicate the whole fit, less N − 1 times how far that without one fold lies from the mean of such fits.
func (e *expansion) jackknife(r *regression, s shape, places []int) {
	factors := list.Map(list.Range(Replicates+1), func(k int) gram.Factor { factor, _ := r.solve(s, k-1); return factor })
	for _, place := range places {
		fits := list.Map(factors, func(f gram.Factor) []float64 { return f.Coefficients(len(f) + place) })
		mean := estimate.Means(fits[1:])
		for k, fit := range fits[1:] {
			for c := range fit {
				fit[c] = fits[0][c] - (Replicates-1)*(fit[c]-mean[c])
			}
			e.coefficients[k][r.nodes[place]] = slices.Collect(slices.Chunk(fit, s.filters))
		}
	}
}

func (e *expansion) replicates(s complex128) [][][]complex128 {
	filters := e.at(s)
	return list.Map(e.coefficients[:], func(nodes [][][]float64) [][]complex128 {
		return list.MapRows(nodes, func(coefficients []float64) (sum complex128) {
			for k, c := range coefficients {
				sum += complex(c, 0) * filters[k]
			}
			return sum
		})
	})
}

// Moments returns the mean of the replicates at s, and the variance of one.
func (e Estimate) Moments(s complex128) (mean [][]complex128, variances [][]float64) {
	replicates := e(s)
	p := len(replicates[0])
	mean, variances = linalg.NewMatrix[complex128](p, p), linalg.NewMatrix[float64](p, p)
	for at := range p * p {
		i, j := at/p, at%p
		for _, g := range replicates {
			mean[i][j] += g[i][j] / Replicates
		}
		for _, g := range replicates {
			variances[i][j] += numeric.AbsSquared(g[i][j]-mean[i][j]) / (Replicates - 1)
		}
	}
	return mean, variances
}
