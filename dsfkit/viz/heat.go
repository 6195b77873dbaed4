package viz

import (
	"cmp"
	"fmt"
	"image"
	"image/color"
	imagedraw "image/draw"
	"math"
	"slices"

	"github.com/go-echarts/go-echarts/v2/charts"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/dsfkit/dsf/dsfkit"
	"github.com/dsfkit/dsf/dsfkit/linalg"
	"github.com/dsfkit/dsf/internal/support/list"
)

// The measures of a heat map, in pixels.
const (
	heatTop, heatRight = 12, 80

	heatLabel = 13  // the least distance between labels
	liveCells = 120 // nodes; more make too heavy a chart
)

// heatMap is a square matrix of nodes, with its rows from the top down.
type heatMap struct {
	names           []string
	values          [][]float64
	rows, columns   string // the axes' labels
	side, low, high float64
	margin          float64 // left of the cells and below them
	tip             func(i, j int) string
}

// HeatMap draws the responses as they were read, averaged over the replicates, at
// the first frequency. A table that was read rightly has a strong diagonal.
func HeatMap(data *dsfkit.Data) Figure {
	values, err := data.Mean()
	if err != nil {
		return noFigure(data.Summary())
	}
	h := &heatMap{names: data.Nodes, values: values, rows: "measured node", columns: "perturbed node"}
	h.tip = func(i, j int) string {
		return fmt.Sprintf("%s when %s is perturbed: %.4g", data.Nodes[i], data.Nodes[j], values[i][j])
	}
	sizes := list.Map(values, func(row []float64) float64 { return floats.Norm(row, math.Inf(1)) })
	slices.Sort(sizes) // a few nodes in large units must not wash out the rest
	h.high = roundTo(cmp.Or(sizes[len(sizes)*9/10], sizes[len(sizes)-1], 1), 2)
	h.low = -h.high
	caption := "Each column is one perturbation, averaged over replicates with their signs aligned. " +
		"Blue is a rise and orange a fall. Expect a strong diagonal."
	if len(data.Omega) > 0 {
		caption += " Shown is the real part at the lowest frequency."
	}
	return h.figure("Responses as read", caption)
}

// Probabilities draws the probability that the default method gives each link.
func Probabilities(result *dsfkit.Result) Figure {
	if result.Tables() == nil || result.Verdict == nil {
		return noFigure("only a result of the default method has probabilities")
	}
	names, place := result.Nodes, list.Places(result.Nodes)
	h := &heatMap{names: names, values: linalg.NewMatrix[float64](len(names), len(names)), rows: "to", columns: "from", high: 1}
	for _, link := range result.Links {
		h.values[place[link.To]][place[link.From]] = link.Score
	}
	h.tip = func(i, j int) string { return fmt.Sprintf("%s → %s: %.2f", names[j], names[i], h.values[i][j]) }
	return h.figure("Probability of each link", "A cell is the link from its column's node to its row's. Pale blue cells are in doubt.")
}

func (h *heatMap) figure(title, caption string) Figure {
	h.side = min(max(22*float64(len(h.names)), 220), 560)
	h.margin = math.Ceil(widestName(h.names, 11)) + 40
	width, height := int(h.margin+h.side+heatRight), int(heatTop+h.side+h.margin)
	return Figure{title: title, caption: caption, width: width, height: height, content: h}
}

// labelEvery thins the labels until they fit.
func (h *heatMap) labelEvery() int { return int(math.Ceil(heatLabel * float64(len(h.names)) / h.side)) }

func (h *heatMap) stops() []color.RGBA {
	white := color.RGBA{0xff, 0xff, 0xff, 0xff}
	if h.low < 0 {
		return []color.RGBA{vermilion, white, blue}
	}
	return []color.RGBA{white, blue}
}

func (h *heatMap) colour(value float64) color.RGBA {
	stops := h.stops()
	at := min(max((value-h.low)/(h.high-h.low), 0), 1) * float64(len(stops)-1)
	k := min(int(at), len(stops)-2)
	mix := func(a, b uint8) uint8 { return uint8(math.Round(float64(a) + (at-float64(k))*(float64(b)-float64(a)))) }
	return color.RGBA{mix(stops[k].R, stops[k+1].R), mix(stops[k].G, stops[k+1].G), mix(stops[k].B, stops[k+1].B), 0xff}
}

