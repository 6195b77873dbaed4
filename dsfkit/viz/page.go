package viz

import (
	"cmp"
	_ "embed"
	"encoding/base64"
	"fmt"
	"html"
	"slices"
	"strings"

	"github.com/dsfkit/dsf/dsfkit"
	"github.com/dsfkit/dsf/internal/words"
)

var (
	//go:embed charts.js
	chartsScript string
	//go:embed third_party/echarts/echarts.min.js.gz
	echartsGzip []byte
)

// page gathers HTML, and the first error in making it. Its styles are inline, since
// untrusted notebooks lose style sheets. It does without html/template, whose
// reflection makes the linker keep every method and so slows every cell.
type page struct {
	still, whole  bool // with no scripts; with everything that a report holds
	html          strings.Builder
	figures, live int
	err           error
}

// write adds markup, with each string among its arguments escaped.
func (p *page) write(markup string, arguments ...any) {
	for k, argument := range arguments {
		if text, ok := argument.(string); ok {
			arguments[k] = html.EscapeString(text)
		}
	}
	fmt.Fprintf(&p.html, markup, arguments...)
}

// render returns one HTML fragment, which holds ECharts once if it needs it.
func (p *page) render(items []any) (string, error) {
	p.write(`<div class="dsfkit tex2jax_ignore mathjax_ignore" style="width:100%%">` + "\n") // else MathJax reads a $ in a name
	for _, item := range items {
		p.add(item)
	}
	if p.live > 0 {
		fmt.Fprintf(&p.html, "<script>(() => {\n%s\nshowCharts(%q);\n})();</script>\n", chartsScript,
			base64.StdEncoding.EncodeToString(echartsGzip))
	}
	p.write("</div>")
	return p.html.String(), p.err
}

// addSummary leaves any warnings to the section that follows it.
func (p *page) addSummary(summary string) {
	summary, _, _ = strings.Cut(summary, "\n"+words.WarningMark)
	p.addEach(`<p style="margin:0.6em 0">`, "%s<br>", slices.Collect(strings.Lines(summary)), "</p>\n")
}

func (p *page) addTables(tables ...dsfkit.Table) {
	const mostRows = 5000 // more would stall the browser
	for _, t := range tables {
		if len(t.Rows) > mostRows {
			t.Note += fmt.Sprintf(" Shown are the first %d of %d rows; fmt.Println prints all.", mostRows, len(t.Rows))
			t.Rows = t.Rows[:mostRows]
		}
		p.write(`<p style="margin:1em 0 0.2em"><b>%s</b></p>`+"\n", t.Title)
		p.write(`<div style="max-height:40em;overflow:auto"><table style="margin:0;table-layout:auto">`)
		p.addEach("<thead><tr>", `<th style="text-align:left">%s</th>`, t.Header, "</tr></thead><tbody>\n")
		for k, row := range t.Rows {
			start := "<tr>"
			if slices.Contains(t.Marked, k) {
				start = `<tr class="dsfkit-marked" style="font-weight:bold;background-color:rgba(0,114,178,0.2)">`
			}
			p.addEach(start, `<td style="text-align:left">%s</td>`, row, "</tr>\n")
		}
		p.write("</tbody></table></div>\n")
		if t.Note != "" {
			p.write(`<p style="margin:0.3em 0;font-size:90%%">%s</p>`+"\n", t.Note)
		}
	}
}

// addEach writes each text in its markup, between a start and an end.
func (p *page) addEach(start, markup string, texts []string, end string) {
	p.html.WriteString(start)
	for _, text := range texts {
		p.write(markup, text)
	}
	p.html.WriteString(end)
}

// addSection adds warnings, those figures that there are the numbers for, and tables.
func (p *page) addSection(warnings []string, tables []dsfkit.Table, figures ...Figure) {
	for _, warning := range warnings {
		p.write(`<p class="dsfkit-warning" style="margin:0.6em 0;padding:0.3em 0.7em;border-left:4px solid #e69f00">`)
		p.write("<b>Warning:</b> %s</p>\n", warning)
	}
	for _, f := range figures {
		if f.err == nil {
			p.addFigure(f)
		}
	}
	p.addTables(tables...)
}

// addAnswer is addSection with all tables but the first folded away, except in a report.
func (p *page) addAnswer(warnings []string, tables []dsfkit.Table, figures ...Figure) {
	if p.whole || len(tables) == 1 {
		p.addSection(warnings, tables, figures...)
		return
	}
	p.addSection(warnings, tables[:1], figures...)
	p.write(`<details><summary style="cursor:pointer;margin:0.6em 0">More tables</summary>` + "\n")
	p.addTables(tables[1:]...)
	p.write("</details>\n")
}

// addFigure lets figures stand side by side, where there is room.
func (p *page) addFigure(f Figure) {
	chart, err := "", f.check()
	if err == nil && !p.still {
		chart, err = f.live()
	}
	if err != nil {
		p.err = cmp.Or(p.err, err)
		return
	}
	picture, err := f.preview()
	p.err = cmp.Or(p.err, err)
	p.figures++
	p.write(`<div style="display:inline-block;vertical-align:top;width:%dpx;max-width:100%%;margin:0.4em 0.8em 0.4em 0">`, f.width)
	p.write("<b>%s</b>\n"+`<div class="dsfkit-figure"`, f.title)
	if chart != "" {
		p.live++
		// Within single quotes, JSON's many double ones need no escaping.
		fmt.Fprintf(&p.html, " data-stage='%s'", strings.NewReplacer("&", "&amp;", "'", "&#39;").Replace(chart))
	}
	p.write(` style="position:relative;background-color:#fff"><img src="data:image/png;base64,%s"`, base64.StdEncoding.EncodeToString(picture))
	p.write(` alt="%s" width="%d" style="display:block;margin:0;max-width:100%%"></div>`+"\n", f.String(), f.width)
	p.write(`<span style="font-size:90%%">%s</span></div>`+"\n", f.caption)
}

