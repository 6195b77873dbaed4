package main

import (
	"encoding/json"
	"path/filepath"
	"strings"
	"testing"

	"github.com/dsfkit/dsf/dsfkit"
)

func TestJSONContract(t *testing.T) {
	for flag, method := range map[string]string{"--threads=1": "auto", "--method=m0": "m0", "--method=m1": "m1", "--method=m2": "m2"} {
		r := reconstructJSON(t, ring, flag)
		if r.Format != 1 || r.Method != method || len(r.Nodes) != 3 || len(r.Links) != 6 || len(r.Delta) != 7 || r.Confidence <= 0 ||
			r.Warnings == nil {
			t.Errorf("%s: %+v", method, r)
		}
		for k, link := range r.Links {
			if link.Selected != (link.Weight != 0) || k < 3 && !link.Selected || k > 0 && link.Score >= r.Links[k-1].Score {
				t.Errorf("%s: link %d is %+v", method, k, link)
			}
		}
	}
}

func TestResultsAndWarningsGoToDifferentStreams(t *testing.T) {
	status, stdout, stderr := dsfkitSays(t, "reconstruct", ring, "--average", "--method", "m2", "--all-structures")
	expectText(t, stdout, "rows are measured nodes", "δ table", "Runners-up", "All structures")
	if expectText(t, stderr, "Warning: With one replicate"); status != 0 || strings.Contains(stdout, "Warning") {
		t.Errorf("status %d:\n%s", status, stdout)
	}
}

func TestFlagsForPriorsAndConditions(t *testing.T) {
	file := writeFile(t, "odd.csv", ",rest,dose=1,dose=2\nchr1:5,1,2,1\nb,1,1.5,2\n")
	r := reconstructJSON(t, file, "--control-label", "rest", "--perturb", "dose=1=chr1:5", "--perturb", "dose=2=b",
		"--require", "b:chr1:5", "--forbid", "chr1:5:b")
	if _, ok := r.selected()["b>chr1:5"]; !ok || len(r.selected()) != 1 {
		t.Errorf("%+v", r)
	}
	for links, want := range map[string]int{"0": 0, "5": 5} {
		if got := len(reconstructJSON(t, ring, "--links", links).selected()); got != want {
			t.Errorf("--links %s selected %d", links, got)
		}
	}
}

func TestOwnFrequencyWeightsScaleDelta(t *testing.T) {
	args := []string{"../../dsfkit/testdata/frequencies_fortran.npy", "--method=m2", "--omega",
		writeFile(t, "omega.txt", "0\n3.141592653589793\n")}
	plain, heavy := reconstructJSON(t, args...), reconstructJSON(t, append(args, "--weights", writeFile(t, "w.csv", "2,2"))...)
	if heavy.Delta[0] != 2*plain.Delta[0] {
		t.Errorf("four times the weight took δ from %g to %g", plain.Delta[0], heavy.Delta[0])
	}
}

func TestBadDataExitWithOne(t *testing.T) {
	for content, want := range map[string]string{
		"": "empty", "1,2\n3": "line 2", "1,2,3\n4,5,6": "not square", "1,2\n3,x": "not a number", "1,2\n3,NaN": "missing",
		"1,2\n2,4": "singular",
	} {
		status, stdout, stderr := dsfkitSays(t, "reconstruct", writeFile(t, "bad.csv", content))
		if expectText(t, stderr, "bad.csv: ", want); status != 1 || stdout != "" {
			t.Errorf("%q: status %d, output %q", content, status, stdout)
		}
	}
}

func TestBadUsageExitsWithTwo(t *testing.T) {
	for _, line := range []string{
		"", "rebuild", "reconstruct", "run", "lab a b", "lab --port 70000", "reconstruct RING --fast", "reconstruct RING --method m9",
		"reconstruct RING --rows up", "reconstruct RING --transform cube", "reconstruct RING --require x1", "reconstruct RING --perturb x1",
		"reconstruct RING --json --all-structures", "reconstruct RING --report out.pdf", "reconstruct RING --predict x1",
		"reconstruct RING --noise loud",
	} {
		status, stdout, stderr := dsfkitSays(t, strings.Fields(strings.ReplaceAll(line, "RING", ring))...)
		if expectText(t, stderr, "--help"); status != 2 || stdout != "" {
			t.Errorf("%q: status %d, output %q", line, status, stdout)
		}
	}
}

func TestTruthAndPredictionsJoinTheResult(t *testing.T) {
	page := filepath.Join(t.TempDir(), "ring.html")
	args := []string{"reconstruct", ring, "--truth", "../../datasets/ring_links.csv", "--predict", "x1=1", "--predict", "x2=0.5", "--report",
		page}
	_, stdout, _ := dsfkitSays(t, args...)
	for _, text := range []string{stdout, readFile(t, page)} {
		expectText(t, text, "The data support the network of 3 links", "3 right, 0 wrong and 0 missed", "x1 × 1 with x2 × 0.5")
	}
	expectText(t, readFile(t, page), "Probabilities and the network", "Probability of each link", "Responses as read", "SHA-256")

	_, stdout, _ = dsfkitSays(t, append(args, "--json")...)
	var added struct {
		Comparison dsfkit.Comparison
		Prediction dsfkit.Prediction
	}
	if err := json.Unmarshal([]byte(stdout), &added); err != nil || added.Comparison.AveragePrecision != 1 ||
		len(added.Prediction.Responses) != 3 {
		t.Error(err, stdout)
	}
	if _, err := dsfkit.LoadResult(writeFile(t, "result.json", stdout)); err != nil {
		t.Error(err)
	}
}
