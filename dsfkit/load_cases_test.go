package dsfkit_test

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"io"
	"os"
	"runtime"
	"strings"
	"testing"

	"github.com/dsfkit/dsf/dsfkit"
)

const cases = "testdata/cases/"

func TestWrappedTablesGiveWhatThePlainOneDoes(t *testing.T) {
	plain := must(io.ReadAll(must(gzip.NewReader(bytes.NewReader(must(os.ReadFile(cases + "levels.csv.gz")))))))
	want := contents(must(loadTexts(loading{}, string(plain))))
	for _, file := range []string{"levels.csv.gz", "levels.gct", "series_matrix.txt"} {
		if got := contents(must(dsfkit.Load(cases + file))); got != want {
			t.Errorf("%s: got %s", file, got)
		}
	}
	annotated := must(loadTexts(loading{}, "#1.3\n2\t2\t2\t1\nid\tentrez\tkind\tsiA\tsiB\n"+
		"dose\tna\tna\t10\t10\nA\t7\tx\t1\t2\nB\t9\ty\t3\t4\n"))
	if contents(annotated) != contents(must(loadTexts(loading{}, ",siA,siB\nA,1,2\nB,3,4\n"))) {
		t.Error(annotated)
	}
	expectText(t, annotated.Summary(), "annotations were left out: entrez, kind and dose")
}

func TestWrappedTablesThatAreCutShortAreRefused(t *testing.T) {
	for file, cause := range map[string]string{"levels.csv.gz": "gzip", "levels.gct": "says 5 rows", "series_matrix.txt": "cut short"} {
		content := must(os.ReadFile(cases + file))
		expectError(t, errorOf(loadTexts(loading{}, string(content[:len(content)*2/3]))), "1.csv", cause)
	}
	const empty = "!Series_title\tx\n!series_matrix_table_begin\nID_REF\tGSM1\n!series_matrix_table_end\n"
	expectError(t, errorOf(loadTexts(loading{}, empty)), "supplementary")
}

func TestWhatAWorkbookHidesIsLeftOutAndListed(t *testing.T) {
	for file, warning := range map[string]string{
		"hidden_column.xlsx": "hidden columns were left out", "hidden_rows.xlsx": "hidden or filtered out",
		"formula_uncached.xlsx": "formulas in",
	} {
		fit := must(dsfkit.Reconstruct(must(dsfkit.Load(cases + file))))
		if expectWarning(t, fit, warning); signedLinks(fit) != signedLinks(must(dsfkit.Reconstruct(must(dsfkit.Load(cases+"plain.xlsx"))))) {
			t.Errorf("%s: %s", file, signedLinks(fit))
		}
	}
}

func TestArraysOfOtherWriters(t *testing.T) {
	for file, want := range map[string]string{
		"oct_char1.mat": "[A B C D]", "oct_greek_char.mat": "[TGFβ NFκB ERK p38α]", "with_big_sparse.mat": "[x1 x2 x3 x4]",
		"v3.npy": "[x1 x2 x3 x4]", "py2_long.npy": "[x1 x2 x3 x4]", "no_trailing_comma.npy": "[x1 x2 x3 x4]",
	} {
		fit := must(dsfkit.Reconstruct(must(dsfkit.Load(cases + file))))
		if n := fit.Nodes; fmt.Sprint(n) != want || len(fit.Network.Effects) != 4 || linkIn(fit, n[2], n[0]).Weight >= 0 {
			t.Errorf("%s: %s", file, fit)
		}
	}
	if contents(must(dsfkit.Load(cases+"v3.npy"))) != contents(must(dsfkit.Load(cases+"v1.npy"))) {
		t.Error("the version of the header changes the values")
	}
}

func TestSmallFilesThatUnpackToTooMuchAreRefusedFirst(t *testing.T) {
	var packed bytes.Buffer
	writer := gzip.NewWriter(&packed)
	must(writer.Write(make([]byte, 1<<24)))
	must(0, writer.Close())
	for _, content := range []string{string(must(os.ReadFile(cases + "sparse5001.mat"))), strings.Repeat(packed.String(), 65)} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		expectError(t, errorOf(loadTexts(loading{}, content)), "the limit is")
		if runtime.ReadMemStats(&after); after.TotalAlloc-before.TotalAlloc > 50<<20 {
			t.Errorf("it took %d bytes", after.TotalAlloc-before.TotalAlloc)
		}
	}
}

func TestKnownLinksOfOtherTools(t *testing.T) {
	fit := must(dsfkit.Reconstruct(must(dsfkit.Load(cases + "levels.csv"))))
	for file, wrongSigns := range map[string]int{"genie3.csv": 0, "sif_as_txt.txt": 0, "mor.csv": 6} {
		known := must(dsfkit.LoadKnown(cases + file))
		if c := must(fit.Compare(known)); len(c.Right) != len(known.Links) || len(c.Right) < 4 || len(c.WrongSign) != wrongSigns {
			t.Errorf("%s: %s", file, c)
		}
	}
	omniPath := must(knownFrom("o.tsv", "source\ttarget\tsource_genesymbol\ttarget_genesymbol\tis_stimulation\tis_inhibition\ttype\n"+
		"P1\tP2\tA\tB\t1\t0\tpost_translational\nP2\tP3\tB\tC\tFalse\tTrue\tx\nP3\tP1\tC\tA\t1\t1\tx\nP1\tP3\tA\tC\t0\t0\tx\n"))
	if got := fmt.Sprint(omniPath.Links, omniPath.Signs); got != "[A → B B → C C → A A → C] [1 -1 0 0]" {
		t.Error(got)
	}
	if got := must(knownFrom("l.txt", "# from the literature\nA B +\n")); len(got.Links) != 1 {
		t.Error(got)
	}
}
