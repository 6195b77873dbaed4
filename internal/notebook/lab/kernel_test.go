package lab

import (
	"fmt"
	"io"
	"strings"
	"testing"
)

// inKernel runs Python that has a kernel's manager and client, and returns what it prints.
func inKernel(t testing.TB, script string, args ...string) string {
	t.Helper()
	if testing.Short() {
		t.Skip("needs the notebook environment, and -short is set")
	}
	e, err := Prepare(t.Context(), nil, io.Discard)
	if err == nil {
		err = e.InstallExtras(t.Context())
	}
	if err != nil {
		t.Fatal(err)
	}
	const start = `
import subprocess, time
from jupyter_client.manager import start_new_kernel
manager, client = start_new_kernel(kernel_name="gonb", stderr=subprocess.DEVNULL)
try:
    exec(sys.argv.pop(1))
finally:
    manager.shutdown_kernel()
`
	output, err := e.jupyter(t.Context(), start, append([]string{script}, args...)...).CombinedOutput()
	if err != nil {
		t.Fatalf("%v: %s", err, output)
	}
	return string(output)
}

func TestKernelCompletesToolkitNames(t *testing.T) {
	// gopls starts beside the kernel, so the first requests may find nothing.
	output := inKernel(t, `
for _ in range(60):
    matches = client.complete("%%\ndsfkit.Recon", reply=True, timeout=120)["content"]["matches"]
    if matches:
        break
    time.sleep(1)
print(matches)`)
	if !strings.Contains(output, "ReconstructWith") {
		t.Error(output)
	}
}

func TestTheStopButtonLeavesTheFinishedPartOfAStudy(t *testing.T) {
	output := inKernel(t, `
def stop_once_started(message):
    text = message["content"].get("text", "")
    print(text, end="")
    if "started" in text:
        manager.interrupt_kernel()
print(client.execute_interactive(sys.argv[1], output_hook=stop_once_started, timeout=600)["content"]["status"])`, `%%
started := sync.OnceFunc(func() { fmt.Println("started") })
options := dsfkit.StudyOptions{Systems: 1e7, Progress: func(done, _ int) { if done > 0 { started() } }}
study := dsfkit.Must(dsfkit.RunStudyWith(dsfkit.UntilStopped(), options))
fmt.Println("partial:", study.Problems < study.Planned)`)
	if !strings.HasSuffix(output, "partial: true\nok\n") {
		t.Error(output)
	}
}

// runCells presses the stop button when a cell prints "started". It returns each cell's text, and then its status.
func runCells(t *testing.T, cells ...string) []string {
	t.Helper()
	return strings.Split(inKernel(t, `
def hook(message):
    text = message["content"].get("text", "") + message["content"].get("evalue", "")
    print(text, end="")
    if "started" in text:
        time.sleep(0.5)
        manager.interrupt_kernel()
for cell in sys.argv[1:]:
    print(client.execute_interactive(cell, output_hook=hook, timeout=600)["content"]["status"], end="\f")`, cells...), "\f")
}

func TestAVarIsComputedOnceAndAFailingOneSaysTheWayOut(t *testing.T) {
	said := runCells(t, `var note = sync.OnceFunc(func() { fmt.Println("computing") })
var data = dsfkit.Must(datasets.Thirty().Load())
var fit = dsfkit.Must(dsfkit.ReconstructWith(context.Background(), data, dsfkit.Options{Progress: func(_, _ int) { note() }}))
%%
fmt.Printf("%x\n", sha256.Sum256(dsfkit.Must(json.Marshal(fit))))`,
		"%%\nfmt.Printf(\"%x\\n\", sha256.Sum256(dsfkit.Must(json.Marshal(fit))))",
		"var data = dsfkit.Must(\ndsfkit.Load(`absent.csv`),\n)\n%%",
		"%%\nfmt.Println(1 + 1)", "%rm data fit", "%%\nfmt.Println(1 + 1)",
		"%%\nfmt.Println(`started`)\ndsfkit.Must(dsfkit.Reconstruct(dsfkit.Must(dsfkit.Simulate("+
			"dsfkit.Must(dsfkit.RandomSystem(dsfkit.RandomOptions{Size: 200})), dsfkit.Noise{Additive: 0.1}))))")
	if said[0] != "computing\n"+said[1] {
		t.Errorf("the first cell says %q, and the second %q", said[0], said[1])
	}
	for _, text := range said[2:4] {
		if !strings.Contains(text, "absent.csv") || !strings.Contains(text, "in var data") || !strings.Contains(text, "%rm data fit\n") {
			t.Error(text)
		}
	}
	if said[5] != "2\nok" || said[6] != "started\nStopped.\nok" {
		t.Errorf("%q", said[5:])
	}
}

// BenchmarkCellAfterAFit times a trivial cell after var holds a fit of 100 nodes, against the same cell after one of three.
func BenchmarkCellAfterAFit(b *testing.B) {
	const script = timeCells + `
def after(size):
    seconds(sys.argv[1].replace("SIZE", size))
    return statistics.median(seconds("%%\nfmt.Println(1 + 1)") for _ in range(3))
print(*map(statistics.median, zip(*[(after("3"), after("100")) for _ in range(5)])))`
	const fit = `var system = dsfkit.Must(dsfkit.RandomSystem(dsfkit.RandomOptions{Size: SIZE}))
var fit = dsfkit.Must(dsfkit.Reconstruct(dsfkit.Must(dsfkit.Simulate(system, dsfkit.Noise{Additive: 0.05}))))
%%`
	reportRatio(b, script, fit)
}

const timeCells = `
import statistics
def seconds(cell):
    start = time.perf_counter()
    reply = client.execute_interactive(f"{cell}\nprintln({time.time_ns()})", output_hook=lambda _: None)
    assert reply["content"]["status"] == "ok", reply
    return time.perf_counter() - start`

func reportRatio(b *testing.B, script string, args ...string) {
	b.Helper()
	var first, second float64
	for b.Loop() {
		if _, err := fmt.Sscan(inKernel(b, script, args...), &first, &second); err != nil {
			b.Fatal(err)
		}
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(first, "baseline-s")
	b.ReportMetric(second, "cell-s")
	b.ReportMetric(second/first, "ratio")
}

// BenchmarkWarmCell times an analysis against a cell that imports nothing, by
// turns in one kernel. Each is edited every time, so that it is built anew.
func BenchmarkWarmCell(b *testing.B) {
	const script = timeCells + `
rounds = [[seconds(cell) for cell in sys.argv[1:]] for _ in range(18)][3:]
print(*map(statistics.median, zip(*rounds)))`
	const analysis = "%%\nviz.Show(dsfkit.Must(dsfkit.Reconstruct(dsfkit.Must(dsfkit.Load(`../../../datasets/ring.csv`)))))"
	reportRatio(b, script, "%%", analysis)
}

func TestCellsUseGonumAndGoEChartsWithoutImports(t *testing.T) {
	said := runCells(t, `%%
picture := plot.New()
picture.Add(dsfkit.Must(plotter.NewLine(plotter.XYs{{X: 0, Y: 1}, {X: 1, Y: 2}})))
viz.Show(picture, mat.NewDense(1, 1, nil), charts.NewBar().AddSeries("a", []opts.BarData{{Value: 1}}))`,
		"import \"example.com/absent\"\n%%\nabsent.Call()")
	if said[0] != "ok" || !strings.HasSuffix(said[1], "error") {
		t.Errorf("%q", said)
	}
}
