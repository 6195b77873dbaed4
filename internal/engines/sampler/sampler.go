// Package sampler is the default method: a Bayesian model of the readings, averaged over networks
// by Markov chain Monte Carlo. docs/method.md states the model. Nodes are indices.
package sampler

import (
	"cmp"
	"context"
	"errors"
	"runtime"
	"slices"
	"sync"

	"github.com/dsfkit/dsf/dsfkit/linalg"
	"github.com/dsfkit/dsf/dsfkit/search"
	"github.com/dsfkit/dsf/internal/responses"
	"github.com/dsfkit/dsf/internal/responses/strength"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/parallel"
)

// ErrOverflow says that the numbers left the range of double precision.
var ErrOverflow = errors.New("the default method cannot weigh these responses, since their sizes differ too widely")

// Status is what is known of a link beforehand.
type Status int8

// The statuses, in rising order of belief.
const (
	unsought Status = iota - 2 // and not reported
	Forbidden
	Open
	Required
)

// Options say what is known beforehand.
type Options struct {
	Required, Forbidden []search.Link
	Expected            []Expectation
	// Feedback lists the shares of feedback noise to consider, from 0 to 1. Nil is any.
	Feedback []float64
	// Linear rules out departures from proportion.
	Linear bool
	Seed   uint64
	// Sweeps is the most that each chain may make after its warm-up. The default falls with the size of the problem.
	Sweeps int
	// Brief stops after one group's shortest run, whether or not its chains agree. It is for the many fits of a plan.
	Brief bool
}

// Sampler holds the data of each frequency, with the nodes in an order of its own.
type Sampler struct {
	Options
	// order gives each node its number in the responses, origins each source, as in [Draw], and columns each condition.
	order, origins, columns []int
	data                    []*data
	status                  [][]Status // [to][from]
	expected                expectations
	// targets and largestDoses are those of a design.
	targets      []target
	largestDoses []float64
	// hasNoSource says that no node may act on another.
	hasNoSource bool
}

// New prepares to sample responses. It keeps no part of g.
func New(g *responses.G, options Options) *Sampler {
	s := &Sampler{Options: options}
	if s.Feedback == nil && g.Errors != nil { // which are those of single readings, and so additive
		s.Feedback = []float64{0}
	} else if s.Feedback == nil {
		s.Feedback = []float64{0, 0.25, 0.5, 0.75, 1}
	}
	if g.Design != nil {
		s.useDesign(g)
	} else {
		s.order = canonicalOrder(g)
		s.origins, s.columns = s.order, s.order
		for f, pooled := range g.Pool(s.order, strength.ByAllNodes) {
			s.data = append(s.data, newData(g, f, s.order, pooled))
		}
	}
	if g.Errors != nil && slices.Max(s.Feedback) == 0 {
		s.useErrors(g)
	}
	s.useKnowledge()
	return s
}

func (s *Sampler) useKnowledge() {
	row, column := list.Places(s.order), list.Places(s.origins[:s.data[0].sources+s.data[0].learntInputs])
	s.status = linalg.NewMatrix[Status](len(s.order), len(s.origins))
	for status, links := range map[Status][]search.Link{Required: s.Required, Forbidden: s.Forbidden} {
		for _, link := range links {
			if from, isSource := column[link.From]; isSource {
				s.status[row[link.To]][from] = status
			}
		}
	}
	for i := range s.data[0].sources {
		s.status[i][i] = Forbidden
	}
	for i := 0; i < len(s.status) && s.hasNoSource; i++ {
		s.status[i][0] = unsought
	}
	s.restrictInputs()
	s.expected = make(expectations, len(s.order))
	for _, e := range s.Expected {
		if from, isSource := column[e.From]; isSource {
			if s.expected[row[e.To]] == nil {
				s.expected[row[e.To]] = make([]Expectation, len(s.origins))
			}
			s.expected[row[e.To]][from] = e
		}
	}
	// Nothing could tell of a link between two nodes that are both unmeasured.
	for _, to := range s.data[0].unmeasured {
		for _, from := range s.data[0].unmeasured {
			if from < s.data[0].sources && s.status[to][from] == Open {
				s.status[to][from] = unsought
			}
		}
	}
}

const (
	// chains is the size of a group. It is fixed, so that the result does not depend on the number of threads.
	chains = 4
	// The warm-up finds modes, settles in the best, and settles again under the chosen kind of noise.
	warmUpStages = 3
	// tolerance is the largest standard error of any link's probability at which the chains count as agreeing.
	tolerance = 0.05
)

