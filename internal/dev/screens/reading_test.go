package screens_test

import (
	"fmt"
	"maps"
	"os"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/dsfkit/dsf/dsfkit"
	"github.com/dsfkit/dsf/internal/formats/hdf5"
	"github.com/dsfkit/dsf/internal/support/digest"
	"github.com/dsfkit/dsf/internal/support/home"
	"github.com/dsfkit/dsf/internal/support/list"
)

type options = dsfkit.LoadOptions

func TestLabelsAndLayoutsGiveTheSameResponses(t *testing.T) {
	f, packed := inMemory(t, tiny()), tiny()
	packed.Packed = true
	want, calls := must(f.load(options{})), f.text("s/"+callsFile)
	if len(want.Inputs) != 4 || want.Inputs[0].SHA256 != digest.Of(f["s/matrix.mtx"].Data) {
		t.Errorf("the inputs are %v", want.Inputs)
	}
	genes := strings.ReplaceAll(f.text("s/features.tsv"), "\tGene Expression", "")
	bare := f.with("s/"+callsFile, "")
	for name, changed := range map[string]files{
		"gzip":                 inMemory(t, packed),
		"calls in outs":        bare.with("crispr_analysis/"+callsFile, calls),
		"version 2":            f.with("s/features.tsv", "").with("s/genes.tsv", genes),
		"cells in rows":        f.replacing("s/matrix.mtx", `(?m)^(\d+) (\d+) `, "$2\t$1 "),
		"reals and CRLF":       f.replacing("s/matrix.mtx", `(\d)\n`, "$1.0e0\r\n"),
		"sg":                   f.relabelled(`(T\d)_g`, "sg$1-").relabelled("non-targeting_g", "NTC"),
		"numbers run on":       f.relabelled(`_g`, "g").relabelled("non-targeting", "NT"),
		"IDs":                  f.relabelled(`T(\d)_g`, "SIM00000${1}_"),
		"with a control guide": f.relabelled(`(T\d_g\d)`, "NegCtrl0|$1"),
		"a line for each":      f.relabelled(`(?m)^(.*,1,)(T\d_g\d)(.*\n)`, "$0${1}safe_harbor_3$3"),
		"title":                f.with("s/"+callsFile, "Guide calls\n\n"+strings.ReplaceAll(calls, ",", ";")),
		"no header":            f.relabelled(`(?m)^cell.*\n|,\d+$`, "").relabelled(",1,", ","),
		"row names of R":       f.relabelled("cell_barcode,", ""),
		"feature reference": f.relabelled(`T(\d)_g`, "p${1}x").with("s/feature_reference.csv",
			"id,target_gene_name\np1x1,T1\np1x2,T1\np2x1,T2\np2x2,T2\np3x1,T3\np3x2,T3\np4x1,T4\np4x2,T4\n"),
	} {
		got, err := changed.load(options{})
		expectSame(t, name, want, got, err)
	}
	renamed := bare.with("mine.csv", strings.NewReplacer("feature_call", "what", "non-targeting", "olfactory", "T1_", "old_").Replace(calls))
	o := options{Columns: map[string]string{"perturbed": "what"}, ControlLabel: "olfactory", Aliases: map[string]string{"old": "T1"}}
	got, err := renamed.load(o, "mine.csv")
	expectSame(t, "a further file", want, got, err)
	o.Samples = "mine.csv"
	got, err = renamed.load(o)
	expectSame(t, "samples", want, got, err)
}

func TestAllThatIsLeftOutIsListed(t *testing.T) {
	s := tiny()
	s.Targets, s.FewestCells, s.MostCells = 8, 150, 150
	f := inMemory(t, s).relabelled("T1_g1", "None").relabelled("T2_g1", "T2_g1|T3_g2").relabelled("T4_", "NT5E_").
		relabelled("non-targeting_g1", "R1_g1").relabelled(`(?m)^(AA[AC].*-1),1,T5_g1`, "$1,1,R2_g1").
		relabelled(`\z`, "TTTT-1,1,T1_g1,5\n").replacing("s/features.tsv", "R3\tGene Expression", "R3\tAntibody Capture").
		replacing("s/features.tsv", "R5", "R4")
	data := must(f.load(options{Readouts: []string{"all"}, Ignore: []string{"T6"}}))
	expectText(t, data, "with no guide", "with guides for several targets", "150 whose target is not measured", "150 as asked",
		"own gene is not measured: NT5E.", "fewer than 10 cells: R2.", "Not knocked down: R1.", "1 feature of the type Antibody Capture",
		"R4#2", "matrix lacks the barcode: 1 line", "dealt into several replicates")
	if fmt.Sprint(data.Unused) != "[NT5E R2]" || data.Missing != nil || slices.Contains(data.Nodes, "R3") ||
		!slices.Contains(data.Nodes, "T4") {
		t.Errorf("unused %v, missing %v, nodes %v", data.Unused, data.Missing, data.Nodes)
	}
}

