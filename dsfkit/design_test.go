package dsfkit_test

import (
	"context"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/dsfkit/dsf/datasets"
	"github.com/dsfkit/dsf/dsfkit"
	"github.com/dsfkit/dsf/internal/dev/designs"
	"github.com/dsfkit/dsf/internal/support/list"
)

func linkIn(fit *dsfkit.Result, from, to string) dsfkit.Candidate {
	all := slices.Concat(fit.Links, fit.Targets)
	return all[slices.IndexFunc(all, func(c dsfkit.Candidate) bool { return c.From == from && c.To == to })]
}

// loadStated reads values with a column for each sample, which is labelled by its perturbations.
func loadStated(values, targets string) *dsfkit.Data {
	files := fstest.MapFS{"v.csv": {Data: []byte(values)}, "t.csv": {Data: []byte("perturbation,node,action\n" + targets)}}
	return must(dsfkit.LoadWith(dsfkit.LoadOptions{Targets: "t.csv", Readouts: []string{"all"}, FS: files}, "v.csv"))
}

const pushes = "a,A,push\nb,B,push\nc,C,push\n"

// confounded pushes A and B only together, so that either may act on C.
func confounded() *dsfkit.Data {
	return loadStated("node,a+b,a+b,c,c\nA,1.01,0.99,0.01,-0.01\nB,0.98,1.02,-0.01,0.01\nC,0.71,0.69,1.01,0.99\n", pushes)
}

func TestABlockIsNoPush(t *testing.T) {
	fit := must(dsfkit.Reconstruct(must(datasets.Signalling().Load())))
	// With ERK's share cut to a fifth, EGFR = 2 − 0.5·ERK, MEK = 0.8·EGFR and ERK = 0.9·(0.2·MEK − 0.8).
	egfr := (2 + 0.36) / (1 + 0.072)
	predicted := must(fit.Predict(dsfkit.Doses{"EGF": 1, "MEKi": 1, "AKTi": 1})).Responses
	for i, want := range []float64{egfr, 0.8 * egfr, 0.9 * (0.16*egfr - 0.8)} {
		if math.Abs(predicted[i].Value-want) > 0.12 || predicted[i].High-predicted[i].Low > 0.5 {
			t.Errorf("%s: got %v; want %.3g", fit.Nodes[i], predicted[i], want)
		}
	}
	inputs := list.Map(fit.Network.Inputs, func(e dsfkit.Effect) string { return e.From + "→" + e.To })
	if slices.Sort(inputs); fmt.Sprint(inputs) != "[EGF→EGFR IGF1→AKT]" {
		t.Error(inputs)
	}
	expectSurvives(t, fit)
	again := must(dsfkit.LoadResult(must(fit.Save(filepath.Join(t.TempDir(), "fit.json")))))
	if !slices.Equal(must(again.Predict(dsfkit.Doses{"EGF": 1, "MEKi": 1, "AKTi": 1})).Responses, predicted) || again.Format != 2 {
		t.Error("a saved result predicts otherwise")
	}
	expectText(t, string(must(os.ReadFile(saved(t, fit, ".sif")))), "EGF\tactivates\tEGFR")
	expectText(t, string(must(os.ReadFile(saved(t, fit, ".csv")))), "undecided,input")
	expectError(t, errorOf(fit.Predict(dsfkit.Doses{"MEK": 1})), `no perturbation "MEK"`, "MEKi")
	expectError(t, errorOf(fit.Predict(dsfkit.Doses{"MEKi": -1})), "only a push")
	again.Verdict.Ensemble = json.RawMessage(`[{"from": [99], "to": [0], "weights": [1]}]`)
	expectError(t, errorOf(again.Predict(dsfkit.Doses{"EGF": 1})), "damaged")
}

// The stimulus reaches B and C only through a kinase that nobody measured.
func TestAnUnmeasuredTargetRelays(t *testing.T) {
	fit := must(dsfkit.Reconstruct(loadStated(`node,S,S,Ki,Ki,S+Ki,S+Ki
A,1.01,0.99,0.01,-0.01,1.02,0.98
B,0.81,0.79,-0.41,-0.39,-0.25,-0.23
C,-0.59,-0.61,0.31,0.29,0.19,0.17
`, "Ki,K,block\nS,A,push\n")))
	if fmt.Sprint(fit.Nodes) != "[A B C K]" || linkIn(fit, "A", "K").Score < 0.5 || linkIn(fit, "K", "B").Weight <= 0 ||
		linkIn(fit, "A", "B").Selected {
		t.Error(fit)
	}
}

