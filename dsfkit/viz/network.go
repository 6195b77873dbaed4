package viz

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/dsfkit/dsf/dsfkit"
	"github.com/dsfkit/dsf/internal/responses"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/option"
	"github.com/dsfkit/dsf/internal/support/phrase"
	"github.com/dsfkit/dsf/internal/words"
)

// NetworkOptions steer [NetworkWith]. The zero value draws the whole network.
type NetworkOptions struct {
	// MinProbability and MinWeight leave out links that are less likely, or weaker. The nodes stay where they were.
	MinProbability, MinWeight float64
	// Around names a node, to draw only what is within Steps links of it, upstream or downstream. Steps is 1 by default.
	Around string
	Steps  int
	// Positions places every node that is drawn, by its name; see [Positions].
	Positions map[string]Position
}

// Network draws up to 12 nodes on a circle, in their order, and more with linked
// nodes close together. One network always gives one picture. Activation ends in
// an arrow and inhibition in a bar. Stronger links are wider, and those with a probability
// below 0.9 are dashed and pale. A perturbation whose targets were learnt is a square.
func Network(network *dsfkit.Network) Figure { return NetworkWith(network, NetworkOptions{}) }

// NetworkWith is [Network] with options.
func NetworkWith(network *dsfkit.Network, options NetworkOptions) Figure {
	g, err := options.graphOf(network, nil)
	if err != nil {
		return Figure{err: err}
	}
	return g.figure(g.caption(network, options)).withWarnings(network.Warnings)
}

// graphOf lays a network out. Other links are added where they fit, and move no node.
func (o NetworkOptions) graphOf(network *dsfkit.Network, others []edge) (*graph, error) {
	if network == nil || len(network.Nodes) < 2 {
		return nil, errors.New("the network is empty; take it from a result's Network field, or from dsfkit.Fit")
	}
	edges := edgesOf(network)
	slices.SortStableFunc(edges, func(a, b edge) int { return cmp.Compare(b.strength, a.strength) })
	var inputs []string
	for _, e := range network.Inputs { // whose weights are per dose, and say nothing beside those of links
		e.From = words.InputLabel(e.From, network.Nodes)
		inputs, edges = append(inputs, e.From), append(edges, edge{Link: linkOf(e), weight: e.Weight, probability: e.Probability})
	}
	names := slices.Concat(list.Distinct(inputs), network.Nodes)
	if err := o.check(names, edges); err != nil {
		return nil, err
	}
	if o.Around != "" || len(edges) > mostEdges || len(names) > mostNodes { // where there is no whole picture to keep to
		edges = list.Filter(edges, o.passes)
	}
	if o.Around != "" {
		names, edges = o.neighbourhood(names, edges)
	}
	g, err := newGraph(names, append(edges, others...), o.Positions)
	if err != nil {
		return nil, err
	}
	for k, n := range g.nodes {
		g.nodes[k].isInput, g.nodes[k].isFocus = slices.Contains(inputs, n.name), n.name == o.Around
	}
	kept := list.Filter(g.edges[:g.selected], o.passes)
	g.edges, g.selected, g.painted = append(kept, g.edges[g.selected:]...), len(kept), len(kept)
	g.isCut = len(g.nodes) < len(names) || len(kept) < list.Count(edges, o.passes)
	return g, nil
}

func (o NetworkOptions) check(names []string, edges []edge) error {
	switch {
	case !(o.MinProbability >= 0 && o.MinProbability <= 1):
		return option.Errorf("the least probability is %g; give one from 0 to 1, such as 0.9", o.MinProbability)
	case !(o.MinWeight >= 0):
		return option.Errorf("the least weight is %g; give its size, without a sign", o.MinWeight)
	case o.MinProbability > 0 && len(edges) > 0 && !slices.ContainsFunc(edges, func(e edge) bool { return e.probability > 0 }):
		return option.Errorf("only the default method gives probabilities; use %s", phrase.Option("min-weight", "MinWeight"))
	case o.Steps < 0 || o.Steps > 0 && o.Around == "":
		return option.Errorf("the steps are %d; give a positive number, and a node with %s", o.Steps, phrase.Option("around", "Around"))
	case o.Around != "" && !slices.Contains(names, o.Around):
		return fmt.Errorf("the network has no node %q; its nodes are %s", o.Around, phrase.List(names))
	}
	return nil
}

