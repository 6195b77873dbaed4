package main

import (
	"path/filepath"
	"strings"
	"testing"
)

func TestARefusedFileLoadsWithTheSheetThatInspectWrites(t *testing.T) {
	const drugs = "../../dsfkit/testdata/cases/drugs.csv"
	status, _, stderr := dsfkitSays(t, "reconstruct", drugs)
	if expectText(t, stderr, "--write-samples"); status != 1 {
		t.Errorf("status %d", status)
	}
	sheet := filepath.Join(t.TempDir(), "samples.csv")
	if status, _, stderr = dsfkitSays(t, "inspect", drugs, "--write-samples", sheet); status != 0 {
		t.Fatal(stderr)
	}
	expectText(t, readFile(t, sheet), "sample,perturbation", ",pEGFR")
	status, stdout, stderr := dsfkitSays(t, "reconstruct", drugs, "--samples", sheet)
	if expectText(t, stdout, "The data support"); status != 0 || strings.Contains(stderr, "guess") {
		t.Errorf("status %d: %s", status, stderr)
	}
}
