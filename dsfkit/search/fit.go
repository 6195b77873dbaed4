package search

import (
	"fmt"
	"math/cmplx"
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
	fit := &Fit{Q: make([][]complex128, len(links)), P: make([][]complex128, p.nodes)}
	cost := 0.0
	for f, stack := range p.stacks {
		x := make([][]complex128, p.nodes) // [from][to]
		for from := range x {
			free := freeEntries(from, present[from])
			packed, residual := stack.Solve(from, free)
			cost += p.weights[f] * residual
			x[from] = make([]complex128, p.nodes)
			for k, to := range free {
				x[from][to] = packed[k]
			}
			gain := complex(stack.Scale(from), 0) / x[from][from]
			if cmplx.Abs(x[from][from]) < 1e-13 || cmplx.IsInf(gain) {
				return nil, &InputError{from}
			}
			fit.P[from] = append(fit.P[from], gain)
		}
		for k, link := range links {
			fit.Q[k] = append(fit.Q[k], -x[link.From][link.To]/x[link.To][link.To])
		}
	}
	fit.Delta = p.delta(cost)
	return fit, nil
}

// freeEntries lists the entries of a column of X that may differ from 0.
func freeEntries(from int, linked []bool) []int {
	var free []int
	for to, present := range linked {
		if present || to == from {
			free = append(free, to)
		}
	}
	return free
}
