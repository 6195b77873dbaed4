package main

import (
	"strings"
	"testing"
)

func TestAKeptResultIsRecalledUntilItsFileChanges(t *testing.T) {
	needsJupyter(t)
	const recall = "%%\nfmt.Println(dsfkit.Recall[*dsfkit.Result](`fit`).Options.Seed, `recalled`)"
	status, stdout, stderr := dsfkitSays(t, "run", writeNotebook(t,
		"func seed() uint64 { return 7 }",
		`%%
data := dsfkit.Must(dsfkit.Load(dsfkit.Must(datasets.Ring().Save("."))))
options := dsfkit.Options{Seed: seed(), Progress: viz.Progress("search")}
dsfkit.Keep("fit", dsfkit.Must(dsfkit.ReconstructWith(dsfkit.UntilStopped(), data, options)))`,
		"var unrelated = 1", recall, "!echo >> ring.csv", recall))
	if expectText(t, stderr, "ring.csv has changed since it was kept", "cell 6 failed"); status != 1 || stdout != "7 recalled\n" {
		t.Errorf("status %d: %s", status, stdout)
	}
}

func TestCellsGetTheUsualImportsUnlessTheyChooseOthers(t *testing.T) {
	needsJupyter(t)
	status, stdout, stderr := dsfkitSays(t, "run", writeNotebook(t,
		"%%\nviz := struct{ N int }{rand.IntN(1)}\nfmt.Println(viz.N)",
		"import \"math/rand\"\n%%\nfmt.Println(rand.Intn(1))",
		"import datasets \"strings\"\n%%\nfmt.Println(datasets.ToUpper(`a`))",
		"var dsfkit = struct{ N int }{2}\n%%\nfmt.Println(dsfkit.N)"))
	if status != 0 || stdout != "0\n0\nA\n2\n" {
		t.Errorf("status %d, %q: %s", status, stdout, stderr)
	}
}

func TestStaticRunsInPlaceGiveTheSameBytes(t *testing.T) {
	needsJupyter(t)
	notebook := writeNotebook(t, `%%
progress := viz.Progress("waiting")
fmt.Print("static=")
time.Sleep(1100 * time.Millisecond) // for the bar to show
progress(1, 2)
progress(2, 2)
fmt.Println(os.Getenv("DSFKIT_STATIC"))`)
	var results [2]string
	for k := range results {
		if status, _, stderr := dsfkitSays(t, "run", "--static", "--in-place", notebook); status != 0 {
			t.Fatal(stderr)
		}
		results[k] = readFile(t, notebook)
	}
	if expectText(t, results[0], `"static=1\n"`); results[0] != results[1] || strings.Contains(results[0], "<progress") {
		t.Errorf("got\n%s\nand then\n%s", results[0], results[1])
	}
}

func TestRunInPlaceSparesANotebookThatFailsOrIsEdited(t *testing.T) {
	needsJupyter(t)
	for source, want := range map[string]string{"!exit 3": "did not run to its end", "!echo >> 'my analysis.ipynb'": "changed while it ran"} {
		notebook := writeNotebook(t, source)
		before := readFile(t, notebook)
		status, _, stderr := dsfkitSays(t, "run", "--in-place", notebook)
		if expectText(t, stderr, want); status != 1 || strings.TrimSpace(readFile(t, notebook)) != before {
			t.Errorf("%s: status %d, and the notebook is now %s", source, status, readFile(t, notebook))
		}
	}
	if status, _, _ := dsfkitSays(t, "run", "--in-place", "--output", t.TempDir(), writeNotebook(t, "")); status != exitUsage {
		t.Errorf("with two places for the outputs, the status is %d", status)
	}
}