// run is one call to Run.
type run struct {
	*Sampler
	sharing parallel.Options
	// stage is the length of each stage of the warm-up, and half that of the first half after it.
	stage, half int
	// chains is the group now running, and started counts all so far.
	chains  []*chain
	started uint64
	// reporting guards done, which counts sweeps towards the total now planned.
	reporting   sync.Mutex
	done, total int
}

// Run samples until the chains agree or the budget is spent. It stops when ctx is done.
func (s *Sampler) Run(ctx context.Context, sharing parallel.Options) (*Posterior, error) {
	p := s.data[0].size()
	// A sweep costs p³ at each frequency. Those of a few nodes cost little, and strong loops among them take many to find.
	r := &run{Sampler: s, sharing: sharing, stage: max(min(4800/p, 60), min(720/p, 120), 12)}
	if !s.data[0].isSquare { // which have no inverse of G to start near
		r.stage = max(r.stage, min(2000/p, 120))
	}
	budget := cmp.Or(s.Sweeps, min(max(20_000/p/len(s.data), r.stage), 2000))
	r.half = max(min(r.stage, 60, budget/2), 1)
	tallies, err := r.runGroup(ctx, func(tallies []*tally) bool {
		return s.Brief || largestError(tallies) <= tolerance || 4*tallies[0].sweeps > budget
	})
	// Chains that still disagree sit in rival explanations, of which a fresh start finds more than a longer run.
	// Where the kind of noise is in doubt, they may agree only because they share one estimate of it. Blocks leave many rivals.
	isInDoubt := func() bool {
		return largestError(tallies) > tolerance || tallies[0].feedback > 0 && tallies[0].feedback < 1 || s.data[0].blocked != nil
	}
	if err == nil && !s.Brief && isInDoubt() {
		var others []*tally
		others, err = r.runGroup(ctx, func(others []*tally) bool { return others[0].sweeps == tallies[0].sweeps })
		tallies = append(tallies, others...)
	}
	if err != nil {
		return nil, err
	}
	return s.posterior(tallies)
}

// runGroup warms up a group of chains, and then doubles their sweeps until those are enough.
func (r *run) runGroup(ctx context.Context, isEnough func([]*tally) bool) ([]*tally, error) {
	r.total += chains * (warmUpStages*r.stage + r.stage/2 + 2*r.half)
	share, err := r.warmUp(ctx)
	if err != nil {
		return nil, err
	}
	tallies := list.Map(r.chains, func(c *chain) *tally { return newTally(c, share) })
	err = cmp.Or(r.sample(ctx, nil, r.stage/2), r.sample(ctx, tallies, r.half), r.sample(ctx, tallies, r.half))
	for err == nil && !isEnough(tallies) {
		made := 2 * tallies[0].sweeps
		r.total += chains * made
		err = r.sample(ctx, tallies, made)
	}
	return tallies, err
}

func (r *run) eachChain(ctx context.Context, work func(k int)) error {
	return parallel.Each(ctx, chains, parallel.Options{Threads: r.sharing.Threads}, func() func(int) { return work })
}

func (r *run) tick() {
	const manyReadings = 1_000_000
	if len(r.data[0].samples)*r.data[0].nodes() > manyReadings {
		runtime.GC() // which is quick on matrices of numbers, and keeps garbage from doubling the memory
	}
	if r.sharing.Progress != nil {
		r.reporting.Lock()
		defer r.reporting.Unlock()
		r.done++
		r.sharing.Progress(min(r.done, r.total), r.total)
	}
}

// sample makes so many sweeps in each chain. They become the later half of any tallies.
// It then renews plugIns.relayed, so that a long run forgets the luck of its warm-up.
func (r *run) sample(ctx context.Context, tallies []*tally, sweeps int) error {
	relayed := linalg.NewMatrix[[][]float64](len(r.data), chains)
	err := r.eachChain(ctx, func(k int) {
		var chances [][]float64
		if tallies != nil {
			chances = tallies[k].startHalf(sweeps)
		}
		for f, d := range r.data {
			relayed[f][k] = linalg.NewMatrix[float64](d.nodes(), d.conditions())
		}
		for sweep := 0; sweep < sweeps && ctx.Err() == nil; sweep++ {
			r.chains[k].sweep(sweep, chances)
			if tallies != nil {
				tallies[k].add(r.Sampler, r.chains[k], sweep)
			}
			for f, l := range r.chains[k].layers {
				l.addRelayed(relayed[f][k], 1/float64(sweeps))
			}
			r.tick()
		}
	})
	for f := 0; f < len(relayed) && err == nil; f++ {
		r.chains[0].layers[f].relayed = meanMatrix(relayed[f]) // The chains share their plug-ins.
	}
	return err
}