func (o NetworkOptions) passes(e edge) bool {
	return !(e.probability < o.MinProbability || max(e.strength, math.Abs(e.weight)) < o.MinWeight)
}

// neighbourhood keeps the nodes near Around, and all links among them.
func (o NetworkOptions) neighbourhood(names []string, edges []edge) ([]string, []edge) {
	isNear := map[string]bool{o.Around: true}
	for range min(max(o.Steps, 1), len(names)) {
		for _, e := range list.Filter(edges, func(e edge) bool { return isNear[e.From] || isNear[e.To] }) {
			isNear[e.From], isNear[e.To] = true, true
		}
	}
	return list.Filter(names, func(name string) bool { return isNear[name] }),
		list.Filter(edges, func(e edge) bool { return isNear[e.From] && isNear[e.To] })
}

// edgesOf gives each link its gain, if that was fitted. One that may be 0 keeps the sign of the weight.
func edgesOf(network *dsfkit.Network) []edge {
	edges := list.Map(network.Effects, func(e dsfkit.Effect) edge {
		return edge{Link: linkOf(e), weight: e.Weight, strength: e.Q.Peak(), probability: e.Probability}
	})
	for k, t := range transfersOf(network) {
		e := &edges[k]
		if e.strength = max(e.strength, math.Abs(t.Gain.Value)); t.Gain.Low*t.Gain.High > 0 {
			e.weight = t.Gain.Value
		} else {
			e.label = "0?"
		}
		e.tip = fmt.Sprintf("%s\ngain %s\ntime constant %s", e.Link, t.Gain, t.TimeConstant)
		e.label = cmp.Or(e.label, fmt.Sprintf("%+.2g", e.weight))
	}
	return edges
}

func linkOf(e dsfkit.Effect) dsfkit.Link { return dsfkit.Link{From: e.From, To: e.To} }

func (g *graph) caption(network *dsfkit.Network, o NetworkOptions) string {
	caption := "A blue arrow activates and an orange bar inhibits. Wider links are stronger."
	if slices.ContainsFunc(g.edges[:g.selected], edge.inDoubt) {
		caption += " Dashed, pale ones have a probability below 0.9."
	}
	if network.Dynamics != nil {
		caption += " Numbers are steady-state gains, with 0? for one that may be none. Width is the peak gain."
	} else if len(network.Omega) > 0 {
		caption += " Sign and weight are those at " + responses.Point(network.Damping, network.Omega[0]) + ", and width is the peak gain."
	}
	inputs := list.Count(g.nodes, func(n node) bool { return n.isInput })
	if inputs > 0 {
		caption += " Squares are perturbations, with the targets that were learnt."
	}
	if o.MinProbability > 0 {
		caption += fmt.Sprintf(" Links below probability %g are left out.", o.MinProbability)
	}
	if o.MinWeight > 0 {
		caption += fmt.Sprintf(" Links weaker than %g are left out.", o.MinWeight)
	}
	if o.Around != "" {
		caption += fmt.Sprintf(" Drawn is what lies within %s of %s, the dark node.", phrase.Count(max(o.Steps, 1), "link"), o.Around)
	}
	if g.isCut {
		caption += fmt.Sprintf(" Drawn are the leading %d of %d links, among %d of %d nodes.",
			min(g.selected, len(network.Effects)), len(network.Effects), len(g.nodes)-inputs, len(network.Nodes))
	}
	return caption
}