func TestMatricesAreBatchesAndContextsAreApart(t *testing.T) {
	f := inMemory(t, tiny())
	for name, file := range maps.Clone(f) {
		f["t"+name[1:]] = file
	}
	expectText(t, must(f.load(options{}, "t")), "120 to 120 cells each", "180 cells in all")
	f = f.relabelled(`(?m)-(\d)(,.*),\d+$`, "-$1$2,line$1").relabelled("num_umis", "cell_line")
	expectText(t, must(f.load(options{})).Guesses, "differ in cell_line")
	all := must(dsfkit.LoadContexts(options{FS: fstest.MapFS(f), Columns: map[string]string{"context": "cell_line"}}, "s"))
	contexts := list.Map(all, func(d *dsfkit.Data) string { return d.Design.Context })
	if slices.Sort(contexts); fmt.Sprint(contexts) != "[line1 line2 line3]" {
		t.Errorf("the contexts are %v", contexts)
	}
}

func TestDamageAndMissingLabelsAreExplained(t *testing.T) {
	f, packed := inMemory(t, tiny()), tiny()
	packed.Packed = true
	p, uncontrolled := inMemory(t, packed), f.relabelled(`(?m)^.*non-targeting.*\n`, "")
	const matrix, first = "s/matrix.mtx", `(?s)\A(.*? \n)[^\n]*`
	for want, changed := range map[string]files{
		"s/matrix.mtx: it ends at line":                 f.replacing(matrix, `[^\n]*\n\z`, ""),
		"s/matrix.mtx.gz: it is damaged or cut short":   p.with(matrix+".gz", p.text(matrix + ".gz")[:2000]),
		`line 4 is "17 1 1", and should give a row`:     f.replacing(matrix, first, "${1}17 1 1"),
		`line 4 is "1 1"`:                               f.replacing(matrix, first, "${1}1 1"),
		"T1 has the value 0.5 in the cell AAAA":         f.replacing(matrix, first, "${1}1 1 0.5"),
		"T1 has the value NaN":                          f.replacing(matrix, first, "${1}1 1 nan"),
		"T1 has the value -2":                           f.replacing(matrix, first, "${1}1 1 -2"),
		"save the counts as a sparse matrix":            f.replacing(matrix, "coordinate", "array"),
		"s/barcodes.tsv has 331 barcodes":               f.replacing("s/barcodes.tsv", `\A`, "barcode\n"),
		"s/features.tsv: line 2 has 1 field":            f.replacing("s/features.tsv", `SIM000002.*`, "T2"),
		"there is no barcodes.tsv beside it":            f.with("s/barcodes.tsv", ""),
		"s: this is a folder without a matrix.mtx":      f.with(matrix, ""),
		"nothing says which guide each cell has":        f.with("s/"+callsFile, ""),
		"no column has barcodes of s":                   f.relabelled(`(?m)^[ACGT]`, "N"),
		"line 2: it has 5 cells, and the header 4":      f.relabelled(`(num_umis\n)`, "${1}x,").relabelled(`x,(.*)`, "$1,x"),
		"(genes are named in what)":                     f.relabelled("feature_call", "what"),
		"no cell has one measured gene for its target":  f.relabelled(`T(\d)`, "Z$1"),
		"name the control with --control-label":         uncontrolled,
		"only 1 of the 1 targets have 10 cells or more": f.relabelled(`T\d`, "T1"),
	} {
		_, err := changed.load(options{})
		expectText(t, err, want)
	}
	_, err := f.load(options{Columns: map[string]string{"batch": "day"}})
	expectText(t, err, `no column of labels called "day"`, "feature_call")
	_, err = f.load(options{Rows: dsfkit.RowsAreNodes})
	expectText(t, err, "--rows does not apply")
	expectText(t, must(uncontrolled.load(options{ControlLabel: "median"})), "stands in for a control", "knocked down: 4 of the 4")
}

func TestHDF5(t *testing.T) {
	if testing.Short() {
		t.Skip("it needs h5py")
	}
	folder := written(t, tiny())
	must(0, home.RunQuietly(home.Command(t.Context(), must(hdf5.Install(t.Context(), t.Output())), "testdata/write_hdf5.py", folder)))
	t.Chdir(folder)
	want := must(dsfkit.Load("."))
	for file, o := range map[string]options{
		"csr.h5ad": {FS: os.DirFS(".")}, "csc_layer.h5ad": {}, "dense_raw.h5ad": {}, "ranger.h5": {},
		"compound.h5ad":   {FS: fstest.MapFS{"compound.h5ad": {Data: must(os.ReadFile("compound.h5ad"))}}},
		"normalised.h5ad": {Variables: []string{"mine"}},
	} {
		got, err := dsfkit.LoadWith(o, file)
		expectSame(t, file, want, got, err)
	}
	must(0, os.Truncate("csr.h5ad", 5000))
	must(0, os.WriteFile("cut.mat", must(os.ReadFile("responses.mat"))[:900], 0o644))
	for file, want := range map[string]string{
		"csr.h5ad": "damaged or cut short", "normalised.h5ad": "look normalised", "outside.h5ad": "an entry outside its 330 cells",
		"cut.mat": "damaged or cut short",
	} {
		_, err := dsfkit.Load(file)
		expectText(t, err, file, want)
	}
	for name, want := range map[string]string{"": "[Raf Mék] [[1 2] [0 3.5]]", "thin": "[[4 0] [5 6]]"} {
		data := must(dsfkit.LoadWith(options{Variables: strings.Fields(name)}, "responses.mat"))
		expectText(t, fmt.Sprint(data.Nodes, data.Responses[0][0].Re), want)
	}
}
