package viz

import (
	"image/color"
	"math"
	"slices"

	"github.com/dsfkit/dsf/dsfkit"
	"github.com/dsfkit/dsf/internal/support/list"
)

// xyPlot is lines, dots and shaded areas on a pair of axes, which look the same
// live and as a picture.
type xyPlot struct {
	x, y   axis
	series []series
	marks  []mark
	title  string
	// viewEnd, if set, is where the view ends at first; a zoom bar reaches the rest.
	viewEnd float64
	width   float64
}

type series struct {
	name       string // in the legend, if set
	colour     color.RGBA
	points     []point // a y of NaN breaks the line
	width, dot float64 // of the line and the dots, in pixels; 0 for none
	dashes     []float64
	diamonds   bool    // in place of round dots
	shade      float64 // if set, the points outline an area of this opacity
}

const diamondScale = 1.3 // so that a diamond looks as large as a round dot

type point struct {
	x, y float64
	tip  string
}

var gap = point{y: math.NaN()}

// mark is a vertical line.
type mark struct {
	x      float64
	label  string
	colour color.RGBA
}

func (p *xyPlot) figure(title, caption string, width, height int) Figure {
	p.width, p.x, p.y = float64(width), p.x.rounded(), p.y.rounded()
	return Figure{title: title, caption: caption, width: width, height: height, slack: min(0.4, 1-130/float64(height)), content: p}
}

func (p *xyPlot) resized(_, to size) content {
	other := *p
	other.width = to.width
	return &other
}

// band shades the area between two curves.
func band(colour color.RGBA, low, high []point) series {
	outline := list.Map(slices.Concat(low, high), func(at point) point { return point{x: at.x, y: at.y} }) // without tips
	slices.Reverse(outline[len(low):])
	return series{colour: colour, shade: 0.18, points: outline}
}

// estimateAt is a point of a curve that has intervals.
type estimateAt struct {
	x float64
	dsfkit.Estimate
	tip string
}

// addEstimates adds a band for the intervals and then a curve through the values.
func (p *xyPlot) addEstimates(curve series, estimates []estimateAt) {
	var low, high []point
	for _, e := range estimates {
		low, high = append(low, point{x: e.x, y: e.Low}), append(high, point{x: e.x, y: e.High})
		curve.points = append(curve.points, point{e.x, e.Value, e.tip})
		p.x = p.x.spanning(e.x)
	}
	p.series = append(p.series, band(curve.colour, low, high), curve)
}

// The legend's measures, in pixels.
const (
	legendSwatch = 26
	legendRow    = 20
	legendMargin = 12
)

// legend returns the named series, row by row as they fit.
func (p *xyPlot) legend() [][]series {
	var named []series
	for _, s := range p.series {
		if s.name != "" && !slices.ContainsFunc(named, func(other series) bool { return other.name == s.name }) {
			named = append(named, s)
		}
	}
	return inRows(named, series.legendWidth, p.width)
}

func (s series) legendWidth() float64 {
	return legendSwatch + 18 + textWidth(s.name, 12)
}

// margins returns the room round the axes, in pixels.
func (p *xyPlot) margins() (left, right, top, bottom float64) {
	top, bottom = 12+legendRow*float64(len(p.legend())), 28
	if p.title != "" || len(p.legend()) > 0 || slices.ContainsFunc(p.marks, func(m mark) bool { return m.label != "" }) {
		top += 18
	}
	if p.x.label != "" {
		bottom += 20
	}
	return 68, 26, top, bottom
}
