package dsfkit_test

import (
	"context"
	"crypto/sha256"
	"encoding/json"
	"encoding/xml"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
	"gonum.org/v1/gonum/graph/formats/dot"

	"github.com/dsfkit/dsf/dsfkit"
)

var hostileNames = []string{"=SUM(A1)", "</script>", `a "b", \N &amp; é`}

// hostileResult has the links 0 → 1, which activates, and 1 → 2, which inhibits.
func hostileResult(t *testing.T) *dsfkit.Result {
	data := must(dsfkit.NewData(hostileNames, [][]float64{{1, 0, 0}, {0.5, 1, 0}, {-0.4, -0.8, 1}}))
	return must(dsfkit.ReconstructWith(t.Context(), data, dsfkit.Options{Method: dsfkit.M2}))
}

func saved(t *testing.T, result *dsfkit.Result, ending string) string {
	return must(result.Save(filepath.Join(t.TempDir(), "result"+ending)))
}

func TestSavedLinksLoadBackUnderTheirNames(t *testing.T) {
	want := map[dsfkit.Link]int{{From: hostileNames[0], To: hostileNames[1]}: 1, {From: hostileNames[1], To: hostileNames[2]}: -1}
	for _, ending := range []string{".csv", ".tsv", ".xlsx", ".sif"} {
		known, got := must(dsfkit.LoadKnown(saved(t, hostileResult(t), ending))), map[dsfkit.Link]int{}
		for k, link := range known.Links {
			got[link] = known.Signs[k]
		}
		if !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %v", ending, got)
		}
	}
}

func TestNoSpreadsheetComputesAName(t *testing.T) {
	text := string(must(os.ReadFile(saved(t, hostileResult(t), ".csv"))))
	if strings.Count(text, "'=SUM") != strings.Count(text, "=SUM") {
		t.Error(text)
	}
	book, found := must(excelize.OpenFile(saved(t, hostileResult(t), ".xlsx"))), false
	for line := 2; line <= 7; line++ {
		cell := fmt.Sprint("A", line)
		if found = found || must(book.GetCellValue("links", cell)) == hostileNames[0]; must(book.GetCellFormula("links", cell)) != "" {
			t.Errorf("%s is a formula", cell)
		}
	}
	if !found {
		t.Error("the name is not in the sheet")
	}
}

func TestGraphsKeepNamesAsText(t *testing.T) {
	var graph struct {
		Names []string `xml:"graph>node>data"`
		Edges []struct {
			Source string `xml:"source,attr"`
		} `xml:"graph>edge"`
	}
	err := xml.Unmarshal(must(os.ReadFile(saved(t, hostileResult(t), ".graphml"))), &graph)
	if err != nil || !slices.Equal(graph.Names, hostileNames) || len(graph.Edges) != 2 {
		t.Error(err, graph)
	}
	parsed := must(dot.ParseBytes(must(os.ReadFile(saved(t, hostileResult(t), ".dot")))))
	if statements := parsed.Graphs[0].Stmts; len(statements) != 5 {
		t.Errorf("want three nodes and two links, got %v", statements)
	}
}

func TestASavedResultLoadsBackWholeAndSaysWhereItCameFrom(t *testing.T) {
	input := writeFile(t, "input.csv", ",wt,A,B\nA,1,5,1\nB,1,3,6\n")
	data := must(dsfkit.LoadWith(loading{Transform: dsfkit.Log}, input))
	result := must(dsfkit.ReconstructWith(t.Context(), data, dsfkit.Options{Seed: 7, Require: []dsfkit.Link{{From: "A", To: "B"}}}))
	back := must(dsfkit.LoadResult(saved(t, result, ".json")))
	if !reflect.DeepEqual(back, result) {
		t.Errorf("wrote %#v\nread %#v", result, back)
	}
	hash := fmt.Sprintf("%x", sha256.Sum256(must(os.ReadFile(input))))
	if back.Data.Inputs[0].SHA256 != hash || back.Data.Options.Transform != dsfkit.Log || back.Options.Seed != 7 ||
		back.Version != dsfkit.Version() {
		t.Error(back.Data.Origin, back.Options, back.Version)
	}
}

func TestSaveNeverReplacesAnInputOrLeavesAPart(t *testing.T) {
	const text = "4,1\n2,5\n"
	input := writeFile(t, "input.csv", text)
	folder, result := filepath.Dir(input), must(dsfkit.Reconstruct(must(dsfkit.Load(input))))
	expectError(t, errorOf(result.Save(folder+"/./input.csv")), "would be lost")
	expectError(t, errorOf(result.Save(folder+"/links.doc")), "no known ending", ".graphml")
	expectError(t, errorOf(result.Save(input+"/links.csv")), "input.csv")
	if left := must(os.ReadDir(folder)); len(left) != 1 || string(must(os.ReadFile(input))) != text {
		t.Error(left)
	}
}

func ExampleResult_Save() {
	folder := dsfkit.Must(os.MkdirTemp("", "example"))
	defer os.RemoveAll(folder) //nolint:errcheck // only a temporary folder

	data := dsfkit.Must(dsfkit.NewData([]string{"A", "B"}, [][]float64{{1, 0}, {-0.5, 1}}))
	fit := dsfkit.Must(dsfkit.ReconstructWith(context.Background(), data, dsfkit.Options{Method: dsfkit.M2}))
	file := dsfkit.Must(fit.Save(filepath.Join(folder, "network.sif")))
	fmt.Println(dsfkit.Must(dsfkit.LoadKnown(file)))
	// Output: 1 known link (A→B), and 0 known to be absent.
}

// These files must load in every later release, so they are never written again.
func TestResultsOfFormatOneStillLoadWhole(t *testing.T) {
	for _, file := range []string{"testdata/format1_default.json", "testdata/format1_m1_steps.json"} {
		result := must(dsfkit.LoadResult(file))
		var stored, kept map[string]any
		if err := errors.Join(json.Unmarshal(must(os.ReadFile(file)), &stored),
			json.Unmarshal(must(json.Marshal(result)), &kept)); err != nil || !reflect.DeepEqual(stored, kept) {
			t.Errorf("%s did not come back whole: %v", file, err)
		}
		if len(result.Network.Effects) != 3 || len(must(result.At(4)).Network.Effects) != 4 {
			t.Error(result)
		}
	}
}
