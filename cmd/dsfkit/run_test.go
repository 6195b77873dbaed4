package main

import (
	"encoding/json"
	"path/filepath"
	"strings"
	"testing"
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
		cells = append(cells, map[string]any{"cell_type": "code", "source": source, "metadata": struct{}{}, "outputs": []any{}, "execution_count": nil})
	}
	content, err := json.Marshal(map[string]any{"cells": cells, "metadata": struct{}{}, "nbformat": 4, "nbformat_minor": 4})
	if err != nil {
		t.Fatal(err)
	}
	return writeFile(t, "my analysis.ipynb", string(content))
}

func TestRunTutorialWithoutANetwork(t *testing.T) {
	needsJupyter(t)
	source := readFile(t, "../../notebooks/01-first-reconstruction.ipynb")
	tutorial, output := writeFile(t, "tutorial.ipynb", source), t.TempDir()
	if status, _, stderr := dsfkitSays(t, "run", writeNotebook(t, "%%\nfmt.Println()")); status != 0 { // sets up
		t.Fatal(stderr)
	}
	t.Setenv("GOPROXY", "off")
	t.Setenv("PIP_NO_INDEX", "1")
	status, stdout, stderr := dsfkitSays(t, "run", tutorial, "--output", output)
	if status != 0 || strings.Contains(stderr, "Installing") || readFile(t, tutorial) != source {
		t.Fatalf("status %d: %s", status, stderr)
	}
	expectText(t, stdout, "M2 (greedy search) selects 3 links", "ring.csv: rows are measured nodes")
	expectText(t, readFile(t, filepath.Join(output, "tutorial.ipynb")), "selects 3 links by the weight of evidence", "dsfkit-figure")
}

// keyResults is what each later tutorial must show, so that its text stays true.
var keyResults = map[string][]string{
	"04-noise-bound.ipynb": {"r = 0.348", "0.99 of the radius: [x1 → x2 x3 → x1 x2 → x3]", "1.01 of the radius: [x1 → x2 x3 → x1 x2 → x1]", "What replicates buy", "upper bound on the worst case"},
}

func TestTutorialsShowTheirKeyResults(t *testing.T) {
	needsJupyter(t)
	files, err := filepath.Glob("../../notebooks/*.ipynb")
	if err != nil || len(files) != 1+len(keyResults) {
		t.Fatalf("not every tutorial has key results: %v, %v", files, err)
	}
	for name, results := range keyResults {
		output := t.TempDir()
		if status, _, stderr := dsfkitSays(t, "run", writeFile(t, name, readFile(t, "../../notebooks/"+name)), "--output", output); status != 0 {
			t.Fatal(stderr)
		}
		expectText(t, readFile(t, filepath.Join(output, name)), results...)
	}
}

func TestRunStopsAtAFailingCell(t *testing.T) {
	needsJupyter(t)
	for source, want := range map[string]string{
		"%%\nviz.Show(dsfkit.Must(dsfkit.Load(\"absent.csv\")))": "Error: absent.csv: no such file",
		"%%\nfmt.Println(undeclared)":                            "undefined: undeclared",
		"!exit 3":                                                "exit status 3",
	} {
		status, stdout, stderr := dsfkitSays(t, "run", writeNotebook(t, "%%\nfmt.Println(\"before\")", source, "%%\nfmt.Println(\"after\")"))
		if expectText(t, stderr, want, "my analysis.ipynb: cell 2 failed"); status != 1 || stdout != "before\n" || strings.Contains(stderr, "Traceback") {
			t.Errorf("%s: status %d, %q, %s", source, status, stdout, stderr)
		}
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
