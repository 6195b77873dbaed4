// Package bound finds how large ε can grow in G = (I + εΛ₀)G_t before a condition for recovering the true links fails.
package bound

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/dsfkit/dsf/internal/experiment"
	"github.com/dsfkit/dsf/internal/responses"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/numeric"
)

// The kinds of answer; see dsfkit.Outcome.
const (
	Found     = "found"
	NoFailure = "no_failure"
	Infinite  = "infinite"
	Skipped   = "skipped"
)

// Bound is the radii in one direction; see dsfkit.Bound.
type Bound struct {
	Truth     *Truth
	Radii     [Greedy + 1]Radius
	Direction *Pattern
	Scale     float64
	Worst     string
	Levels    []Level
}

// Radius is the first failure of a condition; see dsfkit.Radius.
type Radius struct {
	Outcome, Reason string
	Bracket         [2]float64
	Proved          float64
	Resolution      float64
	Evaluations     int
	Cause           *Cause
}

// Cause is what goes wrong at a radius; see dsfkit.Cause.
type Cause struct {
	Singular, Widened bool
	Lost, Displacing  experiment.Link
	Allowable, Rival  []experiment.Link
}

// Level is the state of the conditions at one ε; see dsfkit.NoiseLevel.
type Level struct {
	Epsilon            float64
	Margins            map[string]float64
	Best, Worst, Rival []float64
}

func (f failure) named(g *responses.G) Radius {
	r := Radius{Outcome: Found, Bracket: [2]float64{f.Holds, f.Fails}, Resolution: f.Step, Evaluations: f.Evaluations}
	switch c := f.cause; {
	case f.Fails == 0:
		r.Outcome, r.Reason = NoFailure, fmt.Sprintf("no failure up to ε = %g", f.Holds)
		r.Bracket[1] = f.Holds
	case c == nil:
		r.Cause = &Cause{Singular: true}
	default:
		r.Cause = &Cause{false, c.Widened, g.Name(c.Lost), g.Name(c.Kept), list.Map(c.Allowable, g.Name), list.Map(c.Rival, g.Name)}
	}
	return r
}

// progressSteps is the total that Progress is given for one direction.
const progressSteps = 100

// Along finds the radii in a direction that is in the order of the truth's nodes.
func Along(ctx context.Context, truth *Truth, direction Direction, o Options) (*Bound, error) {
	b := &Bound{Truth: truth, Scale: direction.Peak()}
	direction = direction.scaled()
	b.Direction = &Pattern{Nodes: slices.Clone(truth.G.Nodes), Matrices: list.MapRows(direction, numeric.Narrowest)}
	var chosen []Condition
	if chosen, b.Radii = o.choose(truth, exactNodes); chosen == nil {
		return b, ctx.Err()
	}
	m, err := newModel(truth)
	if err != nil {
		return nil, err
	}
	const scanShare, proofShare = 0.3, 0.6
	report := func(share float64) { o.Progress(int(math.Round(progressSteps*share)), progressSteps) }
	ray := m.along(direction, o.Threads)
	failures, err := ray.failures(ctx, chosen, o.fineScan(len(truth.G.Nodes)), func(share float64) { report(scanShare * share) })
	if err != nil {
		return nil, truth.explain(err)
	}
	proved, err := ray.prove(ctx, failures, func(share float64) { report(scanShare + proofShare*share) })
	if err != nil {
		return nil, err
	}
	for c, f := range failures {
		b.Radii[c] = f.named(truth.G)
		b.Radii[c].Proved = proved[c]
	}
	grid := b.levelsToTrace(o.Max)
	b.Levels = make([]Level, len(grid))
	for k, epsilon := range grid {
		if b.Levels[k], err = ray.trace(ctx, chosen, epsilon); err != nil {
			return nil, err
		}
		report(1 - (1-scanShare-proofShare)*float64(len(grid)-1-k)/float64(len(grid)))
	}
	return b, nil
}

// levelsToTrace returns round levels from 0 to well past the last radius, and the radii.
func (b *Bound) levelsToTrace(end float64) (grid []float64) {
	for _, r := range b.Radii {
		if r.Outcome == Found {
			grid = append(grid, r.Bracket[0])
		}
	}
	if grid != nil {
		end = min(end, 1.4*slices.Max(grid))
	}
	const mostSteps = 40
	decade := math.Pow(10, -math.Floor(math.Log10(end/mostSteps)))
	factors := []float64{1, 2, 2.5, 5, 10}
	step := factors[slices.IndexFunc(factors, func(f float64) bool { return f == 10 || end*decade/f <= mostSteps })]
	for k := 0.0; k*step/decade <= end; k++ {
		grid = append(grid, k*step/decade)
	}
	slices.Sort(grid)
	return slices.CompactFunc(grid, func(a, b float64) bool { return math.Abs(a-b) <= 1e-6*a })
}

func (r *ray) trace(ctx context.Context, chosen []Condition, epsilon float64) (level Level, err error) {
	level.Epsilon = epsilon
	if r.isSingular(epsilon) {
		return level, ctx.Err()
	}
	if slices.ContainsFunc(chosen, Condition.exponential) {
		comparison, err := r.compare(ctx, epsilon)
		if errors.Is(err, errSingular) {
			return level, nil
		} else if err != nil {
			return level, err
		}
		level.Best, level.Worst, level.Rival = comparison.Best, comparison.Worst, comparison.Rival
	}
	level.Margins = map[string]float64{}
	for _, c := range chosen {
		if level.Margins[c.String()], err = r.margin(ctx, c, epsilon); err != nil {
			break
		}
	}
	return level, err
}

// ResponsesAt returns (I + εΛ₀)G_t.
func (b *Bound) ResponsesAt(epsilon float64) (*responses.G, error) {
	return b.Truth.responsesAt(epsilon, b.Direction.Entries())
}
