package main

import (
	"encoding/json"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"golang.org/x/sys/cpu"
)

func needsJupyter(t *testing.T) {
	t.Helper()
	if testing.Short() {
		t.Skip("needs the notebook environment, and -short is set")
	}
}

func writeNotebook(t *testing.T, sources ...string) string {
	t.Helper()
	var cells []map[string]any
	for _, source := range sources {
		cells = append(cells,
			map[string]any{"cell_type": "code", "source": source, "metadata": struct{}{}, "outputs": []any{}, "execution_count": nil})
	}
	content, err := json.Marshal(map[string]any{"cells": cells, "metadata": map[string]any{"kernelspec": map[string]string{"name": "gonb",
		"display_name": "Go (dsfkit)", "language": "go"}}, "nbformat": 4, "nbformat_minor": 4})
	if err != nil {
		t.Fatal(err)
	}
	return writeFile(t, "my analysis.ipynb", string(content))
}

// keyResults is what each tutorial must show, so that its text stays true.
var keyResults = map[string][]string{
	"01-first-reconstruction.ipynb": {"The data support the network of 3 links", "3 right, 0 wrong and 0 missed",
		"ring.csv: rows are measured nodes"},
	"02-hidden-states.ipynb": {"It has 3 links: A→B, A→C, C→A", "P is not diagonal", "Wrong: C→B."},
	"03-delta-tables.ipynb":  {"M2 (greedy search) selects 3 links", "noise 0.10: M2 is worse at 22 of 57 sizes, by at most 1.97%"},
	"04-noise-bound.ipynb": {"r = 0.348", "0.99 of the radius: [x1 → x2 x3 → x1 x2 → x3]",
		"1.01 of the radius: [x1 → x2 x3 → x1 x2 → x1]", "What replicates buy", "upper bound on the worst case"},
	"05-the-study.ipynb": {"963900 simulated problems",
		"variance 0.01: M0 solves 46% and M2 65%; the truth is on M2's path in 92%", "replicates 4: "},
	"06-dynamics.ipynb": {"Missed: kinase→gene.", "3 right, 0 wrong and 0 missed", "Bode plots of the links"},
	"07-your-lab-file.ipynb": {"hidden states: MYC", "decimal comma", "1 value missing", "In doubt: MAPK1→KRAS.",
		"wrote plate7.graphml"},
	"08-large-networks.ipynb": {"51 right, 0 wrong and 0 missed", "M2 selects 9900 links", "x1→x2", "x2→x3", "x5→x6"},
	"09-signalling.ipynb":     {"EGF on EGFR", "cannot decide 10 links", "earns its keep", "contradict [ERK → EGFR]", "resistant: ERK→EGFR."},
	"template.ipynb":          {"The data support the network of 5 links", "wrote my_report.html"},
}

// shown returns the words and numbers of a notebook's outputs, without pictures.
func shown(t *testing.T, file string) string {
	t.Helper()
	var notebook struct {
		Cells []struct {
			Outputs []struct {
				Text []string
				Data map[string][]string
			}
		}
	}
	if err := json.Unmarshal([]byte(readFile(t, file)), &notebook); err != nil {
		t.Fatal(err)
	}
	var lines []string
	for _, cell := range notebook.Cells {
		for _, output := range cell.Outputs {
			lines = append(append(lines, output.Text...), output.Data["text/html"]...)
		}
	}
	return regexp.MustCompile(`base64,[^"]*`).ReplaceAllString(strings.Join(lines, ""), "")
}

// A fresh run must show what the committed outputs do. Another processor rounds
// differently and so takes other random steps, so there only the key results count.
func TestTutorialsShowTheirKeyResultsWithoutANetwork(t *testing.T) {
	needsJupyter(t)
	files, err := filepath.Glob("../../notebooks/*.ipynb")
	if err != nil || len(files) != len(keyResults) {
		t.Fatalf("not every tutorial has key results: %v, %v", files, err)
	}
	if status, _, stderr := dsfkitSays(t, "run", writeNotebook(t, "%%\nfmt.Println()")); status != 0 { // sets up
		t.Fatal(stderr)
	}
	t.Setenv("GOPROXY", "off")
	t.Setenv("PIP_NO_INDEX", "1")
	for _, committed := range files {
		name, source, output := filepath.Base(committed), readFile(t, committed), t.TempDir()
		tutorial := writeFile(t, name, source)
		status, _, stderr := dsfkitSays(t, "run", tutorial, "--static", "--output", output)
		if status != 0 || strings.Contains(stderr, "Installing") || readFile(t, tutorial) != source {
			t.Fatalf("status %d: %s", status, stderr)
		}
		fresh := shown(t, filepath.Join(output, name))
		expectText(t, fresh, keyResults[name]...)
		if cpu.X86.HasFMA && cpu.X86.HasAVX2 && fresh != shown(t, committed) || strings.Contains(source, "<script") || len(source) > 400_000 {
			t.Errorf("the outputs of %s are stale or too large; run dsfkit run --static --in-place on it", name)
		}
	}
}

func TestRunStopsAtAFailingCell(t *testing.T) {
	needsJupyter(t)
	for source, want := range map[string]string{
		"%%\nviz.Show(dsfkit.Must(dsfkit.Load(\"absent.csv\")))": "Error: absent.csv: no such file",
		"%%\nfmt.Println(undeclared)":                            "undefined: undeclared",
		"!exit 3":                                                "exit status 3",
		"%%\nos.Exit(4)":                                         "exit status 4",
		"!kill -9 $$":                                            "signal: killed",
	} {
		status, stdout, stderr := dsfkitSays(t, "run", writeNotebook(t, "%%\nfmt.Println(\"before\")", source, "%%\nfmt.Println(\"after\")"))
		if expectText(t, stderr, want, "my analysis.ipynb: cell 2 failed"); status != 1 || stdout != "before\n" ||
			strings.Contains(stderr, "Traceback") {
			t.Errorf("%s: status %d, %q, %s", source, status, stdout, stderr)
		}
	}
}

func TestRunPassesACellThatOnlyPrintsOfFailure(t *testing.T) {
	needsJupyter(t)
	status, stdout, stderr := dsfkitSays(t, "run", writeNotebook(t, "%%\nfmt.Println(\"exit status 1\")", "!echo exit status 1 >&2"))
	if expectText(t, stdout, "exit status 1"); status != 0 {
		t.Errorf("status %d: %s", status, stderr)
	}
}

func TestRunRefusesBeforeSettingUp(t *testing.T) {
	notebook := writeNotebook(t, "")
	for want, args := range map[string][]string{
		"no such file":           {"absent.ipynb"},
		"not a Jupyter notebook": {ring},
		"Go notebooks only":      {writeFile(t, "p.ipynb", `{"cells": [], "nbformat": 4, "metadata": {"kernelspec": {"language": "python"}}}`)},
		"would overwrite":        {notebook, "--output", filepath.Dir(notebook)},
	} {
		status, _, stderr := dsfkitSays(t, append([]string{"run"}, args...)...)
		if expectText(t, stderr, want); status == 0 {
			t.Errorf("%v succeeded", args)
		}
	}
}
