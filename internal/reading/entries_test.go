package reading

import (
	"fmt"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/dsfkit/dsf/internal/support/list"
)

// stated reads v.csv, with s.csv and t.csv as its sample sheet and targets if they are there.
// It lists each context's perturbations, samples and account.
func stated(options Options, values, samples, targets string) (string, error) {
	options.FS = fstest.MapFS{"v.csv": {Data: []byte(values)}, "s.csv": {Data: []byte(samples)}, "t.csv": {Data: []byte(targets)}}
	if samples != "" {
		options.Samples = "s.csv"
	}
	if targets != "" {
		options.Targets = "t.csv"
	}
	all, err := New(options).Experiments([]string{"v.csv"})
	if err != nil {
		return "", err
	}
	var lines []string
	for _, e := range all {
		lines = append(lines, fmt.Sprint(e.Samples[0].Context, e.NodeNames(), e.Perturbations))
		for _, s := range e.Samples {
			lines = append(lines, fmt.Sprint(s.Doses, " control ", s.Control, " ", s.Values))
		}
		lines = append(append(lines, e.Notes...), list.Map(e.Warnings, func(w string) string { return "Warning: " + w })...)
	}
	return strings.Join(lines, "\n"), nil
}

func expectStated(t *testing.T, options Options, values, samples, targets string, parts ...string) {
	t.Helper()
	got, err := stated(options, values, samples, targets)
	if err != nil {
		t.Fatal(err)
	}
	for _, part := range parts {
		if !strings.Contains(got, part) {
			t.Errorf("%q is missing from:\n%s", part, got)
		}
	}
}

const (
	threeValues  = "node,a,b,c\nA,1,2,3\nB,4,5,6\n"
	threeSamples = "sample,perturbation,dose\na,control,\nb,siA,1\nc,siA + drug,0.5+2e+1\n"
)

func TestASheetFindsItsSamplesInAnyLayout(t *testing.T) {
	const want = "[A B] [{siA [{0 push}]} {drug []}]\n[] control 1 [1 4]\n[{0 1}] control 1 [2 5]\n[{0 0.5} {1 20}] control 1 [3 6]\n"
	for _, values := range []string{
		threeValues,
		"sample,A,B\nc,3,6\na,1,4\nb,2,5\n",
		"operator,id,A,B\nme,a,1,4\nme,b,2,5\nyou,c,3,6\n",
		"well,gene,value\na,A,1\na,B,4\nb,A,2\nb,B,5\nc,A,3\nc,B,6\n",
	} {
		expectStated(t, Options{}, values, threeSamples, "", want)
	}
	numbered := strings.NewReplacer("\na,", "\n1,", "\nb,", "\n2,", "\nc,", "\n3,").Replace(threeSamples)
	for _, values := range []string{"A,B\n1,4\n2,5\n3,6\n", "sample,A,B\n2,2,5\n1,1,4\n3,3,6\n", "node,1,2,3\nA,1,2,3\nB,4,5,6\n"} {
		expectStated(t, Options{}, values, numbered, "", want)
	}
}

func TestUnlabelledValuesNeedAShapeThatTells(t *testing.T) {
	expectStated(t, Options{}, "1.5,4\n2,5\n3,6\n", "sample,perturbation\n1,x1\n2,x2\n3,x2\n", "", "[x1 x2]", "[1.5 4]")
	_, err := stated(Options{}, "1.5,4\n2,5\n", "sample,perturbation\n1,x1\n2,x2\n", "")
	if err == nil || !strings.Contains(err.Error(), "--rows") {
		t.Error(err)
	}
}

func TestTargetsMayBeSeveralOrUnmeasured(t *testing.T) {
	expectStated(t, Options{}, threeValues, threeSamples, "perturbation,node,action\ndrug,B,Block\ndrug,PI3K,knockout\nsiA,B,\nother,A,push\n",
		"[A B PI3K] [{siA [{1 push}]} {drug [{1 block} {2 knockout}]}]", "[3 6 NaN]", "not measured", "Warning: t.csv: line 5: left out")
}

func TestEachBatchHasItsOwnControl(t *testing.T) {
	expectStated(t, Options{}, "node,a,b,c,d,e,f\nA,1,2,3,4,5,0\nB,6,7,8,9,10,0\n",
		"sample,perturbation,batch,colour\na,,x,red\nb,siA,x,red\nc,,y,red\nd,siB,y,red\ne,siB,z,red\n", "",
		"[{0 1}] control 1 [2 7]", "[{1 1}] control 2 [4 9]", "[{1 1}] control 3 [5 10]\n[] control 3 [1 6]\n[] control 3 [3 8]",
		"Warning: The batches z have no control", "Warning: Samples left out, since s.csv has no line for them: f", "columns left out: colour")
}

