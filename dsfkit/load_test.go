package dsfkit_test

import (
	"fmt"
	"math"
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
		"title and footer":      {text: "My data,,\n\n,A,B\nA,4,1\nB,2,5\nexported today,,\n", want: named},
		"decimal commas":        {text: "4,0;1\n2;5,00", want: unnamed},
		"spaces":                {text: "# A B\n4.0e+00  1\n 2  5", want: named},
		"Unicode minus":         {text: "4,−1\n2,5", want: "[x1 x2] [[4 -1] [2 5]]"},
		"code page":             {text: "A,4,1\n\xb5,2,5", want: "[A µ] [[4 1] [2 5]]"},
		"remarks":               {text: "gene,A,B,note\nA,4,1,fine\nB,2,5,redo\n", want: named},
		"genotypes":             {text: "strain,A,B\nB(-/-),1,5\nA(-/-),4,2\n", want: named},
		"replicate marks":       {text: ",B kd rep2,A kd rep2,A kd rep1,B kd rep1\nA,3,6,4,1\nB,7,4,2,5\n", want: named + " [[6 3] [4 7]]"},
		"an alias":              {text: ",siB,nutlin\nA,1,4\nB,5,2\n", options: loading{Aliases: map[string]string{"nutlin": "A"}}, want: named},
		"a hidden readout":      {text: ",A,B\nA,4,1\nC,1,1\nB,2,5", want: named},
		"long":                  {text: "measured,perturbed,value\nA,B,1\nA,A,4\nB,A,2\nB,B,5", want: named},
		"long with a control":   {text: "condition,gene,level\nwt,A,10\nwt,B,20\nsiA,A,14\nsiA,B,22\nsiB,A,11\nsiB,B,25", want: named},
		"long, as told": {text: "u,v,w\nA,A,4\nA,B,2\nB,A,1\nB,B,5", options: loading{Columns: map[string]string{"perturbed": "u"}},
			want: named},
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
		"empty":             {texts: []string{""}, want: "1.csv: the file is empty"},
		"blank":             {texts: []string{" \n,,\n"}, want: "1.csv: the file is empty"},
		"labels only":       {texts: []string{"A,B\n"}, want: "no numbers"},
		"ragged":            {texts: []string{"1,2,3\n\n4,5\n7,8,9"}, want: "1.csv: line 3 has 2 cells but line 1 has 3"},
		"not square":        {texts: []string{"1,2,3\n4,5,6"}, want: "not square: it has 2 measured nodes and 3 experiments"},
		"one node":          {texts: []string{"3"}, want: "1.csv: the data have 1 node"},
		"word":              {texts: []string{",A,B\nA,4,1\nB,two,5"}, want: `line 3, column 2: "two" is not a number`},
		"word in first row": {texts: []string{"4,one\n2,5"}, want: `line 1, column 2: "one" is not a number`},
		"word in corner":    {texts: []string{"four,1,0\n2,5,0\n0,0,1"}, want: `line 1, column 1: "four" is not a number`},
		"NaN":               {texts: []string{"4,1\nNaN,5"}, want: "no replicate has a value for x2 under perturbation of x1"},
		"empty corner":      {texts: []string{",1,3\n2,5,0\n7,0,1"}, want: "x1 under perturbation of x1"},
		"empty cell":        {texts: []string{"4\t\t1\n2\t5\t1\n1\t1\t3"}, want: "x1 under perturbation of x2"},
		"overflow":          {texts: []string{"4,1e999\n2,5"}, want: "not a finite number"},
		"doubtful comma":    {texts: []string{"4\t1,250\n2\t5"}, want: "--decimal"},
		"mixed marks":       {texts: []string{"4,5;1\n2.5;5"}, want: "line 2, column 1: \"2.5\" has a point"},
		"old workbook":      {texts: []string{"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1\x00\x00>"}, want: ".xls"},
		"long, either way":  {texts: []string{"u,v,value\nA,A,4\nA,B,2\nB,A,1\nB,B,5"}, want: "--column"},
		"stray quote":       {texts: []string{"4,1\n\"2,5"}, want: "line 2"},
		"workbook":          {texts: []string{"PK\x03\x04"}, want: "archive is damaged"},
		"repeated node":     {texts: []string{"A,4,1\nA,2,5"}, want: `two nodes are called "A"`},
		"terminal escape":   {texts: []string{"A\x1b[2J,4,1\nB,2,5"}, want: "printable"},
		"half named": {texts: []string{",siB,other\nA,4,1\nB,2,5"},
			want: `no measured node is named in "other", and no condition names A`},
		"other nodes":  {texts: []string{"A,4,1\nB,2,5", "A,4,1\nC,2,5"}, want: "2.csv: it measures A and C"},
		"other order":  {texts: []string{"A,4,1\nB,2,5", "B,4,1\nA,2,5"}, want: "another order"},
		"one control":  {texts: []string{levels, ",A,B\nA,4,1\nB,2,5"}, want: "2.csv: only one"},
		"two controls": {texts: []string{levels}, options: loading{Control: "1,1"}, want: "keep one"},
		"control misfit": {texts: []string{"A,4,1\nB,2,5"}, options: loading{Control: "A,C\n1,1"},
			want: "control.csv: the control does not fit"},
		"no such control":   {texts: []string{levels}, options: loading{ControlLabel: "rest"}, want: `labelled "rest"`},
		"no such condition": {texts: []string{levels}, options: loading{Perturbs: map[string]string{"A": "A", "b": "B"}}, want: `labelled "b"`},
		"no such node": {texts: []string{levels}, options: loading{Perturbs: map[string]string{"A": "A", "B": "b"}},
			want: `"b", which is not measured`},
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

func TestMissingCellsAreNeverZeros(t *testing.T) {
	for _, spelling := range []string{"", "NA", "NaN", "#N/A", "n.d.", "-"} {
		data := must(loadTexts(loading{}, ",A,A,B,B\nA,4,8,1,1\nB,2,"+spelling+",5,5\n"))
		if got := contents(data); got != "[A B] [[4 1] [2 5]] [[8 1] [4 5]]" || fmt.Sprint(data.Missing) != "[{1 1 0}]" {
			t.Errorf("%q: got %s with %v missing", spelling, got, data.Missing)
		}
		expectText(t, data.Summary(), "B under perturbation of A in replicate 2")
	}
}

func TestUnequalReplicatesGiveTheExactNetwork(t *testing.T) {
	// A → B with weight 0.5, and A perturbed at three doses, one of them upward.
	data := must(loadTexts(loading{}, ",A,A,A,B\nA,-4,-2,6,0\nB,-2,-1,3,5\n"))
	expectText(t, data.Summary(), "A 3 and B 1")
	effects := must(dsfkit.ReconstructWith(t.Context(), data, dsfkit.Options{Method: dsfkit.M2, Rescale: true})).Network.Effects
	if len(effects) != 1 || effects[0].From != "A" || math.Abs(effects[0].Weight-0.5) > 1e-12 {
		t.Error(effects)
	}
}

func TestDoubtsAboutATableAreWarnedOf(t *testing.T) {
	for text, want := range map[string]string{
		",A,B\nA,4,1\nB,2,0.01\n":                         "Perturbing B did not clearly move",
		",A,B,A+B\nA,4,1,5\nB,2,5,7\n":                    "several nodes at once: A+B",
		",wt,A,B,heat\nA,1,4,1,5\nB,1,2,5,7\n":            "name no measured node: heat",
		"A,B,C,D\n0,5,2,7\n9,0,3,4\n6,3,0,7\n9,5,2,0.1\n": "they look like levels",
	} {
		expectText(t, strings.Join(must(loadTexts(loading{}, text)).Warnings, "\n"), want)
	}
}

func TestLabelsMayComeLast(t *testing.T) {
	if got := contents(must(loadTexts(loading{}, "A,B,strain\n1,1,wt\n1,1,wt\n3,2,siA\n1,5,siB\n"))); got != "[A B] [[2 0] [1 4]]" {
		t.Error(got)
	}
}

func TestAMisspeltReadoutIsWarnedOf(t *testing.T) {
	data := must(loadTexts(loading{}, "perturbed,measured,value\nA,A,4\nA,B,1\nB,A,0\nB,B,5\nA,a,4.1\nA,B,1.1\nB,A,0.1\nB,B,5.1\n"))
	expectText(t, strings.Join(data.Warnings, ""), `"a" was left out, and is much like the node "A"`)
}
