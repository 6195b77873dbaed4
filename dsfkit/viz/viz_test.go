package viz

import (
	"fmt"
	"math"
	"math/rand/v2"
	"net/http"
	"net/http/httptest"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/dsfkit/dsf/datasets"
	"github.com/dsfkit/dsf/dsfkit"
	"github.com/dsfkit/dsf/internal/dev/browsertest"
	"github.com/dsfkit/dsf/internal/engines/simulate"
)

var hostileNames = []string{
	`</script><script>top.hit=1</script>`, `<img src=x onerror="top.hit=1">`, `__f__top.hit=1__f__`, `{b} $x$ "q" \`, "__proto__", "NF-κB",
}

func simulated(names []string, p int) *dsfkit.Result {
	rng := rand.New(rand.NewPCG(4, 4))
	g, _ := simulate.Network(rng, p, 2/float64(p))
	return dsfkit.Must(dsfkit.Reconstruct(dsfkit.Must(dsfkit.NewData(names, simulate.Estimates(rng, g, 0.01, 3)...))))
}

func mustRender(t *testing.T, items ...any) string {
	t.Helper()
	html, err := (&page{}).render(items)
	if err != nil {
		t.Fatal(err)
	}
	return html
}

func open(t *testing.T, html string) *browsertest.Browser {
	t.Helper()
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		_, _ = fmt.Fprint(w, `<!doctype html><meta charset="utf-8"><body style="font:13px sans-serif">`, html)
	}))
	t.Cleanup(server.Close)
	b := browsertest.Start(t, 1300, 1100)
	b.Open(server.URL)
	return b
}

// expectCharts checks that items give so many charts, live and as pictures, with a name as text.
func expectCharts(t *testing.T, count int, name string, items ...any) {
	t.Helper()
	html := mustRender(t, items...)
	if got := strings.Count(html, "<img"); got != count {
		t.Fatalf("%d charts, want %d", got, count)
	}
	still := regexp.MustCompile(`(?s)<script>.*</script>`).ReplaceAllString(html, "")
	for live, html := range map[bool]string{true: html, false: still} {
		t.Run(fmt.Sprintf("%s-live-%v", filepath.Base(t.Name()), live), func(t *testing.T) {
			b := open(t, html)
			for k := range count {
				b.ExpectDrawn(k, live)
			}
			text := browsertest.Evaluate[string](b, `window.hit ? "a name ran as code" : document.body.innerText`)
			if !strings.Contains(text, name) {
				t.Errorf("%q is not in the page's text: %.300s", name, text)
			}
		})
	}
}

func TestChartsAreDrawnWithAndWithoutScripts(t *testing.T) {
	for name, result := range map[string]*dsfkit.Result{
		"hostile": simulated(hostileNames, 6), "twelve": simulated(nil, 12), "thirty": simulated(nil, 30), "hundred": simulated(nil, 100),
	} {
		count := map[bool]int{false: 1, true: 2}[hasCorner(result)]
		t.Run(name, func(t *testing.T) { expectCharts(t, count, strings.Join(result.Nodes[:5], ", "), result) })
	}
}

func TestChartAppearsWhenItsOutputIsUnhidden(t *testing.T) {
	b := open(t, `<main hidden>`+mustRender(t, Network(simulated(nil, 5).Network))+`</main>`)
	b.Await(`document.querySelector("iframe")`)
	b.Await(`!(document.querySelector("main").hidden = false)`)
	b.ExpectDrawn(0, true)
}

func TestNamesStayText(t *testing.T) {
	result := simulated(hostileNames, 6)
	html := mustRender(t, result, result.Data, result.Network, hostileNames[0], dsfkit.Table{Title: hostileNames[0], Note: hostileNames[1]})
	if strings.Count(html, "<script>top") > 0 || strings.Count(html, "</script>") != 1 || strings.Contains(html, "<img src=x") {
		t.Error("a name became markup")
	}
}

func TestEChartsComesOnceAndOnlyWithCharts(t *testing.T) {
	result := simulated(nil, 3)
	html := mustRender(t, result.DeltaTable(), dsfkit.Must(dsfkit.AllStructures(result.Data)))
	if strings.Contains(html, "showCharts") || strings.Count(html, "<tr") != 2+7+64 {
		t.Errorf("tables alone gave %.500s", html)
	}
	if html := mustRender(t, Path(result), Ranking(result)); len(html) > 2*len(echartsGzip)+200_000 || strings.Count(html, "<img") != 2 {
		t.Errorf("two figures took %d bytes", len(html))
	}
}

func TestHugeTablesAreCutAndSaySo(t *testing.T) {
	html := mustRender(t, dsfkit.Table{Rows: make([][]string, 9900)})
	if strings.Count(html, "<tr") != 1+5000 || !strings.Contains(html, "first 5000 of 9900 rows") {
		t.Errorf("%d rows", strings.Count(html, "<tr"))
	}
}

func TestLinksShowDirectionSignAndStrength(t *testing.T) {
	g := Network(dsfkit.Must(dsfkit.Must(datasets.Ring().System()).Network())).content.(*graph)
	var got []string
	for k, e := range g.edges {
		got = append(got, fmt.Sprint(e.from, e.to, e.inhibits()))
		if k > 0 && e.width >= g.edges[k-1].width {
			t.Errorf("link %d is weaker but not thinner", k)
		}
	}
	if want := "0 1 false, 2 0 true, 1 2 false"; strings.Join(got, ", ") != want {
		t.Errorf("got %v, want %s", got, want)
	}
}

func TestOddInputNeverPanics(t *testing.T) {
	noLinks := dsfkit.Must(dsfkit.Reconstruct(dsfkit.Must(dsfkit.NewData(nil, [][]float64{{1, 0}, {0, 1}}))))
	if html := mustRender(t, noLinks); strings.Count(html, "<img") != 1 {
		t.Error("a network without links was not drawn")
	}
	for _, item := range []any{(*dsfkit.Result)(nil), &dsfkit.Result{}, (*dsfkit.Data)(nil)} {
		if html := mustRender(t, item); !strings.Contains(html, "Invalid") {
			t.Errorf("%T gave %s", item, html)
		}
	}
	infinite := dsfkit.Effect{From: "a", To: "b", Q: dsfkit.Spectrum{complex(math.Inf(1), 0)}}
	notANumber := &dsfkit.Network{Nodes: []string{"a", "b"}, Effects: []dsfkit.Effect{infinite}}
	for _, item := range []any{(*dsfkit.Network)(nil), Figure{}, DeltaCurve(nil), notANumber} {
		if _, err := (&page{}).render([]any{item}); err == nil {
			t.Errorf("%T gave no error", item)
		}
	}
}

func ExampleShow() {
	fit := dsfkit.Must(dsfkit.Reconstruct(dsfkit.Must(datasets.Ring().Load())))
	Show(DeltaCurve(fit)) // a chart in a notebook, and words elsewhere
	// Output: δ curve. The best fit found for each number of links. The selected structure has 3 links.
}
