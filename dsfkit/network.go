package dsfkit

import (
	"context"

	"github.com/dsfkit/dsf/dsfkit/search"
	"github.com/dsfkit/dsf/internal/engines/model"
	"github.com/dsfkit/dsf/internal/experiment"
	"github.com/dsfkit/dsf/internal/responses"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/phrase"
	"github.com/dsfkit/dsf/internal/words"
)

// Link says that node From acts directly on node To.
type Link struct {
	From string `json:"from"`
	To   string `json:"to"`
}

// String returns "From → To".
func (l Link) String() string { return experiment.Link(l).String() }

func newLinks(links []experiment.Link) []Link {
	return list.Map(links, func(link experiment.Link) Link { return Link(link) })
}

func plainLinks(links []Link) []experiment.Link {
	return list.Map(links, func(link Link) experiment.Link { return experiment.Link(link) })
}

// Network is a dynamical structure function (Q, P) fitted to data.
type Network struct {
	Nodes []string `json:"nodes"`
	// Omega lists the frequencies in rad/s. It is nil at steady state.
	Omega []float64 `json:"omega,omitempty"`
	// Damping is σ where Q and P are at s = σ + iω, as they are from step responses.
	Damping float64 `json:"damping,omitempty"`
	// Delta is δ, the distance from the data. It is 0 for a design from which G does not follow.
	Delta float64 `json:"delta"`
	// Effects holds the entries of Q that are not held at zero.
	Effects []Effect `json:"effects,omitempty"`
	// P holds each perturbation's direct effect on its own node. With a [Design] it is that of a unit
	// dose of the node's first push, or else its level when knocked out, or else 0.
	P []Spectrum `json:"p"`
	// Inputs holds the targets that were learnt, each From a perturbation.
	Inputs []Effect `json:"inputs,omitempty"`
	// Dynamics is set in a result from time courses or frequency responses. It has the links' true gains.
	Dynamics *Dynamics `json:"dynamics,omitempty"`
	// Warnings repeats those of the result or the data that the network is from.
	Warnings []string `json:"-"`
}

// Effect is a link with its entry of Q.
type Effect struct {
	From string `json:"from"`
	To   string `json:"to"`
	// Weight is the change in To per unit change in From, with all other nodes
	// held still: Q at steady state, or its real part at the lowest frequency.
	// It is positive for activation and negative for inhibition. With Damping it is
	// Q at s = Damping, and not the gain, which [Dynamics] has.
	Weight float64  `json:"weight"`
	Q      Spectrum `json:"q"`
	// Probability repeats the Score of the default method's [Candidate]. It is 0 in any other network.
	Probability float64 `json:"-"`
}

// Spectrum holds one value per frequency; at steady state, one real value.
type Spectrum []complex128

// Peak returns the largest magnitude over the frequencies.
func (s Spectrum) Peak() float64 { return model.Peak(s) }

// Fit returns δ, Q and P for the network that has exactly the given links.
func Fit(data *Data, links ...Link) (*Network, error) { return data.fit(false, links) }

// fit first brings the replicates to equal strength if asked, as the default method does for δ.
func (d *Data) fit(equalise bool, links []Link) (*Network, error) {
	g, problem, err := d.factorise(equalise)
	if err != nil {
		return nil, err
	}
	indexed, err := g.Structure(plainLinks(links))
	if err != nil {
		return nil, err
	}
	network, err := model.Fit(g, problem, indexed)
	if err != nil {
		return nil, words.Explain(g, err)
	}
	fitted := newNetwork(network)
	fitted.Warnings = list.Copy(d.Warnings)
	return fitted, nil
}

func (d *Data) factorise(equalise bool) (*responses.G, *search.Problem, error) {
	g, err := d.checked()
	if err == nil {
		g, err = g.Square()
	}
	if err == nil && equalise {
		g, err = g.Equalised()
	}
	if err != nil {
		return nil, nil, err
	}
	problem, err := g.Factorise(context.Background(), 0)
	return g, problem, words.Explain(g, err)
}

func newNetwork(n *model.Network) *Network {
	if n == nil {
		return nil
	}
	network := &Network{Nodes: n.Nodes, Omega: n.Omega, Damping: n.Damping, Delta: n.Delta}
	network.P = list.Map(n.P, func(p []complex128) Spectrum { return p })
	for k, link := range n.Links {
		network.Effects = append(network.Effects, Effect{From: link.From, To: link.To, Weight: n.Weights[k], Q: n.Q[k]})
	}
	return network
}

func (n *Network) plain() *model.Network {
	if n == nil {
		return nil
	}
	plain := &model.Network{Nodes: n.Nodes, Omega: n.Omega, Damping: n.Damping, Delta: n.Delta}
	plain.P = list.Map(n.P, func(p Spectrum) []complex128 { return p })
	for _, e := range n.Effects {
		plain.Links = append(plain.Links, experiment.Link{From: e.From, To: e.To})
		plain.Weights, plain.Q = append(plain.Weights, e.Weight), append(plain.Q, e.Q)
	}
	return plain
}

func (n *Network) warnings() []string {
	if n == nil {
		return nil
	}
	return n.Warnings
}

// Summary says in a sentence how large the network is and how well it fits, and then the warnings.
func (n *Network) Summary() string { return words.WithWarnings(words.Network(n.plain()), n.warnings()) }

// Tables lays out the entries of Q, as links, and of P. With frequency data
// each has its gain and time constant, or without [Dynamics] a column per frequency.
func (n *Network) Tables() []Table {
	return newTables(words.NetworkTables(n.plain(), n.Dynamics.plain(n)), n.Warnings)
}

// String returns the summary, the tables and the warnings.
func (n *Network) String() string { return paragraphs(n.Summary(), n.Tables(), n.warnings()) }

// Structure is a set of links with its δ.
type Structure struct {
	Links []Link  `json:"links,omitempty"`
	Delta float64 `json:"delta"`
}

// Structures is a list that prints as a table.
type Structures []Structure

// AllStructures returns every structure of up to four nodes, by number of
// links and then by δ.
func AllStructures(data *Data) (Structures, error) {
	g, problem, err := data.factorise(false)
	if err != nil {
		return nil, err
	}
	if p := len(g.Nodes); p > search.MaxEnumerateNodes {
		return nil, g.Errorf("%d nodes have 2^%d structures, and they can be listed for at most %d nodes; M1 finds the best of each size, "+
			"with %s", p, p*p-p, search.MaxEnumerateNodes, phrase.Option("method m1", "Method: dsfkit.M1"))
	}
	all, err := problem.Enumerate()
	return list.Map(all, func(s search.Structure) Structure { return Structure{newLinks(list.Map(s.Links, g.Name)), s.Delta} }), err
}

// Table lays the structures out, with the first of each size marked.
func (s Structures) Table() Table {
	links := list.Map(s, func(structure Structure) []experiment.Link { return plainLinks(structure.Links) })
	return Table(words.Structures(links, list.Map(s, func(structure Structure) float64 { return structure.Delta })))
}

// String returns the table.
func (s Structures) String() string { return s.Table().String() }
