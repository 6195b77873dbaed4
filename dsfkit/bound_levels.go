package dsfkit

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/dsfkit/dsf/internal/engines/noise"
)

// NoiseLevel is the state of the conditions at one ε.
type NoiseLevel struct {
	Epsilon float64 `json:"epsilon"`
	// Margins holds the room that each condition has left, in δ², as a share of the
	// cost of the weakest true link. It is 1 without noise, and a condition holds
	// while it is above 0. Where G is singular there are none.
	Margins map[Condition]float64 `json:"margins,omitempty"`
	// These are δ by number of links, from the true number up: the least and the
	// greatest of an allowable structure, and the least of any other. Rival is one
	// shorter, since the full structure has none. They come with Theorem and Separation.
	Best  []float64 `json:"best,omitempty"`
	Worst []float64 `json:"worst,omitempty"`
	Rival []float64 `json:"rival,omitempty"`
}

// traceGrid returns round levels from 0 to well past the last radius, and the radii.
func (b *Bound) traceGrid(highest float64) (grid []float64) {
	for _, c := range conditions {
		if r := b.radius(c); r.Outcome == Found {
			grid = append(grid, r.Value())
		}
	}
	end := highest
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

func trace(ctx context.Context, ray *noise.Ray, chosen []noise.Condition, epsilon float64) (NoiseLevel, error) {
	level := NoiseLevel{Epsilon: epsilon}
	if ray.IsSingular(epsilon) {
		return level, ctx.Err()
	}
	if slices.ContainsFunc(chosen, noise.Condition.Exponential) {
		comparison, err := ray.Compare(ctx, epsilon)
		if errors.Is(err, noise.ErrSingular) {
			return level, nil
		}
		if err != nil {
			return level, err
		}
		level.Best, level.Worst, level.Rival = comparison.Best, comparison.Worst, comparison.Rival
	}
	level.Margins = map[Condition]float64{}
	for _, c := range chosen {
		margin, err := ray.Margin(ctx, c, epsilon)
		if err != nil {
			return level, err
		}
		level.Margins[conditions[c]] = margin
	}
	return level, nil
}
