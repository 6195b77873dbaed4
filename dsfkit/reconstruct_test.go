package dsfkit_test

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/dsfkit/dsf/datasets"
	"github.com/dsfkit/dsf/dsfkit"
	"github.com/dsfkit/dsf/internal/engines/simulate"
)

var allMethods = []dsfkit.Method{dsfkit.Auto, dsfkit.M0, dsfkit.M1, dsfkit.M2}

// chain is G(0) of x1 → x2 ⊣ x3.
var chain = [][]float64{{1, 0, 0}, {0.5, 1, 0}, {-0.4, -0.8, 1}}

func noisy(g [][]float64, deviation float64, replicates int) [][][]float64 {
	return simulate.Estimates(rand.New(rand.NewPCG(5, 5)), g, deviation, replicates)
}

func reconstruct(t *testing.T, options dsfkit.Options, replicates ...[][]float64) *dsfkit.Result {
	t.Helper()
	return must(dsfkit.ReconstructWith(t.Context(), must(dsfkit.NewData(nil, replicates...)), options))
}

func signedLinks(fit *dsfkit.Result) string {
	var links []string
	for _, link := range fit.Links {
		if link.Selected {
			links = append(links, fmt.Sprintf("%s>%s %+.1f", link.From, link.To, link.Weight))
		}
	}
	slices.Sort(links)
	return strings.Join(links, ", ")
}

const chainLinks = "x1>x2 +0.5, x2>x3 -0.8"

// expectWarning takes "" to mean no warning.
func expectWarning(t *testing.T, fit *dsfkit.Result, part string) {
	t.Helper()
	if !strings.Contains(strings.Join(fit.Warnings, "\n"), part) || part == "" && fit.Warnings != nil {
		t.Errorf("want a warning with %q; got %q", part, fit.Warnings)
	}
}

func TestNoiseFreeData(t *testing.T) {
	for _, method := range allMethods {
		fit := reconstruct(t, dsfkit.Options{Method: method}, chain)
		if signedLinks(fit) != chainLinks || fit.Network.Delta != 0 {
			t.Errorf("%s: %s", method, fit)
		}
		expectWarning(t, fit, "")
		expectText(t, reconstruct(t, dsfkit.Options{Method: method}, chain, chain).String(), "The replicates agree", "free of noise")
	}
	if got := signedLinks(reconstruct(t, dsfkit.Options{}, [][]float64{{1, -0.6}, {0.5, 1}})); got != "x1>x2 +0.5, x2>x1 -0.6" {
		t.Errorf("a full network: %s", got)
	}
}

func TestOneReplicate(t *testing.T) {
	g := noisy(chain, 0.005, 1)
	paper, auto := reconstruct(t, dsfkit.Options{Method: dsfkit.M2}, g...), reconstruct(t, dsfkit.Options{}, g...)
	if len(paper.Network.Effects) != 6 || paper.Confidence != 1 || signedLinks(auto) != chainLinks {
		t.Errorf("%s\n%s", paper, auto)
	}
	expectWarning(t, paper, "confidence means nothing")
	expectText(t, auto.Summary(), "With one replicate")
}

func TestNoTrueLinks(t *testing.T) {
	g := noisy([][]float64{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}, 0.03, 3)
	paper := reconstruct(t, dsfkit.Options{Method: dsfkit.M2}, g...)
	if got := signedLinks(reconstruct(t, dsfkit.Options{}, g...)); got != "" || signedLinks(paper) == "" {
		t.Errorf("the default found %q and M2 %q", got, signedLinks(paper))
	}
	expectWarning(t, paper, "may all be false")
}

func TestReplicatesOfUnequalStrength(t *testing.T) {
	for _, factor := range []float64{-1.3, 3, 1.2} {
		g := noisy(chain, 0.005, 2)
		for i := range g[1] {
			g[1][i][1] *= factor
		}
		paper := reconstruct(t, dsfkit.Options{Method: dsfkit.M2}, g...)
		expectWarning(t, paper, "perturb x2 with unequal strength")
		if paper.Data.Rescaled {
			t.Error("M2 rescaled unasked")
		}
		for _, options := range []dsfkit.Options{{}, {Method: dsfkit.M2, Rescale: true}} {
			if fit := reconstruct(t, options, g...); signedLinks(fit) != chainLinks || fit.Network.Delta > 0.03 || fit.Warnings != nil {
				t.Errorf("factor %g: %s", factor, fit)
			}
		}
	}
}

func TestEqualReplicatesAreSeldomCalledUnequal(t *testing.T) {
	rng, called := rand.New(rand.NewPCG(6, 6)), 0
	for range 300 {
		g, _ := simulate.Network(rng, 3+rng.IntN(5), 0.3)
		if warnings := reconstruct(t, dsfkit.Options{Method: dsfkit.M2},
			simulate.Estimates(rng, g, 0.03, 3)...).Warnings; strings.Contains(strings.Join(warnings, ""), "unequal strength") {
			called++
		}
	}
	if called > 3 {
		t.Errorf("%d of 300 were called unequal", called)
	}
}

