package dynamics

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/dsfkit/dsf/dsfkit/linalg"
	"github.com/dsfkit/dsf/internal/experiment"
	"github.com/dsfkit/dsf/internal/support/gram"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/numeric"
	"github.com/dsfkit/dsf/internal/support/vector"
)

// The errors allowed in a step of the integration. Derivatives only steer the fit.
const courseTolerance, slopeTolerance = 1e-6, 2e-2

// records is the misfit of a model's simulated course. Each run has unknowns of its own, which enter linearly and are
// solved for in every evaluation: the level and drift of each node, and its first states or, from rest, its dose.
type records struct {
	runs    []*run
	threads int
	// scales is each node's reciprocal noise.
	scales []float64
	// correlation is how many successive residuals are worth one, at the median node.
	correlation float64
	Setting
}

type run struct {
	experiment.Record
	// trends holds each node's orthonormal polynomials, by degree and time, with 0 where it has no reading.
	trends [][][]float64
	// levels is subtracted from the readings, which keeps large offsets out of the sums.
	levels   []float64
	isSmooth []bool
	// hasDose says that a step may be stronger or weaker than the first on its node.
	hasDose bool
}

const mostDrift = 3

func newRecords(all []experiment.Record, threads int) *records {
	r, stepped := &records{threads: threads}, map[int]bool{}
	for _, record := range all {
		n := &run{Record: record}
		for i, readings := range record.Readings {
			n.levels = append(n.levels, cmp.Or(list.Filter(readings, numeric.IsFinite)...))
			if i > 0 && readings != nil && record.Readings[i-1] != nil && !floats.HasNaN(readings) && !floats.HasNaN(record.Readings[i-1]) {
				n.trends = append(n.trends, n.trends[i-1])
			} else {
				n.trends = append(n.trends, trendsOf(record.Times, readings))
			}
		}
		n.isSmooth = list.Map(record.Inputs, isSmooth)
		if j := slices.IndexFunc(record.Inputs, func(input []float64) bool { return input != nil }); record.IsStep() {
			n.hasDose, stepped[j] = stepped[j], true
		}
		r.runs = append(r.runs, n)
	}
	for i := range all[0].Readings {
		readings := list.Filter(slices.Concat(list.Map(all, func(r experiment.Record) []float64 { return r.Readings[i] })...), numeric.IsFinite)
		r.scales = append(r.scales, 1/cmp.Or(floats.Norm(readings, math.Inf(1)), 1))
		if deviation := stat.PopStdDev(readings, nil); deviation > 0 {
			r.scales[i] = 1 / deviation
		}
	}
	return r
}

// isSmooth reports whether an input mostly goes on moving once it moves, as a sine does and a switch does not.
func isSmooth(input []float64) bool {
	moves := list.Indices(len(input)-2, func(k int) bool { return input[k+1] != input[k] })
	return 10*list.Count(moves, func(k int) bool { return input[k+2] != input[k+1] }) > 8*len(moves)
}

// trendsOf orthonormalises the powers of time. It stops at one that the readings are too few for.
func trendsOf(times, readings []float64) (trends [][]float64) {
	for degree := 0; degree <= mostDrift && readings != nil; degree++ {
		trend := make([]float64, len(times))
		for k, time := range times {
			if !math.IsNaN(readings[k]) {
				trend[k] = math.Pow(2*(time-times[0])/(times[len(times)-1]-times[0])-1, float64(degree))
			}
		}
		for _, lower := range trends {
			vector.AddScaled(trend, -vector.Dot(trend, lower), lower)
		}
		length := floats.Norm(trend, 2)
		if length < 1e-6 {
			break
		}
		floats.Scale(1/length, trend)
		trends = append(trends, trend)
	}
	return trends
}

// startOf is the setting's, unless the run is known to be at rest.
func (r *records) startOf(n *run) start {
	if n.AtRest {
		return fromZero
	}
	return r.start
}

// unknowns counts a run's own, besides its trends.
func (r *records) unknowns(n *run, e *equations) int {
	switch {
	case r.startOf(n) == fromAnywhere:
		return e.states
	case n.hasDose:
		return 1
	}
	return 0
}

// sum returns the sums of a pass's columns, beyond the trends, with the residuals in place of the course.
func (r *records) sum(ctx context.Context, p *pass, residuals [][]float64) *gram.Sums {
	sums, row := gram.New(p.course+1, p.width), make([]float64, p.width)
	along := list.Map(p.trends, func(trends [][]float64) [][]float64 {
		return linalg.NewMatrix[float64](min(len(trends), r.Drift+1), p.width)
	})
	p.each(ctx, func(k int) {
		for i, readings := range p.Readings {
			if readings == nil || math.IsNaN(readings[k]) {
				continue
			}
			if copy(row, p.row(i)); residuals != nil {
				row[p.course] = residuals[i][k]
			} else {
				row[p.course] = readings[k] - p.levels[i] - row[p.course]
			}
			sums.Add(row, r.scales[i])
			for degree, sum := range along[i] {
				vector.AddScaled(sum, r.scales[i]*p.trends[i][degree][k], row)
			}
		}
	})
	sums.Flush()
	for _, sum := range slices.Concat(along...) {
		sums.Subtract(sum)
	}
	return sums
}

// solve returns a run's unknowns, and its readings less the course and the trends, by node and time.
func (r *records) solve(ctx context.Context, n *run, e *equations) (unknowns []float64, residuals [][]float64) {
	own := r.unknowns(n, e)
	if unknowns = make([]float64, own); own > 0 {
		unknowns = r.sum(ctx, r.differentiate(n, e, unknowns, nil, nil, courseTolerance), nil).Eliminate(own).Coefficients(own)
	}
	residuals = r.course(ctx, n, e, unknowns)
	for i, series := range residuals {
		for k := range series {
			if n.Readings[i] == nil || math.IsNaN(n.Readings[i][k]) {
				series[k] = 0
			} else {
				series[k] = n.Readings[i][k] - n.levels[i] - series[k]
			}
		}
		for _, trend := range n.trends[i][:min(len(n.trends[i]), r.Drift+1)] {
			vector.AddScaled(series, -vector.Dot(series, trend), trend)
		}
	}
	return unknowns, residuals
}

// course returns the nodes' states, by node and time.
func (r *records) course(ctx context.Context, n *run, e *equations, unknowns []float64) [][]float64 {
	p, course := r.newPass(n, e, unknowns, 0, 1, courseTolerance), linalg.NewMatrix[float64](e.nodes, len(n.Times))
	p.each(ctx, func(k int) {
		for i, series := range course {
			series[k] = p.values[i]
		}
	})
	return course
}
