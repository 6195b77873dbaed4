package dsfkit

import (
	"slices"

	"github.com/dsfkit/dsf/dsfkit/search"
)

// Link says that node From acts directly on node To.
type Link struct {
	From string `json:"from"`
	To   string `json:"to"`
}

// Network is a dynamical structure function (Q, P) fitted to data.
type Network struct {
	Nodes []string `json:"nodes"`
	// Omega lists the frequencies in rad/s. It is nil at steady state.
	Omega []float64 `json:"omega,omitempty"`
	// Damping is σ where Q and P are at s = σ + iω, as they are from step responses.
	Damping float64 `json:"damping,omitempty"`
	// Delta is δ, the distance from the data.
	Delta float64 `json:"delta"`
	// Effects holds the entries of Q that are not held at zero.
	Effects []Effect `json:"effects,omitempty"`
	// P holds each perturbation's direct effect on its own node.
	P []Spectrum `json:"p"`
}

// Effect is a link with its entry of Q.
type Effect struct {
	From string `json:"from"`
	To   string `json:"to"`
	// Weight is the change in To per unit change in From, with all other nodes
	// held still: Q at steady state, or its real part at the lowest frequency.
	// It is positive for activation and negative for inhibition.
	Weight float64  `json:"weight"`
	Q      Spectrum `json:"q"`
}

// Fit returns δ, Q and P for the network that has exactly the given links.
func Fit(data *Data, links ...Link) (*Network, error) {
	problem, err := data.problem()
	if err != nil {
		return nil, err
	}
	indexed, err := data.distinctIndices(links)
	if err != nil {
		return nil, err
	}
	return data.network(problem, indexed)
}

func (d *Data) network(problem *search.Problem, links []search.Link) (*Network, error) {
	fit, err := problem.Fit(links)
	if err != nil {
		return nil, d.explain(err)
	}
	network := &Network{Nodes: slices.Clone(d.Nodes), Omega: slices.Clone(d.Omega), Damping: d.Damping, Delta: fit.Delta}
	for k, link := range d.named(links) {
		network.Effects = append(network.Effects, Effect{link.From, link.To, real(fit.Q[k][0]), fit.Q[k]})
	}
	for _, p := range fit.P {
		network.P = append(network.P, p)
	}
	return network, nil
}
