package dsfkit_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/dsfkit/dsf/datasets"
	"github.com/dsfkit/dsf/dsfkit"
	"github.com/dsfkit/dsf/dsfkit/linalg"
)

func simulated(size int, noise dsfkit.Noise) (*dsfkit.System, *dsfkit.Data) {
	system := must(dsfkit.RandomSystem(dsfkit.RandomOptions{Size: size, Seed: noise.Seed}))
	return system, must(dsfkit.Simulate(system, noise))
}

func TestEachNodeHasItsOwnNoise(t *testing.T) {
	system, data := simulated(8, dsfkit.Noise{Additive: 0.01, Seed: 2})
	rng := rand.New(rand.NewPCG(1, 1))
	for _, m := range data.Responses[0] {
		for j := range m.Re {
			m.Re[3][j] += 0.1 * rng.NormFloat64()
			m.Re[5][j] *= 1000 // other units
		}
	}
	fit := must(dsfkit.Reconstruct(data))
	if d := fit.Verdict.Deviations; math.Abs(d[3]-0.1) > 0.04 || d[0] > 0.03 || d[5] < 5 ||
		must(fit.Compare(&dsfkit.Known{Links: must(system.Links())})).Precision < 1 {
		t.Error(d, fit)
	}
}

func TestThreadsAndTheOrderOfNodesChangeNothing(t *testing.T) {
	_, data := simulated(6, dsfkit.Noise{Additive: 0.15, Seed: 3})
	fit := must(dsfkit.Reconstruct(data))
	if !reflect.DeepEqual(fit, must(dsfkit.ReconstructWith(t.Context(), data, dsfkit.Options{Threads: 1}))) {
		t.Error("one thread gives another result")
	}
	var reversed [][][]float64
	for _, m := range data.Responses[0] {
		rows := linalg.Transpose(m.Re)
		slices.Reverse(rows)
		rows = linalg.Transpose(rows)
		slices.Reverse(rows)
		reversed = append(reversed, rows)
	}
	for k, c := range must(dsfkit.Reconstruct(must(dsfkit.NewData(strings.Fields("x6 x5 x4 x3 x2 x1"), reversed...)))).Links {
		if c.FullWeight = fit.Links[k].FullWeight; c != fit.Links[k] {
			t.Errorf("%+v became %+v", fit.Links[k], c)
		}
	}
	if other := must(dsfkit.ReconstructWith(t.Context(), data, dsfkit.Options{Seed: 1})); reflect.DeepEqual(other.Links, fit.Links) {
		t.Error("the seed is not used")
	}
}

func TestCellsThatWereFilledInCountForNothing(t *testing.T) {
	_, data := simulated(4, dsfkit.Noise{Additive: 0.05, Seed: 4})
	data.Missing = []dsfkit.Cell{{Replicate: 2, Node: 1, Input: 3}}
	before := must(dsfkit.Reconstruct(data))
	data.Responses[0][2].Re[1][3] = 7
	if after := must(dsfkit.Reconstruct(data)); !reflect.DeepEqual(before.Verdict, after.Verdict) {
		t.Error(before, after)
	}
}

func TestTheVerdictNamesDoubtAndMisfit(t *testing.T) {
	g := noisy([][]float64{{1, 0, 0}, {0.8, 1, 0}, {0.08, 0.1, 1}}, 0.09, 3)
	fit := reconstruct(t, dsfkit.Options{Noise: dsfkit.FeedbackNoise, Linear: true}, g...)
	if v := fit.Verdict; v.Doubtful == nil || v.Doubtful[0].To != "x3" || v.Repeat == "x3" || v.FeedbackShare != 1 || v.Nonlinearity != 0 {
		t.Errorf("%+v\n%s", v, fit)
	}
	expectText(t, fit.Summary(), "In doubt: ", "most worth repeating", "You said that it is feedback noise", "fits as well as")

	forbidden := dsfkit.Options{Forbid: []dsfkit.Link{{From: "x2", To: "x3"}}, Linear: true}
	expectText(t, reconstruct(t, forbidden, noisy(chain, 0.01, 3)...).Summary(), "fits worse than the replicates agree")
}

// steepLevels is of the chain A → B → C. Each level is a power of the one before it, with noise of 5% of itself.
func steepLevels(transform dsfkit.Transform) *dsfkit.Data {
	rng, text := rand.New(rand.NewPCG(1, 2)), "condition,A,B,C\n"
	for range 3 {
		for k, logs := range [][]float64{{0, 0, 0}, {3, 2.4, -1.9}, {0, 4, -3.2}, {0, 0, 3}} {
			text += []string{"control", "A", "B", "C"}[k]
			for _, x := range logs {
				text += fmt.Sprint(",", math.Exp(x+0.05*rng.NormFloat64()))
			}
			text += "\n"
		}
	}
	return must(loadTexts(dsfkit.LoadOptions{Transform: transform}, text))
}

