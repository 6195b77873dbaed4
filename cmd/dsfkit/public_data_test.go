package main

import (
	"encoding/json"
	"io"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/dsfkit/dsf/dsfkit"
	"github.com/dsfkit/dsf/internal/formats/table"
)

// publicData returns the files that match a pattern. docs/accuracy.md says whose they are.
func publicData(t *testing.T, pattern string) []string {
	t.Helper()
	folder := os.Getenv("DSFKIT_PUBLIC_DATA")
	if folder == "" {
		t.Skip("set DSFKIT_PUBLIC_DATA to the folder of public data sets to run this test")
	}
	files, err := filepath.Glob(filepath.Join(folder, pattern))
	if err != nil || files == nil {
		t.Fatalf("no %s in %s", pattern, folder)
	}
	return files
}

var kholodenko = map[string]float64{
	"gene2>gene1": -0.507, "gene4>gene1": 0.417, "gene4>gene2": 0.426, "gene1>gene3": -0.387, "gene2>gene3": 0.537, "gene3>gene4": 0.331,
}

func TestKholodenkoGivesTheSixSignedLinks(t *testing.T) {
	files := publicData(t, "kholodenko/gene.network.?.csv")
	paper := reconstructJSON(t, append(files, "--method=m2", "--rescale", "--transform=symmetric")...)
	for _, r := range []report{reconstructJSON(t, files...), reconstructJSON(t, files[0]), paper} {
		got := r.selected()
		for link, want := range kholodenko {
			if got[link]*want <= 0 || len(got) != 6 {
				t.Fatalf("%s: got %v", r.Method, got)
			}
		}
	}
	if math.Abs(paper.Confidence-0.47) > 0.005 {
		t.Errorf("confidence %g", paper.Confidence)
	}
	for _, link := range reconstructJSON(t, files[0], "--transform=symmetric").Links {
		want, tolerance := kholodenko[link.From+">"+link.To], 5e-4
		if want == 0 {
			tolerance = 0.04
		}
		if math.Abs(link.FullWeight-want) > tolerance {
			t.Errorf("A alone: %+v, want %g", link, want)
		}
	}
}

// expectWeights compares every pair with a matrix whose rows are targets.
func expectWeights(t *testing.T, r report, file string, nodes []string, tolerance float64) {
	t.Helper()
	grid, err := table.ReadText(file, func() io.Reader { return strings.NewReader(readFile(t, file)) }, nil)
	if err != nil {
		t.Fatal(err)
	}
	published := dsfkit.Must(dsfkit.Must(grid.Frame(table.Settings{})).Plain())
	got, worst := r.selected(), 0.0
	for i, to := range nodes {
		for j, from := range nodes {
			if i != j {
				worst = max(worst, math.Abs(got[from+">"+to]-published.Values[i][j]))
			}
		}
	}
	if t.Logf("largest difference %.2g", worst); worst > tolerance {
		t.Errorf("got %v", got)
	}
}

func TestMAPKGivesItsFourteenLinks(t *testing.T) {
	r := reconstructJSON(t, publicData(t, "mapk6/MatExp1.csv")...)
	if len(r.selected()) != 14 {
		t.Errorf("got %v", r.selected())
	}
	expectWeights(t, r, publicData(t, "mapk6/Solution_6K.csv")[0], r.Nodes, 5e-5)
}

func TestERRARGivesThePublishedCoefficients(t *testing.T) {
	r := reconstructJSON(t, append(publicData(t, "er_rar/estr?_?.csv"),
		"--control-label=E2+RA", "--average", "--transform=symmetric", "--links=12",
		"--perturb=E2+RA+siLCoR=LCoR", "--perturb=E2+RA+siRIP140=RIP140", "--perturb=E2=Hoxa5", "--perturb=RA=Luciferase")...)
	expectWeights(t, r, publicData(t, "er_rar/manual_link_matrix.csv")[0], []string{"LCoR", "RIP140", "Hoxa5", "Luciferase"}, 0.005)
}

