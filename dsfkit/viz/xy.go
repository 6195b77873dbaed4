package viz

import (
	"cmp"
	"image/color"
	"math"
	"slices"
	"strconv"
)

// xyPlot is lines, dots and shaded areas on a pair of axes. Every figure but the
// network is one, so each looks the same live and as a picture.
type xyPlot struct {
	x, y   axis
	series []series
	marks  []mark
	// frames, if any, replace series and are chosen by a slider. All have the same
	// number of series, and the picture shows the one at start.
	frames []frame
	start  int
	// viewEnd, if set, is where the view ends at first; a zoom bar reaches the rest.
	viewEnd float64
	width   float64
}

type axis struct {
	label      string
	min, max   float64
	log, whole bool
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

type frame struct {
	tick, heading string
	series        []series
}

func (p *xyPlot) figure(title, caption string, width, height int) Figure {
	if p.width = float64(width); p.frames != nil {
		p.series = p.frames[p.start].series
	}
	p.x, p.y = p.x.rounded(), p.y.rounded()
	return Figure{title: title, caption: caption, width: width, height: height, content: p}
}

// band shades the area between two curves.
func band(colour color.RGBA, low, high []point) series {
	outline := slices.Concat(low, high)
	slices.Reverse(outline[len(low):])
	return series{colour: colour, shade: 0.18, points: outline}
}

// spanning widens an axis to hold some values. Start from a min of +Inf and a
// max of −Inf to fit the values alone.
func (a axis) spanning(values ...float64) axis {
	for _, value := range values {
		if !math.IsNaN(value) && (value > 0 || !a.log) {
			a.min, a.max = min(a.min, value), max(a.max, value)
		}
	}
	return a
}

func fitted(label string, log bool) axis {
	return axis{label: label, log: log, min: math.Inf(1), max: math.Inf(-1)}
}

// step is the round distance between ticks, which on a log axis is a factor of 10.
func (a axis) step() float64 {
	const mostTicks = 7
	span := a.max - a.min
	power := math.Pow(10, math.Floor(math.Log10(span/mostTicks)))
	step := 10 * power
	for _, factor := range []float64{5, 2, 1} {
		if span/(factor*power) <= mostTicks+1e-9 {
			step = factor * power
		}
	}
	if a.whole {
		return max(step, 1)
	}
	return step
}

// rounded moves the ends out to ticks. An axis of counts keeps its ends.
func (a axis) rounded() axis {
	const slack = 1e-9
	switch {
	case a.min > a.max:
		a.min, a.max = 1, 10
	case a.max-a.min <= slack*math.Abs(a.max) && !a.log:
		a.max += cmp.Or(math.Abs(a.max), 1)
	}
	if a.log {
		low := math.Floor(math.Log10(a.min) + slack)
		a.min, a.max = tidy(math.Pow(10, low)), tidy(math.Pow(10, max(math.Ceil(math.Log10(a.max)-slack), low+1)))
	} else if step := a.step(); !a.whole {
		a.min, a.max = tidy(math.Floor(a.min/step+slack)*step), tidy(math.Ceil(a.max/step-slack)*step)
	}
	return a
}

// tidy drops the rounding error from a round number.
func tidy(x float64) float64 { return roundTo(x, 12) }

func roundTo(x float64, digits int) float64 {
	x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'g', digits, 64), 64)
	return x + 0
}

// The legend's measures, in pixels.
const (
	legendSwatch = 26
	legendRow    = 20
	legendMargin = 12
)

// legend returns the named series, row by row as they fit.
func (p *xyPlot) legend() (rows [][]series) {
	used := math.Inf(1)
	for _, s := range p.series {
		if s.name == "" || slices.ContainsFunc(slices.Concat(rows...), func(other series) bool { return other.name == s.name }) {
			continue
		}
		if used += s.legendWidth(); used > p.width-2*legendMargin {
			rows, used = append(rows, nil), s.legendWidth()
		}
		rows[len(rows)-1] = append(rows[len(rows)-1], s)
	}
	return rows
}

func (s series) legendWidth() float64 {
	return legendSwatch + 18 + textStyle(ink, 12, 0, 0).Width(s.name).Dots(96)
}

// top is the height of all that lies above the axes.
func (p *xyPlot) top() float64 {
	top := 30 + legendRow*float64(len(p.legend()))
	if p.frames != nil {
		top += legendRow / 2
	}
	return top
}
