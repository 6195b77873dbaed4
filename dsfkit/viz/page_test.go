package viz

import (
	"bytes"
	"fmt"
	"html"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/go-echarts/go-echarts/v2/charts"
	"github.com/go-echarts/go-echarts/v2/opts"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"

	"github.com/dsfkit/dsf/datasets"
	"github.com/dsfkit/dsf/dsfkit"
)

func TestNoWayOfShowingAResultHidesAWarning(t *testing.T) {
	const warning = "The control is missing."
	data := dsfkit.Must(datasets.Ring().Load())
	data.Warnings = []string{warning}
	fit := dsfkit.Must(dsfkit.LoadResult(dsfkit.Must(dsfkit.Must(dsfkit.Reconstruct(data)).Save(filepath.Join(t.TempDir(), "fit.json")))))
	guarantee, fewer := dsfkit.Must(dsfkit.GuaranteedBound(fit)), dsfkit.Must(fit.At(2))
	comparison := dsfkit.Must(fit.Compare(dsfkit.Must(datasets.Ring().Truth())))
	items := []any{
		data, data.Tables()[1], HeatMap(data), fit, fit.Tables()[1], fit.LinkTable(), fit.DeltaTable(), fit.RunnersUpTable(), fit.Network,
		fit.Network.Tables()[0], Network(fit.Network), Ranking(fit), Path(fit), DeltaCurve(fit), Probabilities(fit), FittedResponses(fit),
		Residuals(fit), fewer, fewer.Network, dsfkit.Must(dsfkit.Fit(data)), dsfkit.Must(fit.Filter(dsfkit.LinkFilter{Sign: 1})),
		dsfkit.Must(fit.Predict(dsfkit.Doses{"x1": 1})), comparison, Comparison(comparison), guarantee, Shares(guarantee), surveyOf(fit, 1),
		dsfkit.Must(dsfkit.WorstBound(fit.Network)), dsfkit.Must(dsfkit.CompareContexts(fit, fewer)),
		dsfkit.Must(dsfkit.CrossValidate(t.Context(), data, dsfkit.Options{Sweeps: 20})),
		dsfkit.Must(dsfkit.RunStudyWith(t.Context(), dsfkit.StudyOptions{Model: fit, Systems: 2})),
		dsfkit.Must(dsfkit.PlanExperimentWith(t.Context(), fit, dsfkit.PlanOptions{Trials: 10, Reconstruct: dsfkit.Options{Method: dsfkit.M2}})),
	}
	for k, item := range items {
		texts := []string{mustRender(t, item), fmt.Sprint(item)}
		if summarised, ok := item.(interface{ Summary() string }); ok {
			texts = append(texts, summarised.Summary())
		}
		for way, text := range texts {
			if count := strings.Count(text, warning); count != 1 {
				t.Errorf("item %d, a %T, warns %d times in way %d", k, item, count, way)
			}
		}
	}
	if count := strings.Count(mustRender(t, items...), warning); count != 1 {
		t.Errorf("one page warns %d times", count)
	}
}

func TestTablesSortByNumbersAndByNames(t *testing.T) {
	table := dsfkit.Table{Header: []string{"node", "weight"}, Rows: [][]string{{"x10", "-0.5"}, {"x9", ""}, {"x2", "1e-05"}, {"x1", "-12"}}}
	b := open(t, mustRender(t, table))
	for _, step := range []struct {
		column int
		want   string
	}{{1, "x1,x10,x2,x9"}, {1, "x2,x10,x1,x9"}, {0, "x1,x2,x9,x10"}} {
		b.Click(fmt.Sprintf(`document.querySelectorAll("th[tabindex]")[%d]`, step.column))
		b.Await(fmt.Sprintf(`[...document.querySelectorAll("td:first-child")].map(c => c.textContent).join() === %q`, step.want))
	}
}

func TestValuesOfOtherPackagesAreShownAsWhatTheyAre(t *testing.T) {
	fit := simulated(nil, 4)
	for want, item := range map[string]any{
		">95% interval<": fit.Links[:2], ">activates<": fit.Network.Effects, ">to<": []dsfkit.Link{{From: "a", To: "b"}},
		"1 × 2 matrix": mat.NewDense(1, 2, []float64{1, math.NaN()}), "0 × 0 matrix": &mat.Dense{}, "&lt;nil&gt;": (*mat.Dense)(nil),
	} {
		if page := mustRender(t, item); !strings.Contains(page, want) {
			t.Errorf("%T gives %.400s", item, page)
		}
	}
	picture, bars := plot.New(), charts.NewBar()
	for k, colour := range []series{{colour: blue, width: 3}, {colour: vermilion, width: 3}} {
		picture.Add(&plotter.Line{XYs: plotter.XYs{{X: 0, Y: 0}, {X: 1, Y: float64(k + 1)}}, LineStyle: colour.lineStyle()})
		label := opts.Label{Show: new(true), Formatter: string(opts.FuncOpts("function () { top.hit = 1 }"))}
		bars.AddSeries(hostileNames[k], []opts.BarData{{Value: k + 1}, {Value: 3}},
			charts.WithItemStyleOpts(opts.ItemStyle{Color: hex(colour.colour)}), charts.WithLabelOpts(label))
	}
	bars.SetXAxis(hostileNames[1:3])
	shown := mustRender(t, picture, bars, Network(chain()))
	b := open(t, shown)
	for k, live := range []bool{false, true, true} {
		b.ExpectDrawn(k, live)
	}
	if !strings.Contains(shown, "without 2 JavaScript functions") || strings.Count(shown, "</script>") != 1 {
		t.Error("code was passed on, or dropped without a word")
	}
	picture.Y.Scale = plot.LogScale{}
	gapped := charts.NewLine().AddSeries("", []opts.LineData{{Value: math.NaN()}})
	for _, item := range []any{picture, gapped, charts.NewWordCloud().AddSeries("", nil)} {
		if _, err := (&page{}).render([]any{item}); err == nil {
			t.Errorf("%T gave no error", item)
		}
	}
}

func TestAPrintedReportKeepsEveryRow(t *testing.T) {
	if _, err := exec.LookPath("pdftotext"); err != nil && os.Getenv("CI") == "" {
		t.Skip("needs pdftotext, from Poppler")
	}
	fit := dsfkit.Must(dsfkit.Reconstruct(dsfkit.Must(datasets.Thirty().Load())))
	report := string(dsfkit.Must(os.ReadFile(dsfkit.Must(Report(filepath.Join(t.TempDir(), "r.html"), fit)))))
	b := open(t, report)
	b.ExpectDrawn(0, true)
	read := exec.Command("pdftotext", "-layout", "-", "-")
	read.Stdin = bytes.NewReader(b.Print())
	text := string(dsfkit.Must(read.Output()))
	wanted := []string{"Network from thirty.csv", "Made by dsfkit " + dsfkit.Version(), fit.Data.Inputs[0].SHA256}
	for _, e := range fit.Network.Effects {
		wanted = append(wanted, `\b`+e.From+` +`+e.To+` +(activates|inhibits)`)
	}
	for _, want := range wanted {
		if !regexp.MustCompile(want).MatchString(text) {
			t.Errorf("the print lacks %s", want)
		}
	}
	titled := dsfkit.Must(os.ReadFile(dsfkit.Must(Report(filepath.Join(t.TempDir(), "r.html"), Title(hostileNames[0]), fit.LinkTable()))))
	if bytes.Count(titled, []byte(html.EscapeString(hostileNames[0]))) != 2 {
		t.Errorf("%.600s", titled)
	}
}