func TestTheDoubleKnockdownIsPredicted(t *testing.T) {
	files, options := publicData(t, "er_rar/estr?_?.csv"), dsfkit.LoadOptions{ControlLabel: "E2+RA", Transform: dsfkit.Symmetric}
	options.Perturbs = map[string]string{"E2+RA+siLCoR": "LCoR", "E2+RA+siRIP140": "RIP140", "E2": "Hoxa5", "RA": "Luciferase"}
	prediction := dsfkit.Must(dsfkit.Must(dsfkit.Reconstruct(dsfkit.Must(dsfkit.LoadWith(options, files...)))).Predict(dsfkit.Doses{"LCoR": 1,
		"RIP140": 1}))
	delete(options.Perturbs, "E2+RA+siLCoR")
	options.Perturbs["E2+RA+siLCoR+siRIP140"] = "LCoR"
	for i, measured := range dsfkit.Must(dsfkit.Must(dsfkit.LoadWith(options, files...)).Mean()) {
		if e := prediction.Responses[i]; measured[0] < e.Low || measured[0] > e.High || e.Value*measured[0] <= 0 {
			t.Errorf("%s was measured at %g\n%s", prediction.Nodes[i], measured[0], prediction)
		}
	}
}

func TestDREAM4IsRankedFarAboveChance(t *testing.T) {
	files := publicData(t, "dream4/insilico_size100_1_*.tsv")
	_, stdout, _ := dsfkitSays(t, append([]string{"reconstruct", "--json", "--truth", publicData(t, "dream4/*Size100_1.tsv")[0]}, files...)...)
	var scored struct{ Comparison dsfkit.Comparison }
	if err := json.Unmarshal([]byte(stdout), &scored); err != nil || scored.Comparison.AveragePrecision < 0.6 ||
		scored.Comparison.AUROC < 0.9 {
		t.Error(err, scored.Comparison.Summary())
	}
}

func TestDREAM4IsReadWithExperimentsInRows(t *testing.T) {
	control := publicData(t, "dream4/insilico_size10_1_wildtype.tsv")[0]
	_, stdout, stderr := dsfkitSays(t,
		append([]string{"reconstruct", "--control", control}, publicData(t, "dream4/insilico_size10_1_knock*.tsv")...)...)
	expectText(t, stdout+stderr, "10 nodes (G1, G2", "2 replicates", "rows are experiments")
}

func TestTheOtherPublicTablesLoadWithoutFlags(t *testing.T) {
	for pattern, want := range map[string][]string{
		"irma/irma_on_labelled.csv":              {"rows are experiments", "mean of 3 controls", "SWI5 3, GAL80 9"},
		"irma/irma_off_labelled.csv":             {"rows are experiments", "SWI5 3, GAL80 9"},
		"k562/*.mat":                             {"106 nodes", "2 replicates", "follow the design"},
		"dream4/insilico_size100_3_*.tsv":        {"100 nodes", "2 replicates", "rows are experiments", "control from"},
		"dream4/insilico_size10_2_knockouts.tsv": {"rows are experiments", "they look like levels"},
	} {
		_, stdout, stderr := dsfkitSays(t, append([]string{"inspect"}, publicData(t, pattern)...)...)
		expectText(t, stdout+stderr, want...)
	}
}

// Each step lies in a gap of the instrument's clock, while the cuvette was out.
func TestRepressilatorRanksTwoRepressionsOfItsRingFirst(t *testing.T) {
	r := reconstructJSON(t, append(publicData(t, "repressilator/cuvette1.csv"), "--step=y1c1=6740", "--step=y2c1=9260", "--step=y3c1=12620",
		"--until=19160", "--method=m2", "--links=2")...)
	got := r.selected()
	if got["y1c1>y2c1"] >= 0 || got["y3c1>y1c1"] >= 0 {
		t.Error(got)
	}
}
