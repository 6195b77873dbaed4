package sampler

import (
	"cmp"
	"context"
	"math/rand/v2"
	"runtime"
	"slices"
	"sync"

	"github.com/dsfkit/dsf/dsfkit/linalg"
	"github.com/dsfkit/dsf/internal/support/job"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/parallel"
)

const (
	// chains is the size of a group. It is fixed, so that the result does not depend on the number of threads.
	chains = 4
	// The warm-up finds modes, settles in the best, and settles again under the chosen kind of noise.
	warmUpStages = 3
	// tolerance is the largest standard error of any link's probability at which the chains count as agreeing.
	tolerance = 0.05
)

// run samples the core, or one panel. It goes in phases, within which the chains are independent.
type run struct {
	*Sampler
	sharing parallel.Options
	// stage is the length of each stage of the warm-up, and half that of the first half after it.
	stage, half, budget int
	runState
	// reporting guards done.
	reporting sync.Mutex
}

// runState is all that one phase hands to the next, and so what a checkpoint holds.
type runState struct {
	// group is the one now running. The other has no tallies until a second one starts.
	group
	other group
	// started counts the chains' seeds so far.
	started uint64
	isDone  bool
	// done counts sweeps towards the total now planned.
	done, total int
}

// group is the chains that share a warm-up.
type group struct {
	phase   int
	chains  []*chain
	tallies []*tally
	// These are of the warm-up; see warmUp.
	linksFirst []bool
	whitened   []*data
	share      float64
}

// runChains returns their pooled tallies.
func (s *Sampler) runChains(ctx context.Context, sharing parallel.Options) (*tally, error) {
	p := s.data[0].size()
	// Sweeps of a few nodes cost little, and strong loops among them take many to find.
	r := &run{Sampler: s, sharing: sharing, stage: max(min(4800/p, 60), min(720/p, 120), 12)}
	if !s.data[0].isSquare { // which have no inverse of G to start near
		r.stage = max(r.stage, min(2000/p, 120))
	}
	if s.data[0].given != nil { // where each node is a regression of its own
		r.stage = max(r.stage/3, rough)
	}
	r.budget = cmp.Or(s.Sweeps, defaultBudget(p, len(s.data), r.stage))
	r.half = max(min(r.stage, 60, r.budget/2), 1)
	if job.Resume(ctx, &r.runState) {
		r.attach()
	}
	for !r.isDone {
		if err := r.advance(ctx); err != nil {
			return nil, err
		}
		if err := job.Checkpoint(ctx, r.runState); err != nil {
			return nil, err
		}
		r.collectGarbage()
	}
	return pooled(r.allTallies()), nil
}

// defaultBudget is in sweeps. Chains that disagree get over twice their warm-up, which would otherwise be half the cost.
func defaultBudget(nodes, frequencies, stage int) int {
	const nodeSweeps, fewestStages, least, most = 20_000, 8, 100, 2000
	atSteadyState := max(nodeSweeps/nodes, fewestStages*stage, least)
	return min(max(atSteadyState/frequencies, stage), most)
}

// advance runs one phase: a stage of the warm-up, the sweeps that are discarded after it, or a half. Halves double until they are enough.
func (r *run) advance(ctx context.Context) (err error) {
	phase := r.phase
	r.phase++
	switch phase {
	case 0:
		r.total += chains * (warmUpStages*r.stage + r.stage/2 + 2*r.half)
		r.chains, r.linksFirst = make([]*chain, chains), []bool{true, false, true, false}
		fallthrough
	case 1, warmUpStages - 1:
		return r.warmUp(ctx, phase)
	case warmUpStages:
		err = r.sample(ctx, r.stage/2)
		r.tallies = make([]*tally, chains)
		return err
	case warmUpStages + 1:
		return r.sample(ctx, r.half)
	case warmUpStages + 2:
		err = r.sample(ctx, r.half)
	default:
		made := 2 * r.tallies[0].sweeps
		r.total += chains * made
		err = r.sample(ctx, made)
	}
	if err == nil {
		r.judge()
	}
	return err
}

