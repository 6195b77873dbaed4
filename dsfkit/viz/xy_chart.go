package viz

import (
	"math"
	"strconv"

	"github.com/go-echarts/go-echarts/v2/charts"
	"github.com/go-echarts/go-echarts/v2/opts"
)

// chartPoint is opts.LineData with a tooltip.
type chartPoint struct {
	Value [2]any `json:"value"`
	Tip   string `json:"tip,omitempty"`
}

// chartSeries is go-echarts' series with the settings that it lacks.
type chartSeries struct {
	charts.SingleSeries
	LineStyle map[string]any `json:"lineStyle"`
	MarkLine  map[string]any `json:"markLine,omitempty"`
	Silent    bool           `json:"silent,omitempty"`
}

func (p *xyPlot) chart() map[string]any {
	line, bottom := charts.NewLine(), 50
	if p.viewEnd > 0 {
		bottom = 90
		line.SetGlobalOptions(charts.WithDataZoomOpts(opts.DataZoom{Type: "slider", End: float32(100 * (p.viewEnd - p.x.min) / (p.x.max - p.x.min))}))
	}
	if p.frames != nil {
		bottom = 105
	}
	x := opts.XAxis{Type: p.x.kind(), Name: p.x.label, NameLocation: "middle", NameGap: 28, Min: p.x.min, Max: p.x.max, AxisLine: &opts.AxisLine{OnZero: opts.Bool(false)}}
	y := opts.YAxis{Type: p.y.kind(), Name: p.y.label, NameLocation: "middle", NameGap: 48, Min: p.y.min, Max: p.y.max, AxisLine: x.AxisLine}
	x.MinInterval, x.MaxInterval = p.x.intervals()
	y.MinInterval, y.MaxInterval = p.y.intervals()
	line.SetGlobalOptions(
		charts.WithTooltipOpts(opts.Tooltip{Show: opts.Bool(true), Trigger: "axis"}),
		charts.WithGridOpts(opts.Grid{Left: "64", Right: "30", Top: strconv.Itoa(int(p.top())), Bottom: strconv.Itoa(bottom)}),
		charts.WithXAxisOpts(x),
		charts.WithYAxisOpts(y),
	)
	line.Validate()
	option := line.JSON()
	option["series"], option["legend"] = p.chartSeries(p.series), p.chartLegend()
	option["tooltip"] = map[string]any{"trigger": "axis", "confine": true}
	if p.frames != nil {
		p.addSlider(option)
	}
	return option
}

// intervals bounds the distance between ticks. Counts may be zoomed, so theirs is left free.
func (a axis) intervals() (least, most float64) {
	switch {
	case a.log:
		return 0, 0
	case a.whole:
		return 1, 0
	}
	return tidy(a.step()), tidy(a.step())
}

func (a axis) kind() string {
	if a.log {
		return "log"
	}
	return "value"
}

func (p *xyPlot) chartLegend() map[string]any {
	names := []string{}
	for k, row := range p.legend() {
		if k > 0 {
			names = append(names, "") // starts a new row
		}
		for _, s := range row {
			names = append(names, s.name)
		}
	}
	return map[string]any{"data": names, "left": legendMargin, "top": 4, "itemWidth": legendSwatch, "itemHeight": 10, "itemGap": 8, "textStyle": map[string]any{"color": hex(ink)}}
}

func (p *xyPlot) chartSeries(all []series) (converted []chartSeries) {
	for _, s := range all {
		converted = append(converted, s.chart())
	}
	for _, m := range p.marks {
		marker := series{colour: m.colour}.chart()
		marker.MarkLine = map[string]any{
			"data": []any{map[string]any{"xAxis": m.x}}, "precision": -1, "symbol": "none", "silent": true, // it would round to two decimals
			"label": map[string]any{"show": m.label != "", "formatter": m.label},
		}
		converted = append(converted, marker)
	}
	return converted
}

func (s series) chart() chartSeries {
	points := make([]chartPoint, len(s.points))
	for k, at := range s.points {
		if points[k] = (chartPoint{[2]any{at.x, at.y}, at.tip}); math.IsNaN(at.y) {
			points[k].Value = [2]any{"-", "-"}
		}
	}
	c := chartSeries{
		SingleSeries: charts.SingleSeries{Type: "line", Name: s.name, Data: points, Symbol: "none", ItemStyle: &opts.ItemStyle{Color: hex(s.colour)}},
		LineStyle:    map[string]any{"width": s.width}, Silent: s.dot == 0,
	}
	if s.dashes != nil {
		c.LineStyle["type"] = s.dashes
	}
	if s.dot > 0 {
		c.Symbol, c.SymbolSize = "circle", s.dot
	}
	if s.diamonds {
		c.Symbol, c.SymbolSize = "diamond", diamondScale*s.dot
	}
	if s.shade > 0 { // the areas under the outline's two halves cancel outside it
		c.AreaStyle = &opts.AreaStyle{Opacity: opts.Float(float32(s.shade))}
	}
	return c
}

// addSlider uses ECharts' timeline, since a notebook's own slider needs a live kernel.
func (p *xyPlot) addSlider(option map[string]any) {
	var ticks []string
	var frames []map[string]any
	for _, f := range p.frames {
		ticks = append(ticks, f.tick)
		frames = append(frames, map[string]any{"title": map[string]any{"text": f.heading}, "series": p.chartSeries(f.series)})
	}
	option["options"] = frames
	option["title"] = map[string]any{"left": "center", "top": p.top() - 26, "textStyle": map[string]any{"fontSize": 12, "color": hex(ink)}}
	option["timeline"] = map[string]any{
		"axisType": "category", "data": ticks, "currentIndex": p.start, "left": 30, "right": 30, "bottom": 8,
		"symbolSize": 5, "playInterval": 200, "tooltip": map[string]any{"show": false}, "label": map[string]any{"color": hex(ink)},
		"checkpointStyle": map[string]any{"color": hex(blue), "animation": false},
	}
}
