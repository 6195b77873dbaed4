package viz

import (
	"cmp"
	"fmt"
	"image/color"
	"math"
	"math/cmplx"

	"github.com/dsfkit/dsf/dsfkit"
	"github.com/dsfkit/dsf/internal/engines/reconstruct"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/numeric"
)

const (
	mostNodes         = 150
	mostEdges         = 400
	mostLabelledEdges = 14
	curveness         = 0.16
	squareSide        = 1.5 // of an input, in radii
)

// graph is a network laid out in CSS pixels. Points are complex numbers, with y
// pointing down, so that multiplying by i turns a direction.
type graph struct {
	nodes []node
	edges []edge
	// selected counts the first edges, which decide the layout, and painted those in the picture.
	selected, painted                    int
	isOnCircle                           bool
	isCut                                bool // since there is more than a picture can hold
	width, height, radius, gap, fontSize float64
}

type node struct {
	name             string
	isInput, isFocus bool
	at               complex128
	// label is the offset of the name, and left how much of it lies left of there: 0, ½ or 1.
	label complex128
	left  float64
}

type edge struct {
	dsfkit.Link
	weight, strength float64
	probability      float64 // 0 if there is none
	unselected       bool
	// tint, label and tip replace what follows from the weight, in a picture of something else.
	tint        color.RGBA
	label, tip  string
	from, to    int
	width, bend float64
}

// newGraph takes edges in order of priority, since not all may be drawn. The positions may be nil.
func newGraph(names []string, edges []edge, positions map[string]Position) (*graph, error) {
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
	g.painted = g.selected
	if err := g.place(names, positions); err != nil {
		return nil, err
	}
	g.shapeEdges(cmp.Or(strongest, 1))
	g.placeLabels()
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
	f := Figure{title: "Network", caption: caption, width: int(math.Ceil(g.width)), height: int(math.Ceil(g.height)), content: g}
	if f.legend = listOf(g.legend()); g.isOnCircle {
		low, high := g.bounds()
		f.slack = min(0.3, 0.45*real(high-low)/g.width)
	}
	return f
}

func (e edge) inhibits() bool { return e.weight < 0 }

func (e edge) inDoubt() bool { return e.probability > 0 && e.probability < 1-reconstruct.LeastDoubt }

// fullColour is for the link's label.
func (e edge) fullColour() color.RGBA {
	switch {
	case e.tint.A > 0:
		return e.tint
	case e.inhibits():
		return vermilion
	}
	return blue
}

// colour is the paler, the more a link is in doubt.
func (e edge) colour() color.RGBA {
	if e.inDoubt() {
		return mix(white, e.fullColour(), max(e.probability-0.1, 0.4))
	}
	return e.fullColour()
}

func (e edge) dashes() []float64 {
	switch {
	case e.unselected:
		return []float64{2, 3}
	case e.inDoubt():
		return []float64{6, 3}
	}
	return nil
}

// headSize is the length of an arrow or a bar.
func (e edge) headSize() float64 { return 5 + 2.4*e.width }