// judge decides what follows a half. Two groups take turns, so that they are compared and pooled at the same length.
func (r *run) judge() {
	sweeps, isPair := r.tallies[0].sweeps, r.other.tallies != nil
	if isPair && sweeps != r.other.tallies[0].sweeps {
		if sweeps > r.other.tallies[0].sweeps {
			r.group, r.other = r.other, r.group
			r.attach()
		}
		return
	}
	isSpent := r.Brief || 4*sweeps > r.budget
	if !isSpent && largestError(r.allTallies()) > tolerance {
		return
	}
	r.isDone = isPair || !r.needsSecondGroup()
	if r.isDone || isSpent { // the chains' memory is then needed no more
		r.group, r.other = group{tallies: r.tallies}, group{tallies: r.other.tallies}
	}
	if !r.isDone {
		r.group, r.other = group{}, r.group
	}
}

func (r *run) allTallies() []*tally { return slices.Concat(r.other.tallies, r.tallies) }

// needsSecondGroup says whether the first may have missed a rival explanation. Chains that still disagree sit in such rivals, of which a
// fresh start finds more than a longer run. Where the kind of noise is in doubt, they may agree only because they share one estimate
// of it. Blocks leave many rivals. A panel has none, as its sources are given.
func (r *run) needsSecondGroup() bool {
	isInDoubt := largestError(r.tallies) > tolerance || r.share > 0 && r.share < 1 || r.data[0].blocked != nil
	return isInDoubt && !r.Brief && r.data[0].given == nil
}

// attach restores what chains are stored without.
func (r *run) attach() {
	for _, c := range r.chains {
		if c != nil && c.rng == nil {
			c.rng, c.status, c.expected = rand.New(c.source), r.status, r.expected
			for _, l := range c.layers {
				l.visit = newVisit(l.data)
			}
		}
	}
}

// advanced is a chain after a phase, with what it saw there.
type advanced struct {
	chain *chain
	tally *tally
	// glimpses, by layer, and evidence are of the warm-up. relayed, by layer, is of the later phases.
	glimpses [][]glimpse
	evidence float64
	relayed  [][][]float64
}

// eachChain is a step of any job, in which each chain makes so many sweeps.
func (r *run) eachChain(ctx context.Context, sweeps int, work func(k int) advanced) ([]advanced, error) {
	done := r.done + chains*sweeps
	all, err := job.Each(ctx, chains, parallel.Options{Threads: r.sharing.Threads}, func() func(int) advanced { return work })
	if err != nil {
		return nil, err
	}
	r.chains = list.Map(all, func(a advanced) *chain { return a.chain })
	r.attach()
	if r.done = done; r.sharing.Progress != nil {
		r.sharing.Progress(r.done, r.total)
	}
	return all, nil
}

// collectGarbage is quick on matrices of numbers, and keeps large runs from doubling their memory.
func (s *Sampler) collectGarbage() {
	const manyReadings = 1_000_000
	if len(s.data[0].samples)*s.data[0].nodes() > manyReadings {
		runtime.GC()
	}
}

func (r *run) tick() {
	r.collectGarbage()
	if r.sharing.Progress != nil {
		r.reporting.Lock()
		defer r.reporting.Unlock()
		r.done++
		r.sharing.Progress(min(r.done, r.total), r.total)
	}
}

// sample makes so many sweeps in each chain. They become the later half of any tallies.
// It then renews plugIns.relayed, so that a long run forgets the luck of its warm-up.
func (r *run) sample(ctx context.Context, sweeps int) error {
	focus(r.chains)
	all, err := r.eachChain(ctx, sweeps, func(k int) advanced {
		a := advanced{chain: r.chains[k]}
		var chances [][]float64
		if r.tallies != nil {
			if a.tally = r.tallies[k]; a.tally == nil {
				a.tally = newTally(a.chain, r.share)
			}
			chances = a.tally.startHalf(sweeps)
		}
		a.relayed = list.Map(r.data, func(d *data) [][]float64 { return linalg.NewMatrix[float64](d.nodes(), d.conditions()) })
		for sweep := 0; sweep < sweeps && ctx.Err() == nil; sweep++ {
			if a.chain.sweep(sweep, chances); a.tally != nil {
				a.tally.add(r.Sampler, a.chain, sweep)
			}
			for f, l := range a.chain.layers {
				l.addRelayed(a.relayed[f], 1/float64(sweeps))
			}
			r.tick()
		}
		return a
	})
	if err != nil {
		return err
	}
	for f := range r.data {
		common := r.chains[0].layers[f].plugIns
		common.relayed = meanMatrix(list.Map(all, func(a advanced) [][]float64 { return a.relayed[f] }))
		for _, c := range r.chains {
			c.layers[f].plugIns = common
		}
	}
	for k := range r.tallies {
		r.tallies[k] = all[k].tally
	}
	return nil
}
