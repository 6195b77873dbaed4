package viz

import (
	"cmp"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"github.com/dsfkit/dsf/internal/support/list"
)

// box is a rectangle, by its centre and half its sides.
type box struct{ centre, half complex128 }

func square(centre complex128, half float64) box { return box{centre, complex(half, half)} }

func (b box) overlaps(other box) bool {
	apart, reach := b.centre-other.centre, b.half+other.half
	return math.Abs(real(apart)) < real(reach) && math.Abs(imag(apart)) < imag(reach)
}

func (g *graph) labelBox(n node) box {
	width := textWidth(shortName(n.name), g.fontSize)
	return box{n.at + n.label + complex((0.5-n.left)*width, 0), complex(width/2+1, g.fontSize/2+0.5)}
}

// head returns the tip of a link's arrow or the middle of its bar, and the way that it points.
func (g *graph) head(e edge) (tip, heading complex128) {
	_, control, to := g.curve(e)
	heading = unit(to - control)
	return to - heading*complex(g.radius+g.gap, 0), heading
}

func unit(z complex128) complex128 { return z / complex(cmplx.Abs(z), 0) }

// headBoxes cover a link's arrow or bar.
func (g *graph) headBoxes(e edge) []box {
	tip, heading := g.head(e)
	length := heading * complex(e.headSize(), 0)
	if e.inhibits() {
		half := 0.5 + e.width/2
		return []box{square(tip, half), square(tip+0.55i*length, half), square(tip-0.55i*length, half)}
	}
	return []box{square(tip, 1), square(tip-0.6*length, 0.4*e.headSize())}
}

// obstacle is what a name should not cover, and how much that matters.
type obstacle struct {
	box
	cost float64
}

func (g *graph) obstacles() (all []obstacle) {
	const node, head, linePerPixel, step = 5000, 200, 0.5, 4
	for _, n := range g.nodes {
		all = append(all, obstacle{square(n.at, 0.8*g.radius), node})
	}
	for _, e := range g.edges[:g.painted] {
		for _, b := range g.headBoxes(e) {
			all = append(all, obstacle{b, head})
		}
		length := cmplx.Abs(g.nodes[e.to].at - g.nodes[e.from].at)
		for done := 0.0; done < length; done += step {
			all = append(all, obstacle{square(g.along(e, done/length), 1), linePerPixel * step})
		}
	}
	return all
}

// placeLabels moves each name round its node, to where it covers least. On a circle they face outwards already.
func (g *graph) placeLabels() {
	const forbidden, perPixelAway = 5000, 2
	if g.isOnCircle {
		return
	}
	boxes := make([]box, len(g.nodes))
	for k := range g.nodes {
		g.nodes[k].label, g.nodes[k].left = complex(0, g.radius+3+g.fontSize/2), 0.5
		boxes[k] = g.labelBox(g.nodes[k])
	}
	obstacles, inside := g.obstacles(), complex(g.width, g.height)/2
	for k := range 2 * len(g.nodes) { // twice, since each may make room for another
		k %= len(g.nodes)
		n, half, least := &g.nodes[k], boxes[k].half, math.Inf(1)
		near := list.Filter(obstacles, func(o obstacle) bool { return o.overlaps(box{n.at, 2*half + 40 + 40i}) })
		for other, b := range boxes {
			if other != k {
				near = append(near, obstacle{b, forbidden})
			}
		}
		for _, further := range []float64{0, 6, 13} {
			for turn := range 16 {
				way := cmplx.Rect(1, math.Pi/2+float64(turn)*math.Pi/8)
				beyond := complex(real(half)*min(max(2*real(way), -1), 1), imag(half)*min(max(2*imag(way), -1), 1))
				b := box{n.at + way*complex(g.radius+2+further, 0) + beyond, half}
				cost := perPixelAway*further + float64(min(turn%8, 1)+turn%2)
				if !(box{inside, inside - half}).overlaps(box{b.centre, 0}) {
					cost += forbidden
				}
				for _, o := range near {
					if o.overlaps(b) {
						cost += o.cost
					}
				}
				if cost < least {
					least, boxes[k], n.label = cost, b, b.centre-n.at
				}
			}
		}
	}
}

const weightFontSize = 12

// weightLabel is a link's weight, written on the link.
type weightLabel struct {
	text string
	at   complex128
	edge int
}

// curve returns the ends of an edge's quadratic curve, and its control point.
func (g *graph) curve(e edge) (from, control, to complex128) {
	from, to = g.nodes[e.from].at, g.nodes[e.to].at
	return from, (from+to)/2 + (from-to)*complex(0, e.bend), to
}

func (g *graph) along(e edge, share float64) complex128 {
	from, control, to := g.curve(e)
	t := complex(share, 0)
	return (1-t)*(1-t)*from + 2*t*(1-t)*control + t*t*to
}

// weightLabels slides each weight along its link to where it is clearest of the
// other links and weights. There are none where the links are many or short.
func (g *graph) weightLabels() (labels []weightLabel) {
	const halfWidth, halfHeight = 20, 9
	if g.selected > mostLabelledEdges || len(g.nodes) > mostOnCircle || g.selected > 0 && g.edges[0].tip != "" && g.edges[0].label == "" {
		return nil
	}
	within := func(offset complex128, scale float64) bool {
		return math.Abs(real(offset)) < scale*halfWidth && math.Abs(imag(offset)) < scale*halfHeight
	}
	for k, e := range g.edges[:g.selected] {
		from, _, to := g.curve(e)
		best, least := complex128(0), 100.0 // a place as crowded as this gets no weight
		for _, share := range []float64{0.5, 0.42, 0.58, 0.34, 0.66, 0.26, 0.74} {
			at, cost := g.along(e, share), 0.0
			if slices.ContainsFunc(labels, func(other weightLabel) bool { return within(other.at-at, 2) }) {
				continue
			}
			for n, other := range g.edges[:g.selected] {
				for step := range 40 {
					if n != k && within(g.along(other, float64(step)/40)-at, 1) {
						cost++
					}
				}
			}
			if cost < least && cmplx.Abs(at-from) > g.radius+halfWidth+4 && cmplx.Abs(at-to) > g.radius+g.gap+e.headSize()+halfWidth {
				best, least = at, cost
			}
		}
		if best != 0 {
			labels = append(labels, weightLabel{cmp.Or(e.label, fmt.Sprintf("%+.2g", e.weight)), best, k})
		}
	}
	return labels
}
