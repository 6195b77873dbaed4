// Package tutorials_test runs the tutorials. They take minutes, and so have a package's time limit to themselves.
package tutorials_test

import (
	"bytes"
	"encoding/json"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"golang.org/x/sys/cpu"

	"github.com/dsfkit/dsf"
	"github.com/dsfkit/dsf/internal/notebook/lab"
)

// keyResults is what each tutorial must show, so that its text stays true.
var keyResults = map[string][]string{
	"01-first-reconstruction.ipynb": {"The data support the network of 3 links", "3 right, 0 wrong and 0 missed",
		"ring.csv: rows are measured nodes"},
	"02-hidden-states.ipynb": {"It has 3 links: x→y, x→z, z→x", "P is not diagonal", "Wrong: z→y."},
	"03-delta-tables.ipynb":  {"M2 (greedy search) selects 3 links", "noise 0.10: M2 is worse at 22 of 57 sizes, by at most 1.97%"},
	"04-noise-bound.ipynb": {"up to ε = 0.223", "x2 → x3 sets that limit", "plan on", "could grow", "r = 0.348",
		"0.99 of the radius: 3 of", "1.01 of the radius: 2 of", "What replicates buy"},
	"05-the-study.ipynb": {"963900 simulated problems",
		"variance 0.01: M0 solves 46% and M2 65%; the truth is on M2's path in 92%", "replicates 4: "},
	"06-dynamics.ipynb": {"Missed: kinase→gene.", "no clear gain", "Bode plots of the links", "median fit of 9", "wrote oven.mat"},
	"07-your-lab-file.ipynb": {"hidden states: MYC", "decimal comma", "1 value missing", "In doubt: MAPK1→KRAS.",
		"wrote plate7.graphml"},
	"08-large-networks.ipynb": {"51 right, 0 wrong and 0 missed", "M2 selects 9900 links", "x1→x2", "x2→x3", "x5→x6"},
	"09-signalling.ipynb":     {"EGF on EGFR", "cannot decide 10 links", "earns its keep", "contradict ERK → EGFR", "resistant: ERK→EGFR."},
	"template.ipynb":          {"The data support the network of 5 links", "wrote my_report.html"},
}

// shown returns the words and numbers of a notebook's outputs, without pictures. A cell's printed text comes first, since the kernel
// gets that and what is displayed through two pipes, in either order.
func shown(t *testing.T, content []byte) string {
	t.Helper()
	var notebook struct {
		Cells []struct {
			Outputs []struct {
				Text []string
				Data map[string][]string
			}
		}
	}
	if err := json.Unmarshal(content, &notebook); err != nil {
		t.Fatal(err)
	}
	var lines []string
	for _, cell := range notebook.Cells {
		for _, output := range cell.Outputs {
			lines = append(lines, output.Text...)
		}
		for _, output := range cell.Outputs {
			lines = append(lines, output.Data["text/html"]...)
		}
	}
	return regexp.MustCompile(`base64,[^"]*`).ReplaceAllString(strings.Join(lines, ""), "")
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// A fresh run must show what the committed outputs do. Another processor rounds
// differently and so takes other random steps, so there only the key results count.
func TestTutorialsShowTheirKeyResultsWithoutANetwork(t *testing.T) {
	if testing.Short() {
		t.Skip("needs the notebook environment, and -short is set")
	}
	files := must(filepath.Glob("../../../notebooks/*.ipynb"))
	if len(files) != len(keyResults) {
		t.Fatalf("not every tutorial has key results: %v", files)
	}
	must(lab.Prepare(t.Context(), dsf.Source, t.Output()))
	t.Setenv("GOPROXY", "off")
	t.Setenv("PIP_NO_INDEX", "1")
	var log strings.Builder
	environment := must(lab.Prepare(t.Context(), dsf.Source, &log))
	for _, file := range files {
		name, committed := filepath.Base(file), must(os.ReadFile(file))
		tutorial, output := filepath.Join(t.TempDir(), name), filepath.Join(t.TempDir(), name)
		if err := os.WriteFile(tutorial, committed, 0o644); err != nil {
			t.Fatal(err)
		}
		err := environment.Run(t.Context(), tutorial, lab.RunOptions{SaveAs: output, Static: true}, io.Discard)
		if err != nil || strings.Contains(log.String(), "Installing") || !bytes.Equal(must(os.ReadFile(tutorial)), committed) {
			t.Fatalf("%v: %s", err, &log)
		}
		fresh := shown(t, must(os.ReadFile(output)))
		for _, result := range keyResults[name] {
			if !strings.Contains(fresh, result) {
				t.Errorf("%s does not show %q", name, result)
			}
		}
		isStale := cpu.X86.HasFMA && cpu.X86.HasAVX2 && fresh != shown(t, committed)
		if isStale || bytes.Contains(committed, []byte("<script")) || len(committed) > 400_000 {
			t.Errorf("the outputs of %s are stale or too large; run dsfkit run --static --in-place on it", name)
		}
	}
}
