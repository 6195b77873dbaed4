package viz

import (
	"encoding/json"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg/draw"

	"github.com/dsfkit/dsf/dsfkit"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

// usersPlot is a gonum plot, which has only a picture.
type usersPlot struct{ *plot.Plot }

func (p usersPlot) chart() object { return nil }
func (p usersPlot) paint(canvas draw.Canvas) {
	p.Draw(draw.Crop(canvas, pixels(4), -pixels(12), pixels(4), -pixels(8)))
}
func (p usersPlot) resized(_, _ size) content { return p }

func plotFigure(p *plot.Plot) (f Figure) {
	defer func() {
		if cause := recover(); cause != nil { // as gonum does for a log axis that reaches 0
			f = noFigure(fmt.Sprintf("the plot cannot be drawn (%v); make it with plot.New, and check its axes' ranges", cause))
		}
	}()
	f = Figure{title: "Plot", width: 560, height: 380, content: usersPlot{p}}
	_, f.err = f.sheet(false).preview()
	return f
}

// goChart is any chart of go-echarts.
type goChart interface {
	Validate()
	JSON() map[string]any
}

// usersChart is such a chart's option. It has no picture.
type usersChart object

func (c usersChart) chart() object             { return c }
func (c usersChart) resized(_, _ size) content { return c }

func (c usersChart) paint(canvas draw.Canvas) {
	write(canvas, "This chart needs scripts: run its cell, or trust the notebook.", 13, 0, 20, 30)
}

// unbundled lists the series that need an extension of ECharts, or a map, from the network.
var unbundled = []string{"bar3D", "line3D", "scatter3D", "surface", "wordCloud", "liquidFill", "map", "custom"}

func chartFigure(chart goChart) Figure {
	chart.Validate()
	text, err := json.Marshal(chart.JSON())
	var option object
	var parts struct {
		Series []struct{ Type, CoordinateSystem string }
	}
	if err != nil || json.Unmarshal(text, &option) != nil || json.Unmarshal(text, &parts) != nil {
		return noFigure(fmt.Sprintf(`the chart cannot be drawn (%v); give "-" in place of a value that is missing`, err))
	}
	for _, s := range parts.Series {
		if slices.Contains(unbundled, s.Type) || s.CoordinateSystem == "geo" {
			return noFigure("a " + s.Type + " chart needs scripts that are not bundled; write it to a file with its own Render")
		}
	}
	f := Figure{title: "Chart", width: 800, height: 450, content: usersChart(option)}
	if dropped := dropFunctions(option); dropped > 0 {
		f.caption = "Drawn without " + phrase.Count(dropped, "JavaScript function") + ", since text is never run as code here."
	}
	return f
}

// dropFunctions removes the settings that go-echarts has marked as code, and counts them.
func dropFunctions(value any) (dropped int) {
	switch value := value.(type) {
	case []any:
		for _, item := range value {
			dropped += dropFunctions(item)
		}
	case object:
		for key, item := range value {
			if text, _ := item.(string); strings.HasPrefix(text, "__f__") && !slices.Contains([]string{"name", "text", "value"}, key) {
				delete(value, key)
				dropped++
			}
			dropped += dropFunctions(item)
		}
	}
	return dropped
}

func matrixTable(m mat.Matrix) dsfkit.Table {
	const most = 100
	rows, columns := m.Dims()
	t := dsfkit.Table{Title: fmt.Sprintf("%d × %d matrix", rows, columns)}
	if rows > most || columns > most {
		t.Note = fmt.Sprintf("Shown are up to %d rows and columns.", most)
	}
	shown := list.Range(min(columns, most))
	t.Header = append([]string{"row"}, list.Map(shown, strconv.Itoa)...)
	for i := range min(rows, most) {
		t.Rows = append(t.Rows, append([]string{strconv.Itoa(i)}, list.Map(shown, func(j int) string { return phrase.Number(m.At(i, j)) })...))
	}
	return t
}