// Starved cells have no basal activity, so an inhibitor shows only under the stimulus, here in one reading of B.
func TestAnInhibitorTellsOfALinkWithoutBasalActivity(t *testing.T) {
	fit := must(dsfkit.Reconstruct(loadStated(`node,S,T,U,Ai,S+Ai,T+Ai,U+Ai,S+T,S+U,T+U
A,1.01,0.02,-0.01,0.01,0.98,-0.02,0.01,0.99,1.02,0.00
B,0.91,-0.01,0.02,-0.01,0.02,0.01,-0.02,0.89,0.92,0.01
C,0.01,0.99,-0.02,0.02,-0.01,1.02,0.00,1.01,-0.01,0.98
D,-0.02,0.01,1.01,0.00,0.02,-0.01,0.98,0.01,0.99,1.02
`, "Ai,A,block\nT,C,push\nU,D,push\n")))
	if link := linkIn(fit, "A", "B"); !link.Selected || math.Abs(link.Weight-0.9) > 0.1 {
		t.Error(fit)
	}
}

func TestWhatADesignCannotDecideIsNotRuledOut(t *testing.T) {
	fit := must(dsfkit.Reconstruct(must(datasets.Signalling().Load())))
	for _, link := range fit.Links {
		if link.Undecided != (link.From == "RSK" || link.From == "S6") {
			t.Errorf("%+v", link)
		}
	}
	expectText(t, fit.Summary(), "cannot decide 10 links", "Perturbing S6 alone")

	fit = must(dsfkit.ReconstructWith(t.Context(), designs.WithReadouts(4, 5).Data(), dsfkit.Options{Sweeps: 100}))
	if len(fit.Links) != 4*8 || fmt.Sprint(fit.Verdict.UndecidedSources) != "[x5 x6 x7 x8 x9]" || fit.Verdict.NextExperiment < "x5" {
		t.Error(fit.Summary())
	}

	fit = must(dsfkit.Reconstruct(confounded()))
	first, second := linkIn(fit, "A", "C"), linkIn(fit, "B", "C")
	if max(first.Score, second.Score) > 0.9 || !linkIn(fit, "A", "B").Undecided || linkIn(fit, "C", "A").Undecided {
		t.Error(fit)
	}
}

func TestAPriorNetworkTipsTheBalanceAndCanBeContradicted(t *testing.T) {
	data := confounded()
	prior := must(knownFrom("prior.csv", "from,to,weight\nB,hidden,-1\nhidden,C,-1\nC,A,0.5\nA,C,0\n"))
	fit := must(dsfkit.ReconstructWith(t.Context(), data, dsfkit.Options{PriorNetwork: prior}))
	if linkIn(fit, "B", "C").Score < 0.9 || linkIn(fit, "A", "C").Score > 0.2 || fmt.Sprint(fit.Verdict.Contradicted) != "[C → A]" {
		t.Error(fit)
	}
	expectSurvives(t, fit)

	ring := must(datasets.Ring().Load())
	prior = must(knownFrom("prior.csv", "from,to,sign\nx1,x2,-\nx2,x3,+\nx3,x1,0\n"))
	fit = must(dsfkit.ReconstructWith(t.Context(), ring, dsfkit.Options{PriorNetwork: prior}))
	if len(fit.Network.Effects) != 3 || len(fit.Verdict.Contradicted) != 2 ||
		slices.Contains(fit.Verdict.Contradicted, dsfkit.Link{From: "x2", To: "x3"}) {
		t.Error(fit)
	}
	strangers := &dsfkit.Known{Links: []dsfkit.Link{{From: "a", To: "b"}}}
	expectError(t, errorOf(dsfkit.ReconstructWith(t.Context(), ring, dsfkit.Options{PriorNetwork: strangers})), "no path", "x1")
	expectError(t, errorOf(dsfkit.ReconstructWith(t.Context(), ring, dsfkit.Options{PriorNetwork: prior, Method: dsfkit.M2})), "--prior")
}

