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
		fmt.Fprintf(&p.html, "<script>(() => {\n%s\nshowCharts(%q);\n})();</script>\n", chartsScript, base64.StdEncoding.EncodeToString(echartsGzip))
	}
	p.write("</div>")
	return p.html.String(), p.err
}

func (p *page) addText(text string) {
	p.write(`<pre style="margin:0.6em 0;white-space:pre-wrap">%s</pre>`+"\n", text)
}

func (p *page) addSummary(summary string) {
	p.write(`<p style="margin:0.6em 0">`)
	for line := range strings.Lines(summary) {
		p.write("%s<br>", line)
	}
	p.write("</p>\n")
}

func (p *page) addWarnings(warnings []string) {
	for _, warning := range warnings {
		p.write(`<p class="dsfkit-warning" style="margin:0.6em 0;padding:0.3em 0.7em;border-left:4px solid #e69f00"><b>Warning:</b> %s</p>`+"\n", warning)
	}
}

func (p *page) addTables(tables ...dsfkit.Table) {
	const mostRows = 5000 // more would stall the browser
	for _, t := range tables {
		if len(t.Rows) > mostRows {
			t.Note += fmt.Sprintf(" Shown are the first %d of %d rows; fmt.Println prints all.", mostRows, len(t.Rows))
			t.Rows = t.Rows[:mostRows]
		}
		p.write(`<p style="margin:1em 0 0.2em"><b>%s</b></p>`+"\n"+`<div style="max-height:40em;overflow:auto"><table style="margin:0;table-layout:auto"><thead><tr>`, t.Title)
		for _, label := range t.Header {
			p.write(`<th style="text-align:left">%s</th>`, label)
		}
		p.write("</tr></thead><tbody>\n")
		for k, row := range t.Rows {
			p.addRow(row, slices.Contains(t.Marked, k))
		}
		if p.write("</tbody></table></div>\n"); t.Note != "" {
			p.write(`<p style="margin:0.3em 0;font-size:90%%">%s</p>`+"\n", t.Note)
		}
	}
}

func (p *page) addRow(cells []string, marked bool) {
	if marked {
		p.write(`<tr class="dsfkit-marked" style="font-weight:bold;background-color:rgba(0,114,178,0.2)">`)
	} else {
		p.write("<tr>")
	}
	for _, cell := range cells {
		p.write(`<td style="text-align:left">%s</td>`, cell)
	}
	p.write("</tr>\n")
}

// addDrawable adds those figures that a result has the numbers for.
func (p *page) addDrawable(figures ...Figure) {
	p.addFigures(slices.DeleteFunc(figures, func(f Figure) bool { return f.err != nil })...)
}

// addFigures lets figures stand side by side, where there is room.
func (p *page) addFigures(figures ...Figure) {
	for _, f := range figures {
		p.err = cmp.Or(p.err, p.addFigure(f))
	}
}

func (p *page) addFigure(f Figure) (err error) {
	chart := ""
	if err = f.check(); err == nil && !p.still {
		chart, err = f.live()
	}
	if err != nil {
		return err
	}
	picture, err := f.preview()
	p.write(`<div style="display:inline-block;vertical-align:top;width:%dpx;max-width:100%%;margin:0.4em 0.8em 0.4em 0"><b>%s</b>`+"\n"+`<div class="dsfkit-figure"`, f.width, f.title)
	if p.figures++; chart != "" {
		p.live++
		// Within single quotes, JSON's many double ones need no escaping.
		fmt.Fprintf(&p.html, " data-stage='%s'", strings.NewReplacer("&", "&amp;", "'", "&#39;").Replace(chart))
	}
	p.write(` style="position:relative;background-color:#fff"><img src="data:image/png;base64,%s" alt="%s" width="%d" style="display:block;margin:0;max-width:100%%"></div>`+"\n"+
		`<span style="font-size:90%%">%s</span></div>`+"\n", base64.StdEncoding.EncodeToString(picture), f.String(), f.width, f.caption)
	return err
}
