package dsfkit_test

import (
	"encoding/json"
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/dsfkit/dsf/dsfkit"
)

type loading = dsfkit.LoadOptions

func TestLayoutsOfOneTable(t *testing.T) {
	const named, unnamed = "[A B] [[4 1] [2 5]]", "[x1 x2] [[4 1] [2 5]]"
	for name, c := range map[string]struct {
		text    string
		options loading
		want    string
	}{
		"bare":                  {text: "4,1\n2,5", want: unnamed},
		"both labels":           {text: ",A,B\nA,4,1\nB,2,5\n", want: named},
		"row labels":            {text: "A,4,1\nB,2,5\n", want: named},
		"column labels":         {text: "A,B\n4,1\n2,5\n", want: named},
		"tabs, BOM and CRLF":    {text: "\uFEFFgene\tA\tB\r\nA\t 4 \t1\r\n\r\nB\t2\t\"5\"\r\n", want: named},
		"UTF-16":                {text: "\xfe\xff\x004\x00,\x001\x00\n\x002\x00,\x005", want: unnamed},
		"semicolons":            {text: "gene;A;B;\nA;4;1;\nB;2;5;\n;;;\n", want: named},
		"R without a corner":    {text: "\"A\"\t\"B\"\n\"A\"\t4\t1\n\"B\"\t2\t5\n", want: named},
		"row numbers":           {text: ",A,B\n0,4,1\n1,2,5\n", want: named},
		"numbered nodes":        {text: "id,7157,672\n672,5,2\n7157,1,4\n", want: "[672 7157] [[2 5] [4 1]]"},
		"columns reordered":     {text: "gene,B,A\nA,1,4\nB,5,2\n", want: named},
		"names inside labels":   {text: "gene,siB,a_KO\nA,1,4\nB,5,2\n", want: named},
		"names run together":    {text: "gene,Bko,Ako\nA,1,4\nB,5,2\n", want: named},
		"one name in another":   {text: "gene,siG10,siG1\nG1,1,4\nG10,5,2\n", want: "[G1 G10] [[4 1] [2 5]]"},
		"numbered experiments":  {text: "gene,pert2,pert1\nA,1,4\nB,5,2\n", want: named},
		"chance letters":        {text: "gene,pert1,pert2\ne,4,1\nf,2,5\n", want: "[e f] [[4 1] [2 5]]"},
		"turned, by names":      {text: "sample,A,B\nsiB,1,5\nsiA,4,2\n", want: named},
		"turned, by numbers":    {text: "sample,A,B\nexp1,4,2\nexp2,1,5\n", want: named},
		"turned, as told":       {text: "A,B\n4,2\n1,5\n", options: loading{Rows: dsfkit.RowsAreExperiments}, want: named},
		"turned, labelled rows": {text: "A,4,2\nB,1,5\n", options: loading{Rows: dsfkit.RowsAreExperiments}, want: named},
		"control column":        {text: "gene,A,Basal,B\nA,14,10,11\nB,22,20,25\n", want: named},
		"control, no names":     {text: "basal,P1,P2\n10,14,11\n20,22,25\n", want: unnamed},
		"control rows":          {text: ",A,B\nwt_1,9,19\nA,14,22\nB,11,25\nwt_2,11,21\n", want: named},
		"WT1 is a gene":         {text: ",WT1,B\nWT1,4,1\nB,2,5\n", want: "[WT1 B] [[4 1] [2 5]]"},
		"control by label":      {text: ",A,rest,B\nA,14,10,11\nB,22,20,25\n", options: loading{ControlLabel: "rest"}, want: named},
		"control file, a row":   {text: "A\tB\n14\t22\n11\t25\n", options: loading{Control: "B\tA\n20\t10\n"}, want: named},
		"control file, column":  {text: "A,14,11\nB,22,25\n", options: loading{Control: "gene,wt\nB,20\nA,10\n"}, want: named},
		"control file, bare":    {text: "14,11\n22,25\n", options: loading{Control: "10\n20\n"}, want: unnamed},
		"conditions assigned": {
			text:    ",heat,both,cold\nA,1,9,4\nC,7,7,7\nB,5,9,2\n",
			options: loading{Perturbs: map[string]string{"cold": "A", "heat": "B"}}, want: named,
		},
	} {
		if data, err := loadTexts(c.options, c.text); err != nil {
			t.Errorf("%s: %v", name, err)
		} else if got := contents(data); got != c.want {
			t.Errorf("%s: got %s, want %s", name, got, c.want)
		}
	}
}

