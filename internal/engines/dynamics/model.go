// Package dynamics fits a state-space model of low order to a network's records or frequency responses, and chooses that order.
// docs/dynamics.md states the model.
package dynamics

import (
	"math"
	"slices"

	"github.com/dsfkit/dsf/dsfkit/linalg"
	"github.com/dsfkit/dsf/internal/support/list"
)

// model has a row for each node.
type model []row

// row is one node's equation: dx/dt = −rate·x + what its routes bring.
type row struct {
	rate   float64
	routes []route
}

// route is one way in which a source acts: at once, or through a chain of hidden states that each follow the one before at a rate.
type route struct {
	// source is a node, the row's own for a hidden feedback loop, or ownInput.
	source, lags int
	weight, rate float64
}

const ownInput = -1

func (m model) clone() model {
	return list.Map(m, func(r row) row { return row{r.rate, slices.Clone(r.routes)} })
}

// size counts a route's parameters: its weight, and the logarithm of its rate if it has one.
func (r route) size() int { return 1 + min(r.lags, 1) }

// parameter is a number in a model. A rate moves by its logarithm.
type parameter struct {
	value            *float64
	isRate, isHidden bool
}

// parameters lists the row's rate, and then those of its routes.
func (r *row) parameters() []parameter {
	all := []parameter{{value: &r.rate, isRate: true}}
	for k := range r.routes {
		if all = append(all, parameter{value: &r.routes[k].weight}); r.routes[k].lags > 0 {
			all = append(all, parameter{&r.routes[k].rate, true, true})
		}
	}
	return all
}

func (m model) parameters() (all []parameter) {
	for i := range m {
		all = append(all, m[i].parameters()...)
	}
	return all
}

// rates is the range that the data can tell apart, and a typical one. A hidden state that is slower would only mimic a drift.
type rates struct{ slowest, typical, fastest float64 }

// clamp lets a node itself be far slower, as an integrator is.
func (r rates) clamp(rate float64) float64 { return min(max(rate, r.slowest/40), r.fastest) }

func (r rates) clampHidden(rate float64) float64 { return min(max(rate, r.slowest), r.fastest) }

// move adds steps to parameters.
func (r rates) move(parameters []parameter, steps []float64) {
	const mostStep = 1.5 // in a logarithm, beyond which the linearisation says nothing
	for k, p := range parameters {
		if p.isRate {
			*p.value = r.clamp(*p.value * math.Exp(min(max(steps[k], -mostStep), mostStep)))
		} else {
			*p.value += steps[k]
		}
		if p.isHidden {
			*p.value = r.clampHidden(*p.value)
		}
	}
}

// term is a signal's part in the rate of change of a state. The signals are the states, and then the inputs.
type term struct {
	state, signal int
	value         float64
}

// equations is a model as dx/dt = Ax + Bu. The nodes are its first states.
type equations struct {
	nodes, states int
	terms         []term
	// slopes holds the derivative of the terms by each parameter.
	slopes [][]term
	// speed, if it is known, is the size of the fastest pole.
	speed float64
}

func (m model) equations() *equations {
	e := &equations{nodes: len(m), states: len(m)}
	for _, r := range m {
		for _, each := range r.routes {
			e.states += each.lags
		}
	}
	hidden := len(m)
	for i, r := range m {
		decay := term{i, i, -r.rate}
		e.terms, e.slopes = append(e.terms, decay), append(e.slopes, []term{decay})
		for _, each := range r.routes {
			signal := e.signalOf(i, each.source)
			var chain []term
			for range each.lags {
				chain = append(chain, term{hidden, signal, each.rate}, term{hidden, hidden, -each.rate})
				signal, hidden = hidden, hidden+1
			}
			e.terms = append(append(e.terms, chain...), term{i, signal, each.weight})
			e.slopes = append(e.slopes, [][]term{{{i, signal, 1}}, chain}[:each.size()]...)
		}
	}
	return e
}

func (e *equations) signalOf(node, source int) int {
	if source == ownInput {
		return e.states + node
	}
	return source
}

// matrices returns A and B.
func (e *equations) matrices() (a, b [][]float64) {
	a, b = linalg.NewMatrix[float64](e.states, e.states), linalg.NewMatrix[float64](e.states, e.nodes)
	for _, t := range e.terms {
		if t.signal < e.states {
			a[t.state][t.signal] += t.value
		} else {
			b[t.state][t.signal-e.states] += t.value
		}
	}
	return a, b
}

// candidate is a route that a node does not have. It has no weight yet.
type candidate struct {
	node int
	route
}

// passes returns what a route's chain does to a signal at s.
func (r route) passes(s complex128) complex128 {
	passed := complex(1, 0)
	for range r.lags {
		passed *= complex(r.rate, 0) / (s + complex(r.rate, 0))
	}
	return passed
}

// at returns the transfer function from a source to the row's node, with all other nodes held still: an entry of Q or of P.
func (r row) at(node, source int, s complex128) complex128 {
	brought, decay := complex(0, 0), s+complex(r.rate, 0)
	for _, each := range r.routes {
		switch effect := complex(each.weight, 0) * each.passes(s); each.source {
		case source:
			brought += effect
		case node:
			decay -= effect
		}
	}
	return brought / decay
}
