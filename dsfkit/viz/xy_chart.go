package viz

import (
	"fmt"
	"math"

	"github.com/go-echarts/go-echarts/v2/charts"
	"github.com/go-echarts/go-echarts/v2/opts"

	"github.com/dsfkit/dsf/internal/support/list"
)

// chartPoint is opts.LineData with a tooltip.
type chartPoint struct {
	Value [2]any `json:"value"`
	Tip   string `json:"tip,omitempty"`
}

// chartSeries is go-echarts' series with the settings that it lacks.
type chartSeries struct {
	charts.SingleSeries
	LineStyle object `json:"lineStyle"`
	MarkLine  object `json:"markLine,omitempty"`
	Silent    bool   `json:"silent,omitempty"`
	Z         int    `json:"z,omitempty"`
}

func (p *xyPlot) chart() object {
	line := charts.NewLine()
	left, right, top, bottom := p.margins()
	x := p.x.chart(28)
	if p.viewEnd > 0 {
		bottom += 40
		x["axisLabel"], x["axisTick"], x["minInterval"] = object{"color": hex(ink), "hideOverlap": true}, nil, 1 // they follow the zoom
		end := 100 * (p.viewEnd - p.x.min) / (p.x.max - p.x.min)
		line.SetGlobalOptions(charts.WithDataZoomOpts(opts.DataZoom{Type: "slider", End: float32(end)}))
	}
	line.SetGlobalOptions(charts.WithGridOpts(gridWithin(left, right, top, bottom)))
	line.Validate()
	option := line.JSON()
	option["xAxis"], option["yAxis"], option["tooltip"] = x, p.y.chart(50), object{"trigger": "axis"}
	option["series"], option["legend"] = p.chartSeries(p.series), p.chartLegend()
	option["title"] = object{"text": p.title, "left": left - 5, "top": top - 26,
		"textStyle": object{"fontSize": 13, "fontWeight": "normal", "color": hex(ink)}}
	return option
}

func gridWithin(left, right, top, bottom float64) opts.Grid {
	return opts.Grid{Left: fmt.Sprint(left), Right: fmt.Sprint(right), Top: fmt.Sprint(top), Bottom: fmt.Sprint(bottom)}
}

// chart has the picture's ticks. charts.js gives them their labels.
func (a axis) chart(gap int) object {
	values, labels := a.ticks()
	scale := "value"
	if a.log { // else rounding can put an end's tick outside the axis
		scale = "log"
		a.min, a.max = a.min*(1-1e-6), a.max*(1+1e-6)
	}
	return object{
		"type": scale, "min": a.min, "max": a.max,
		"name": a.label, "nameLocation": "middle", "nameGap": gap, "nameTextStyle": object{"color": hex(ink), "fontSize": 13},
		"axisLine": object{"show": true, "onZero": false}, "axisTick": object{"show": true, "customValues": values},
		"axisLabel": object{"color": hex(ink), "customValues": values, "labels": labels, "showMinLabel": true, "showMaxLabel": true},
	}
}

func (p *xyPlot) chartLegend() object {
	names := []any{}
	for k, row := range p.legend() {
		if k > 0 {
			names = append(names, "") // starts a new row
		}
		for _, s := range row {
			names = append(names, object{"name": s.name, "itemStyle": object{"opacity": min(s.dot+s.shade, 1)}})
		}
	}
	return object{"data": names, "left": legendMargin, "top": 4, "itemWidth": legendSwatch, "itemHeight": 10, "itemGap": 8,
		"textStyle": object{"color": hex(ink)}}
}

func (p *xyPlot) chartSeries(all []series) []chartSeries {
	converted := list.Map(all, series.chart)
	for k := range converted {
		converted[k].Z = 2 + k // else all dots lie over all lines
	}
	for _, m := range p.marks {
		marker := series{colour: m.colour}.chart()
		marker.MarkLine = object{
			"data": []any{object{"xAxis": m.x}}, "precision": -1, "symbol": "none", "silent": true, // it would round to two decimals
			"label": object{"show": m.label != "", "formatter": m.label}, "animation": false,
		}
		converted = append(converted, marker)
	}
	return converted
}

func (s series) chart() chartSeries {
	points := make([]chartPoint, len(s.points))
	for k, at := range s.points {
		points[k] = chartPoint{[2]any{at.x, at.y}, at.tip}
		if math.IsNaN(at.y) {
			points[k].Value = [2]any{"-", "-"}
		}
	}
	c := chartSeries{LineStyle: object{"width": s.width}, Silent: s.dot == 0}
	c.Type, c.Name, c.Data, c.Symbol, c.ItemStyle = "line", s.name, points, "none", &opts.ItemStyle{Color: hex(s.colour)}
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
