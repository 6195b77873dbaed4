package search

import (
	"context"
	"fmt"
	"math/cmplx"

	"github.com/dsfkit/dsf/dsfkit/linalg"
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
	present, err := mark(p.nodes, links)
	if err != nil {
		return nil, err
	}
	fit := &Fit{Q: linalg.NewMatrix[complex128](len(links), len(p.stacks)), P: linalg.NewMatrix[complex128](p.nodes, len(p.stacks))}
	x, cost := linalg.NewMatrix[complex128](p.nodes, p.nodes), 0.0 // [from][to]
	for f, stack := range p.stacks {
		for from, residual := range solveColumns(stack, present, x) {
			cost += p.weights[f] * residual
			gain := complex(stack.Scale(from), 0) / x[from][from]
			if cmplx.Abs(x[from][from]) < 1e-13 || cmplx.IsInf(gain) {
				return nil, &InputError{from}
			}
			fit.P[from][f] = gain
		}
		for k, link := range links {
			fit.Q[k][f] = -x[link.From][link.To] / x[link.To][link.To]
		}
	}
	fit.Delta = p.delta(cost)
	return fit, nil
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
		free := make([]int, len(x))
		return func(from int) {
			free = freeEntries(free[:0], from, present[from])
			packed, residual := stack.Solve(from, free)
			for k, to := range free {
				x[from][to] = packed[k]
			}
			residuals[from] = residual
		}
	})
	return residuals
}

// freeEntries appends the entries of a column of X that may differ from 0.
func freeEntries(free []int, from int, linked []bool) []int {
	for to, present := range linked {
		if present || to == from {
			free = append(free, to)
		}
	}
	return free
}