func TestLevelsOutOfProportionGetAdviceThatWorks(t *testing.T) {
	expectText(t, must(dsfkit.Reconstruct(steepLevels(dsfkit.Difference))).Summary(), "up to 58-fold", "try --transform log")
	expectText(t, must(dsfkit.Reconstruct(steepLevels(dsfkit.Log))).Summary(), "support the network of 2 links", "fits as well")
}

func TestWildlyUnequalExperimentsNeverGiveNaN(t *testing.T) {
	for seed := range uint64(20) {
		_, data := simulated(3, dsfkit.Noise{Additive: 1e-6, Replicates: 2, Seed: seed})
		for _, row := range slices.Concat(data.Responses[0][0].Re, data.Responses[0][1].Re) {
			row[0] *= 1e-7
		}
		fit, err := dsfkit.Reconstruct(data)
		if err != nil {
			expectError(t, err, "--rescale")
			fit = must(dsfkit.ReconstructWith(t.Context(), data, dsfkit.Options{Rescale: true}))
		}
		expectSurvives(t, fit)
	}
}

func TestTheDefaultStopsWhenCancelled(t *testing.T) {
	_, data := simulated(30, dsfkit.Noise{Additive: 0.05})
	ctx, cancel := context.WithCancel(t.Context())
	calls := 0
	_, err := dsfkit.ReconstructWith(ctx, data, dsfkit.Options{Progress: func(int, int) { calls++; cancel() }})
	if !errors.Is(err, context.Canceled) || calls > 2 {
		t.Error(err, calls)
	}
}

func TestPredictionsHoldTheExactSums(t *testing.T) {
	fit := reconstruct(t, dsfkit.Options{}, noisy(chain, 0.02, 3)...)
	prediction := must(fit.Predict(dsfkit.Doses{"x1": 2, "x2": -1}))
	for i, want := range []float64{2, 0, 0} {
		if e, wide := prediction.Responses[i], prediction.Readings[i]; e.Low > want || e.High < want || e.High-e.Low > 0.4 || wide.Low >= e.Low {
			t.Error(prediction)
		}
	}
	expectSurvives(t, prediction)
	expectError(t, errorOf(fit.Predict(dsfkit.Doses{"y": 1})), `"y" is not a node`)
	expectError(t, errorOf(fit.Predict(dsfkit.Doses{"x1": math.NaN()})), "dose of x1")
	expectError(t, errorOf(fit.Predict(nil)), "nothing to predict")
	expectError(t, errorOf(reconstruct(t, dsfkit.Options{Method: dsfkit.M2}, chain).Predict(dsfkit.Doses{"x1": 1})), "only the default")
	expectError(t, errorOf(must(dsfkit.Reconstruct(must(datasets.ZeroGain().Load()))).Predict(dsfkit.Doses{"gene": 1})), "--final-values")
}

func TestComparisonCountsRightWrongAndMissed(t *testing.T) {
	fit := reconstruct(t, dsfkit.Options{}, noisy(chain, 0.01, 3)...)
	second, last := fit.Links[1], fit.Links[5]
	c := must(fit.Compare(&dsfkit.Known{
		Links: []dsfkit.Link{{From: second.From, To: second.To}, {From: last.From, To: last.To}, {From: "x1", To: "other"}},
		Signs: []int{-int(math.Copysign(1, second.Weight)), 0, 0},
	}))
	// The true links are second and sixth: precisions 1/2 and 2/6, and before 3 and 0 of four others.
	if got := fmt.Sprintf("%d %d %d %d %g %g %.4f %g", len(c.Right), len(c.Wrong), len(c.Missed), len(c.WrongSign), c.Precision, c.Recall,
		c.AveragePrecision, c.AUROC); got != "1 1 1 1 0.5 0.5 0.4167 0.375" {
		t.Error(got)
	}
	expectText(t, c.String(), "wrong sign", "links of other were left out")
	expectSurvives(t, c)
	expectError(t, errorOf(fit.Compare(nil)), "empty")
}

func BenchmarkDefault(b *testing.B) {
	for _, size := range []int{10, 100, 300} {
		_, data := simulated(size, dsfkit.Noise{Additive: 0.03})
		b.Run(fmt.Sprint("nodes=", size), func(b *testing.B) {
			for b.Loop() {
				must(dsfkit.Reconstruct(data))
			}
		})
	}
}

func ExampleResult_Predict() {
	fit := dsfkit.Must(dsfkit.Reconstruct(dsfkit.Must(datasets.Cascade().Load())))
	both := dsfkit.Must(fit.Predict(dsfkit.Doses{"RAF": 1, "MEK": 1}))
	fmt.Printf("%s changes by %.2f\n", both.Nodes[3], both.Responses[3].Value)
	// Output: ERK changes by -0.09
}

func ExampleResult_Compare() {
	fit := dsfkit.Must(dsfkit.Reconstruct(dsfkit.Must(datasets.Ring().Load())))
	scores := dsfkit.Must(fit.Compare(dsfkit.Must(datasets.Ring().Truth())))
	fmt.Println(scores.Precision, scores.Recall)
	// Output: 1 1
}
