package viz

import (
	"cmp"
	"fmt"
	"strconv"

	"github.com/go-echarts/go-echarts/v2/charts"
	"github.com/go-echarts/go-echarts/v2/opts"

	"github.com/dsfkit/dsf/internal/formats/export"
	"github.com/dsfkit/dsf/internal/support/list"
)

// go-echarts' node and link types have no label placement, end symbol or pattern of dashes.
type (
	chartNode struct {
		opts.GraphNode
		ID    string `json:"id"`
		Label object `json:"label"`
		Tip   string `json:"tip"`
	}
	chartLink struct {
		opts.GraphLink
		LineStyle  object        `json:"lineStyle"`
		Symbol     [2]string     `json:"symbol"`
		SymbolSize [2][2]float64 `json:"symbolSize"`
		Tip        string        `json:"tip"`
		// Weight is a label, which charts.js shows while the link is drawn.
		Weight *chartNode `json:"weight,omitempty"`
	}
)

func (g *graph) chart() object {
	links := append([]chartLink{}, list.Map(g.edges, edge.chart)...) // charts.js cannot take null
	for k, label := range g.weightLabels() {
		weight := nodeAt("weight", k, label.at, label.text)
		weight.SymbolSize, weight.Tip = 0.01, links[label.edge].Tip
		weight.Label = object{
			"show": true, "color": hex(g.edges[label.edge].fullColour()), "fontSize": weightFontSize, "position": "inside",
			"backgroundColor": "#fff", "padding": 3,
		}
		links[label.edge].Weight = &weight
	}
	graph := charts.NewGraph()
	graph.SetGlobalOptions(charts.WithTooltipOpts(opts.Tooltip{Show: new(true)}), charts.WithLegendOpts(opts.Legend{Show: new(false)}))
	layout := opts.GraphChart{Layout: "none", FocusNodeAdjacency: new(len(g.nodes) > mostOnCircle)}
	graph.AddSeries("network", nil, nil, charts.WithGraphChartOpts(layout))
	series := &graph.MultiSeries[0]
	series.Data, series.Links = g.chartNodes(), links
	series.Left, series.Right, series.Top, series.Bottom = "0", "0", "0", "0"
	graph.Validate()
	return graph.JSON()
}

func nodeAt(kind string, number int, at complex128, text string) chartNode {
	return chartNode{
		GraphNode: opts.GraphNode{Name: text, X: float32(real(at)), Y: float32(imag(at))}, ID: kind + strconv.Itoa(number),
		Label: object{"show": true, "color": hex(ink), "textBorderColor": "#fff", "textBorderWidth": 3},
	}
}

func (g *graph) chartNodes() (nodes []chartNode) {
	// Links end at a symbol's bounding box. Two bare moves widen it, which keeps bars clear of the circle.
	outer := g.radius + g.gap
	circle := fmt.Sprintf("path://M-%[1]g -%[1]gM%[1]g %[1]gM%[2]g 0A%[2]g %[2]g 0 1 0 -%[2]g 0A%[2]g %[2]g 0 1 0 %[2]g 0Z", outer, g.radius)
	for k, n := range g.nodes {
		c := nodeAt("node", k, n.at, shortName(n.name))
		c.Symbol, c.SymbolSize, c.Tip = circle, 2*outer, n.name
		c.ItemStyle = &opts.ItemStyle{Color: hex(n.colour()), BorderColor: hex(ink), BorderWidth: 1}
		if half := squareSide * g.radius / 2; n.isInput {
			c.Symbol, c.ItemStyle.Color = fmt.Sprintf("path://M-%[1]g -%[1]gM%[1]g %[1]gM-%[2]g -%[2]gH%[2]gV%[2]gH-%[2]gZ", outer, half), hex(ink)
		}
		c.Label["fontSize"], c.Label["position"] = g.fontSize, []float64{outer + real(n.label), outer + imag(n.label)}
		c.Label["align"], c.Label["verticalAlign"] = map[float64]string{0: "left", 0.5: "center", 1: "right"}[n.left], "middle"
		nodes = append(nodes, c)
	}
	// ECharts scales the nodes' bounding box to fit, so two unseen corners fix it.
	for k, at := range []complex128{1 + 1i, complex(g.width, g.height)} {
		corner := nodeAt("corner", k, at, "")
		corner.Symbol, corner.Label = "none", nil
		nodes = append(nodes, corner)
	}
	return nodes
}

func (e edge) chart() chartLink {
	link := chartLink{
		GraphLink: opts.GraphLink{Source: e.from, Target: e.to},
		LineStyle: object{"color": hex(e.colour()), "width": shortened(e.width), "curveness": shortened(e.bend), "opacity": 1},
		Symbol:    [2]string{"none", "arrow"}, SymbolSize: [2][2]float64{{}, {shortened(e.headSize()), shortened(e.headSize())}},
		Tip: fmt.Sprintf("%s %s %s\nweight %.4g", e.From, export.Effect(e.weight), e.To, e.weight),
	}
	if e.inhibits() {
		link.Symbol[1], link.SymbolSize[1] = "rect", [2]float64{shortened(1.3 * e.headSize()), shortened(1 + e.width)}
	}
	if e.unselected {
		link.Tip += ", if it were selected"
	}
	if link.Tip = cmp.Or(e.tip, link.Tip); e.probability > 0 {
		link.Tip += fmt.Sprintf("\nprobability %.2f", e.probability)
	}
	if e.dashes() != nil {
		link.LineStyle["type"] = e.dashes()
	}
	return link
}
