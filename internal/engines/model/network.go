package model

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/cmplxs"

	"github.com/dsfkit/dsf/dsfkit/linalg"
	"github.com/dsfkit/dsf/dsfkit/search"
	"github.com/dsfkit/dsf/internal/experiment"
	"github.com/dsfkit/dsf/internal/responses"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/numeric"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

// Network is a dynamical structure function; see dsfkit.Network.
type Network struct {
	Nodes          []string
	Omega          []float64
	Damping, Delta float64
	Links          []experiment.Link
	// Weights and Q are by link, and P by node. The last two have a value per frequency.
	Weights []float64
	Q, P    [][]complex128
}

// Peak returns the largest magnitude of an entry of Q or P.
func Peak(values []complex128) float64 { return cmplxs.Norm(values, math.Inf(1)) }

// NewNetwork names a fit to responses.
func NewNetwork(g *responses.G, links []search.Link, fit *search.Fit) *Network {
	return &Network{slices.Clone(g.Nodes), slices.Clone(g.Omega), g.Damping, fit.Delta, list.Map(links, g.Name), Weights(fit.Q), fit.Q, fit.P}
}

// Weights returns the real part of each entry of Q at the lowest frequency.
func Weights(q [][]complex128) []float64 {
	return list.Map(q, func(values []complex128) float64 { return real(values[0]) })
}

// Fit returns the least-squares network with the given links. The problem is g's.
func Fit(g *responses.G, problem *search.Problem, links []search.Link) (*Network, error) {
	fit, err := problem.Fit(links)
	if err != nil {
		return nil, err
	}
	return NewNetwork(g, links, fit), nil
}

// Responses returns G = (I − Q)⁻¹P.
func (n *Network) Responses() (*responses.G, error) {
	if n == nil || len(n.Nodes) < 2 || len(n.P) != len(n.Nodes) {
		return nil, errors.New("the network is empty, or lacks an entry of P for each node; take it from a result's Network field, or from Fit")
	}
	g := &responses.G{Nodes: slices.Clone(n.Nodes), Omega: slices.Clone(n.Omega), Damping: n.Damping}
	g.Weights = experiment.TrapezoidWeights(n.Omega)
	g.Notef("Computed from a network's Q and P, taken to be exact.")
	links, err := g.Structure(n.Links)
	if err != nil {
		return nil, err
	}
	p, count := len(n.Nodes), len(g.Weights)
	if slices.ContainsFunc(slices.Concat(n.P, n.Q), func(values []complex128) bool { return len(values) != count }) {
		return nil, fmt.Errorf("each entry of the network's Q and P needs %s, one per frequency; take the network from a result, or from Fit",
			phrase.Count(count, "value"))
	}
	for f := range count {
		loop, inputs := numeric.Identity[complex128](p, p), numeric.Identity[complex128](p, p)
		for i := range p {
			inputs[i][i] = n.P[i][f]
		}
		for k, link := range links {
			loop[link.To][link.From] = -n.Q[k][f]
		}
		solved, ok := linalg.SolveSquare(loop, inputs)
		if !ok {
			return nil, fmt.Errorf("the network's responses are infinite%s, since a feedback loop has a gain of 1; change a weight in that loop",
				g.AtFrequency(f))
		}
		g.Matrices = append(g.Matrices, []numeric.Matrix{numeric.Narrowest(solved)})
	}
	return g, g.Check()
}