func (h *heatMap) chart() object {
	if len(h.names) > liveCells {
		return nil
	}
	var cells []object
	for i, row := range h.values {
		for j, value := range row {
			cells = append(cells, object{"value": []any{j, i, shortened(min(max(value, h.low), h.high))}, "tip": h.tip(i, j)})
		}
	}
	// Labels are objects, since ECharts merges equal strings.
	labels := list.Map(h.names, func(name string) object { return object{"value": shortName(name)} })
	grid := gridWithin(h.margin, heatRight, heatTop, h.margin)
	grid.Show = new(true)
	heat := charts.NewHeatMap()
	heat.SetGlobalOptions(charts.WithGridOpts(grid))
	heat.AddSeries("values", nil)
	heat.MultiSeries[0].Data = cells
	heat.Validate()
	option := heat.JSON()
	axis := func(label string, turn int) object {
		return object{
			"type": "category", "data": labels, "inverse": turn == 0, "name": label, "nameLocation": "middle", "nameGap": h.margin - 24,
			"axisTick": object{"show": false}, "axisLabel": object{"interval": h.labelEvery() - 1, "rotate": turn, "fontSize": 11},
		}
	}
	option["xAxis"], option["yAxis"] = axis(h.columns, 90), axis(h.rows, 0)
	option["legend"], option["tooltip"] = object{"show": false}, object{"confine": true}
	option["visualMap"] = object{
		"type": "continuous", "min": h.low, "max": h.high, "precision": 20, "inRange": object{"color": list.Map(h.stops(), hex)},
		"right": 8, "top": heatTop, "hoverLink": false, "itemWidth": 14, "itemHeight": 150,
		"text": []string{fmt.Sprint(h.high), fmt.Sprint(h.low)},
	}
	return option
}

func (h *heatMap) paint(canvas draw.Canvas) {
	// One image keeps a vector file small. Each cell is several pixels, so that scaling leaves its edges sharp.
	p := len(h.names)
	zoom := max(1, 1200/p)
	cells := image.NewRGBA(image.Rect(0, 0, p*zoom, p*zoom))
	for i, row := range h.values {
		for j, value := range row {
			cell := image.Rect(j*zoom, i*zoom, (j+1)*zoom, (i+1)*zoom)
			imagedraw.Draw(cells, cell, image.NewUniform(h.colour(value)), image.Point{}, imagedraw.Src)
		}
	}
	canvas.DrawImage(vg.Rectangle{Min: place(canvas, h.margin, heatTop+h.side), Max: place(canvas, h.margin+h.side, heatTop)}, cells)
	canvas.StrokeLines(draw.LineStyle{Color: grey, Width: pixels(1)}, outline(canvas, h.margin, heatTop, h.side, h.side))
	for k := 0; k < p; k += h.labelEvery() {
		middle := h.side * (float64(k) + 0.5) / float64(p)
		write(canvas, shortName(h.names[k]), 11, 1, h.margin-6, heatTop+middle)
		canvas.FillText(textStyle(ink, 11, 1, -math.Pi/2), place(canvas, h.margin+middle, heatTop+h.side+6), shortName(h.names[k]))
	}
	canvas.FillText(textStyle(ink, 13, 0.5, -math.Pi/2), place(canvas, 16, heatTop+h.side/2), h.rows)
	write(canvas, h.columns, 13, 0.5, h.margin+h.side/2, heatTop+h.side+h.margin-12)

	const steps, length = 50, 150
	left := h.margin + h.side + 34
	for k := range steps {
		strip := outline(canvas, left, heatTop+22+length*float64(k)/steps, 14, 0.5+length/steps)
		canvas.FillPolygon(h.colour(h.high-(h.high-h.low)*float64(k)/(steps-1)), strip)
	}
	write(canvas, fmt.Sprint(h.high), 12, 0.5, left+7, heatTop+10)
	write(canvas, fmt.Sprint(h.low), 12, 0.5, left+7, heatTop+length+34)
}
