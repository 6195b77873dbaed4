// Package sampler is the default method: a Bayesian model of the responses,
// averaged over networks by Gibbs sampling. Nodes are indices.
//
// Each replicate measures G = (I − Q)⁻¹P, times a strength for each experiment,
// plus noise. Q is sparse. The noise has a variance for each node, and is
// additive, of the paper's feedback kind, or a mixture. Effects that a link
// relays may depart from proportion. The data decide all of these.
package sampler

import (
	"cmp"
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"sync"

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

// Problem is a set of responses of full rank, with what is known about them.
type Problem struct {
	Nodes, Replicates, Frequencies int
	// Response is that of a node to an input, or NaN where none was measured. Every
	// pair has one in some replicate.
	Response func(frequency, replicate, node, input int) complex128
	// Known holds the links that are not open, by {from, to}.
	Known map[[2]int]Status
	// SharedControl says that one measured control was taken from all experiments.
	SharedControl bool
	// Feedback lists the shares of feedback noise to consider, from 0 to 1. Nil is any.
	Feedback []float64
	// Overlapping says that neighbouring frequencies share part of their noise.
	Overlapping bool
	// Linear rules out departures from proportion.
	Linear bool
	Seed   uint64
}

// chains is fixed, so that the result does not depend on the number of threads.
const chains = 4

// sweeps falls with size, since a sweep costs p³ at each frequency.
func (p Problem) sweeps() int { return min(max(20_000/p.Nodes, 20), max(800/p.Frequencies, 200)) }

// Run samples the posterior. It stops when ctx is done.
func Run(ctx context.Context, problem Problem, options parallel.Options) (*Posterior, error) {
	if problem.Feedback == nil {
		problem.Feedback = []float64{0, 0.25, 0.5, 0.75, 1}
	}
	order := problem.canonicalOrder()
	data, status := problem.arranged(order)
	sweeps, done, tallies := problem.sweeps(), 0, make([]*tally, chains)
	var reporting sync.Mutex
	err := parallel.Each(ctx, chains, parallel.Options{Threads: options.Threads}, func() func(int) {
		return func(k int) {
			c := newChain(problem, data, status, rand.New(rand.NewPCG(problem.Seed, uint64(k))))
			c.opening = k % 2 * sweeps / 8
			for sweep := 0; sweep < sweeps && ctx.Err() == nil; sweep++ {
				if sweep == max(sweeps/4, 11) {
					tallies[k] = newTally(problem.Nodes)
				}
				if c.sweep(sweep, tallies[k]); options.Progress != nil {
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
	return tallies[0].posterior(data, status, order), nil
}

// canonicalOrder sorts the nodes by their responses, so that the random draws
// do not depend on the order in which the nodes were given.
func (p Problem) canonicalOrder() []int {
	keys, order := zeros(p.Nodes, 2*p.Nodes+1), make([]int, p.Nodes)
	for i, key := range keys {
		order[i], key[0] = i, real(p.Response(0, 0, i, i))
		row, column := halves(key[1:])
		for j := range p.Nodes {
			row[j], column[j] = real(p.Response(0, 0, i, j)), real(p.Response(0, 0, j, i))
		}
		slices.Sort(row)
		slices.Sort(column)
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Or(slices.Compare(keys[a], keys[b]), a-b) })
	return order
}

// arranged pools each frequency, and lays out the statuses [to][from], in the given order of nodes.
func (p Problem) arranged(order []int) (data []*pooled, status [][]Status) {
	for f := range p.Frequencies {
		r := replicates{field: 1}
		for k := range p.Replicates {
			rows := zeros(p.Nodes, 2*p.Nodes)
			for i, row := range rows {
				for j, input := range order {
					z := p.Response(f, k, order[i], input)
					if field(2).add(row, j, z); math.Abs(imag(z)) > 0 {
						r.field = 2
					}
				}
			}
			r.rows = append(r.rows, rows)
		}
		for _, rows := range r.rows {
			for i := range rows {
				rows[i] = rows[i][:p.Nodes*int(r.field)]
			}
		}
		data = append(data, pool(r, p.SharedControl))
	}
	for i, to := range order {
		status = append(status, make([]Status, p.Nodes))
		for j, from := range order {
			status[i][j] = p.Known[[2]int{from, to}]
		}
		status[i][i] = Forbidden
	}
	return data, status
}