// add lays out one argument of Show.
func (p *page) add(item any) {
	switch item := item.(type) {
	case *dsfkit.Result:
		p.addResult(item)
	case *dsfkit.Network:
		p.addFigure(Network(item))
		if item != nil {
			p.addTables(item.Tables()...)
		}
	case *dsfkit.Data:
		p.addSummary(item.Summary())
		if item != nil {
			p.addData(item)
		}
	case *dsfkit.Simulation:
		if p.addSummary(item.Summary()); item.Tables() != nil {
			p.addSection(item.Warnings, item.Tables(), Simulated(item))
		}
	case *dsfkit.Recording:
		p.addSummary(item.Summary())
		if item != nil {
			p.addSection(item.Warnings, nil, TimeCourses(item))
		}
	case *dsfkit.Study:
		p.addSummary(item.Summary())
		if tables := item.Tables(); tables != nil {
			p.addSection(item.Warnings, tables, SolvedCurves(item), PathCurves(item))
		}
	case *dsfkit.System:
		p.addSummary(item.Summary())
		p.addSection(item.Warnings(), nil)
		if network, err := item.Network(); err == nil {
			p.addFigure(Network(network))
		}
		p.addTables(item.Tables()...)
	case *dsfkit.Guarantee:
		if p.addSummary(item.Summary()); item.Tables() != nil {
			p.addAnswer(item.Warnings, item.Tables(), Shares(item))
		}
	case *dsfkit.Plan:
		if p.addSummary(item.Summary()); item.Tables() != nil {
			p.addAnswer(item.Warnings, item.Tables(), PlanCurve(item))
		}
	case *dsfkit.Bound:
		if p.addSummary(item.Summary()); item.Tables() != nil {
			p.addAnswer(item.Warnings, item.Tables(), Margins(item), Structures(item))
		}
	case *dsfkit.Survey:
		if p.addSummary(item.Summary()); item.Tables() != nil {
			p.addAnswer(item.Warnings, item.Tables(), ReplicateCurve(item), ChanceCurve(item), RadiusHistogram(item))
		}
	case *dsfkit.Comparison:
		if item != nil {
			p.addSummary(item.Summary())
			p.addSection(item.Warnings, nil)
		}
		p.addFigure(Comparison(item))
	case *dsfkit.Prediction:
		p.addTables(item.Table())
	case *dsfkit.Predictions:
		if item != nil {
			p.addSection(item.Warnings, item.Tables())
		}
	case *dsfkit.CrossValidation:
		p.addSummary(item.Summary())
		p.addSection(nil, item.Tables(), HeldOut(item))
	case *dsfkit.ContextComparison:
		p.addSummary(item.Summary())
		if item != nil {
			p.addSection(item.Warnings, item.Tables())
		}
	case dsfkit.Structures:
		p.addTables(item.Table())
	case dsfkit.Table:
		p.addTables(item)
	case []dsfkit.Table:
		p.addTables(item...)
	case Figure:
		p.addFigure(item)
	default:
		p.write(`<pre style="margin:0.6em 0;white-space:pre-wrap">%s</pre>`+"\n", fmt.Sprint(item))
	}
}

// addData shows a record of inputs as it is, and not the G that was estimated from it.
func (p *page) addData(data *dsfkit.Data) {
	if len(data.Runs) > 0 && !data.Runs[0].AtRest {
		p.addSection(data.Warnings, nil, Runs(data))
	} else {
		p.addSection(data.Warnings, data.Tables(), HeatMap(data))
	}
}

func (p *page) addResult(r *dsfkit.Result) {
	p.addSummary(r.Summary())
	all := r.Tables()
	if all == nil {
		return
	}
	lead := Path(r)
	if lead.err != nil {
		lead = Network(r.Network)
	}
	p.addSection(r.Warnings, nil, lead, Bode(r.Network, nil))
	tables := r.Network.Tables()
	if r.Data.InCycles {
		tables[1].Note = words.InCycles
	}
	if r.Verdict == nil {
		p.addTables(tables[0], r.DeltaTable(), r.RunnersUpTable())
	} else {
		p.addTables(all[0])
	}
	if r.Verdict != nil && r.Network.Dynamics != nil {
		p.addTables(tables[0])
	}
	if r.Targets != nil {
		p.addTables(r.TargetTable())
	}
	p.addSummary(r.Data.Summary())
	if !p.whole {
		return
	}
	inputs := dsfkit.Table{Title: "Inputs", Header: []string{"file", "SHA-256"}}
	inputs.Note = fmt.Sprintf("Made by dsfkit %s, with seed %d.", r.Version, r.Options.Seed)
	for _, input := range r.Data.Inputs {
		inputs.Rows = append(inputs.Rows, []string{input.File, input.SHA256})
	}
	simulation, _ := r.Simulate() // without one, its figure is left out
	p.addSection(nil, append(tables[1:], inputs), Simulated(simulation), HeatMap(r.Data), Probabilities(r), FittedResponses(r), Residuals(r))
}
