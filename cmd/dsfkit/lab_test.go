package main

import (
	"bufio"
	"context"
	"fmt"
	"image"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/dsfkit/dsf/internal/dev/browsertest"
)

// startLab runs dsfkit lab until the test ends, and returns the address that it prints.
func startLab(t *testing.T, folder string) string {
	t.Helper()
	ctx, stop := context.WithCancel(context.Background())
	reader, writer := io.Pipe()
	status := make(chan int, 1)
	go func() {
		status <- execute(ctx, []string{"lab", folder, "--no-browser"}, writer, writer)
		_ = writer.Close()
	}()
	t.Cleanup(func() {
		if stop(); <-status != 0 {
			t.Error("dsfkit lab did not stop cleanly")
		}
	})
	for lines := bufio.NewScanner(reader); lines.Scan(); {
		if line := strings.TrimSpace(lines.Text()); strings.HasPrefix(line, "http://") {
			go func() { _, _ = io.Copy(io.Discard, reader) }()
			return line
		}
		t.Log(lines.Text())
	}
	t.Fatal("dsfkit lab printed no address")
	return ""
}

func withText(selector, text string) string {
	return fmt.Sprintf(`[...document.querySelectorAll(%q)].find(e => e.textContent === %q)`, selector, text)
}

func chooseMenu(b *browsertest.Browser, menu, command string) {
	b.Click(withText(".lm-MenuBar-itemLabel", menu))
	b.Click(fmt.Sprintf(`document.querySelector('.lm-Menu-item[data-command=%q]')`, command))
}

func TestTutorialDrawsItsChartsInJupyterLab(t *testing.T) {
	folder := filepath.Join(t.TempDir(), "my analyses")
	b := browsertest.Start(t, 1500, 1300)
	address := startLab(t, folder)

	server, _, _ := strings.Cut(address, "/lab")
	if !strings.HasPrefix(server, "http://127.0.0.1:") {
		t.Fatalf("the server is at %s", server)
	}
	response, err := http.Get(server + "/api/contents")
	if err != nil || response.Body.Close() != nil || response.StatusCode != http.StatusForbidden {
		t.Fatalf("without the token: %v, %v", response, err)
	}

	b.Open(address)
	runAll(b)
	b.Await(`document.querySelectorAll(".dsfkit-figure[data-stage]").length === 4 && ` + idle)
	for k := range 4 { // the heat map, the probabilities, δ and the network
		b.ExpectDrawn(k, true)
	}
	const path = `document.querySelectorAll(".dsfkit-figure")[1]`
	b.DragUntil(path, image.Pt(400, -14), image.Pt(-10, -14), path+`.dataset.links === "6"`)
	const table = `[...document.querySelectorAll(".dsfkit-table")].find(t => t.textContent.includes("probability"))`
	b.Click(table + `.querySelector("th:nth-child(4)[tabindex]")`)
	b.Await(table + `.querySelector("tbody tr").textContent.includes("inhibits")`)
	expectNoComplaint(t, b)
}

const idle = `document.querySelector('.jp-Notebook-ExecutionIndicator[data-status="idle"]')`

func awaitNotebook(b *browsertest.Browser) {
	b.Await(withText(".jp-Toolbar-kernelName", "Go (dsfkit)") + ` && !document.querySelector("#jupyterlab-splash")`)
}

func runAll(b *browsertest.Browser) {
	awaitNotebook(b)
	b.Click(`document.querySelector(".jp-Notebook .jp-InputPrompt")`)
	// JupyterLab drops a run that comes before the kernel, and may call a fresh one's status unknown.
	b.Await(`/Go \(dsfkit\) \| (Unknown|Idle)/.test(document.querySelector("#jp-main-statusbar").innerText) &&
		document.querySelector(".jp-DebuggerBugButton")`)
	chooseMenu(b, "Run", "runmenu:run-all")
}

func expectNoComplaint(t *testing.T, b *browsertest.Browser) {
	t.Helper()
	if text := browsertest.Evaluate[string](b,
		`document.querySelector('[data-mime-type="application/vnd.jupyter.stderr"]')?.textContent ?? ""`); text != "" {
		t.Errorf("a cell complained: %s", text)
	}
}

const (
	hostileName = `</script><img src=x onerror="top.hit=1">`
	everyChart  = `%%
system := dsfkit.Must(datasets.ZeroGain().System())
system.Nodes = []string{` + "`" + hostileName + "`" + `, "__f__top.hit=1__f__", "{b} $x$ κ"}
steps := dsfkit.Must(dsfkit.SimulateSteps(system, dsfkit.Span(-1, 10, 34), dsfkit.Noise{Additive: 0.01}))
fit := dsfkit.Must(dsfkit.Reconstruct(dsfkit.Must(steps.Responses())))
ring := dsfkit.Must(datasets.Ring().System())
ring.Nodes = system.Nodes
survey := dsfkit.Must(dsfkit.SurveyBoundsWith(context.Background(), ring, dsfkit.BoundOptions{Directions: 30, Replicates: []int{1, 3}}))
study := dsfkit.Must(dsfkit.RunStudyWith(context.Background(), dsfkit.StudyOptions{Systems: 63}))
scores := dsfkit.Must(fit.Compare(&dsfkit.Known{Links: dsfkit.Must(system.Links())[1:]}))
viz.Show(viz.Path(fit), viz.Bode(fit.Network, system), viz.DeltaCurve(fit), viz.HeatMap(fit.Data), steps, scores,
	dsfkit.Must(dsfkit.WorstBound(ring)), survey, study)`
	chartKinds = 13
)

func TestEveryChartSurvivesHostileNamesAndReopening(t *testing.T) {
	b, notebook := browsertest.Start(t, 1500, 1300), writeNotebook(t, everyChart)
	server, rest, _ := strings.Cut(startLab(t, filepath.Dir(notebook)), "/lab")
	_, token, _ := strings.Cut(rest, "?")
	expectCharts := func(name string, live bool) {
		t.Helper()
		b.Await(fmt.Sprintf(`document.querySelectorAll(".dsfkit img").length === %d`, chartKinds))
		for k := range chartKinds {
			b.ExpectDrawn(k, live)
		}
		if text := browsertest.Evaluate[string](b,
			`window.hit ? "a name ran as code" : document.querySelector(".dsfkit").textContent`); !strings.Contains(text, hostileName) {
			t.Errorf("%s: %.300s", name, text)
		}
	}
	b.Open(server + "/lab/tree/my%20analysis.ipynb?" + token)
	runAll(b)
	expectCharts("when run", true)
	expectNoComplaint(t, b)

	b.Await(idle)
	chooseMenu(b, "File", "docmanager:save")
	b.Await(`!document.querySelector(".lm-TabBar-tab.jp-mod-dirty")`)
	b.Open(server + "/lab/workspaces/again/tree/my%20analysis.ipynb")
	awaitNotebook(b)
	expectCharts("when reopened", true)

	// Any change outside JupyterLab makes a notebook untrusted.
	foreign := strings.Replace(readFile(t, notebook), "Directions: 30", "Directions: 31", 1)
	if err := os.WriteFile(filepath.Join(filepath.Dir(notebook), "foreign.ipynb"), []byte(foreign), 0o644); err != nil {
		t.Fatal(err)
	}
	b.Open(server + "/lab/workspaces/foreign/tree/foreign.ipynb")
	awaitNotebook(b)
	if expectCharts("when untrusted", false); browsertest.Evaluate[bool](b, `!!document.querySelector(".dsfkit iframe")`) {
		t.Error("an untrusted notebook ran its script")
	}
}
