// Package search finds which structures of links explain a set of responses,
// by the methods M0, M1 and M2 of Hayden, Yuan and Gonçalves. Nodes are
// indices here; package dsfkit gives them names.
//
// G[i][j] is the response of node i to the input on node j. A structure fixes
// the zeros of X = P⁻¹(I − Q), and its distance δ from the data is given by
//
//	δ² = Σ_f w_f min_X Σ_k ‖G_fk X − I‖²_F
//
// over frequencies f and replicates k. The sum splits by columns of X, and
// column j holds the links that leave node j.
package search

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/dsfkit/dsf/dsfkit/linalg"
	"github.com/dsfkit/dsf/internal/support/numeric"
)

// Link says that node From acts on node To: Q[To][From] may differ from 0.
type Link struct{ From, To int }

// Problem is a factorised set of responses. It is safe for concurrent use.
type Problem struct {
	nodes, replicates int
	parts             int // real numbers per response: 1, or 2 for complex data
	weights           []float64
	stacks            []stack // per frequency
	newSweeper        func() sweeper
	newEliminator     func(most int) eliminator
	floor             float64
	weakest           Dependence
}

// stack is the factorisation of one frequency's replicates, with the
// difference between real and complex numbers hidden.
type stack interface {
	Scale(k int) float64
	Residual(target int) float64
	Solve(target int, free []int) ([]complex128, float64)
}

// NewProblem factorises responses, indexed [frequency][replicate][node][input],
// with one weight per frequency. Steady state is one frequency of weight 1.
// Responses without full rank give a *RankError.
func NewProblem[T linalg.Scalar](responses [][][][]T, weights []float64) (*Problem, error) {
	return NewProblemWith(context.Background(), responses, weights, 0)
}

// NewProblemWith is NewProblem on at most so many threads, or on all cores for 0.
// It stops when ctx is done.
func NewProblemWith[T linalg.Scalar](ctx context.Context, responses [][][][]T, weights []float64, threads int) (*Problem, error) {
	if err := checkResponses(responses, weights); err != nil {
		return nil, err
	}
	p := &Problem{
		nodes: len(responses[0][0]), replicates: len(responses[0]), parts: 1,
		weights: slices.Clone(weights), weakest: Dependence{Gap: math.Inf(1)},
	}
	if _, isComplex := any(responses).([][][][]complex128); isComplex {
		p.parts = 2
	}
	sources := make([]*linalg.Factorisation[T], len(responses))
	p.newSweeper = func() sweeper { return linalg.NewSweep(sources, p.weights) }
	p.newEliminator = func(most int) eliminator { return linalg.NewElimination(sources, p.weights, most) }
	for f, replicates := range responses {
		factors, weakest, err := factoriseStack(ctx, replicates, threads)
		if err != nil {
			return nil, err
		}
		sources[f], weakest.Frequency = factors, f
		if (linalg.Dependence{Gap: weakest.Gap}).Singular() {
			return nil, &RankError{weakest}
		}
		if weakest.Gap < p.weakest.Gap {
			p.weakest = weakest
		}
		p.floor = math.Hypot(p.floor, math.Sqrt(weights[f])*factors.Floor())
		p.stacks = append(p.stacks, factors)
	}
	return p, nil
}

func checkResponses[T linalg.Scalar](responses [][][][]T, weights []float64) error {
	if len(responses) == 0 || len(responses[0]) == 0 || len(responses[0][0]) < 2 {
		return errors.New("search: responses need a frequency, a replicate and at least two nodes")
	}
	if len(weights) != len(responses) {
		return fmt.Errorf("search: %d weights for %d frequencies", len(weights), len(responses))
	}
	for f, replicates := range responses {
		if weight := weights[f]; weight <= 0 || !numeric.IsFinite(weight) {
			return fmt.Errorf("search: frequency %d has weight %g, want a positive number", f, weight)
		}
		if len(replicates) != len(responses[0]) {
			return fmt.Errorf("search: frequency %d has %d replicates, want %d", f, len(replicates), len(responses[0]))
		}
		for k, g := range replicates {
			if !isFiniteSquare(g, len(responses[0][0])) {
				return fmt.Errorf("search: frequency %d, replicate %d: want a finite %[3]d × %[3]d matrix", f, k, len(responses[0][0]))
			}
		}
	}
	return nil
}

func isFiniteSquare[T linalg.Scalar](g [][]T, size int) bool {
	return len(g) == size && !slices.ContainsFunc(g, func(row []T) bool {
		return len(row) != size || slices.ContainsFunc(row, func(entry T) bool { return entry*0 != 0 }) // NaN or infinite
	})
}

// FullDelta returns δ of the fully connected structure: the scatter between
// replicates that no network can explain. It is 0 for one replicate.
func (p *Problem) FullDelta() float64 { return p.delta(p.fullCost()) }

func (p *Problem) fullCost() (cost float64) {
	for from := range p.nodes {
		cost += p.fullColumnCost(from)
	}
	return cost
}

// fullColumnCost is one column's share of fullCost.
func (p *Problem) fullColumnCost(from int) (cost float64) {
	for f, stack := range p.stacks {
		cost += p.weights[f] * stack.Residual(from)
	}
	return cost
}

// delta turns δ² into δ, with rounding error counted as 0.
func (p *Problem) delta(cost float64) float64 {
	if delta := math.Sqrt(cost); delta > p.floor {
		return delta
	}
	return 0
}

// Multiplicity returns how many independent real numbers one entry of G is
// worth: 1 at steady state, and twice the effective number of frequencies,
// (Σw)²/Σw², for complex data.
func (p *Problem) Multiplicity() float64 {
	var sum, length float64
	for _, weight := range p.weights {
		sum, length = sum+weight, math.Hypot(length, weight)
	}
	return float64(p.parts) * (sum / length) * (sum / length)
}

// linkTable returns the links as a table indexed [from][to].
func linkTable(nodes int, links []Link) ([][]bool, error) {
	table := linalg.NewMatrix[bool](nodes, nodes)
	for _, link := range links {
		if min(link.From, link.To) < 0 || max(link.From, link.To) >= nodes || link.From == link.To {
			return nil, fmt.Errorf("search: link %d → %d does not join two of the %d nodes", link.From, link.To, nodes)
		}
		table[link.From][link.To] = true
	}
	return table, nil
}
