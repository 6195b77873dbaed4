package dsfkit

import (
	"encoding/json"
	"fmt"
	"math/cmplx"
	"slices"

	"github.com/dsfkit/dsf/dsfkit/search"
	"github.com/dsfkit/dsf/internal/phrase"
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

// Spectrum holds one value per frequency; at steady state, one real value.
type Spectrum []complex128

// Peak returns the largest magnitude over the frequencies.
func (s Spectrum) Peak() float64 {
	peak := 0.0
	for _, z := range s {
		peak = max(peak, cmplx.Abs(z))
	}
	return peak
}

type spectrumParts struct {
	Re []float64 `json:"re"`
	Im []float64 `json:"im"`
}

// MarshalJSON writes {"re": […], "im": […]}.
func (s Spectrum) MarshalJSON() ([]byte, error) {
	var parts spectrumParts
	for _, z := range s {
		parts.Re, parts.Im = append(parts.Re, real(z)), append(parts.Im, imag(z))
	}
	return json.Marshal(parts)
}

// UnmarshalJSON reads what MarshalJSON writes.
func (s *Spectrum) UnmarshalJSON(text []byte) error {
	var parts spectrumParts
	if err := json.Unmarshal(text, &parts); err != nil {
		return err
	}
	if len(parts.Re) != len(parts.Im) {
		return fmt.Errorf("a spectrum has %d real and %d imaginary parts; they must pair up", len(parts.Re), len(parts.Im))
	}
	*s = nil
	for f, re := range parts.Re {
		*s = append(*s, complex(re, parts.Im[f]))
	}
	return nil
}

// Fit returns δ, Q and P for the network that has exactly the given links.
func Fit(data *Data, links ...Link) (*Network, error) {
	problem, err := data.problem()
	if err != nil {
		return nil, err
	}
	indexed, err := data.indices(links)
	if err != nil {
		return nil, err
	}
	seen := map[Link]bool{}
	for _, link := range links {
		if seen[link] {
			return nil, fmt.Errorf("the link %s is listed twice; list it once", link)
		}
		seen[link] = true
	}
	return data.network(problem, indexed)
}

func (d *Data) network(problem *search.Problem, links []search.Link) (*Network, error) {
	fit, err := problem.Fit(links)
	if err != nil {
		return nil, d.explain(err)
	}
	network := &Network{Nodes: slices.Clone(d.Nodes), Omega: slices.Clone(d.Omega), Delta: fit.Delta}
	for k, link := range d.named(links) {
		network.Effects = append(network.Effects, Effect{link.From, link.To, real(fit.Q[k][0]), fit.Q[k]})
	}
	for _, p := range fit.P {
		network.P = append(network.P, p)
	}
	return network, nil
}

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
	problem, err := data.problem()
	if err != nil {
		return nil, err
	}
	if p := len(data.Nodes); p > search.MaxEnumerateNodes {
		return nil, data.blame(fmt.Errorf("%d nodes have 2^%d structures, and they can be listed for at most %d nodes; M1 finds the best of each size, with %s",
			p, p*p-p, search.MaxEnumerateNodes, phrase.Option("method m1", "Method: dsfkit.M1")))
	}
	all, err := problem.Enumerate()
	structures := make(Structures, len(all))
	for k, s := range all {
		structures[k] = Structure{data.named(s.Links), s.Delta}
	}
	return structures, err
}