func TestThePapersMethodsTakeADesignFromWhichGFollows(t *testing.T) {
	// G is [[1, 0, 0], [0.5, 1, 0], [0.2, 0.4, 1]], and D only reads A.
	const values = "node,a+b,b+c,a+c\nA,1,0,1\nB,1.5,1,0.5\nC,0.6,1.4,1.2\nD,2,0,2\n"
	data := loadStated(values, pushes)
	fit := must(dsfkit.ReconstructWith(t.Context(), data, dsfkit.Options{Method: dsfkit.M2}))
	if len(fit.Network.Effects) != 2 || math.Abs(linkIn(fit, "A", "B").Weight-0.5)+math.Abs(linkIn(fit, "B", "C").Weight-0.4) > 1e-9 {
		t.Error(fit)
	}
	expectText(t, fit.String(), "least squares", "hidden states here: D")
	for _, model := range []dsfkit.Model{data, must(dsfkit.Reconstruct(data))} {
		if truth := must(dsfkit.SurveyBounds(model)).Truth; len(truth.Links) != 2 || len(truth.Data.Nodes) != 3 {
			t.Error(truth.Links)
		}
	}
	for why, d := range map[string]*dsfkit.Data{
		"b blocks":           loadStated(values, strings.Replace(pushes, "B,push", "B,block", 1)),
		"b is a knockout":    loadStated(values, strings.Replace(pushes, "B,push", "B,knockout", 1)),
		"not measured":       loadStated(values, strings.Replace(pushes, "B,push", "E,push", 1)),
		"0 stated targets":   loadStated(values, "a,A,push\nb,B,push\nc,,\n"),
		"only 2 of the 3 pe": loadStated(strings.Replace(values, "a+c", "a+b", 1), pushes),
	} {
		expectError(t, errorOf(dsfkit.ReconstructWith(t.Context(), d, dsfkit.Options{Method: dsfkit.M1})), why, "default method")
		fit := must(dsfkit.ReconstructWith(t.Context(), d, dsfkit.Options{Sweeps: 4}))
		expectText(t, fit.DeltaTable().Note, why)
		expectError(t, errorOf(fit.At(len(fit.Network.Effects)+1)), why)
		if fit.Steps() != nil || fit.RunnersUp(1) != nil {
			t.Error("there is a path without G")
		}
	}
}

func TestTheDefaultHasAPathWhereGFollowsForAllNodes(t *testing.T) {
	fit := must(dsfkit.Reconstruct(loadStated("node,a+b,b+c,a+c\nA,1,0.01,1\nB,1.5,1,0.51\nC,0.6,1.4,1.2\n", pushes)))
	if len(fit.Steps()) != 7 || must(fit.At(6)).Network.Delta > 1e-9 {
		t.Error(fit)
	}
}

func TestASheetGivesWhatTheLabelsWould(t *testing.T) {
	recording := must(datasets.ZeroGain().Recording())
	values, samples := map[string][]string{}, "sample,perturbation,time\n"
	var names []string
	for _, trace := range recording.Traces {
		for k, time := range trace.Times {
			name := fmt.Sprint(trace.Perturbed, trace.Replicate, "_", k)
			if values[name] == nil {
				names, samples = append(names, name), samples+fmt.Sprintf("%s,%s,%g\n", name, trace.Perturbed, time)
			}
			values[name] = append(values[name], fmt.Sprint(trace.Levels[k]))
		}
	}
	table := "sample," + strings.Join(recording.Nodes, ",") + "\n"
	for _, name := range names {
		table += name + "," + strings.Join(values[name], ",") + "\n"
	}
	files := fstest.MapFS{"v.csv": {Data: []byte(table)}, "s.csv": {Data: []byte(samples)}}
	got := contents(must(dsfkit.LoadWith(dsfkit.LoadOptions{Samples: "s.csv", FS: files}, "v.csv")))
	if want := contents(must(recording.Responses())); got != want {
		t.Errorf("got %.300s; want %.300s", got, want)
	}
}

