package viz

import (
	"cmp"
	"fmt"
	"image/color"
	"math"
	"math/cmplx"
	"slices"

	"github.com/dsfkit/dsf/dsfkit"
	"github.com/dsfkit/dsf/internal/responses"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/numeric"
	"github.com/dsfkit/dsf/internal/words"
)

const (
	mostNodes         = 150
	mostEdges         = 400
	mostLabelledEdges = 14
	curveness         = 0.16
	squareSide        = 1.5 // of an input, in radii
)

// Network draws up to 12 nodes on a circle, in their order, and more with linked
// nodes close together. One network always gives one picture. Activation ends in
// an arrow and inhibition in a bar, and stronger links are wider. A perturbation
// whose targets were learnt is a square.
func Network(network *dsfkit.Network) Figure {
	if network == nil || len(network.Nodes) < 2 {
		return noFigure("the network is empty; take it from a result's Network field, or from dsfkit.Fit")
	}
	edges := edgesOf(network)
	slices.SortStableFunc(edges, func(a, b edge) int { return cmp.Compare(b.strength, a.strength) })
	var inputs []string
	for _, e := range network.Inputs { // whose weights are per dose, and say nothing beside those of links
		e.From = words.InputLabel(e.From, network.Nodes)
		inputs, edges = append(inputs, e.From), append(edges, edge{Link: linkOf(e), weight: e.Weight})
	}
	g, err := newGraph(slices.Concat(list.Distinct(inputs), network.Nodes), edges)
	if err != nil {
		return Figure{err: err}
	}
	for k, n := range g.nodes {
		g.nodes[k].isInput = slices.Contains(inputs, n.name)
	}
	return g.figure(g.caption(network))
}

