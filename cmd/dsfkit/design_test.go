package main

import (
	"encoding/json"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/dsfkit/dsf/dsfkit"
)

const signalling, resistant = "../../datasets/signalling.csv", "../../datasets/resistant.csv"

func decodeOutput[T any](t *testing.T, args ...string) (value T) {
	t.Helper()
	status, stdout, stderr := dsfkitSays(t, append(args, "--json")...)
	if err := json.Unmarshal([]byte(stdout), &value); err != nil || status != 0 {
		t.Fatal(status, err, stderr)
	}
	return value
}

func TestPredictReadsASavedResultAndASheet(t *testing.T) {
	fit := filepath.Join(t.TempDir(), "fit.json")
	dsfkitSays(t, "reconstruct", signalling, "-o", fit)
	sheet := writeFile(t, "s.csv", "sample,perturbation,dose\nnone,,\nhalf,IGF1,0.5\nall,IGF1,\n")
	p := decodeOutput[dsfkit.Predictions](t, "predict", fit, sheet)
	if akt := 4; p.Format != 1 || p.Nodes[akt] != "AKT" || p.Samples[0].Responses[akt] != (dsfkit.Estimate{}) ||
		p.Samples[1].Responses[akt].High > 1.2 || p.Samples[2].Responses[akt].Low < 1.7 {
		t.Error(&p)
	}
	_, stdout, _ := dsfkitSays(t, "predict", fit, "../../datasets/signalling_untried.csv")
	expectText(t, stdout, "two drugs. Predicted responses to AKTi × 1 with EGF × 1 with MEKi × 1")
	status, _, stderr := dsfkitSays(t, "predict", fit, writeFile(t, "s.csv", "sample,perturbation\na,EGF\nb,aspirin\n"))
	if expectText(t, stderr, "s.csv: line 3", "aspirin", "MEKi"); status != 1 {
		t.Error(status)
	}

	dsfkitSays(t, "reconstruct", ring, "-o", fit)
	p = decodeOutput[dsfkit.Predictions](t, "predict", fit, writeFile(t, "s.csv", "sample,perturbation\nboth,si_x1+x2\n"))
	direct := decodeOutput[struct{ Prediction dsfkit.Prediction }](t, "reconstruct", ring, "--predict=x1=1", "--predict=x2=1")
	if p.Samples[0].Responses[2] != direct.Prediction.Responses[2] {
		t.Error(&p, &direct.Prediction)
	}
}

func TestSeveralContextsAreFittedAndCompared(t *testing.T) {
	folder := t.TempDir()
	renamed := writeFile(t, "r.csv", strings.Replace(readFile(t, resistant), "TR:resistant", "TR:../<b>", 1))
	got := decodeOutput[struct {
		dsfkit.ContextComparison
		Results []dsfkit.Result
	}](t, "reconstruct", signalling, renamed, "-o", filepath.Join(folder, "links.sif"), "--report", filepath.Join(folder, "r.html"))
	if d := got.Differences[0]; len(got.Results) != 2 || got.Contexts[1] != "../<b>" || d.From != "ERK" || d.To != "EGFR" {
		t.Error(&got.ContextComparison)
	}
	expectText(t, readFile(t, filepath.Join(folder, "links.parental.sif")), "ERK\tinhibits\tEGFR")
	expectText(t, readFile(t, filepath.Join(folder, "links._b_.sif")), "MEK\tactivates\tERK")
	expectText(t, readFile(t, filepath.Join(folder, "r.html")), "../&lt;b&gt;", "Links that differ")
	if one := decodeOutput[dsfkit.Result](t, "reconstruct", signalling, resistant, "--context=resistant"); len(one.Network.Effects) != 7 {
		t.Error(&one)
	}
	_, _, stderr := dsfkitSays(t, "reconstruct", signalling, resistant, "--context=HeLa")
	expectText(t, stderr, "parental and resistant")
}

func TestCrossValidationAndAPriorNetworkAreInTheOutput(t *testing.T) {
	got := decodeOutput[struct {
		Scores  dsfkit.CrossValidation `json:"cross_validation"`
		Verdict dsfkit.Verdict
	}](t, "reconstruct", resistant, "--cross-validate", "--sweeps=100", "--prior-network=../../datasets/signalling_links.csv")
	if got.Scores.Network.RMSE >= got.Scores.Additive.RMSE || len(got.Verdict.Contradicted) != 1 {
		t.Error(&got.Scores, got.Verdict.Contradicted)
	}
}

// Each inhibitor abolishes the response of its target's textbook substrate, but in only one or two readings.
func TestTheLiverDataDoNotRuleOutWhatTheirInhibitorsShow(t *testing.T) {
	fit := decodeOutput[dsfkit.Result](t, "reconstruct", publicData(t, "liver/*.csv")[0])
	for from, to := range map[string]string{"mek12": "erk12", "p38": "hsp27", "ikk": "ikb"} {
		link := fit.Links[slices.IndexFunc(fit.Links, func(c dsfkit.Candidate) bool { return c.From == from && c.To == to })]
		if link.Score <= 0.1 && !link.Undecided {
			t.Errorf("%+v", link)
		}
	}
}

func TestPublicSignallingFilesRunAsTheyAre(t *testing.T) {
	for _, c := range []struct {
		pattern, flag, link string
	}{
		{"colorectal/MD-HT29*.csv", "--seed=0", "TGFb>SMAD2"},
		{"liver/*.csv", "--seed=0", "tnfa>ikb"},
		{"klinger/msb*.tab", "--transform=log", "IGF>IGFR"},
	} {
		first := decodeOutput[dsfkit.Result](t, "reconstruct", publicData(t, c.pattern)[0], c.flag).Network.Inputs
		if !slices.ContainsFunc(first, func(e dsfkit.Effect) bool { return e.From+">"+e.To == c.link && e.Weight > 0 }) {
			t.Errorf("%s: %v", c.pattern, first)
		}
	}
	data := decodeOutput[dsfkit.Data](t, "inspect", publicData(t, "cellbox/expr.csv")[0], "--design", publicData(t, "cellbox/pert.csv")[0],
		"--names", publicData(t, "cellbox/node_Index.csv")[0], "--readouts=all")
	if len(data.Nodes) != 99 || len(data.Design.Perturbations) != 12 || data.Design.Perturbations[0].Name != "aMEK" {
		t.Error(data.Summary())
	}
}
