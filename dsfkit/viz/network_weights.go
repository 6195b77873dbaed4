package viz

import (
	"fmt"
	"math"
	"math/cmplx"
)

const weightFontSize = 12

// weightLabel is a link's weight, written on the link.
type weightLabel struct {
	text string
	at   complex128
	edge edge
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
	if g.chosen > mostLabelledEdges || len(g.nodes) > mostOnCircle || g.chosen > 0 && g.edges[0].outcome != 0 {
		return nil
	}
	within := func(offset complex128, scale float64) bool {
		return math.Abs(real(offset)) < scale*halfWidth && math.Abs(imag(offset)) < scale*halfHeight
	}
	for k, e := range g.edges[:g.chosen] {
		from, _, to := g.curve(e)
		best, least := complex128(0), 100.0 // what an overlap with another weight costs
		for _, share := range []float64{0.5, 0.42, 0.58, 0.34, 0.66, 0.26, 0.74} {
			at, cost := g.along(e, share), 0.0
			for _, other := range labels {
				if within(other.at-at, 2) {
					cost = math.Inf(1)
				}
			}
			for n, other := range g.edges[:g.chosen] {
				for step := 0.0; step < 40 && n != k; step++ {
					if within(g.along(other, step/40)-at, 1) {
						cost++
					}
				}
			}
			if cost < least && cmplx.Abs(at-from) > g.radius+halfWidth+4 && cmplx.Abs(at-to) > g.radius+g.gap+e.headSize()+halfWidth {
				best, least = at, cost
			}
		}
		if best != 0 {
			labels = append(labels, weightLabel{fmt.Sprintf("%+.2g", e.weight), best, e})
		}
	}
	return labels
}