func TestDoubtfulDataAreWarnedAbout(t *testing.T) {
	for want, replicates := range map[string][][][]float64{
		"The responses of x3 are about 1e+03 times those of x1": {{{1, 0, 0}, {0.5, 2, 0}, {-400, -800, 1000}}},
		"perturbing x2 and x3 cannot be told apart":             {{{1, 0.3, 0.3}, {0.5, 1, 1}, {0.1, 1, 1.001}}},
		"x2 did not clearly move that node itself":              {{{1, 1}, {0.2, 0}}, {{1, 0.1}, {0.2, 1}}},
		"replicates disagree strongly":                          noisy(chain, 0.3, 3),
	} {
		expectWarning(t, reconstruct(t, dsfkit.Options{Method: dsfkit.M2}, replicates...), want)
	}
	expectWarning(t, reconstruct(t, dsfkit.Options{}, noisy(chain, 0.02, 3)...), "")
}

func TestUnusableDataNameTheNodes(t *testing.T) {
	for want, text := range map[string]string{
		"singular, so no network follows from them: perturbing B changed nothing": "A,1,0,2\nB,3,0,1\nC,1,0,7",
		"C does not respond":               "A,1,5,2\nB,3,1,1\nC,0,0,0",
		"readouts of A and C":              "A,1,5,2\nB,3,1,1\nC,2,10,4",
		"perturbing A and B cannot":        "A,1,2,2\nB,3,6,1\nC,2,4,9",
		"perturbing A shows no direct eff": "A,0,1\nB,1,0",
	} {
		_, err := dsfkit.Reconstruct(must(loadTexts(loading{}, text)))
		expectError(t, err, "1.csv: ", want)
	}
}

func TestBadArgumentsAreErrors(t *testing.T) {
	_, err := dsfkit.Reconstruct(nil)
	expectError(t, err, "empty")
	_, err = dsfkit.NewData(nil, [][]float64{{1, 0}, {1}})
	expectError(t, err, "row 2 has 1 value")
	_, err = dsfkit.NewData(nil, [][]float64{{1, math.NaN()}, {0, 1}})
	expectError(t, err, "response of x1 to perturbing x2 is NaN")
	_, err = dsfkit.NewFrequencyData(nil, []float64{2, 1}, [][][][]complex128{{{{1, 0}, {0, 1}}}, {{{1, 0}, {0, 1}}}})
	expectError(t, err, "must rise")

	data, link := must(dsfkit.NewData(nil, chain)), dsfkit.Link{From: "x1", To: "x2"}
	_, err = dsfkit.Fit(data, dsfkit.Link{From: "x1", To: "X2"})
	expectError(t, err, `"X2"`, "x1, x2 and x3")
	_, err = dsfkit.Fit(data, link, link)
	expectError(t, err, "twice")
	_, err = must(dsfkit.Reconstruct(data)).At(7)
	expectError(t, err, "0 to 6")
	for _, options := range []dsfkit.Options{
		{Method: "m3"}, {Rule: "best"}, {Method: dsfkit.M0, Rule: dsfkit.Curvature}, {Threads: -1},
		{Rule: dsfkit.AIC}, {Method: dsfkit.M2, Rule: dsfkit.Probability}, {Noise: "loud"}, {Method: dsfkit.M2, Linear: true},
		{Require: []dsfkit.Link{link}, Forbid: []dsfkit.Link{link}},
	} {
		if _, err := dsfkit.ReconstructWith(t.Context(), data, options); !errors.Is(err, dsfkit.ErrOption) {
			t.Errorf("%+v: got %v", options, err)
		}
	}
}

func TestExhaustiveMethodsRefuseLargeNetworks(t *testing.T) {
	g, _ := simulate.Network(rand.New(rand.NewPCG(1, 1)), 65, 0.03)
	data := must(dsfkit.NewData(nil, g))
	_, err := dsfkit.ReconstructWith(t.Context(), data, dsfkit.Options{Method: dsfkit.M1})
	expectError(t, err, "at most 64 nodes", "--method m2")
	_, err = dsfkit.AllStructures(data)
	expectError(t, err, "at most 4 nodes")
}

func TestPriorsHoldInEveryMethod(t *testing.T) {
	for _, method := range allMethods {
		fit := reconstruct(t, dsfkit.Options{
			Method: method, Require: []dsfkit.Link{{From: "x3", To: "x1"}}, Forbid: []dsfkit.Link{{From: "x1", To: "x2"}, {From: "x1", To: "x2"}},
		}, noisy(chain, 0.01, 3)...)
		first, last := fit.Links[0], fit.Links[len(fit.Links)-1]
		if len(fit.Links) != 6 || fit.MinLinks != 1 || len(fit.Delta) != 5 ||
			first.From != "x3" || !first.Selected || !first.Required || first.Score != 1 ||
			last.To != "x2" || last.Selected || !last.Forbidden || last.Score != 0 {
			t.Errorf("%s: %+v", method, fit.Links)
		}
	}
}

