package viz

import (
	"fmt"
	"math"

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
	line := charts.NewLine()
	left, right, top, bottom := p.margins()
	x := p.x.chart(28)
	if p.viewEnd > 0 {
		bottom += 40
		x["axisLabel"], x["axisTick"], x["minInterval"] = map[string]any{"color": hex(ink), "hideOverlap": true}, nil, 1 // they follow the zoom
		line.SetGlobalOptions(charts.WithDataZoomOpts(opts.DataZoom{Type: "slider", End: float32(100 * (p.viewEnd - p.x.min) / (p.x.max - p.x.min))}))
	}
	line.SetGlobalOptions(charts.WithGridOpts(opts.Grid{Left: fmt.Sprint(left), Right: fmt.Sprint(right), Top: fmt.Sprint(top), Bottom: fmt.Sprint(bottom)}))
	line.Validate()
	option := line.JSON()
	option["xAxis"], option["yAxis"], option["tooltip"] = x, p.y.chart(50), map[string]any{"trigger": "axis"}
	option["series"], option["legend"] = p.chartSeries(p.series), p.chartLegend()
	option["title"] = map[string]any{"text": p.title, "left": left - 5, "top": top - 26, "textStyle": map[string]any{"fontSize": 13, "fontWeight": "normal", "color": hex(ink)}}
	return option
}

// chart has the picture's ticks. charts.js gives them their labels.
func (a axis) chart(gap int) map[string]any {
	values, labels := a.ticks()
	if a.log { // else rounding can put an end's tick outside the axis
		a.min, a.max = a.min*(1-1e-6), a.max*(1+1e-6)
	}
	return map[string]any{
		"type": map[bool]string{false: "value", true: "log"}[a.log], "min": a.min, "max": a.max,
		"name": a.label, "nameLocation": "middle", "nameGap": gap, "nameTextStyle": map[string]any{"color": hex(ink), "fontSize": 13},
		"axisLine": map[string]any{"show": true, "onZero": false}, "axisTick": map[string]any{"show": true, "customValues": values},
		"axisLabel": map[string]any{"color": hex(ink), "customValues": values, "labels": labels, "showMinLabel": true, "showMaxLabel": true},
	}
}

func (p *xyPlot) chartLegend() map[string]any {
	names := []any{}
	for k, row := range p.legend() {
		if k > 0 {
			names = append(names, "") // starts a new row
		}
		for _, s := range row {
			names = append(names, map[string]any{"name": s.name, "itemStyle": map[string]any{"opacity": min(s.dot+s.shade, 1)}})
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
			"label": map[string]any{"show": m.label != "", "formatter": m.label}, "animation": false,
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
