package viz

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/go-echarts/go-echarts/v2/charts"
	"github.com/go-echarts/go-echarts/v2/opts"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg/draw"

	"github.com/dsfkit/dsf/dsfkit"
	"github.com/dsfkit/dsf/internal/phrase"
)

const (
	mostDots   = 60  // beyond this the points merge into a line, and the chart zooms
	nearPoints = 200 // drawn in full either side of the selection; the rest is thinned to as many
	xLabel     = "number of links"
	yLabel     = "misfit δ"
)

// DeltaCurve draws δ against the number of links, with the selected structure
// marked. A clear network shows as a steep fall that ends there.
func DeltaCurve(result *dsfkit.Result) Figure {
	steps := result.Steps()
	at := slices.IndexFunc(steps, func(s dsfkit.Step) bool { return s.Selected })
	if at < 0 {
		return Figure{err: errors.New(result.Summary())}
	}
	c := &curve{selected: steps[at], first: len(steps[0].Structure), last: len(steps[len(steps)-1].Structure)}
	c.viewEnd = min(c.last, c.first+max(3*at, mostDots))
	for k, step := range steps {
		if max(k-at, at-k) <= nearPoints || k%(1+len(steps)/nearPoints) == 0 || k == len(steps)-1 ||
			len(step.Structure) <= c.viewEnd && k%(1+at/nearPoints) == 0 {
			c.steps = append(c.steps, step)
		}
	}
	caption := fmt.Sprintf("The best fit found for each number of links. The selected structure has %s.", phrase.Count(len(c.selected.Structure), "link"))
	if c.viewEnd < c.last {
		caption += fmt.Sprintf(" The curve goes on to %d links.", c.last)
	}
	return Figure{title: "δ curve", caption: caption, width: 420, height: 360, content: c}
}

type curve struct {
	steps                []dsfkit.Step
	selected             dsfkit.Step
	first, last, viewEnd int // numbers of links
}

// curvePoint is opts.LineData with a style and a tooltip of its own.
type curvePoint struct {
	opts.LineData
	ItemStyle *opts.ItemStyle `json:"itemStyle,omitempty"`
	Tip       string          `json:"tip"`
}

func (c *curve) chart() map[string]any {
	var points []curvePoint
	for _, s := range c.steps {
		point := curvePoint{
			LineData: opts.LineData{Value: []any{len(s.Structure), s.Delta}, Symbol: "circle", SymbolSize: 7},
			Tip:      fmt.Sprintf("%s\nδ = %.4g\nd′ = %.3f, d″ = %.3f\nsupport %.3f", phrase.Count(len(s.Structure), "link"), s.Delta, s.D1, s.D2, s.Support),
		}
		if s.Selected {
			point.SymbolSize, point.ItemStyle = 13, &opts.ItemStyle{Color: hex(vermilion)}
		} else if len(c.steps) > mostDots {
			point.Symbol = "none"
		}
		points = append(points, point)
	}
	line, bottom := charts.NewLine(), "50"
	if c.viewEnd < c.last {
		bottom = "90"
		line.SetGlobalOptions(charts.WithDataZoomOpts(opts.DataZoom{Type: "slider", End: 100 * float32(c.viewEnd-c.first) / float32(c.last-c.first)}))
	}
	line.SetGlobalOptions(
		charts.WithTooltipOpts(opts.Tooltip{Show: opts.Bool(true), Trigger: "axis"}),
		charts.WithGridOpts(opts.Grid{Left: "60", Right: "30", Top: "30", Bottom: bottom}),
		charts.WithXAxisOpts(opts.XAxis{Type: "value", Name: xLabel, NameLocation: "middle", NameGap: 28, Min: c.first, Max: c.last, MinInterval: 1}),
		charts.WithYAxisOpts(opts.YAxis{Type: "value", Name: yLabel, NameLocation: "middle", NameGap: 42}),
	)
	line.AddSeries("δ", nil,
		charts.WithItemStyleOpts(opts.ItemStyle{Color: hex(blue)}),
		charts.WithMarkLineNameXAxisItemOpts(opts.MarkLineNameXAxisItem{XAxis: len(c.selected.Structure)}),
		charts.WithMarkLineStyleOpts(opts.MarkLineStyle{
			Symbol: []string{"none", "none"}, Label: &opts.Label{Formatter: "selected"}, LineStyle: &opts.LineStyle{Color: hex(vermilion)},
		}),
	)
	line.MultiSeries[0].Data = points
	line.Validate()
	return line.JSON()
}

func (c *curve) paint(canvas draw.Canvas) {
	var points plotter.XYs
	for _, s := range c.steps {
		if len(s.Structure) <= c.viewEnd {
			points = append(points, plotter.XY{X: float64(len(s.Structure)), Y: s.Delta})
		}
	}
	dots := func(points plotter.XYs, style draw.GlyphStyle) plot.Plotter {
		style.Shape = draw.CircleGlyph{}
		return &plotter.Scatter{XYs: points, GlyphStyle: style}
	}
	p, grid := plot.New(), plotter.NewGrid()
	grid.Horizontal.Color, grid.Vertical.Color = paleGrey, paleGrey
	p.Add(grid, &plotter.Line{XYs: points, LineStyle: draw.LineStyle{Color: blue, Width: pixels(2)}})
	if len(c.steps) <= mostDots {
		p.Add(dots(points, draw.GlyphStyle{Color: blue, Radius: pixels(3.5)}))
	}
	p.Add(dots(plotter.XYs{{X: float64(len(c.selected.Structure)), Y: c.selected.Delta}}, draw.GlyphStyle{Color: vermilion, Radius: pixels(6.5)}))
	p.X.Label.Text, p.Y.Label.Text, p.Y.Min, p.X.Tick.Marker = xLabel, yLabel, 0, plot.TickerFunc(wholeTicks)
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		axis.Label.TextStyle.Font, axis.Tick.Label.Font = sans(13), sans(12)
	}
	p.Draw(draw.Crop(canvas, pixels(12), -pixels(24), pixels(10), -pixels(24)))
}

// wholeTicks keeps an axis of counts free of fractions.
func wholeTicks(low, high float64) (ticks []plot.Tick) {
	step := math.Pow(10, math.Floor(math.Log10(max((high-low)/5, 1))))
	for _, factor := range []float64{2, 2.5, 2} {
		if (high-low)/step > 8 {
			step *= factor
		}
	}
	for value := math.Ceil(low/step) * step; value <= high; value += step {
		ticks = append(ticks, plot.Tick{Value: value, Label: strconv.Itoa(int(value))})
	}
	return ticks
}
