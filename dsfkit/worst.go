package dsfkit

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/dsfkit/dsf/internal/engines/noise"
	"github.com/dsfkit/dsf/internal/support/parallel"
)

// WorstBound searches for the direction that a model bears least, and returns
// the bound in it. The search is local, over real directions that are the same
// at all frequencies, so each radius is an upper bound on the worst case: a
// direction that it did not find may fail sooner.
func WorstBound(model Model) (*Bound, error) {
	return WorstBoundWith(context.Background(), model, BoundOptions{})
}

// WorstBoundWith is [WorstBound] with options. It works against the first of
// Theorem, Separation and Greedy that is evaluated, and stops when ctx is done.
func WorstBoundWith(ctx context.Context, model Model, options BoundOptions) (*Bound, error) {
	options, err := options.withDefaults()
	if err != nil {
		return nil, err
	}
	counts := options.replicateCounts()
	if len(counts) > 1 || len(options.At) > 0 {
		return nil, fmt.Errorf("%w: the search for the worst direction takes one number of replicates and gives no chances; those are for a survey", ErrOption)
	}
	truth, err := options.truthOf(model)
	if err != nil {
		return nil, err
	}
	sampling := options.sampling(truth.Data.Nodes, cmp.Or(options.Directions, 24), counts[0])
	chosen, omitted := options.choose(truth, exactNodesSampled)
	chosen = slices.DeleteFunc(chosen, func(c noise.Condition) bool { return c == noise.Certificate })
	if len(chosen) == 0 {
		for _, radius := range omitted {
			if radius.Outcome == Infinite { // then any direction is as bad as any other
				return options.bound(ctx, truth, noise.Draw(options.Seed, 0, counts[0], sampling.Ranks).Scaled())
			}
		}
		return nil, fmt.Errorf("%w: the search for the worst direction needs the greedy condition, or up to %d nodes theorem or separation; ask for one of those too", ErrOption, exactNodes)
	}
	exact, err := truth.model()
	if err != nil {
		return nil, err
	}
	report, total := options.Progress, (sampling.Count+2)*boundSteps
	direction, err := exact.Worst(ctx, sampling, chosen[0], options.quickScan(), parallel.Options{
		Threads: options.Threads, Progress: func(done, _ int) { report(done*boundSteps, total) },
	})
	if err != nil {
		return nil, truth.explain(err)
	}
	options.Progress = func(done, _ int) { report(total-boundSteps+done, total) }
	bound, err := options.bound(ctx, truth, direction)
	if err != nil {
		return nil, err
	}
	bound.Worst = conditions[chosen[0]]
	return bound, nil
}
