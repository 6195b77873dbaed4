package viz

import (
	"image/color"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// paint leaves the heads until after the labels, so that none is ever hidden.
func (g *graph) paint(canvas draw.Canvas) {
	for _, e := range g.edges[:g.painted] {
		g.paintLine(canvas, e)
	}
	for _, label := range g.weightLabels() {
		paintLabel(canvas, label.text, label.at, g.edges[label.edge].fullColour(), weightFontSize, 0.5, 3)
	}
	for _, n := range g.nodes {
		paintLabel(canvas, shortName(n.name), n.at+n.label, ink, g.fontSize, n.left, 0.5)
	}
	for _, e := range g.edges[:g.painted] {
		g.paintHead(canvas, e)
	}
	for _, n := range g.nodes {
		if side := squareSide * g.radius; n.isInput {
			canvas.FillPolygon(ink, outline(canvas, real(n.at)-side/2, imag(n.at)-side/2, side, side))
			continue
		}
		canvas.DrawGlyph(draw.GlyphStyle{Color: ink, Radius: pixels(g.radius + 0.5), Shape: draw.CircleGlyph{}}, pointAt(canvas, n.at))
		canvas.DrawGlyph(draw.GlyphStyle{Color: n.colour(), Radius: pixels(g.radius - 0.5), Shape: draw.CircleGlyph{}}, pointAt(canvas, n.at))
	}
}

func (n node) colour() color.RGBA {
	if n.isFocus {
		return grey
	}
	return paleGrey
}

func pointAt(canvas draw.Canvas, at complex128) vg.Point { return place(canvas, real(at), imag(at)) }

// paintLabel writes on a white patch, which keeps text readable over links.
func paintLabel(canvas draw.Canvas, text string, at complex128, colour color.Color, size, left, padding float64) {
	width := textWidth(text, size)
	canvas.FillPolygon(white, outline(canvas, real(at)-left*width-padding, imag(at)-size/2-padding, width+2*padding, size+2*padding))
	canvas.FillText(textStyle(colour, size, left, 0), pointAt(canvas, at), text)
}

func (g *graph) paintLine(canvas draw.Canvas, e edge) {
	from, control, _ := g.curve(e)
	end, heading := g.head(e)
	if !e.inhibits() {
		end -= heading * complex(0.9*e.headSize(), 0)
	}
	var line vg.Path
	line.Move(pointAt(canvas, from+unit(control-from)*complex(g.radius+g.gap, 0)))
	quadTo(&line, pointAt(canvas, control), pointAt(canvas, end))
	canvas.SetLineStyle(series{colour: e.colour(), width: e.width, dashes: e.dashes()}.lineStyle())
	canvas.Stroke(line)
}

func (g *graph) paintHead(canvas draw.Canvas, e edge) {
	tip, heading := g.head(e)
	length := heading * complex(e.headSize(), 0)
	if e.inhibits() {
		bar := []vg.Point{pointAt(canvas, tip+0.65i*length), pointAt(canvas, tip-0.65i*length)}
		canvas.StrokeLines(draw.LineStyle{Color: e.colour(), Width: pixels(1 + e.width)}, bar)
		return
	}
	arrow := []vg.Point{pointAt(canvas, tip), pointAt(canvas, tip-(1-0.5i)*length), pointAt(canvas, tip-(1+0.5i)*length)}
	canvas.FillPolygon(e.colour(), arrow)
}
