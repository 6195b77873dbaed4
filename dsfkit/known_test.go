package dsfkit_test

import (
	"fmt"
	"testing"
	"testing/fstest"

	"github.com/dsfkit/dsf/dsfkit"
)

func knownFrom(file, text string) (*dsfkit.Known, error) {
	return dsfkit.LoadKnownWith(loading{FS: fstest.MapFS{file: {Data: []byte(text)}}}, file)
}

func TestKnownNetworksLoad(t *testing.T) {
	for _, c := range []struct{ file, text, want string }{
		{"pairs.csv", "A,B\nB,C\n", "[A → B B → C] [0 0] []"},
		{"gold.tsv", "A\tB\t1\nB\tC\t1\nC\tA\t0\n", "[A → B B → C] [0 0] [C → A]"},
		{"signs.csv", "Gene1,Gene2,Type\nA,B,+\nB,C,-\n", "[A → B B → C] [1 -1] []"},
		{"turned.csv", "Known links;;\ntarget;source;weight\nB;A;0,5\nC;B;-2\nC;C;1\n", "[A → B B → C] [1 -1] []"},
		{"spaces.sif", "A activates B C\nB pp C\nD\n", "[A → B A → C B → C] [1 1 0] []"},
		{"tabs.sif", "gene A\tinhibits\tgene B\r\n", "[gene A → gene B] [-1] []"},
	} {
		known, err := knownFrom(c.file, c.text)
		if err != nil {
			t.Error(err)
		} else if got := fmt.Sprint(known.Links, known.Signs, known.Absent); got != c.want {
			t.Errorf("%s: got %s", c.file, got)
		}
	}
}

func TestBadKnownNetworksAreRefused(t *testing.T) {
	for text, want := range map[string]string{
		"":                  "empty",
		"A,B,1\nA,B,0\n":    "lines 1 and 2 disagree",
		"A,B\nC\n":          "line 2 does not name two nodes",
		"A,B,maybe\n":       "line 1, column 3",
		",A,B,C\nA,0,1,0\n": "a matrix is not read",
	} {
		expectError(t, errorOf(knownFrom("known.csv", text)), "known.csv", want)
	}
}

func TestLinksOfOtherNodesAreLeftOutWithAWarning(t *testing.T) {
	known := must(knownFrom("known.csv", "A,B\nB,Z\n"))
	expectText(t, must(known.Among([]string{"A", "B"})).String(), "1 known link (A→B)", "links of Z were left out")
	expectError(t, errorOf(known.Among([]string{"a", "b"})), "known.csv", "use the same names")
}
