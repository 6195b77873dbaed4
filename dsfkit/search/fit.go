package search

import (
	"cmp"
	"context"
	"fmt"
	"math/cmplx"
	"slices"

	"github.com/dsfkit/dsf/dsfkit/linalg"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/parallel"
)

// Fit is the dynamical structure function that suits the data best among those
// with one structure.
type Fit struct {
	Delta float64
	Q     [][]complex128 // [link][frequency], for the links as they were given
	P     [][]complex128 // [node][frequency], the diagonal of P
}

// InputError reports a node whose diagonal entry of X is 0, so that P would be
// infinite: the data show no effect of its input on it.
type InputError struct{ Node int }

// Error names the node by index.
func (e *InputError) Error() string {
	return fmt.Sprintf("search: input %d shows no effect on its own node, so Q and P are undefined", e.Node)
}

// Fit returns δ, Q and P for any structure, or an *InputError.
func (p *Problem) Fit(links []Link) (*Fit, error) {
	present, err := linkTable(p.nodes, links)
	if err != nil {
		return nil, err
	}
	fit := &Fit{Q: linalg.NewMatrix[complex128](len(links), len(p.stacks)), P: linalg.NewMatrix[complex128](p.nodes, len(p.stacks))}
	x, cost := linalg.NewMatrix[complex128](p.nodes, p.nodes), 0.0 // [from][to]
	for f, stack := range p.stacks {
		for from, residual := range solveColumns(stack, present, x) {
			cost += p.weights[f] * residual
			if fit.P[from][f], err = directEffect(stack, from, x[from][from]); err != nil {
				return nil, err
			}
		}
		for k, link := range links {
			fit.Q[k][f] = -x[link.From][link.To] / x[link.To][link.To]
		}
	}
	fit.Delta = p.delta(cost)
	return fit, nil
}

// FullInverse returns X = P⁻¹(I − Q) of the fully connected structure, indexed [frequency][to][from], or an
// *InputError. For one replicate it is the inverse of G.
func (p *Problem) FullInverse() ([][][]complex128, error) {
	var inverses [][][]complex128
	for _, stack := range p.stacks {
		x := linalg.NewMatrix[complex128](p.nodes, p.nodes)
		for from := range p.nodes {
			column, _ := stack.Solve(from, counting(p.nodes))
			if _, err := directEffect(stack, from, column[from]); err != nil {
				return nil, err
			}
			for to, entry := range column {
				x[to][from] = linalg.Divide(entry, stack.Scale(to))
			}
		}
		inverses = append(inverses, x)
	}
	return inverses, nil
}

// directEffect returns a node's entry of P from its diagonal entry in the solution for unit columns.
func directEffect(stack stack, node int, diagonal complex128) (complex128, error) {
	gain := complex(stack.Scale(node), 0) / diagonal
	if cmplx.Abs(diagonal) < 1e-13 || cmplx.IsInf(gain) {
		return 0, &InputError{node}
	}
	return gain, nil
}

// solveColumns fills in the entries of x that are present or on the diagonal, and
// returns each column's squared residual.
func solveColumns(stack stack, present [][]bool, x [][]complex128) []float64 {
	const fewNodes = 100 // which are solved before another thread has woken
	residuals, options := make([]float64, len(x)), parallel.Options{}
	if len(x) <= fewNodes {
		options.Threads = 1
	}
	_ = parallel.Each(context.Background(), len(x), options, func() func(int) {
		return func(from int) {
			free := list.Indices(len(x), func(to int) bool { return present[from][to] || to == from })
			packed, residual := stack.Solve(from, free)
			for k, to := range free {
				x[from][to] = packed[k]
			}
			residuals[from] = residual
		}
	})
	return residuals
}

// MaxEnumerateNodes is the largest network that Enumerate lists: 4 nodes have
// 4,096 structures, and 5 have over a million.
const MaxEnumerateNodes = 4

// Structure is a set of links with its δ.
type Structure struct {
	Links []Link
	Delta float64
}

// Enumerate returns every structure, by number of links and then by δ.
func (p *Problem) Enumerate() ([]Structure, error) {
	if p.nodes > MaxEnumerateNodes {
		return nil, fmt.Errorf("search: cannot list the structures of %d nodes; the limit is %d", p.nodes, MaxEnumerateNodes)
	}
	all := []Structure{{}} // Delta holds δ² until the end
	for from := range p.nodes {
		var extended []Structure
		for subset := range 1 << p.nodes {
			if subset>>from&1 == 1 {
				continue
			}
			targets := list.Indices(p.nodes, func(to int) bool { return subset>>to&1 == 1 })
			links, cost := list.Map(targets, func(to int) Link { return Link{from, to} }), p.columnCost(from, subset)
			for _, s := range all {
				extended = append(extended, Structure{slices.Concat(s.Links, links), s.Delta + cost})
			}
		}
		all = extended
	}
	for k := range all {
		all[k].Delta = p.delta(all[k].Delta)
	}
	slices.SortStableFunc(all, func(a, b Structure) int {
		return cmp.Or(cmp.Compare(len(a.Links), len(b.Links)), cmp.Compare(a.Delta, b.Delta))
	})
	return all, nil
}

// columnCost returns a column's share of δ² when its node acts on the nodes
// whose bits are set in subset.
func (p *Problem) columnCost(from, subset int) (cost float64) {
	free := list.Indices(p.nodes, func(to int) bool { return subset>>to&1 == 1 || to == from })
	for f, stack := range p.stacks {
		_, residual := stack.Solve(from, free)
		cost += p.weights[f] * residual
	}
	return cost
}
