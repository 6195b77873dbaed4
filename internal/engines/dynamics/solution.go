package dynamics

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/dsfkit/dsf/internal/support/estimate"
	"github.com/dsfkit/dsf/internal/support/gram"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/numeric"
	"github.com/dsfkit/dsf/internal/support/parallel"
	"github.com/dsfkit/dsf/internal/support/vector"
)

// solution is each run's unknowns and residuals.
type solution struct {
	*records
	equations *equations
	unknowns  [][]float64
	residuals [][][]float64
}

// eachRun leaves none out, so that a solution is always whole. A pass itself ends early once its context is done.
func (r *records) eachRun(work func(k int)) {
	_ = parallel.Each(context.Background(), len(r.runs), parallel.Options{Threads: r.threads}, func() func(int) { return work })
}

func (r *records) evaluate(ctx context.Context, m model) evaluation {
	s := &solution{r, m.equations(), make([][]float64, len(r.runs)), make([][][]float64, len(r.runs))}
	r.eachRun(func(k int) { s.unknowns[k], s.residuals[k] = r.solve(ctx, r.runs[k], s.equations) })
	return s
}

func (s *solution) cost() (cost float64) {
	for _, nodes := range s.residuals {
		for i, series := range nodes {
			cost += s.scales[i] * s.scales[i] * vector.Dot(series, series)
		}
	}
	return cost
}

func (s *solution) linearise(ctx context.Context, candidates []candidate) *gram.Sums {
	count := len(s.equations.slopes)
	total, each := gram.New(count+1, count+1+len(candidates)), make([]*gram.Sums, len(s.runs))
	var merging sync.Mutex
	next := 0
	s.eachRun(func(k int) {
		p := s.differentiate(s.runs[k], s.equations, s.unknowns[k], s.equations.slopes, candidates, slopeTolerance)
		sums := s.sum(ctx, p, s.residuals[k])
		sums.Eliminate(len(s.unknowns[k]))
		merging.Lock()
		defer merging.Unlock()
		for each[k] = sums; next < len(each) && each[next] != nil; next++ { // in order, so that the threads change nothing
			total.Merge(each[next], len(s.unknowns[next]), 1)
			each[next] = nil
		}
	})
	return total
}

// count is the number of readings.
func (r *records) count() (count int) {
	for _, n := range r.runs {
		for _, readings := range n.Readings {
			count += list.Count(readings, numeric.IsFinite)
		}
	}
	return count
}

func (r *records) worth() float64 { return float64(r.count()) / max(r.correlation, 1) }

// isUncorrelated reports whether the residuals, as last weighed, could be noise alone.
func (r *records) isUncorrelated() bool {
	const mostSamples = 3
	return r.correlation <= mostSamples
}

// noise is that of the typical node, as it was last weighed.
func (r *records) noise() float64 {
	return 1 / stat.GeometricMean(r.scales, nil) / math.Sqrt(r.correlation)
}

// reweigh sets each node's scale from its residuals. Where those are correlated in time, they count for fewer.
func (s *solution) reweigh() {
	const finest = 1e-4 // of a node's variation; the integration is no better
	times := make([]float64, len(s.scales))
	for i := range s.scales {
		runs := s.residualsOf(i)
		free, variation := -float64(len(s.equations.slopes))/float64(len(s.scales)), 0.0
		for k, n := range s.runs {
			if made := list.Filter(n.Readings[i], numeric.IsFinite); made != nil {
				free += float64(len(made)-s.Drift-1) - float64(len(s.unknowns[k]))/float64(len(s.scales))
				variation = max(variation, stat.PopStdDev(made, nil))
			}
		}
		deviation := floats.Norm(slices.Concat(runs...), 2) / math.Sqrt(max(free, 1))
		times[i] = correlationTime(runs)
		s.scales[i] = 1 / cmp.Or(max(deviation*math.Sqrt(times[i]), finest*variation), 1)
	}
	s.correlation = estimate.Median(times)
}

// residualsOf returns a node's by run, without the gaps.
func (s *solution) residualsOf(node int) (runs [][]float64) {
	for k, n := range s.runs {
		made := list.Indices(len(n.Readings[node]), func(k int) bool { return !math.IsNaN(n.Readings[node][k]) })
		runs = append(runs, list.Pick(s.residuals[k][node], made))
	}
	return runs
}

// correlationTime is the number of samples that are worth one, from the autocorrelations for as long as they stand out.
func correlationTime(runs [][]float64) float64 {
	const mostLags = 500
	product := func(lag int) (sum float64) {
		for _, series := range runs {
			if lag < len(series) {
				sum += vector.Dot(series[lag:], series)
			}
		}
		return sum
	}
	squares, time, chance := product(0), 1.0, 2/math.Sqrt(float64(len(slices.Concat(runs...))))
	for lag := 1; lag < mostLags && product(lag) > chance*squares; lag++ {
		time += 2 * product(lag) / squares
	}
	return time
}