func TestDoubtfulNamesGetAWarning(t *testing.T) {
	expectStated(t, Options{}, threeValues+"C,NA,NA,NA\n", "sample,perturbation\na,DMSO\nb,Egf\nc,EGF\n", "perturbation,node\nEgf,x\nEGF,y\n",
		`"DMSO" was taken for a perturbation`, `"Egf" and "EGF"`, "No node in t.csv is measured", "No sample has a value for C", "[A B x y]")
}

func TestContextsAreKeptApart(t *testing.T) {
	const samples = "sample,perturbation,context\na,siA,left\nb,siB,right\nc,siA,right\n"
	expectStated(t, Options{}, threeValues, samples, "", "left[A B] [{siA", "right[A B] [{siB")
	if got, _ := stated(Options{Context: "left"}, threeValues, samples, ""); strings.Contains(got, "right") || got == "" {
		t.Error(got)
	}
}

func TestLabelsCanNameThePerturbations(t *testing.T) {
	expectStated(t, Options{}, "node,DMSO,U0126 rep1,U0126 rep2,U0126+heat\nMEK,1,2,3,4\nERK,5,6,7,8\n", "",
		"perturbation,node,action\nU0126,MEK,block\n", "[MEK ERK] [{U0126 [{0 block}]} {heat []}]", "[{0 1} {1 1}] control 1 [4 8]")
	expectStated(t, Options{Readouts: []string{"D"}}, "node,siA,siB\nA,1,2\nB,3,4\nC,5,6\nD,7,8\n", "", "", "[A B D] [{A", "hidden states: C")
}

func TestADesignOfCombinationsSaysWhichWayRoundOrWarns(t *testing.T) {
	for corner, want := range map[string]string{"sample": "[A B]", "gene": "[u v w]", "": "nothing says which way round"} {
		files := fstest.MapFS{
			"v.csv": {Data: []byte(corner + ",A,B\nu,1.5,2\nv,3,4.5\nw,5.5,6\n")}, "p.csv": {Data: []byte(corner + ",A,B\nu,1,1\nv,1,0\nw,1,2\n")},
		}
		e, err := New(Options{Design: "p.csv", FS: files}).Experiment([]string{"v.csv"})
		if err != nil || !strings.Contains(fmt.Sprint(e.NodeNames(), e.Warnings), want) || corner != "" && e.Warnings != nil {
			t.Errorf("%q: %v, %v", corner, e, err)
		}
	}
}

func TestContradictionsNameTheirLine(t *testing.T) {
	const header, targets = "sample,perturbation,dose,time,context\na,siA,,,\n", "perturbation,node,action\nsiA,A,push\n"
	for _, c := range []struct{ samples, targets, want string }{
		{header + "z,siB", "", `s.csv: line 3: no sample is labelled "z"`},
		{header + "a,siB", "", `s.csv: line 3: the sample "a" is on line 2 too`},
		{header + ",siB", "", "s.csv: line 3: the sample has no name"},
		{header + "b,siB,10 nM", "", `s.csv: line 3: the dose "10 nM"`},
		{header + "b,siA+siB,1+2+3", "", "s.csv: line 3: there are 3 doses for 2"},
		{header + "b,siA,0.5", "", "s.csv: line 2: the dose of siA is missing"},
		{header + `b,siB,"1,000"`, "", "s.csv: line 3: the dose \"1,000\" may have"},
		{header + "b,siA+siA", "", "s.csv: line 3: the perturbation"},
		{header + "b,siA+", "", "s.csv: line 3: the perturbation"},
		{header + "b,siB,,soon", "", `s.csv: line 3: the time "soon"`},
		{header + "b,siB,,,HT29", "", "s.csv: line 2: this sample has no context"},
		{header + "b,siB,1,2,3,4", "", "s.csv: line 3 has 6 cells"},
		{"name,treatment\na,siA\n", "", "a header must have sample and perturbation"},
		{"sample,perturbation\na,control\n", "", "s.csv: line 2: this sample is a control"},
		{header, targets + "siA,B,poke", `t.csv: line 3: the action is "poke"`},
		{header, targets + "siA,A,block", "t.csv: line 3: it disagrees with line 2"},
		{header, targets + "siA,b,push", `t.csv: line 3: the node "b" is not measured, but "B" is`},
		{header + "b,drug", targets + "durg,B,block", `t.csv: line 3: no sample has the perturbation "durg"`},
		{header + "b,drug,-1", targets + "drug,B,block", "s.csv: line 3: drug has a negative dose"},
	} {
		if _, err := stated(Options{}, threeValues, c.samples, c.targets); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v; want %s", err, c.want)
		}
	}
}