func TestCrossValidationTellsANetworkFromNone(t *testing.T) {
	scores := must(dsfkit.CrossValidate(t.Context(), must(datasets.Signalling().Load()), dsfkit.Options{Sweeps: 200}))
	if scores.Network.RMSE > 0.6*scores.Additive.RMSE || scores.Network.Coverage < 0.8 || len(scores.Readings) != 28*6 {
		t.Error(scores)
	}
	expectText(t, scores.Summary(), "earns its keep")
	expectSurvives(t, scores)

	// In the paper's design replicates are held out, and their mean is about as good.
	scores = must(dsfkit.CrossValidate(t.Context(), must(datasets.Ring().Load()), dsfkit.Options{Sweeps: 200}))
	if ratio := scores.Network.RMSE / scores.Additive.RMSE; scores.Folds != 3 || ratio < 0.6 || ratio > 1.2 {
		t.Error(scores)
	}
	single := must(dsfkit.NewData(nil, [][]float64{{1, 0}, {0.5, 1}}))
	expectError(t, errorOf(dsfkit.CrossValidate(t.Context(), single, dsfkit.Options{})), "no sample can be held out")
}

func TestClippedValuesAreNotTakenForNoiseFree(t *testing.T) {
	fit := must(dsfkit.Reconstruct(loadStated("node,u,v,u+i,v+i,i\nA,1,0,1,0,0\nB,1,0,0,0,0\nC,0,1,0,0.999,0\n", "i,A,block\n")))
	if expectWarning(t, fit, "exactly 0"); fit.Verdict.NoiseLevel < 0.02 {
		t.Error(fit)
	}
}

func TestADamagedDesignIsRefused(t *testing.T) {
	for _, damage := range []func(*dsfkit.Design){
		func(d *dsfkit.Design) { d.Conditions = d.Conditions[1:] },
		func(d *dsfkit.Design) { d.Conditions[0].Doses["stranger"] = 1 },
		func(d *dsfkit.Design) { d.Conditions[0].Doses["EGF"] = math.NaN() },
		func(d *dsfkit.Design) { d.Conditions[0].Samples = nil },
		func(d *dsfkit.Design) { d.Perturbations[2].Targets[0].Node = "stranger" },
		func(d *dsfkit.Design) { d.Perturbations[2].Targets[0].Action = "poke" },
		func(d *dsfkit.Design) { d.Perturbations = append(d.Perturbations, dsfkit.Perturbation{Name: "unused"}) },
	} {
		data := must(datasets.Signalling().Load())
		damage(data.Design)
		expectError(t, errorOf(dsfkit.Reconstruct(data)), "signalling.csv")
	}
}

// BenchmarkReadouts reports the time for each readout, which should not grow with their number.
func BenchmarkReadouts(b *testing.B) {
	for _, readouts := range []int{250, 1000, 4000} {
		data := designs.WithReadouts(10, readouts).Data()
		b.Run(fmt.Sprint("readouts=", readouts), func(b *testing.B) {
			for b.Loop() {
				must(dsfkit.ReconstructWith(b.Context(), data, dsfkit.Options{Sweeps: 100}))
			}
			b.ReportMetric(float64(b.Elapsed().Milliseconds())/float64(b.N*readouts), "ms/readout")
		})
	}
}

func ExampleCompareContexts() {
	parental := dsfkit.Must(dsfkit.Reconstruct(dsfkit.Must(datasets.Signalling().Load())))
	resistant := dsfkit.Must(dsfkit.Reconstruct(dsfkit.Must(datasets.Resistant().Load())))
	differences := dsfkit.Must(dsfkit.CompareContexts(parental, resistant)).Differences
	fmt.Println(differences[0].From, differences[0].To, differences[0].Probability > 0.5, differences[1].Probability > 0.5)
	// Output: ERK EGFR true false
}

func ExampleCrossValidate() {
	data := dsfkit.Must(datasets.Signalling().Load())
	scores := dsfkit.Must(dsfkit.CrossValidate(context.Background(), data, dsfkit.Options{Sweeps: 100}))
	fmt.Println(scores.Network.RMSE < scores.Additive.RMSE)
	// Output: true
}

func ExampleLoadContexts() {
	for _, data := range dsfkit.Must(dsfkit.LoadContexts(dsfkit.LoadOptions{}, "../datasets/signalling.csv", "../datasets/resistant.csv")) {
		fmt.Println(data.Design.Context, len(data.Design.Conditions))
	}
	// Output:
	// parental 14
	// resistant 14
}
