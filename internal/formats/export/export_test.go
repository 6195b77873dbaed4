package export

import (
	"bytes"
	"encoding/csv"
	"encoding/xml"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
)

// awkward has names that mean something in one format or another.
var awkward = Network{
	Nodes:   []string{"=1+1", `<a b="c">&amp;`, `κ, "B"\`, "alone"},
	Columns: []string{"weight", "selected", "effect"},
	Links: []Link{
		{"=1+1", `<a b="c">&amp;`, true, 0.123456789, []any{0.123456789, true, "activates"}},
		{`κ, "B"\`, "=1+1", true, -2, []any{-2.0, true, "inhibits"}},
		{"alone", "=1+1", false, 0, []any{0.0, false, "none"}},
	},
	About: []string{"One sentence.", "Another."},
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func same[T any](t *testing.T, what string, got, want T) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("%s: got %#v, want %#v", what, got, want)
	}
}

func write(t *testing.T, ending string, n Network) []byte {
	t.Helper()
	content, err := Writers[ending](n)
	must(t, err)
	return content
}

func TestDelimitedTablesGuardNamesButNotNumbers(t *testing.T) {
	for ending, separator := range map[string]rune{".csv": ',', ".tsv": '\t'} {
		text, marked := strings.CutPrefix(string(write(t, ending, awkward)), "\ufeff")
		same(t, "byte-order mark", marked, true)
		reader := csv.NewReader(strings.NewReader(text))
		reader.Comma = separator
		rows, err := reader.ReadAll()
		must(t, err)
		same(t, ending, rows, [][]string{
			{"from", "to", "weight", "selected", "effect"},
			{"'=1+1", awkward.Nodes[1], "0.123456789", "true", "activates"},
			{awkward.Nodes[2], "'=1+1", "-2", "true", "inhibits"},
			{"alone", "'=1+1", "0", "false", "none"},
		})
	}
	same(t, "ASCII names", string(write(t, ".csv", Network{Nodes: []string{"a"}})), "from,to\n")
}

func TestGuardedNamesAreNoFormulasAndComeBack(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 2000 {
		name := ""
		for range rng.IntN(5) {
			name += string("=+-@' a"[rng.IntN(7)])
		}
		cell := guard(name)
		if strings.IndexAny(strings.TrimSpace(cell), "=+-@") == 0 || Unguard(cell) != name {
			t.Fatalf("%q is written as %q and read as %q", name, cell, Unguard(cell))
		}
	}
}

func TestWorkbookHoldsNamesAsText(t *testing.T) {
	book, err := excelize.OpenReader(bytes.NewReader(write(t, ".xlsx", awkward)))
	must(t, err)
	same(t, "sheets", book.GetSheetList(), []string{"links", "about"})
	rows, err := book.GetRows("links")
	must(t, err)
	same(t, "links", rows, [][]string{
		{"from", "to", "weight", "selected", "effect"},
		{"=1+1", awkward.Nodes[1], "0.123456789", "TRUE", "activates"},
		{awkward.Nodes[2], "=1+1", "-2", "TRUE", "inhibits"},
		{"alone", "=1+1", "0", "FALSE", "none"},
	})
	formula, err := book.GetCellFormula("links", "A2")
	must(t, err)
	same(t, "formula", formula, "")
	rows, err = book.GetRows("about")
	must(t, err)
	same(t, "about", rows, [][]string{{"One sentence."}, {"Another."}})
}

func TestGraphMLParses(t *testing.T) {
	type key struct {
		ID   string `xml:"id,attr"`
		Type string `xml:"attr.type,attr"`
	}
	type edge struct {
		Source string   `xml:"source,attr"`
		Target string   `xml:"target,attr"`
		Data   []string `xml:"data"`
	}
	type document struct {
		Keys  []key    `xml:"key"`
		Names []string `xml:"graph>node>data"`
		Edges []edge   `xml:"graph>edge"`
	}
	var full, unlinked document
	must(t, xml.Unmarshal(write(t, ".graphml", awkward), &full))
	same(t, "graph", full, document{
		Keys:  []key{{"name", "string"}, {"weight", "double"}, {"effect", "string"}},
		Names: awkward.Nodes,
		Edges: []edge{
			{"=1+1", awkward.Nodes[1], []string{"0.123456789", "activates"}},
			{awkward.Nodes[2], "=1+1", []string{"-2", "inhibits"}},
		},
	})
	must(t, xml.Unmarshal(write(t, ".graphml", Network{Nodes: awkward.Nodes, Columns: awkward.Columns}), &unlinked))
	same(t, "graph without links", unlinked, document{Keys: full.Keys[:1], Names: awkward.Nodes})
}

func TestSIFListsSelectedLinksAndLoneNodes(t *testing.T) {
	want := "=1+1\tactivates\t" + awkward.Nodes[1] + "\n" + awkward.Nodes[2] + "\tinhibits\t=1+1\nalone\t\n"
	same(t, "SIF", string(write(t, ".sif", awkward)), want)
}

func TestDOTEscapesNamesAndShowsSigns(t *testing.T) {
	const want = `digraph network {
  "=1+1" [label="=1+1"];
  "<a b=\"c\">&amp;" [label="<a b=\"c\">&amp;amp;"];
  "κ, \"B\"\\" [label="κ, \"B\"\\"];
  "alone" [label="alone"];
  "=1+1" -> "<a b=\"c\">&amp;" [label="+0.12", gain="0.123456789", arrowhead=normal, color="#0072b2"];
  "κ, \"B\"\\" -> "=1+1" [label="-2", gain="-2", arrowhead=tee, color="#d55e00"];
}
`
	for _, ending := range []string{".dot", ".gv"} {
		same(t, ending, string(write(t, ending, awkward)), want)
	}
}
