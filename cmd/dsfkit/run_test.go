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
