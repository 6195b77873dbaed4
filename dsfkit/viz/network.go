package viz

import (
	"cmp"
	"errors"
	"fmt"
	"image/color"
	"math"
	"slices"

	"github.com/dsfkit/dsf/dsfkit"
)

const (
	mostEdges         = 400
	mostLabelledEdges = 14
	mostUprightLabels = 16 // beyond this, names point away from the centre
	longestLabel      = 13 // characters; the tooltip has the whole name
	nodeGap           = 6  // between a node and the end of a link
	curveness         = 0.16
)

// Network draws the nodes on a circle, in their order. Activation ends in an
// arrow and inhibition in a bar, and stronger links are wider.
func Network(network *dsfkit.Network) Figure {
	if network == nil || len(network.Nodes) < 2 {
		return Figure{err: errors.New("the network is empty; take it from a result's Network field, or from dsfkit.Fit")}
	}
	g := newGraph(network.Nodes)
	caption := "A blue arrow activates and an orange bar inhibits. Wider links are stronger."
	if len(network.Omega) > 1 {
		caption += " Sign and weight are those at the lowest frequency, and width is the peak gain."
	}
	effects := slices.SortedStableFunc(slices.Values(network.Effects), func(a, b dsfkit.Effect) int { return cmp.Compare(b.Q.Peak(), a.Q.Peak()) })
	if len(effects) > mostEdges {
		caption += fmt.Sprintf(" Only the strongest %d of %d links are drawn.", mostEdges, len(effects))
		effects = effects[:mostEdges]
	}
	for _, effect := range effects {
		e := edge{from: slices.Index(network.Nodes, effect.From), to: slices.Index(network.Nodes, effect.To), effect: effect, width: 1}
		if e.from < 0 || e.to < 0 || e.from == e.to {
			return Figure{err: fmt.Errorf("the link %q → %q does not join two of the network's nodes", effect.From, effect.To)}
		}
		if strongest := effects[0].Q.Peak(); strongest > 0 {
			e.width += g.radius / 4 * effect.Q.Peak() / strongest
		}
		if slices.ContainsFunc(effects, func(other dsfkit.Effect) bool { return other.From == effect.To && other.To == effect.From }) {
			e.bend = curveness // so that the two directions lie apart
		}
		g.edges = append(g.edges, e)
	}
	return Figure{title: "Network", caption: caption, width: int(g.width), height: int(g.height), content: g}
}

// graph is a network laid out in CSS pixels, with y pointing down.
type graph struct {
	nodes                           []node
	edges                           []edge
	width, height, radius, fontSize float64
}

type node struct {
	name  string
	angle float64 // from the centre, clockwise from the right
	x, y  float64
}

type edge struct {
	from, to    int
	effect      dsfkit.Effect
	width, bend float64
}

func newGraph(names []string) *graph {
	g := &graph{width: 500, height: 360, radius: 14, fontSize: 13}
	circle, count := 135.0, float64(len(names))
	g.radius = min(g.radius, 120/count)
	if len(names) > mostUprightLabels {
		circle = min(140+2*count, 290)
		spacing := 2 * math.Pi * circle / count
		g.width, g.height, g.radius, g.fontSize = 2*circle+180, 2*circle+180, min(8, spacing/3), min(12, spacing)
	}
	for k, name := range names {
		angle := 2*math.Pi*float64(k)/count - math.Pi/2
		g.nodes = append(g.nodes, node{name, angle, g.width/2 + circle*math.Cos(angle), g.height/2 + circle*math.Sin(angle)})
	}
	return g
}

// label places a node's name outside the circle: its offset from the node, how
// much of it lies left of that point (0, ½ or 1), and its clockwise turn.
func (g *graph) label(n node) (text string, dx, dy, left, turn float64) {
	text = shortName(n.name)
	sin, cos := math.Sincos(n.angle)
	away := g.radius + 5
	switch {
	case len(g.nodes) > mostUprightLabels && cos < 0:
		left, turn = 1, n.angle-math.Pi
	case len(g.nodes) > mostUprightLabels:
		turn = n.angle
	case math.Abs(cos) < 0.1:
		return text, 0, math.Copysign(away+g.fontSize/2, sin), 0.5, 0
	case cos < 0:
		left = 1
	}
	return text, away * cos, away * sin, left, turn
}

func shortName(name string) string {
	if letters := []rune(name); len(letters) > longestLabel {
		return string(letters[:longestLabel-1]) + "…"
	}
	return name
}

func (e edge) inhibits() bool { return e.effect.Weight < 0 }

func (e edge) colour() color.RGBA {
	if e.inhibits() {
		return vermilion
	}
	return blue
}

// headSize is the length of an arrow or a bar.
func (e edge) headSize() float64 { return 5 + 2.6*e.width }

// weightLabel is empty where there are too many links to label.
func (g *graph) weightLabel(e edge) string {
	if len(g.edges) > mostLabelledEdges {
		return ""
	}
	return fmt.Sprintf("%+.2g", e.effect.Weight)
}
