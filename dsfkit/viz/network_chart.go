package viz

import (
	"fmt"
	"math"
	"strconv"

	"github.com/go-echarts/go-echarts/v2/charts"
	"github.com/go-echarts/go-echarts/v2/opts"
)

// go-echarts' node and link types have no label placement and no end symbol.
type (
	chartNode struct {
		opts.GraphNode
		ID    string         `json:"id"`
		Label map[string]any `json:"label"`
		Tip   string         `json:"tip"`
	}
	chartLink struct {
		opts.GraphLink
		Label      map[string]any `json:"label"`
		Symbol     [2]string      `json:"symbol"`
		SymbolSize [2][2]float64  `json:"symbolSize"`
		Tip        string         `json:"tip"`
	}
)

func (g *graph) chart() map[string]any {
	// Links end at a symbol's bounding box. Two bare moves widen it, which keeps bars clear of the circle.
	outer := g.radius + nodeGap
	circle := fmt.Sprintf("path://M-%[1]g -%[1]gM%[1]g %[1]gM%[2]g 0A%[2]g %[2]g 0 1 0 -%[2]g 0A%[2]g %[2]g 0 1 0 %[2]g 0Z", outer, g.radius)
	var nodes []chartNode
	for k, n := range g.nodes {
		text, dx, dy, left, turn := g.label(n)
		nodes = append(nodes, chartNode{
			GraphNode: opts.GraphNode{
				Name: text, X: float32(n.x), Y: float32(n.y), Symbol: circle, SymbolSize: 2 * outer,
				ItemStyle: &opts.ItemStyle{Color: hex(paleGrey), BorderColor: hex(ink), BorderWidth: 1},
			},
			ID: "node" + strconv.Itoa(k), Tip: n.name,
			Label: map[string]any{
				"show": true, "color": hex(ink), "fontSize": g.fontSize, "position": []float64{outer + dx, outer + dy},
				"align": map[float64]string{0: "left", 0.5: "center", 1: "right"}[left], "verticalAlign": "middle", "rotate": -turn * 180 / math.Pi,
			},
		})
	}
	// ECharts scales the nodes' bounding box to fit, so two unseen corners fix it.
	for k, corner := range [][2]float64{{1, 1}, {g.width, g.height}} {
		nodes = append(nodes, chartNode{GraphNode: opts.GraphNode{X: float32(corner[0]), Y: float32(corner[1]), Symbol: "none"}, ID: "corner" + strconv.Itoa(k)})
	}
	links := []chartLink{}
	for _, e := range g.edges {
		link := chartLink{
			GraphLink: opts.GraphLink{
				Source: e.from, Target: e.to,
				LineStyle: &opts.LineStyle{Color: hex(e.colour()), Width: float32(e.width), Curveness: float32(e.bend), Opacity: opts.Float(0.9)},
			},
			Label: map[string]any{
				"show": g.weightLabel(e) != "", "formatter": g.weightLabel(e), "color": hex(e.colour()), "fontSize": 12,
				"verticalAlign": "middle", "backgroundColor": "#fff", "padding": 2, "distance": 0,
			},
			Symbol: [2]string{"none", "arrow"}, SymbolSize: [2][2]float64{{}, {e.headSize(), e.headSize()}},
			Tip: fmt.Sprintf("%s activates %s\nweight %.4g", e.effect.From, e.effect.To, e.effect.Weight),
		}
		if e.inhibits() {
			link.Symbol[1], link.SymbolSize[1] = "rect", [2]float64{1.3 * e.headSize(), 1 + e.width}
			link.Tip = fmt.Sprintf("%s inhibits %s\nweight %.4g", e.effect.From, e.effect.To, e.effect.Weight)
		}
		links = append(links, link)
	}
	graph := charts.NewGraph()
	graph.SetGlobalOptions(charts.WithTooltipOpts(opts.Tooltip{Show: opts.Bool(true)}))
	graph.AddSeries("network", nil, nil, charts.WithGraphChartOpts(opts.GraphChart{Layout: "none", FocusNodeAdjacency: opts.Bool(true)}))
	series := &graph.MultiSeries[0]
	series.Data, series.Links = nodes, links
	series.Left, series.Right, series.Top, series.Bottom = "0", "0", "0", "0"
	graph.Validate()
	return graph.JSON()
}