// zeroGain is x1 → x2 with Q = s/(s+1)², which steady state cannot show, and P = 1/(s+1).
func zeroGain(omega []float64) *dsfkit.Data {
	var responses [][][][]complex128
	for _, w := range omega {
		s := complex(0, w)
		p := 1 / (s + 1)
		responses = append(responses, [][][]complex128{{{p, 0}, {s * p * p * p, p}}})
	}
	return must(dsfkit.NewFrequencyData(nil, omega, responses))
}

func TestFrequencyDataGiveQAndP(t *testing.T) {
	omega := []float64{0, 1, 3}
	fit := must(dsfkit.Reconstruct(zeroGain(omega)))
	if len(fit.Network.Effects) != 1 || fit.Network.Effects[0].From != "x1" ||
		fmt.Sprintf("%.4f", fit.Data.Weights) != "[0.1592 0.4775 0.3183]" {
		t.Fatal(fit, fit.Data.Weights)
	}
	for f, w := range omega {
		s := complex(0, w)
		if cmplx.Abs(fit.Network.Effects[0].Q[f]-s/(s+1)/(s+1))+cmplx.Abs(fit.Network.P[1][f]-1/(s+1)) > 1e-14 {
			t.Errorf("at ω = %g: %s", w, fit.Network)
		}
	}
}

// withDetours returns a result of M1 whose structures are not nested.
func withDetours(t *testing.T) *dsfkit.Result {
	t.Helper()
	for seed := range uint64(100) {
		rng := rand.New(rand.NewPCG(seed, 0))
		g, _ := simulate.Network(rng, 4, 0.6)
		if fit := reconstruct(t, dsfkit.Options{Method: dsfkit.M1}, simulate.Estimates(rng, g, 0.2, 2)...); fit.Detours != nil {
			return fit
		}
	}
	t.Fatal("no detour found")
	return nil
}

func TestEveryStepAgreesWithAtAndFit(t *testing.T) {
	fit := withDetours(t)
	before, steps := must(json.Marshal(fit)), fit.Steps()
	for n, step := range steps {
		at, direct := must(fit.At(n)), must(dsfkit.Fit(fit.Data, step.Structure...))
		direct.Warnings = fit.Warnings // which only a search can give
		if !reflect.DeepEqual(at.Network, direct) || math.Abs(direct.Delta-step.Delta) > 1e-12 || at.Confidence != step.D2 ||
			at.DeltaTable().Marked[0] != n {
			t.Errorf("%d links: %s\n%s", n, at, direct)
		}
		if n+1 < len(steps) {
			want := slices.DeleteFunc(slices.Clone(steps[n+1].Structure), func(link dsfkit.Link) bool {
				return slices.Contains(step.Structure, link)
			})
			if !slices.Equal(step.Removed, want) {
				t.Errorf("%d links: removed %v, want %v", n, step.Removed, want)
			}
		}
	}
	if !bytes.Equal(before, must(json.Marshal(fit))) {
		t.Error("At changed the result that it came from")
	}
	if others := fit.RunnersUp(2); len(others) != 2 || others[0].Support > fit.Confidence || others[1].Support > others[0].Support ||
		others[0].Selected {
		t.Errorf("runners-up: %+v", others)
	}
}

func TestResultsSurviveJSONAndGob(t *testing.T) {
	for _, fit := range []*dsfkit.Result{
		must(dsfkit.Reconstruct(must(datasets.Ring().Load()))),
		must(must(dsfkit.Reconstruct(zeroGain([]float64{0, 1, 3}))).At(0)),
		withDetours(t),
	} {
		expectSurvives(t, fit)
	}
	expectError(t, json.Unmarshal([]byte(`{"format": 2}`), new(dsfkit.Result)), "format 2")
	expectError(t, json.Unmarshal([]byte(`{"format": 1, "delta": [1]}`), new(dsfkit.Result)), "do not fit")
}

func TestLongPathsShowTheRowsRoundTheSelection(t *testing.T) {
	g, _ := simulate.Network(rand.New(rand.NewPCG(2, 2)), 20, 0.1)
	fit := reconstruct(t, dsfkit.Options{}, noisy(g, 0.005, 3)...)
	table := fit.DeltaTable()
	if len(table.Rows) != 31 || table.Rows[table.Marked[0]][0] != fmt.Sprint(len(fit.Network.Effects)) ||
		!strings.Contains(table.Note, "31 of 381") {
		t.Error(table)
	}
}
