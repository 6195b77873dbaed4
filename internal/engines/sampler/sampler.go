// Package sampler is the default method: a Bayesian model of the responses,
// averaged over networks by Gibbs sampling. Nodes are indices.
//
// Each replicate measures G = (I − Q)⁻¹P, times a strength for each experiment,
// plus noise. Q is sparse. The noise has a variance for each node, and is
// additive, of the paper's feedback kind, or a mixture. Effects that a link
// relays may depart from proportion. The data decide all of these.
package sampler

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"sync"

	"github.com/dsfkit/dsf/dsfkit/linalg"
	"github.com/dsfkit/dsf/dsfkit/search"
	"github.com/dsfkit/dsf/internal/responses"
	"github.com/dsfkit/dsf/internal/responses/strength"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/numeric"
	"github.com/dsfkit/dsf/internal/support/parallel"
)

// ErrOverflow says that the numbers left the range of double precision.
var ErrOverflow = errors.New("the default method cannot weigh these responses, since their sizes differ too widely")

// Status is what is known of a link beforehand.
type Status int8

// The statuses, in rising order of belief.
const (
	Forbidden Status = iota - 1
	Open
	Required
)

// Options say what is known beforehand.
type Options struct {
	Required, Forbidden []search.Link
	// Feedback lists the shares of feedback noise to consider, from 0 to 1. Nil is any.
	Feedback []float64
	// Linear rules out departures from proportion.
	Linear bool
	Seed   uint64
}

// Sampler holds responses with their replicates pooled, and their nodes in an order of its own.
type Sampler struct {
	Options
	order       []int
	data        []*pooled  // by frequency
	status      [][]Status // [to][from]
	overlapping bool       // neighbouring frequencies share part of their noise
}

// pooled is one frequency's data.
type pooled struct {
	*strength.Pooled
	field
	// baseline is what a unit error in a node's control adds to its means, or nil.
	baseline []float64
}

// New prepares to sample. It keeps no part of g.
func New(g *responses.G, options Options) *Sampler {
	s := &Sampler{Options: options, order: canonicalOrder(g), overlapping: g.Damping > 0}
	if s.Feedback == nil {
		s.Feedback = []float64{0, 0.25, 0.5, 0.75, 1}
	}
	p := len(s.order)
	for _, replicates := range g.Pool(s.order, strength.ByAllNodes) {
		d := &pooled{Pooled: replicates, field: field(len(replicates.Mean[0]) / p)}
		if (g.Control != nil || g.Damping > 0) && !g.Rescaled { // one measured control was taken from all experiments
			d.baseline = make([]float64, len(d.Mean[0]))
			for j, strengths := range linalg.Transpose(d.Strengths) {
				var sum, squares float64
				for _, s := range strengths {
					sum += s
					squares += s * s
				}
				d.baseline[j] = sum / squares
			}
		}
		s.data = append(s.data, d)
	}
	known := linalg.NewMatrix[Status](p, p)
	for status, links := range map[Status][]search.Link{Required: s.Required, Forbidden: s.Forbidden} {
		for _, link := range links {
			known[link.To][link.From] = status
		}
	}
	for i := range p {
		known[i][i] = Forbidden
	}
	s.status = list.Submatrix(known, s.order, s.order)
	return s
}

// canonicalOrder sorts the nodes by their responses, so that the random draws
// do not depend on the order in which the nodes were given.
func canonicalOrder(g *responses.G) []int {
	rows := numeric.Clone(g.Matrices[0][0].Re)
	for _, cell := range g.Missing {
		if cell.Replicate == 0 {
			rows[cell.Node][cell.Input] = math.NaN()
		}
	}
	columns, order := linalg.Transpose(rows), list.Range(len(rows))
	keys := list.Map(order, func(i int) []float64 {
		return slices.Concat(rows[i][i:i+1], slices.Sorted(slices.Values(rows[i])), slices.Sorted(slices.Values(columns[i])))
	})
	slices.SortStableFunc(order, func(a, b int) int { return slices.Compare(keys[a], keys[b]) })
	return order
}

// Strengths returns them by [frequency][replicate][experiment], or nil if all are equal.
// They, and a posterior's Direct and Fitted, are relative to each experiment's first replicate.
func (s *Sampler) Strengths() [][][]float64 {
	if !slices.ContainsFunc(s.data, func(d *pooled) bool { return d.Uneven }) {
		return nil
	}
	place := list.Find(list.Range(len(s.order)), s.order)
	return list.Map(s.data, func(d *pooled) [][]float64 {
		return list.Map(d.Strengths, func(row []float64) []float64 {
			return list.Map(place, func(j int) float64 { return row[j] / d.FirstStrength(j) })
		})
	})
}

// chains is fixed, so that the result does not depend on the number of threads.
const chains = 4

// Run samples the posterior of responses that have full rank. It stops when ctx is done.
func (s *Sampler) Run(ctx context.Context, options parallel.Options) (*Posterior, error) {
	sweeps := min(max(20_000/len(s.order), 20), max(800/len(s.data), 200)) // each costs p³ at each frequency
	done, tallies := 0, make([]*tally, chains)
	var reporting sync.Mutex
	err := parallel.Each(ctx, chains, parallel.Options{Threads: options.Threads}, func() func(int) {
		return func(k int) {
			c := s.newChain(rand.New(rand.NewPCG(s.Seed, uint64(k))))
			c.opening = k % 2 * sweeps / 8
			for sweep := 0; sweep < sweeps && ctx.Err() == nil; sweep++ {
				if sweep == max(sweeps/4, 11) {
					tallies[k] = newTally(len(s.order))
				}
				c.sweep(sweep, tallies[k])
				if options.Progress != nil {
					reporting.Lock()
					done++
					options.Progress(done, chains*sweeps)
					reporting.Unlock()
				}
			}
		}
	})
	if err != nil {
		return nil, err
	}
	for _, other := range tallies[1:] {
		tallies[0].merge(other)
	}
	if !tallies[0].isFinite() {
		return nil, ErrOverflow
	}
	return tallies[0].posterior(s.data, s.status, s.order), nil
}
