package viz

import (
	"image/color"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/dsfkit/dsf/internal/support/list"
)

func (p *xyPlot) paint(canvas draw.Canvas) {
	x := p.x
	if p.viewEnd > 0 {
		x.max = p.viewEnd
	}
	picture, grid := plot.New(), plotter.NewGrid()
	grid.Horizontal.Color, grid.Vertical.Color = paleGrey, paleGrey
	picture.Add(grid, p)
	picture.BackgroundColor = nil
	x.apply(&picture.X)
	p.y.apply(&picture.Y)
	// gonum fits the axes to their labels. Fixed margins line plots up with each other.
	left, right, top, bottom := p.margins()
	want := draw.Crop(canvas, pixels(left), -pixels(right), pixels(bottom), -pixels(top))
	have := picture.DataCanvas(canvas)
	picture.Draw(draw.Crop(canvas, want.Min.X-have.Min.X, want.Max.X-have.Max.X, want.Min.Y-have.Min.Y, want.Max.Y-have.Max.Y))
	write(canvas, p.title, 13, 0, left, top-14)

	for k, row := range p.legend() {
		at := place(canvas, legendMargin, 14+legendRow*float64(k))
		for _, s := range row {
			s.paintSwatch(canvas, at)
			at.X += pixels(s.legendWidth())
		}
	}
}

func (a axis) apply(target *plot.Axis) {
	target.Label.Text, target.Min, target.Max, target.Padding = a.label, a.min, a.max, 0
	target.Label.TextStyle.Font, target.Tick.Label.Font = sans(13), sans(12)
	if a.log {
		target.Scale = plot.LogScale{}
	}
	var ticks []plot.Tick
	values, labels := a.ticks()
	for k, value := range values {
		ticks = append(ticks, plot.Tick{Value: value, Label: labels[k]})
	}
	target.Tick.Marker = plot.ConstantTicks(ticks)
}

// Plot draws inside the axes, for plot.Plotter.
func (p *xyPlot) Plot(canvas draw.Canvas, picture *plot.Plot) {
	toX, toY := picture.Transforms(&canvas)
	for _, m := range p.marks {
		x := toX(m.x)
		canvas.StrokeLine2(series{colour: m.colour, width: 1, dashes: []float64{4, 2}}.lineStyle(), x, canvas.Min.Y, x, canvas.Max.Y)
		canvas.FillText(textStyle(ink, 12, 0.5, 0), vg.Point{X: x, Y: canvas.Max.Y + pixels(10)}, m.label)
	}
	for _, s := range p.series {
		pieces := [][]vg.Point{nil}
		for _, at := range s.points {
			if math.IsNaN(at.y) || p.x.log && at.x <= 0 || p.y.log && at.y <= 0 {
				pieces = append(pieces, nil)
			} else {
				pieces[len(pieces)-1] = append(pieces[len(pieces)-1], vg.Point{X: toX(at.x), Y: toY(at.y)})
			}
		}
		for _, piece := range pieces {
			s.paint(canvas, piece)
		}
	}
}

func (s series) paint(canvas draw.Canvas, points []vg.Point) {
	if s.shade > 0 {
		canvas.FillPolygon(color.NRGBA{s.colour.R, s.colour.G, s.colour.B, uint8(255 * s.shade)}, canvas.ClipPolygonXY(points))
	}
	if s.width > 0 && len(points) > 1 {
		canvas.StrokeLines(s.lineStyle(), canvas.ClipLinesXY(points)...)
	}
	for _, at := range points {
		s.paintDot(canvas, at)
	}
}

func (s series) paintDot(canvas draw.Canvas, at vg.Point) {
	const edge = 0.01 // a dot on the axis itself may round to just outside
	inside, r := draw.Crop(canvas, -edge, edge, -edge, edge), pixels(s.dot/2)
	switch {
	case r == 0 || !inside.Contains(at):
	case s.diamonds:
		r *= diamondScale
		canvas.FillPolygon(s.colour, []vg.Point{{X: at.X - r, Y: at.Y}, {X: at.X, Y: at.Y + r}, {X: at.X + r, Y: at.Y}, {X: at.X, Y: at.Y - r}})
	default:
		canvas.DrawGlyphNoClip(draw.GlyphStyle{Color: s.colour, Radius: r, Shape: draw.CircleGlyph{}}, at)
	}
}

func (s series) lineStyle() draw.LineStyle {
	return draw.LineStyle{Color: s.colour, Width: pixels(s.width), Dashes: list.Map(s.dashes, pixels)}
}

func (s series) paintSwatch(canvas draw.Canvas, left vg.Point) {
	right, up := left.Add(vg.Point{X: pixels(legendSwatch)}), vg.Point{Y: pixels(5)}
	shape, stroke := []vg.Point{left, right}, s
	stroke.dot = 0
	if s.shade > 0 {
		shape = []vg.Point{left.Sub(up), left.Add(up), right.Add(up), right.Sub(up), left.Sub(up)}
	}
	stroke.paint(canvas, shape)
	s.paintDot(canvas, left.Add(right).Scale(0.5))
	canvas.FillText(textStyle(ink, 12, 0, 0), right.Add(vg.Point{X: pixels(5)}), s.name)
}