// edgesOf gives each link its gain, if that was fitted. One that may be 0 keeps the sign of the weight.
func edgesOf(network *dsfkit.Network) []edge {
	edges := list.Map(network.Effects, func(e dsfkit.Effect) edge { return edge{Link: linkOf(e), weight: e.Weight, strength: e.Q.Peak()} })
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

// graph is a network laid out in CSS pixels. Points are complex numbers, with y
// pointing down, so that multiplying by i turns a direction.
type graph struct {
	nodes                                []node
	edges                                []edge
	selected                             int // how many edges are; they come first
	width, height, radius, gap, fontSize float64
}

type node struct {
	name    string
	isInput bool
	at      complex128
	// label is the offset of the name, and left how much of it lies left of there: 0, ½ or 1.
	label complex128
	left  float64
}

type edge struct {
	dsfkit.Link
	weight, strength float64
	unselected       bool // on the path, but not selected
	dashed           bool
	// tint, label and tip replace what follows from the weight, in a picture of something else.
	tint        color.RGBA
	label, tip  string
	from, to    int
	width, bend float64
}

// newGraph takes edges in order of priority, since not all may be drawn.
func newGraph(names []string, edges []edge) (*graph, error) {
	known, drawn, g := list.Places(names), map[string]bool{}, &graph{}
	for _, e := range edges {
		_, hasFrom := known[e.From]
		_, hasTo := known[e.To]
		if !hasFrom || !hasTo || e.From == e.To || !numeric.IsFinite(e.weight+e.strength) {
			return nil, fmt.Errorf("the link %q → %q does not join two of the network's nodes with a finite weight", e.From, e.To)
		}
		nodesFit := len(names) <= mostNodes || len(drawn)+2 <= mostNodes && !e.unselected || drawn[e.From] && drawn[e.To]
		if nodesFit && len(g.edges) < mostEdges {
			g.edges = append(g.edges, e)
			drawn[e.From], drawn[e.To] = true, true
		}
	}
	if len(names) > mostNodes && len(drawn) > 0 {
		names = list.Filter(names, func(name string) bool { return drawn[name] })
	}
	names = names[:min(len(names), mostNodes)]
	g.nodes = list.Map(names, func(name string) node { return node{name: name} })
	places, strongest := list.Places(names), 0.0
	for k := range g.edges {
		e := &g.edges[k]
		e.from, e.to = places[e.From], places[e.To]
		if !e.unselected {
			g.selected++
			strongest = max(strongest, e.strength)
		}
	}
	if len(g.nodes) <= mostOnCircle {
		g.placeOnCircle(names)
	} else {
		g.placeInSlots(names)
	}
	g.shapeEdges(cmp.Or(strongest, 1))
	return g, nil
}

func (g *graph) shapeEdges(strongest float64) {
	places := g.places()
	for k := range g.edges {
		e := &g.edges[k]
		e.width = 1
		if !e.unselected {
			e.width += g.radius / 4.5 * e.strength / strongest
		}
		// The two directions lie apart. A selected link stays straight beside an unselected one.
		if back, twoWay := places[dsfkit.Link{From: e.To, To: e.From}]; twoWay && (e.unselected || !g.edges[back].unselected) {
			length := cmplx.Abs(g.nodes[e.from].at - g.nodes[e.to].at)
			e.bend = min(max(curveness, 18/length), 0.4)
		}
	}
}

func (g *graph) places() map[dsfkit.Link]int {
	return list.Places(list.Map(g.edges, func(e edge) dsfkit.Link { return e.Link }))
}

func (g *graph) figure(caption string) Figure {
	return Figure{title: "Network", caption: caption, width: int(math.Ceil(g.width)), height: int(math.Ceil(g.height)), content: g}
}

func (g *graph) caption(network *dsfkit.Network) string {
	caption := "A blue arrow activates and an orange bar inhibits. Wider links are stronger."
	if network.Dynamics != nil {
		caption += " Numbers are steady-state gains, with 0? for one that may be none. Width is the peak gain."
	} else if len(network.Omega) > 0 {
		caption += " Sign and weight are those at " + responses.Point(network.Damping, network.Omega[0]) + ", and width is the peak gain."
	}
	inputs := list.Count(g.nodes, func(n node) bool { return n.isInput })
	if inputs > 0 {
		caption += " Squares are perturbations, with the targets that were learnt."
	}
	if g.selected < len(network.Effects) || len(g.nodes)-inputs < len(network.Nodes) {
		caption += fmt.Sprintf(" Drawn are the leading %d of %d links, among %d of %d nodes.",
			min(g.selected, len(network.Effects)), len(network.Effects), len(g.nodes)-inputs, len(network.Nodes))
	}
	return caption
}

func (e edge) inhibits() bool { return e.weight < 0 }

func (e edge) colour() color.RGBA {
	switch {
	case e.tint.A > 0:
		return e.tint
	case e.inhibits():
		return vermilion
	}
	return blue
}

// headSize is the length of an arrow or a bar.
func (e edge) headSize() float64 { return 5 + 2.4*e.width }

// Comparison draws the links that a result got right, got wrong and missed.
func Comparison(c *dsfkit.Comparison) Figure {
	if c == nil || len(c.Nodes) < 2 {
		return noFigure("the comparison is empty; get it from a result's Compare")
	}
	styled := func(links []dsfkit.Link, outcome string, tint color.RGBA, strength float64) []edge {
		return list.Map(links, func(link dsfkit.Link) edge {
			return edge{Link: link, strength: strength, tint: tint, dashed: tint == grey, tip: fmt.Sprintf("%s: %s", link, outcome)}
		})
	}
	edges := slices.Concat(styled(c.Right, "right", blue, 0.3), styled(c.Wrong, "wrong", vermilion, 1), styled(c.Missed, "missed", grey, 0.15))
	g, err := newGraph(c.Nodes, edges)
	if err != nil {
		return Figure{err: err}
	}
	g.shapeEdges(1)
	caption := fmt.Sprintf("Blue links are right (%d), wide orange ones wrong (%d), and dashed grey ones missed (%d). "+
		"Arrows show direction only.", len(c.Right), len(c.Wrong), len(c.Missed))
	if len(g.edges) < len(edges) {
		caption += fmt.Sprintf(" Drawn are the first %d, in that order.", len(g.edges))
	}
	f := g.figure(caption)
	f.title = "Against the known network"
	return f
}
