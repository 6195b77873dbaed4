package viz

import (
	"image/color"
	"math/cmplx"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

func (g *graph) paint(canvas draw.Canvas) {
	for _, e := range g.edges[:g.selected] {
		g.paintEdge(canvas, e)
	}
	for _, label := range g.weightLabels() {
		paintLabel(canvas, label.text, label.at, g.edges[label.edge].colour(), weightFontSize, 0.5)
	}
	for _, n := range g.nodes {
		paintLabel(canvas, shortName(n.name), n.at+n.label, ink, g.fontSize, n.left)
		centre := place(canvas, real(n.at), imag(n.at))
		if side := squareSide * g.radius; n.isInput {
			canvas.FillPolygon(ink, outline(canvas, real(n.at)-side/2, imag(n.at)-side/2, side, side))
			continue
		}
		canvas.DrawGlyph(draw.GlyphStyle{Color: ink, Radius: pixels(g.radius + 0.5), Shape: draw.CircleGlyph{}}, centre)
		canvas.DrawGlyph(draw.GlyphStyle{Color: paleGrey, Radius: pixels(g.radius - 0.5), Shape: draw.CircleGlyph{}}, centre)
	}
}

// paintLabel writes on a pale patch, which keeps text readable over links.
func paintLabel(canvas draw.Canvas, text string, at complex128, colour color.Color, size, left float64) {
	width := textWidth(text, size)
	canvas.FillPolygon(color.NRGBA{0xff, 0xff, 0xff, 0xe0}, outline(canvas, real(at)-left*width-1, imag(at)-size/2, width+2, size))
	canvas.FillText(textStyle(colour, size, left, 0), place(canvas, real(at), imag(at)), text)
}

func (g *graph) paintEdge(canvas draw.Canvas, e edge) {
	unit := func(z complex128) complex128 { return z / complex(cmplx.Abs(z), 0) }
	point := func(z complex128) vg.Point { return place(canvas, real(z), imag(z)) }
	from, control, to := g.curve(e)
	heading, size, clearance := unit(to-control), complex(e.headSize(), 0), complex(g.radius+g.gap, 0)
	tip := to - heading*clearance
	end, across := tip, heading*1i*size

	if e.inhibits() {
		bar := []vg.Point{point(tip + 0.65*across), point(tip - 0.65*across)}
		canvas.StrokeLines(draw.LineStyle{Color: e.colour(), Width: pixels(1 + e.width)}, bar)
	} else {
		end = tip - heading*size
		canvas.FillPolygon(e.colour(), []vg.Point{point(tip), point(end + across/2), point(end - across/2)})
	}
	var line vg.Path
	line.Move(point(from + unit(control-from)*clearance))
	quadTo(&line, point(control), point(end))
	style := series{colour: e.colour(), width: e.width}
	if e.dashed {
		style.dashes = []float64{6, 3}
	}
	canvas.SetLineStyle(style.lineStyle())
	canvas.Stroke(line)
}
