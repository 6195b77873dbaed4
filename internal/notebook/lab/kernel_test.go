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
		err = e.BuildCompletion(t.Context())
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

// BenchmarkWarmCell times an analysis against a cell that imports nothing, by
// turns in one kernel. Each is edited every time, so that it is built anew.
func BenchmarkWarmCell(b *testing.B) {
	const script = `
import statistics
def seconds(cell):
    start = time.perf_counter()
    reply = client.execute_interactive(f"{cell}\nprintln({time.time_ns()})", output_hook=lambda _: None)
    assert reply["content"]["status"] == "ok", reply
    return time.perf_counter() - start
rounds = [[seconds(cell) for cell in sys.argv[1:]] for _ in range(18)][3:]
print(*map(statistics.median, zip(*rounds)))`
	const analysis = "%%\nviz.Show(dsfkit.Must(dsfkit.Reconstruct(dsfkit.Must(dsfkit.Load(`../../../datasets/ring.csv`)))))"
	var plain, warm float64
	for b.Loop() {
		if _, err := fmt.Sscan(inKernel(b, script, "%%", analysis), &plain, &warm); err != nil {
			b.Fatal(err)
		}
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(plain, "plain-s")
	b.ReportMetric(warm, "analysis-s")
	b.ReportMetric(warm/plain, "ratio")
}
