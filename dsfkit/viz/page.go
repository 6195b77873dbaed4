package viz

import (
	_ "embed"
	"encoding/base64"
	"fmt"
	"html/template"
	"slices"
	"strings"

	"github.com/dsfkit/dsf/dsfkit"
)

var (
	//go:embed page.html
	pageSource string
	//go:embed charts.js
	chartsScript string
	//go:embed third_party/echarts/echarts.min.js.gz
	echartsGzip []byte
)

// block is one part of the output. Only one of its fields is set.
type block struct {
	Lines   []string
	Text    string
	Warning string
	Table   *dsfkit.Table
	Figures []drawing
}

// page gathers blocks, and the first error in making them.
type page struct {
	Blocks []block
	Script template.JS
	err    error
}

// render returns one HTML fragment, which holds ECharts once if it needs it.
func render(items []any) (string, error) {
	var p page
	for _, item := range items {
		p.add(item)
	}
	if p.err != nil {
		return "", p.err
	}
	if slices.ContainsFunc(p.Blocks, func(b block) bool { return b.Figures != nil }) {
		// Neither part comes from a user.
		p.Script = template.JS(fmt.Sprintf("(() => {\n%s\nshowCharts(%q);\n})();", chartsScript, base64.StdEncoding.EncodeToString(echartsGzip)))
	}
	layout, err := template.New("page").Funcs(template.FuncMap{"has": slices.Contains[[]int]}).Parse(pageSource)
	if err != nil {
		return "", err
	}
	var html strings.Builder
	err = layout.Execute(&html, p)
	return html.String(), err
}

func (p *page) add(item any) {
	switch item := item.(type) {
	case *dsfkit.Result:
		p.addSummary(item.Summary())
		if curve := DeltaCurve(item); curve.err == nil {
			p.addWarnings(item.Warnings)
			p.addFigures(Network(item.Network), curve)
			p.addTables(item.Network.Tables()[0], item.DeltaTable(), item.RunnersUpTable())
			p.addSummary(item.Data.Summary())
		}
	case *dsfkit.Network:
		if p.addFigures(Network(item)); item != nil {
			p.addTables(item.Tables()...)
		}
	case *dsfkit.Data:
		if p.addSummary(item.Summary()); item != nil {
			p.addWarnings(item.Warnings)
			p.addDrawable(HeatMap(item))
			p.addTables(item.Tables()...)
		}
	case *dsfkit.Recording:
		if p.addSummary(item.Summary()); item != nil {
			p.addWarnings(item.Warnings)
			p.addDrawable(TimeCourses(item)...)
		}
	case *dsfkit.Study:
		if p.addSummary(item.Summary()); item.Tables() != nil {
			p.addWarnings(item.Warnings)
			p.addFigures(SolvedCurves(item), PathCurves(item))
			p.addTables(item.Tables()...)
		}
	case Figures:
		p.addFigures(item...)
	case *dsfkit.System:
		p.addSummary(item.Summary())
		p.addWarnings(item.Warnings())
		if network, err := item.Network(); err == nil {
			p.addFigures(Network(network))
		}
		p.addTables(item.Tables()...)
	case *dsfkit.Bound:
		if p.addSummary(item.Summary()); item.Tables() != nil {
			p.addWarnings(item.Warnings)
			p.addDrawable(Margins(item), Structures(item))
			p.addTables(item.Tables()...)
		}
	case *dsfkit.Survey:
		if p.addSummary(item.Summary()); item.Tables() != nil {
			p.addWarnings(item.Warnings)
			p.addDrawable(RadiusHistogram(item), ChanceCurve(item), ReplicateCurve(item))
			p.addTables(item.Tables()...)
		}
	case dsfkit.Structures:
		p.addTables(item.Table())
	case dsfkit.Table:
		p.addTables(item)
	case []dsfkit.Table:
		p.addTables(item...)
	case Figure:
		p.addFigures(item)
	default:
		p.Blocks = append(p.Blocks, block{Text: fmt.Sprint(item)})
	}
}

func (p *page) addSummary(summary string) {
	p.Blocks = append(p.Blocks, block{Lines: strings.Split(summary, "\n")})
}

func (p *page) addWarnings(warnings []string) {
	for _, warning := range warnings {
		p.Blocks = append(p.Blocks, block{Warning: warning})
	}
}

func (p *page) addTables(tables ...dsfkit.Table) {
	const mostRows = 5000 // more would stall the browser
	for _, table := range tables {
		if len(table.Rows) > mostRows {
			table.Note += fmt.Sprintf(" Shown are the first %d of %d rows; fmt.Println prints all.", mostRows, len(table.Rows))
			table.Rows = table.Rows[:mostRows]
		}
		p.Blocks = append(p.Blocks, block{Table: &table})
	}
}

// addDrawable adds those figures that a result has the numbers for.
func (p *page) addDrawable(figures ...Figure) {
	p.addFigures(slices.DeleteFunc(figures, func(f Figure) bool { return f.err != nil })...)
}

// addFigures sets figures side by side, where there is room.
func (p *page) addFigures(figures ...Figure) {
	var row block
	for _, figure := range figures {
		drawn, err := figure.draw()
		if p.err == nil {
			p.err = err
		}
		row.Figures = append(row.Figures, drawn)
	}
	p.Blocks = append(p.Blocks, row)
}
