// Package study counts how often each method recovers simulated networks.
package study

import (
	"context"
	"math"
	"math/rand/v2"
	"sync"

	"github.com/dsfkit/dsf/dsfkit/linalg"
	"github.com/dsfkit/dsf/internal/engines/simulate"
	"github.com/dsfkit/dsf/internal/support/parallel"
)

// Outcome has a bit for each thing that went right in one problem.
type Outcome uint8

// A method solves a problem if it selects the true structure. A path can hold
// that structure without its being selected.
const (
	SolvedM0 Outcome = 1 << iota
	SolvedM1
	SolvedM2
	OnPathM1
	OnPathM2
	SolvedAuto
	outcomes = 1 << iota
)

// Tally counts the problems at one noise level by their outcome.
type Tally [outcomes]int

// Count returns how many problems had all of some bits and none of others.
func (t *Tally) Count(all, none Outcome) (count int) {
	for outcome, n := range t {
		if Outcome(outcome)&all == all && Outcome(outcome)&none == 0 {
			count += n
		}
	}
	return count
}

// Case is a noise-free system.
type Case[T linalg.Scalar] struct {
	G         [][][]T // by frequency
	Weights   []float64
	Structure [][]bool // [to][from]
}

// Plan is a study. Each system is given fresh noise at each variance.
type Plan[T linalg.Scalar] struct {
	Systems, Replicates int
	Variances           []float64
	Additive            bool // in place of feedback noise
	Exhaustive          bool // run M0 and M1 too
	Auto                bool // run the default method too
	Seed                uint64
	// System makes the index-th system.
	System func(rng *rand.Rand, index int) Case[T]
}

// Run returns a tally for each variance. Each system has its own random stream,
// so threads do not matter. If ctx ends early it returns ctx's error with the
// tallies of the systems that were finished.
func (p Plan[T]) Run(ctx context.Context, options parallel.Options) ([]Tally, error) {
	var counting sync.Mutex
	tallies := make([]Tally, len(p.Variances))
	err := parallel.Each(ctx, p.Systems, options, func() func(int) {
		found := make([]Outcome, len(p.Variances))
		return func(index int) {
			if p.runSystem(ctx, index, found); ctx.Err() != nil {
				return
			}
			counting.Lock()
			defer counting.Unlock()
			for level, outcome := range found {
				tallies[level][outcome]++
			}
		}
	})
	return tallies, err
}

func (p Plan[T]) runSystem(ctx context.Context, index int, found []Outcome) {
	rng := rand.New(rand.NewPCG(p.Seed, uint64(index)))
	system := p.System(rng, index)
	responses := simulate.Draw(rng, system.G, simulate.Noise{}, p.Replicates)
	for level := 0; level < len(found) && ctx.Err() == nil; level++ {
		found[level] = p.solve(ctx, rng, system, p.Variances[level], responses)
	}
}

// solve draws one problem into responses and tries every method on it.
func (p Plan[T]) solve(ctx context.Context, rng *rand.Rand, system Case[T], variance float64, responses [][][][]T) Outcome {
	noise := simulate.Noise{Feedback: math.Sqrt(variance)}
	if p.Additive {
		noise = simulate.Noise{Additive: noise.Feedback}
	}
	simulate.Redraw(rng, responses, system.G, noise)
	outcome, done := Outcome(0), false
	if reals, ok := any(&responses[0]).(*[][][]float64); ok && len(responses) == 1 && len(system.Structure) == 3 && p.Exhaustive {
		outcome, done = solveThree(*reals, system.Structure)
	}
	if !done {
		outcome = solveAny(ctx, responses, system, p.Exhaustive)
	}
	return outcome | SolvedAuto.when(p.Auto && solveByDefault(ctx, responses, system))
}
