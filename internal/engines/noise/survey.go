package noise

import (
	"cmp"
	"context"

	"github.com/dsfkit/dsf/internal/support/parallel"
)

// Sampling says which random directions to draw; see Draw.
type Sampling struct {
	Seed              uint64
	Count, Replicates int
	Ranks             []int
}

func (s Sampling) draw(index int) Direction { return Draw(s.Seed, index, s.Replicates, s.Ranks) }

// Trial holds the radii in one random direction.
type Trial struct {
	// Peak is the largest of the standard normal draws, so a radius divided by
	// it is a standard deviation.
	Peak  float64
	Radii map[Condition]Radius
}

// Survey finds the radii in each of the sampled directions. Causes keep their
// links and lose their structures, which would take p² memory each.
func (m *Model) Survey(ctx context.Context, sampling Sampling, conditions []Condition, scan Scan, options parallel.Options) ([]Trial, error) {
	trials, errs := make([]Trial, sampling.Count), make([]error, sampling.Count)
	err := parallel.Each(ctx, sampling.Count, options, func() func(int) {
		return func(index int) {
			direction, trial := sampling.draw(index), &trials[index]
			trial.Peak = direction.Peak()
			trial.Radii, errs[index] = m.Along(direction.Scaled(), 1).Radii(ctx, conditions, scan, func(float64) {})
			for _, radius := range trial.Radii {
				if radius.Cause != nil {
					radius.Cause.Allowable, radius.Cause.Rival = nil, nil
				}
			}
		}
	})
	return trials, cmp.Or(err, cmp.Or(errs...))
}
