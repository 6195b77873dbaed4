package dynamics

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/dsfkit/dsf/dsfkit/lti"
	"github.com/dsfkit/dsf/internal/experiment"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/numeric"
)

// ErrOverflow says that a simulation left the range of numbers.
var ErrOverflow = errors.New("the simulated course overflows; check that the system is stable")

// Simulate returns the nodes' courses under the records' inputs, by record, node and time. A record without readings starts from
// rest. One with readings gets the levels, drifts and first states that suit those best.
func Simulate(ctx context.Context, a, b [][]float64, all []experiment.Record, setting Setting) (courses [][][]float64, err error) {
	e := &equations{nodes: len(b[0]), states: len(a)}
	for state := range a {
		for signal, value := range slices.Concat(a[state], b[state]) {
			if value != 0 {
				e.terms = append(e.terms, term{state, signal, value})
			}
		}
	}
	if e.speed, err = fastestPole(a, b); err != nil {
		return nil, err
	}
	all = slices.Clone(all)
	for k, record := range all {
		all[k].AtRest = record.AtRest || len(slices.Concat(record.Readings...)) == 0
	}
	r := newRecords(all, 1)
	r.Drift, r.Ramps = min(max(setting.Drift, 0), mostDrift), setting.Ramps
	for _, n := range r.runs {
		if len(slices.Concat(n.Readings...)) == 0 {
			n.hasDose = false
		}
		unknowns, residuals := r.solve(ctx, n, e)
		course := r.course(ctx, n, e, unknowns)
		for i, readings := range n.Readings {
			addTrend(course[i], readings, residuals[i])
		}
		if _, _, unusable := numeric.FirstUnusable(course...); unusable {
			return nil, ErrOverflow
		}
		courses = append(courses, course)
	}
	return courses, ctx.Err()
}

func fastestPole(a, b [][]float64) (float64, error) {
	system, err := lti.New(a, b)
	if err != nil {
		return 0, err
	}
	poles, err := system.Poles()
	return cmplxs.Norm(poles, math.Inf(1)), err
}

// addTrend adds what a reading has beside the course and its residual. At a gap that is as at the reading before.
func addTrend(course, readings, residuals []float64) {
	first := slices.IndexFunc(readings, numeric.IsFinite)
	if first < 0 {
		return
	}
	trend := readings[first] - residuals[first] - course[first]
	for k, reading := range readings {
		if !math.IsNaN(reading) {
			trend = reading - residuals[k] - course[k]
		}
		course[k] += trend
	}
}

// Score compares a node's simulated courses with its readings. Fit is 1 less the ratio of the error to the readings' own
// variation within each run. It is false if those do not vary.
func Score(all []experiment.Record, courses [][][]float64, node int) (rmse, fit float64, ok bool) {
	var errors, changes []float64
	for k, r := range all {
		made := list.Indices(len(r.Readings[node]), func(k int) bool { return !math.IsNaN(r.Readings[node][k]) })
		mean := stat.Mean(list.Pick(r.Readings[node], made), nil)
		for _, at := range made {
			errors, changes = append(errors, r.Readings[node][at]-courses[k][node][at]), append(changes, r.Readings[node][at]-mean)
		}
	}
	length, variation := floats.Norm(errors, 2), floats.Norm(changes, 2)
	return length / math.Sqrt(float64(len(errors))), 1 - length/variation, variation > 0
}
