// Package study counts how often each method recovers simulated networks.
package study

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"sync"

	"github.com/dsfkit/dsf/dsfkit/linalg"
	"github.com/dsfkit/dsf/dsfkit/lti"
	"github.com/dsfkit/dsf/dsfkit/search"
	"github.com/dsfkit/dsf/internal/engines/sampler"
	"github.com/dsfkit/dsf/internal/engines/simulate"
	"github.com/dsfkit/dsf/internal/experiment"
	"github.com/dsfkit/dsf/internal/responses"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/numeric"
	"github.com/dsfkit/dsf/internal/support/parallel"
)

// outcome has a bit for each thing that went right in one problem.
type outcome uint8

// A method solves a problem if it selects the true structure. A path can hold
// that structure without its being selected.
const (
	solvedM0 outcome = 1 << iota
	solvedM1
	solvedM2
	onPathM1
	onPathM2
	solvedAuto
	outcomes = 1 << iota
)

// tally counts the problems at one noise level by their outcome.
type tally [outcomes]int

// count returns how many problems had all of some bits and none of others.
func (t *tally) count(all, none outcome) (count int) {
	for bits, n := range t {
		if outcome(bits)&all == all && outcome(bits)&none == 0 {
			count += n
		}
	}
	return count
}

// system is noise-free.
type system[T linalg.Scalar] struct {
	g         [][][]T // by frequency
	weights   []float64
	structure [][]bool // [to][from]
}

// Settings have been checked; see dsfkit.StudyOptions. Each system is given fresh noise at each variance.
type Settings struct {
	Systems, Replicates int
	Variances           []float64
	Additive            bool // in place of feedback noise
	Auto                bool // run the default method too
	Seed                uint64
	exhaustive          bool // run M0 and M1 too
}

// plan is settings with a way to make the index-th system.
type plan[T linalg.Scalar] struct {
	Settings
	system func(rng *rand.Rand, index int) system[T]
}

// run returns a tally for each variance. Each system has its own random stream,
// so threads do not matter. If ctx ends early it returns ctx's error with the
// tallies of the systems that were finished.
func (p plan[T]) run(ctx context.Context, options parallel.Options) ([]tally, error) {
	var counting sync.Mutex
	tallies := make([]tally, len(p.Variances))
	err := parallel.Each(ctx, p.Systems, options, func() func(int) {
		found := make([]outcome, len(p.Variances))
		return func(index int) {
			p.runSystem(ctx, index, found)
			if ctx.Err() != nil {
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

func (p plan[T]) runSystem(ctx context.Context, index int, found []outcome) {
	rng := rand.New(rand.NewPCG(p.Seed, uint64(index)))
	sys := p.system(rng, index)
	responses := simulate.Draw(rng, sys.g, simulate.Noise{}, p.Replicates)
	for level := 0; level < len(found) && ctx.Err() == nil; level++ {
		found[level] = p.solve(ctx, rng, sys, p.Variances[level], responses)
	}
}

// solve draws one problem into responses and tries every method on it.
func (p plan[T]) solve(ctx context.Context, rng *rand.Rand, sys system[T], variance float64, responses [][][][]T) outcome {
	noise := simulate.Noise{Feedback: math.Sqrt(variance)}
	if p.Additive {
		noise = simulate.Noise{Additive: noise.Feedback}
	}
	simulate.Redraw(rng, responses, sys.g, noise)
	found, done := outcome(0), false
	if reals, ok := any(&responses[0]).(*[][][]float64); ok && len(responses) == 1 && len(sys.structure) == 3 && p.exhaustive {
		found, done = solveThree(*reals, sys.structure)
	}
	if !done {
		found = solveAny(ctx, responses, sys, p.exhaustive)
	}
	return found | solvedAuto.when(p.Auto && solveByDefault(ctx, responses, sys))
}

// randomSystems returns a plan's system for steady-state systems that have at
// least one link. Small ones take each structure in turn, so that a study cut
// short is still balanced.
func randomSystems(nodes int) func(rng *rand.Rand, index int) system[float64] {
	return func(rng *rand.Rand, index int) (sys system[float64]) {
		var a [][]float64
		for a == nil { // a large structure without a stable system is drawn again
			sys.structure = structureFor(rng, nodes, index)
			a, _ = simulate.FamilyFor(nodes).Draw(rng, sys.structure)
		}
		sys.g, sys.weights = [][][]float64{simulate.SteadyState(a, nodes)}, []float64{1}
		return sys
	}
}

func structureFor(rng *rand.Rand, nodes, index int) [][]bool {
	if nodes > simulate.MostListedNodes {
		for {
			if structure := lti.RandomStructure(rng, nodes, 2); slices.Contains(slices.Concat(structure...), true) {
				return structure
			}
		}
	}
	structure, code := lti.RandomStructure(rng, nodes, 0), 1+index%(1<<(nodes*(nodes-1))-1)
	for at := range nodes * nodes {
		if to, from := at/nodes, at%nodes; to != from {
			structure[to][from] = code&1 == 1
			code >>= 1
		}
	}
	return structure
}

// solveAny runs the product's own searches. Responses that they refuse count as unsolved.
func solveAny[T linalg.Scalar](ctx context.Context, responses [][][][]T, sys system[T], exhaustive bool) (found outcome) {
	problem, err := search.NewProblem(responses, sys.weights)
	if err != nil {
		return 0
	}
	links := list.Count(slices.Concat(sys.structure...), func(linked bool) bool { return linked })
	isFalse := func(link search.Link) bool { return !sys.structure[link.To][link.From] }
	holdsTruth := func(path *search.Path, err error) (*search.Path, bool) {
		return path, err == nil && !slices.ContainsFunc(path.Structure(links), isFalse)
	}
	alone := search.Options{Threads: 1}
	if path, ok := holdsTruth(problem.Greedy(ctx, alone)); ok {
		found |= onPathM2 | solvedM2.when(search.SelectByCurvature(path).Links == links)
	}
	if !exhaustive {
		return found
	}
	if path, ok := holdsTruth(problem.Exhaustive(ctx, alone)); ok {
		found |= onPathM1 | solvedM1.when(search.SelectByCurvature(path).Links == links)
		found |= solvedM0.when(problem.SelectByAIC(path).Links == links)
	}
	return found
}

// solveByDefault reports whether the default method selects exactly the true links.
func solveByDefault[T linalg.Scalar](ctx context.Context, estimates [][][][]T, sys system[T]) bool {
	g := &responses.G{Nodes: experiment.DefaultNames(len(sys.structure))}
	g.Matrices = list.MapRows(estimates, func(m [][]T) numeric.Matrix { return numeric.Narrowest(list.MapRows(m, numeric.Complex)) })
	posterior, err := sampler.New(g, sampler.Options{}).Run(ctx, parallel.Options{Threads: 1})
	return err == nil && !slices.ContainsFunc(posterior.Links, func(l sampler.Link) bool {
		return l.Selected() != sys.structure[l.To][l.From]
	})
}

func (o outcome) when(condition bool) outcome {
	if condition {
		return o
	}
	return 0
}