func TestSeveralFiles(t *testing.T) {
	first, second := ",wt,A,B\nA,1,5,2\nB,1,3,6\n", ",wt,B,A\nB,3,10,7\nA,3,6,9\n"
	for want, data := range map[string]*dsfkit.Data{
		"[A B] [[4 1] [2 5]] [[6 3] [4 7]]": must(loadTexts(loading{}, first, second)),
		"[A B] [[2.5 1] [1.5 3]]":           must(loadTexts(loading{Average: true, Transform: dsfkit.Relative}, first, second)),
		"[A B] [[4 1] [2 5]]":               must(loadTexts(loading{}, ",wt,siA\nA,1,5\nB,1,3\n", ",wt,siB\nA,2,3\nB,2,7\n")),
	} {
		if got := contents(data); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestTransformsAreAppliedAndRecorded(t *testing.T) {
	for transform, want := range map[dsfkit.Transform]string{
		dsfkit.Difference: "[[4 0] [-2 4]]",
		dsfkit.Relative:   "[[2 0] [-0.5 1]]",
		dsfkit.Symmetric:  "[[1 0] [-0.6667 0.6667]]",
		dsfkit.Log:        "[[1.099 0] [-0.6931 0.6931]]",
	} {
		data := must(loadTexts(loading{Transform: transform}, ",wt,A,B\nA,2,6,2\nB,4,2,8\n"))
		if got := contents(data); got != "[A B] "+want || data.Transform != transform || !strings.Contains(data.String(), string(transform)) {
			t.Errorf("%s: got %s from\n%s", transform, got, data)
		}
	}
}

func TestWhatWasLeftOutOrGuessedIsSaid(t *testing.T) {
	data := must(loadTexts(loading{Perturbs: map[string]string{"u": "A", "v": "B"}}, ",u,v,spare\nA,4,1,0\nB,2,5,0\nC,1,1,1\n"))
	if text := data.Summary(); !strings.Contains(text, "hidden states: C.") || !strings.Contains(text, "not used: spare.") {
		t.Error(text)
	}
	fit := must(dsfkit.Reconstruct(must(loadTexts(loading{}, "A,B\n4,1\n2,5\n"))))
	if !strings.Contains(fit.Warnings[0], "every link is reversed") {
		t.Error(fit.Warnings)
	}
}

func TestBadTablesAreRefusedWithPlaceAndCause(t *testing.T) {
	const levels = ",wt,A,B\nA,0,0,2\nB,4,2,8\n"
	for name, c := range map[string]struct {
		texts   []string
		options loading
		want    string
	}{
		"empty":              {texts: []string{""}, want: "1.csv: the file is empty"},
		"blank":              {texts: []string{" \n,,\n"}, want: "1.csv: the file is empty"},
		"labels only":        {texts: []string{"A,B\n"}, want: "no numbers"},
		"ragged":             {texts: []string{"1,2,3\n\n4,5\n7,8,9"}, want: "1.csv: line 3 has 2 cells but line 1 has 3"},
		"title":              {texts: []string{"My data,,\n,A,B\nA,4,1\nB,2,5"}, want: `1.csv: line 1, "My data", looks like a title`},
		"not square":         {texts: []string{"1,2,3\n4,5,6"}, want: "not square: it has 2 measured nodes and 3 experiments"},
		"node not perturbed": {texts: []string{",A,B\nA,4,1\nB,2,5\nC,1,1"}, want: `no experiment perturbs "C"`},
		"one node":           {texts: []string{"3"}, want: "1.csv: the data have 1 node"},
		"word":               {texts: []string{",A,B\nA,4,1\nB,two,5"}, want: `line 3, column 2: "two" is not a number`},
		"word in first row":  {texts: []string{"4,one\n2,5"}, want: `line 1, column 2: "one" is not a number`},
		"word in corner":     {texts: []string{"four,1,0\n2,5,0\n0,0,1"}, want: `line 1, column 1: "four" is not a number`},
		"NaN":                {texts: []string{"4,1\nNaN,5"}, want: `line 2, column 1: the value is missing ("NaN")`},
		"empty corner":       {texts: []string{",1,3\n2,5,0\n7,0,1"}, want: "line 1, column 1: the value is missing"},
		"empty cell":         {texts: []string{"4\t\t1\n2\t5\t1\n1\t1\t3"}, want: "line 1, column 2: the value is missing"},
		"overflow":           {texts: []string{"4,1e999\n2,5"}, want: "not a finite number"},
		"decimal comma":      {texts: []string{"4,5;1,5\n2,5;5,5"}, want: "decimal point"},
		"spaces":             {texts: []string{"4 1\n2 5"}, want: "separated by spaces"},
		"stray quote":        {texts: []string{"4,1\n\"2,5"}, want: "line 2"},
		"UTF-16":             {texts: []string{"4\x00,\x001\x00"}, want: "UTF-16"},
		"code page":          {texts: []string{"A,4,1\n\xb5,2,5"}, want: "line 2: the text encoding"},
		"workbook":           {texts: []string{"PK\x03\x04"}, want: "workbook"},
		"repeated node":      {texts: []string{"A,4,1\nA,2,5"}, want: `two nodes are called "A"`},
		"terminal escape":    {texts: []string{"A\x1b[2J,4,1\nB,2,5"}, want: "printable"},
		"half named":         {texts: []string{",siB,other\nA,4,1\nB,2,5"}, want: `"siB"`},
		"unequal replicates": {texts: []string{",A,A,B\nA,4,4,1\nB,2,2,5"}, want: "B has 1 replicate and A has 2"},
		"other nodes":        {texts: []string{"A,4,1\nB,2,5", "A,4,1\nC,2,5"}, want: "2.csv: it measures A and C"},
		"other order":        {texts: []string{"A,4,1\nB,2,5", "B,4,1\nA,2,5"}, want: "another order"},
		"one control":        {texts: []string{levels, ",A,B\nA,4,1\nB,2,5"}, want: "2.csv: only one"},
		"two controls":       {texts: []string{levels}, options: loading{Control: "1,1"}, want: "keep one"},
		"control misfit":     {texts: []string{"A,4,1\nB,2,5"}, options: loading{Control: "A,C\n1,1"}, want: "control.csv: the control does not fit"},
		"no such control":    {texts: []string{levels}, options: loading{ControlLabel: "rest"}, want: `labelled "rest"`},
		"no such condition":  {texts: []string{levels}, options: loading{Perturbs: map[string]string{"A": "A", "b": "B"}}, want: `labelled "b"`},
		"no such node":       {texts: []string{levels}, options: loading{Perturbs: map[string]string{"A": "A", "B": "b"}}, want: `"b", which is not measured`},
		"log of zero":        {texts: []string{levels}, options: loading{Transform: dsfkit.Log}, want: `experiment "A": node A has level 0`},
		"relative to zero":   {texts: []string{levels}, options: loading{Transform: dsfkit.Relative}, want: "control level above 0"},
		"symmetric zeros":    {texts: []string{levels}, options: loading{Transform: dsfkit.Symmetric}, want: "not both 0"},
		"transform, no base": {texts: []string{"4,1\n2,5"}, options: loading{Transform: dsfkit.Log}, want: "needs levels with a control"},
	} {
		t.Run(name, func(t *testing.T) {
			_, err := loadTexts(c.options, c.texts...)
			expectError(t, err, c.want, ".csv", "; ")
		})
	}
}

func TestArraysWrittenByNumPy(t *testing.T) {
	const one, second = "[x1 x2 x3] [[40 1 2] [3 44 5] [6 7 48]]", " [[49 10 11] [12 53 14] [15 16 57]]"
	for file, want := range map[string]string{"one": one, "replicates_fortran": one + second, "big_endian_float32": one + second, "int16": one + second} {
		if got := contents(must(dsfkit.Load("testdata/" + file + ".npy"))); got != want {
			t.Errorf("%s: got %s", file, got)
		}
	}
	if got := contents(must(dsfkit.LoadWith(loading{Rows: dsfkit.RowsAreExperiments}, "testdata/one.npy"))); got != "[x1 x2 x3] [[40 3 6] [1 44 7] [2 5 48]]" {
		t.Errorf("turned: got %s", got)
	}
	data := must(dsfkit.LoadWith(loading{Omega: "testdata/omega.npy"}, "testdata/frequencies_fortran.npy"))
	if got := fmt.Sprint(data.Weights, data.Responses[1][0].Im[0]); contents(data) != one+second || got != "[0.5 0.5] [116 38 40]" {
		t.Errorf("frequencies: got %s and %s", contents(data), got)
	}
}

func TestBadArraysAreRefused(t *testing.T) {
	for file, want := range map[string]string{
		"nan": "index [1 1 2] is NaN", "not_square": "shape [2 3] is not square", "empty": "is empty", "text": "not supported",
		"frequencies_fortran": "--omega", "absent": "no such file",
	} {
		_, err := dsfkit.Load("testdata/" + file + ".npy")
		expectError(t, err, file+".npy: ", want)
	}
	whole := string(must(os.ReadFile("testdata/one.npy")))
	for length := range len(whole) {
		_, err := loadTexts(loading{}, whole[:length])
		expectError(t, err, "1.csv: ")
	}
	_, err := loadTexts(loading{}, strings.Replace(whole, "(3, 3), }                  ", "(9999999999, 9999999999), }", 1))
	expectError(t, err, "bytes of data")
}

// FuzzLoad checks that any file gives an error or a result that JSON can hold,
// which rules out NaN.
func FuzzLoad(f *testing.F) {
	for _, seed := range []string{"4,1\n2,5", ",wt,A,B\nA,1,5,2\nB,1,3,6\n", "A\tB\n1\t2\n3\t4", ",A,A,B,B\nA,4,-4,1,1e-9\nB,2,2,5,6"} {
		f.Add(seed)
	}
	f.Add(string(must(os.ReadFile("testdata/int16.npy"))))
	f.Fuzz(func(t *testing.T, text string) {
		data, err := loadTexts(loading{}, text)
		for _, method := range []dsfkit.Method{dsfkit.Auto, dsfkit.M0, dsfkit.M2} {
			if err != nil {
				return
			}
			var fit *dsfkit.Result
			if fit, err = dsfkit.ReconstructWith(t.Context(), data, dsfkit.Options{Method: method}); err == nil {
				if _, err := json.Marshal(fit); err != nil || !strings.Contains(fit.String(), "δ table") {
					t.Fatal(err, fit)
				}
			}
		}
	})
}
