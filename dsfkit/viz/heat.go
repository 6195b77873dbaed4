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
	"github.com/dsfkit/dsf/internal/responses"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/words"
)

// The measures of a heat map, in pixels.
const (
	heatTop, heatRight = 12, 96

	barWidth  = 14
	heatLabel = 13        // the least distance between labels
	liveCells = 120 * 120 // more make too heavy a chart
)

var blankGrey = color.RGBA{0xc8, 0xc8, 0xc8, 0xff}

// heatMap is a matrix, with its rows from the top down.
type heatMap struct {
	rowNames, columnNames []string
	values                [][]float64
	rows, columns         string // the axes' labels
	quantity              string // the colour bar's
	low, high             float64
	// width and height are those of the cells, and left and below their margins.
	width, height, left, below float64
	tip                        func(i, j int) string
	isBlank                    func(i, j int) bool
}

// HeatMap draws the responses as they were read, averaged over the replicates, at
// the first frequency. A table that was read rightly has a strong diagonal.
func HeatMap(data *dsfkit.Data) Figure {
	values, err := data.Mean()
	if err != nil {
		return noFigure(data.Summary())
	}
	h := responseMap(data, values)
	h.tip = func(i, j int) string {
		return fmt.Sprintf("%s: %.4g", readingName(data, data.Nodes[i], h.columnNames[j]), values[i][j])
	}
	sizes := list.Map(values, func(row []float64) float64 { return floats.Norm(row, math.Inf(1)) })
	slices.Sort(sizes) // a few nodes in large units must not wash out the rest
	h.high = roundTo(cmp.Or(sizes[len(sizes)*9/10], sizes[len(sizes)-1], 1), 2)
	h.low = -h.high
	caption := "Each column is one perturbation, averaged over replicates with their signs aligned. " +
		"Blue is a rise and orange a fall. Expect a strong diagonal."
	if data.Design != nil {
		caption = "Each column is one condition, averaged over replicates. Blue is a rise, orange a fall, and grey was not measured."
	}
	if len(data.Omega) > 0 {
		caption += " Shown is the real part at " + responses.Point(data.Damping, data.Omega[0]) + "."
	}
	return h.figure("Responses as read", caption).withWarnings(data.Warnings)
}

// responseMap lays out values by node and by column of the responses. It marks those that no replicate measured.
func responseMap(data *dsfkit.Data, values [][]float64) *heatMap {
	h := &heatMap{rowNames: data.Nodes, columnNames: data.Columns(), values: values, rows: "measured node", columns: "perturbed node"}
	h.quantity = "response"
	if data.Design != nil {
		h.rows, h.columns = "node", "condition"
	}
	gaps := map[[2]int]int{}
	for _, cell := range data.Missing {
		gaps[[2]int{cell.Node, cell.Input}]++
	}
	h.isBlank = func(i, j int) bool { return gaps[[2]int{i, j}] == len(data.Responses[0]) }
	return h
}

func readingName(data *dsfkit.Data, node, column string) string {
	if data.Design != nil {
		return node + " under " + column
	}
	return node + " when " + column + " is perturbed"
}

// Probabilities draws the probability that the default method gives each link.
func Probabilities(result *dsfkit.Result) Figure {
	if result.Tables() == nil || result.Verdict == nil {
		return noFigure(noProbabilities)
	}
	names, sources, links := result.Nodes, list.Without(result.Nodes, result.Verdict.UndecidedSources), slices.Clone(result.Links)
	for _, target := range result.Targets {
		target.From = words.InputLabel(target.From, names)
		sources, links = append(sources, target.From), append(links, target)
	}
	sources = list.Distinct(sources)
	h := &heatMap{rowNames: names, columnNames: sources, rows: "to", columns: "from", quantity: "probability", high: 1}
	h.values = linalg.NewMatrix[float64](len(names), len(sources))
	row, column, blank := list.Places(names), list.Places(sources), map[[2]int]bool{}
	for _, link := range links {
		if h.values[row[link.To]][column[link.From]] = link.Score; link.Undecided && link.Score < 0.1 {
			blank[[2]int{row[link.To], column[link.From]}] = true
		}
	}
	h.isBlank = func(i, j int) bool { return blank[[2]int{i, j}] }
	h.tip = func(i, j int) string { return fmt.Sprintf("%s → %s: %.2f", sources[j], names[i], h.values[i][j]) }
	caption := "A cell is the link from its column's node to its row's. Pale green cells are in doubt."
	if len(blank) > 0 {
		caption += " Grey ones are not needed, but the experiment cannot rule them out."
	}
	return h.figure("Probability of each link", caption).withWarnings(result.Warnings)
}

func (h *heatMap) figure(title, caption string) Figure {
	side := func(names []string) float64 { return min(max(22*float64(len(names)), 220), 560) }
	margin := func(names []string) float64 { return math.Ceil(widestName(names, 11)) + 40 }
	h.width, h.height, h.left, h.below = side(h.columnNames), side(h.rowNames), margin(h.rowNames), margin(h.columnNames)
	width, height := int(h.left+h.width+heatRight), int(heatTop+h.height+h.below)
	return Figure{title: title, caption: caption, width: width, height: height, slack: 0.25, content: h}
}

func (h *heatMap) resized(from, to size) content {
	other := *h
	other.width, other.height = h.width+to.width-from.width, h.height+to.height-from.height
	return &other
}

// labelEvery thins the labels until they fit.
func labelEvery(names []string, side float64) int {
	return int(math.Ceil(heatLabel * float64(len(names)) / side))
}

func (h *heatMap) stops() []color.RGBA {
	if h.low < 0 {
		return []color.RGBA{vermilion, white, blue}
	}
	return []color.RGBA{white, green}
}

