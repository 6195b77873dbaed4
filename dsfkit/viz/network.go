package viz

import (
	"cmp"
	"errors"
	"fmt"
	"image/color"
	"math"
	"math/cmplx"
	"slices"

	"github.com/dsfkit/dsf/dsfkit"
	"github.com/dsfkit/dsf/internal/support/list"
)

const (
	mostNodes         = 150
	mostEdges         = 400
	mostLabelledEdges = 14
	curveness         = 0.16
)

// Network draws up to 12 nodes on a circle, in their order, and more with linked
// nodes close together. One network always gives one picture. Activation ends in
// an arrow and inhibition in a bar, and stronger links are wider.
func Network(network *dsfkit.Network) Figure {
	if network == nil || len(network.Nodes) < 2 {
		return Figure{err: errors.New("the network is empty; take it from a result's Network field, or from dsfkit.Fit")}
	}
	var edges []edge
	for _, effect := range network.Effects {
		edges = append(edges, edge{Link: dsfkit.Link{From: effect.From, To: effect.To}, weight: effect.Weight, strength: effect.Q.Peak()})
	}
	slices.SortStableFunc(edges, func(a, b edge) int { return cmp.Compare(b.strength, a.strength) })
	g, err := newGraph(network.Nodes, edges)
	if err != nil {
		return Figure{err: err}
	}
	return g.figure(g.caption(network))
}

// graph is a network laid out in CSS pixels. Points are complex numbers, with y
// pointing down, so that multiplying by i turns a direction.
type graph struct {
	nodes                                []node
	edges                                []edge
	chosen                               int // edges that are not spare; they come first
	width, height, radius, gap, fontSize float64
}

type node struct {
	name string
	at   complex128
	// label is the offset of the name, and left how much of it lies left of there: 0, ½ or 1.
	label complex128
	left  float64
}

type edge struct {
	dsfkit.Link
	weight, strength float64
	spare            bool    // on the path, but not selected
	outcome          outcome // if it is compared with the truth
	from, to         int
	width, bend      float64
}

// newGraph takes edges in the order of their claim to be drawn.
func newGraph(names []string, edges []edge) (*graph, error) {
	known, drawn, g := list.Places(names), map[string]bool{}, &graph{}
	for _, e := range edges {
		_, hasFrom := known[e.From]
		if _, hasTo := known[e.To]; !hasFrom || !hasTo || e.From == e.To || (e.weight+e.strength)*0 != 0 {
			return nil, fmt.Errorf("the link %q → %q does not join two of the network's nodes with a finite weight", e.From, e.To)
		}
		if len(g.edges) < mostEdges && (len(names) <= mostNodes || len(drawn)+2 <= mostNodes && !e.spare || drawn[e.From] && drawn[e.To]) {
			g.edges, drawn[e.From], drawn[e.To] = append(g.edges, e), true, true
		}
	}
	if len(names) > mostNodes && len(drawn) > 0 {
		names = slices.DeleteFunc(slices.Clone(names), func(name string) bool { return !drawn[name] })
	}
	for _, name := range names[:min(len(names), mostNodes)] {
		g.nodes = append(g.nodes, node{name: name})
	}
	places, strongest := list.Places(names), 0.0
	for k := range g.edges {
		e := &g.edges[k]
		if e.from, e.to = places[e.From], places[e.To]; !e.spare {
			g.chosen, strongest = g.chosen+1, max(strongest, e.strength)
		}
	}
	g.layOut()
	g.shapeEdges(cmp.Or(strongest, 1))
	return g, nil
}

func (g *graph) shapeEdges(strongest float64) {
	places := g.places()
	for k := range g.edges {
		e := &g.edges[k]
		if e.width = 1; !e.spare {
			e.width += g.radius / 4.5 * e.strength / strongest
		}
		// The two directions lie apart. A selected link stays straight beside a spare one.
		if back, twoWay := places[dsfkit.Link{From: e.To, To: e.From}]; twoWay && (e.spare || !g.edges[back].spare) {
			length := cmplx.Abs(g.nodes[e.from].at - g.nodes[e.to].at)
			e.bend = min(max(curveness, 18/length), 0.4)
		}
	}
}

func (g *graph) places() map[dsfkit.Link]int {
	places := map[dsfkit.Link]int{}
	for k, e := range g.edges {
		places[e.Link] = k
	}
	return places
}

func (g *graph) figure(caption string) Figure {
	return Figure{title: "Network", caption: caption, width: int(math.Ceil(g.width)), height: int(math.Ceil(g.height)), content: g}
}

func (g *graph) caption(network *dsfkit.Network) string {
	caption := "A blue arrow activates and an orange bar inhibits. Wider links are stronger."
	if len(network.Omega) > 1 {
		caption += " Sign and weight are those at the lowest frequency, and width is the peak gain."
	}
	if g.chosen < len(network.Effects) || len(g.nodes) < len(network.Nodes) {
		caption += fmt.Sprintf(" Drawn are the leading %d of %d links, among %d of %d nodes.", g.chosen, len(network.Effects), len(g.nodes), len(network.Nodes))
	}
	return caption
}

func (e edge) inhibits() bool { return e.weight < 0 }

func (e edge) colour() color.RGBA {
	switch {
	case e.outcome == missed:
		return grey
	case e.inhibits() || e.outcome == wrong:
		return vermilion
	}
	return blue
}

// headSize is the length of an arrow or a bar.
func (e edge) headSize() float64 { return 5 + 2.4*e.width }
