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
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/words"
)

var (
	//go:embed charts.js
	chartsScript string
	//go:embed third_party/echarts/echarts.min.js.gz
	echartsGzip []byte
	//go:embed third_party/echarts/echarts-all.min.js.gz
	allEChartsGzip []byte
	//go:embed tables.js
	tablesScript string
	//go:embed page.css
	pageStyle string
)

// page gathers HTML, and the first error in making it. The styles that it needs are inline, since
// untrusted notebooks lose style sheets. It does without html/template, whose
// reflection makes the linker keep every method and so slows every cell.
type page struct {
	still, whole bool // with no scripts; with everything that a report holds
	html         strings.Builder
	figures      int
	hasTables    bool
	library      []byte // the ECharts that the live charts need
	warned       []string
	err          error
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
	var script string
	if p.hasTables {
		script = tablesScript + "sortTables();\n"
	}
	if p.library != nil {
		script += fmt.Sprintf("%sshowCharts(%q);\n", chartsScript, base64.StdEncoding.EncodeToString(p.library))
	}
	if script != "" && !p.still {
		fmt.Fprintf(&p.html, "<style>%s</style><script>(() => {\n%s})();</script>\n", pageStyle, script)
	}
	p.write("</div>")
	return p.html.String(), p.err
}

func (p *page) addSummary(item interface{ Summary() string }) {
	summary, warnings := words.SplitWarnings(item.Summary())
	p.addEach(`<p style="margin:0.6em 0">`, "%s<br>", slices.Collect(strings.Lines(summary)), "</p>\n")
	p.addWarnings(warnings)
}

// addWarnings shows each once, before the first thing that it is about.
func (p *page) addWarnings(warnings []string) {
	for _, warning := range list.Without(list.Distinct(warnings), p.warned) {
		p.write(`<p class="dsfkit-warning" style="margin:0.6em 0;padding:0.3em 0.7em;border-left:4px solid #e69f00">`)
		p.write("<b>Warning:</b> %s</p>\n", warning)
		p.warned = append(p.warned, warning)
	}
}

func (p *page) addTables(tables ...dsfkit.Table) {
	const mostRows = 5000 // more would stall the browser
	for _, t := range tables {
		if len(t.Rows) > mostRows {
			t.Note += fmt.Sprintf(" Shown are the first %d of %d rows; fmt.Println prints all.", mostRows, len(t.Rows))
			t.Rows = t.Rows[:mostRows]
		}
		p.addWarnings(t.Warnings)
		p.hasTables = true
		p.write(`<p style="margin:1em 0 0.2em;break-after:avoid"><b>%s</b></p>`+"\n", t.Title)
		p.write(`<div class="dsfkit-table" style="max-height:40em;overflow:auto"><table style="margin:0;table-layout:auto">`)
		p.addEach("<thead><tr>", `<th style="text-align:left">%s</th>`, t.Header, "</tr></thead><tbody>\n")
		for k, row := range t.Rows {
			start := "<tr>"
			if slices.Contains(t.Marked, k) {
				start = `<tr class="dsfkit-marked" style="font-weight:bold;background-color:rgba(0,158,115,0.17)">`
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

// addSection adds those figures that there are the numbers for, and tables.
func (p *page) addSection(tables []dsfkit.Table, figures ...Figure) {
	for _, f := range figures {
		if f.err == nil {
			p.addFigure(f)
		}
	}
	p.addTables(tables...)
}

type tabulated interface {
	Summary() string
	Tables() []dsfkit.Table
}

// addAnswer folds away all tables but the first, except in a report.
func (p *page) addAnswer(item tabulated, figures ...Figure) {
	p.addSummary(item)
	tables := item.Tables()
	if p.whole || len(tables) <= 1 {
		p.addSection(tables, figures...)
		return
	}
	p.addSection(tables[:1], figures...)
	p.write(`<details><summary style="cursor:pointer;margin:0.6em 0">More tables</summary>` + "\n")
	p.addTables(tables[1:]...)
	p.write("</details>\n")
}

// addFigure lets figures stand side by side, where there is room.
func (p *page) addFigure(f Figure) {
	if err := f.check(); err != nil {
		p.addFailure(err)
		return
	}
	s, chart := f.sheet(false), ""
	picture, err := s.preview()
	if err == nil && !p.still {
		chart, err = s.live()
	}
	if err != nil {
		p.addFailure(err)
		return
	}
	p.addWarnings(f.warnings.all())
	p.figures++
	width := int(s.scale * s.whole.width)
	p.write(`<div style="display:inline-block;vertical-align:top;width:%dpx;max-width:100%%;margin:0.4em 0.8em 0.4em 0">`, width)
	p.write("<b>%s</b>\n"+`<div class="dsfkit-figure"`, cmp.Or(f.heading, f.title))
	if chart != "" {
		if _, isUsers := f.content.(usersChart); isUsers {
			p.library = allEChartsGzip
		} else if p.library == nil {
			p.library = echartsGzip
		}
		// Within single quotes, JSON's many double ones need no escaping.
		fmt.Fprintf(&p.html, " data-stage='%s'", strings.NewReplacer("&", "&amp;", "'", "&#39;").Replace(chart))
	}
	p.write(` style="position:relative;background-color:#fff"><img src="data:image/png;base64,%s"`, base64.StdEncoding.EncodeToString(picture))
	p.write(` alt="%s" width="%d" style="display:block;margin:0;max-width:100%%"></div>`+"\n", f.withWarnings(nil).String(), width)
	p.write(`<span style="font-size:90%%">%s</span></div>`+"\n", f.caption)
}

func (p *page) addFailure(err error) { p.err = cmp.Or(p.err, err) }
