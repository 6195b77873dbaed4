package words

import (
	"context"
	"fmt"
	"slices"

	"github.com/dsfkit/dsf/dsfkit/lti"
	"github.com/dsfkit/dsf/internal/engines/dynamics"
	"github.com/dsfkit/dsf/internal/engines/model"
	"github.com/dsfkit/dsf/internal/experiment"
	"github.com/dsfkit/dsf/internal/formats/export"
	"github.com/dsfkit/dsf/internal/responses"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

// System says what a system is made of and whether it is stable.
func System(s *model.System) (string, error) {
	poles, err := s.Poles()
	if err != nil {
		return "", err
	}
	verdict, links := "It is not stable", s.Links()
	if lti.Stable(poles) {
		verdict = "It is stable"
	}
	return fmt.Sprintf("A state-space system of %d nodes (%s) and %s.\nIt has %s: %s.\n%s: its slowest pole is at %s.",
		len(s.Nodes), phrase.List(s.Nodes), phrase.Count(len(s.Hidden), "hidden state"),
		phrase.Count(len(links), "link"), experiment.ListLinks(links), verdict, phrase.Complex(poles[0])), nil
}

// SystemTables lays out A beside B, if there are few states.
func SystemTables(s *model.System) []Table {
	if len(s.A) > matrixNodes {
		return nil
	}
	states, inputs := slices.Concat(s.Nodes, s.Hidden), list.Map(s.Nodes, func(name string) string { return "input for " + name })
	t := Table{Title: "A and B", Header: slices.Concat([]string{"rate of ↓ driven by →"}, states, inputs)}
	for i, name := range states {
		t.add(name, list.Map(slices.Concat(s.A[i], s.B[i]), phrase.Number))
	}
	return []Table{t}
}

// SystemWarnings says where a system breaks what the method assumes.
func SystemWarnings(s *model.System) []string {
	warnings := sentences(s.ProtocolWarnings())
	if _, err := s.StablePoles(); err != nil {
		return append(warnings, "The system is not stable, so its responses never settle. Check the signs in A.")
	}
	if g, err := s.Responses(nil); err == nil && warnings == nil {
		if _, err := g.Factorise(context.Background(), 0); err != nil {
			warnings.addf("G does not have full rank at steady state (%v). Frequency or step responses may still do.", Explain(g, err))
		}
	}
	return append(warnings, s.ZeroGainWarnings()...)
}

// Network says how large a network is and how well it fits.
func Network(n *model.Network) string {
	return fmt.Sprintf("%s, with δ = %s.", size(n), phrase.Number(n.Delta))
}

func size(n *model.Network) string {
	return fmt.Sprintf("%s among %d nodes", phrase.Count(len(n.Links), "link"), len(n.Nodes))
}

const directEffects = "Each perturbation's direct effect on its own node (P)"

// NetworkTables lays out Q and P. Without dynamics they have a column per frequency, or for long grids the first and the peak.
func NetworkTables(n *model.Network, d *dynamics.Dynamics) []Table {
	const mostFrequencies = 6
	if d != nil {
		return transferTables(n, d)
	}
	header := list.Map(n.Omega, func(omega float64) string { return responses.Point(n.Damping, omega) })
	if header == nil {
		header = []string{"weight"}
	} else if len(header) > mostFrequencies {
		header = []string{header[0], "peak magnitude"}
	}
	cells := func(values []complex128) []string {
		if len(values) > mostFrequencies {
			return []string{phrase.Complex(values[0]), phrase.Number(model.Peak(values))}
		}
		return list.Map(values, phrase.Complex)
	}
	q := Table{Title: "Links (Q)", Header: slices.Concat([]string{"from", "to", "effect"}, header)}
	for k, link := range n.Links {
		q.add(link.From, link.To, export.Effect(n.Weights[k]), cells(n.Q[k]))
	}
	p := Table{Title: directEffects, Header: slices.Concat([]string{"node"}, header)}
	for k := range min(len(n.Nodes), len(n.P)) {
		if model.Peak(n.P[k]) != 0 { // as it is for a node that nothing pushes
			p.add(n.Nodes[k], cells(n.P[k]))
		}
	}
	return []Table{q.orElse("No links."), p.orElse("No node is pushed.")}
}

// Structures lays out structures with their δ, and marks the first of each size.
func Structures(structures [][]experiment.Link, deltas []float64) Table {
	t := Table{Title: "All structures", Header: []string{"links", "δ", "structure"}, Note: "The best structure of each size is marked."}
	for k, links := range structures {
		t.markNext(k == 0 || len(links) != len(structures[k-1]))
		t.add(len(links), deltas[k], experiment.ListLinks(links))
	}
	return t
}