func (h *heatMap) colour(value float64) color.RGBA {
	stops := h.stops()
	at := min(max((value-h.low)/(h.high-h.low), 0), 1) * float64(len(stops)-1)
	k := min(int(at), len(stops)-2)
	return mix(stops[k], stops[k+1], at-float64(k))
}

// colourBar returns where the bar's top left corner is, and its length.
func (h *heatMap) colourBar() (x, y, length float64) {
	return h.left + h.width + 18, heatTop + 26, min(150, h.height-30)
}

// barLabel starts at x, and has its middle at y.
type barLabel struct {
	text string
	x, y float64
}

func (h *heatMap) barLabels() []barLabel {
	x, y, length := h.colourBar()
	labels := []barLabel{{h.quantity, x - 4, y - 19}}
	for k, value := range []float64{h.high, (h.high + h.low) / 2, h.low} {
		labels = append(labels, barLabel{fmt.Sprint(value), x + barWidth + 5, y + length*float64(k)/2})
	}
	return labels
}

func (h *heatMap) chart() object {
	if len(h.rowNames)*len(h.columnNames) > liveCells {
		return nil
	}
	var cells []object
	for i, row := range h.values {
		for j, value := range row {
			cell := object{"value": []any{j, i, shortened(min(max(value, h.low), h.high))}, "tip": h.tip(i, j)}
			if h.isBlank(i, j) {
				cell["visualMap"], cell["itemStyle"] = false, object{"color": hex(blankGrey)}
			}
			cells = append(cells, cell)
		}
	}
	grid := gridWithin(h.left, heatRight, heatTop, h.below)
	grid.Show = new(true)
	heat := charts.NewHeatMap()
	heat.SetGlobalOptions(charts.WithGridOpts(grid))
	heat.AddSeries("values", nil)
	heat.MultiSeries[0].Data = cells
	heat.Validate()
	option := heat.JSON()
	axis := func(label string, names []string, side, margin float64, turn int) object {
		// Labels are objects, since ECharts merges equal strings.
		labels := list.Map(names, func(name string) object { return object{"value": shortName(name)} })
		return object{
			"type": "category", "data": labels, "inverse": turn == 0, "name": label, "nameLocation": "middle", "nameGap": margin - 24,
			"axisTick": object{"show": false}, "axisLabel": object{"interval": labelEvery(names, side) - 1, "rotate": turn, "fontSize": 11},
		}
	}
	option["xAxis"], option["yAxis"] = axis(h.columns, h.columnNames, h.width, h.below, 90), axis(h.rows, h.rowNames, h.height, h.left, 0)
	option["legend"], option["tooltip"] = object{"show": false}, object{"confine": true}
	x, y, length := h.colourBar()
	option["title"] = list.Map(h.barLabels(), func(label barLabel) object {
		style := object{"fontSize": 12, "fontWeight": "normal", "color": hex(ink)}
		return object{"text": label.text, "left": label.x, "top": label.y - 6, "padding": 0, "textStyle": style}
	})
	option["visualMap"] = object{
		"type": "continuous", "min": h.low, "max": h.high, "precision": 20, "inRange": object{"color": list.Map(h.stops(), hex)},
		"left": x, "top": y, "padding": 0, "hoverLink": false, "itemWidth": barWidth, "itemHeight": length,
	}
	return option
}

func (h *heatMap) paint(canvas draw.Canvas) {
	// One image keeps a vector file small. Each cell is several pixels, so that scaling leaves its edges sharp.
	rows, columns := len(h.rowNames), len(h.columnNames)
	tall, wide := max(1, 1200/rows), max(1, 1200/columns)
	cells := image.NewRGBA(image.Rect(0, 0, columns*wide, rows*tall))
	for i, row := range h.values {
		for j, value := range row {
			colour := h.colour(value)
			if h.isBlank(i, j) {
				colour = blankGrey
			}
			imagedraw.Draw(cells, image.Rect(j*wide, i*tall, (j+1)*wide, (i+1)*tall), image.NewUniform(colour), image.Point{}, imagedraw.Src)
		}
	}
	bottom := heatTop + h.height
	canvas.DrawImage(vg.Rectangle{Min: place(canvas, h.left, bottom), Max: place(canvas, h.left+h.width, heatTop)}, cells)
	canvas.StrokeLines(draw.LineStyle{Color: grey, Width: pixels(1)}, outline(canvas, h.left, heatTop, h.width, h.height))
	for k := 0; k < rows; k += labelEvery(h.rowNames, h.height) {
		write(canvas, shortName(h.rowNames[k]), 11, 1, h.left-6, heatTop+h.height*(float64(k)+0.5)/float64(rows))
	}
	for k := 0; k < columns; k += labelEvery(h.columnNames, h.width) {
		at := place(canvas, h.left+h.width*(float64(k)+0.5)/float64(columns), bottom+6)
		canvas.FillText(textStyle(ink, 11, 1, -math.Pi/2), at, shortName(h.columnNames[k]))
	}
	canvas.FillText(textStyle(ink, 13, 0.5, -math.Pi/2), place(canvas, 16, heatTop+h.height/2), h.rows)
	write(canvas, h.columns, 13, 0.5, h.left+h.width/2, bottom+h.below-12)

	const steps = 51
	x, y, length := h.colourBar()
	for k := range steps {
		done := length * float64(k) / steps // each strip runs to the end, so that no seams show
		canvas.FillPolygon(h.colour(h.high-(h.high-h.low)*float64(k)/(steps-1)), outline(canvas, x, y+done, barWidth, length-done))
	}
	canvas.StrokeLines(draw.LineStyle{Color: grey, Width: pixels(0.5)}, outline(canvas, x, y, barWidth, length))
	for _, label := range h.barLabels() {
		write(canvas, label.text, 12, 0, label.x, label.y)
	}
}
