package viz

import (
	"image/color"
	"math"
	"math/cmplx"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Points are complex numbers here, so that multiplying by i turns a direction.

func (g *graph) point(z complex128) vg.Point {
	return vg.Point{X: pixels(real(z)), Y: pixels(g.height - imag(z))}
}

func (g *graph) paint(canvas draw.Canvas) {
	for _, e := range g.edges {
		g.paintEdge(canvas, e)
	}
	for _, n := range g.nodes {
		centre := complex(n.x, n.y)
		canvas.DrawGlyph(draw.GlyphStyle{Color: ink, Radius: pixels(g.radius + 0.5), Shape: draw.CircleGlyph{}}, g.point(centre))
		canvas.DrawGlyph(draw.GlyphStyle{Color: paleGrey, Radius: pixels(g.radius - 0.5), Shape: draw.CircleGlyph{}}, g.point(centre))
		name, dx, dy, left, turn := g.label(n)
		canvas.FillText(textStyle(ink, g.fontSize, left, turn), g.point(centre+complex(dx, dy)), name)
	}
}

func (g *graph) paintEdge(canvas draw.Canvas, e edge) {
	unit := func(z complex128) complex128 { return z / complex(cmplx.Abs(z), 0) }
	from, to := complex(g.nodes[e.from].x, g.nodes[e.from].y), complex(g.nodes[e.to].x, g.nodes[e.to].y)
	control := (from+to)/2 + (from-to)*complex(0, e.bend)
	heading, size := unit(to-control), complex(e.headSize(), 0)
	tip := to - heading*complex(g.radius+nodeGap, 0)
	end, across := tip, heading*1i*size

	if e.inhibits() {
		canvas.StrokeLines(draw.LineStyle{Color: e.colour(), Width: pixels(1 + e.width)}, []vg.Point{g.point(tip + 0.65*across), g.point(tip - 0.65*across)})
	} else {
		end = tip - heading*size
		canvas.FillPolygon(e.colour(), []vg.Point{g.point(tip), g.point(end + across/2), g.point(end - across/2)})
	}
	var line vg.Path
	line.Move(g.point(from + unit(control-from)*complex(g.radius+nodeGap, 0)))
	line.QuadTo(g.point(control), g.point(end))
	canvas.SetLineStyle(draw.LineStyle{Color: e.colour(), Width: pixels(e.width)})
	canvas.Stroke(line)

	beside := (from+2*control+to)/4 + unit(from-to)*11i
	canvas.FillText(textStyle(e.colour(), 12, 0.5, math.Atan(imag(to-from)/real(to-from))), g.point(beside), g.weightLabel(e))
}

func textStyle(colour color.Color, size, left, turn float64) text.Style {
	return text.Style{Color: colour, Font: sans(size), Rotation: -turn, XAlign: text.XAlignment(-left), YAlign: draw.YCenter, Handler: plot.DefaultTextHandler}
}
