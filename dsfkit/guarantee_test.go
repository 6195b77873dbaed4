package dsfkit_test

import (
	"context"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"testing"

	"github.com/dsfkit/dsf/datasets"
	"github.com/dsfkit/dsf/dsfkit"
)

func holdsOnPath(t *testing.T, data *dsfkit.Data, truth []dsfkit.Link) bool {
	fit := must(must(dsfkit.ReconstructWith(t.Context(), data, dsfkit.Options{Method: dsfkit.M2})).At(len(truth)))
	return len(must(fit.Compare(&dsfkit.Known{Links: truth})).Missed) == 0
}

func TestGuaranteesSurviveAndFailWhereTheySay(t *testing.T) {
	system := must(datasets.Ring().System())
	fit := must(dsfkit.Reconstruct(must(datasets.Ring().Load())))
	for _, model := range []dsfkit.Model{system, must(system.Responses(0, 1)), fit} {
		g, truth := must(dsfkit.GuaranteedBound(model)), must(system.Links())
		if expectSurvives(t, g); !holdsOnPath(t, must(g.DataAt(g.Radius)), truth) || holdsOnPath(t, must(g.DataAt(g.FailsAt)), truth) {
			t.Error(g)
		}
		expectText(t, g.String(), "x2 → x3 sets that limit", "spectral norm", "dsfkit plan")
	}
	empty := must(dsfkit.GuaranteedBound(must(dsfkit.NewData(nil, [][]float64{{1, 0}, {0, 2}}))))
	expectSurvives(t, empty)
	expectText(t, string(must(json.Marshal(empty))), `"radius":null`, `"fails_at":null`, "no true link")
	expectError(t, errorOf(empty.DataAt(0.1)), "no direction")
	expectError(t, errorOf(dsfkit.GuaranteedBoundWith(t.Context(), system, dsfkit.BoundOptions{Max: 3})), "needs no scan")
	expectError(t, json.Unmarshal([]byte(`{"format": 1, "guaranteed": {"radius": 1}}`), &dsfkit.Guarantee{}), "get it again")
}

func TestHeadroomMeasuresTheNoiseAndCoversTheTrueRadius(t *testing.T) {
	const trials, noise = 40, 0.03
	system := must(datasets.Ring().System())
	radius, survey := must(dsfkit.GuaranteedBound(system)).Radius, must(dsfkit.SurveyBounds(system))
	borne := must(survey.Sample(dsfkit.Greedy, 3)).Quantiles[0].Deviation.Value
	covered, deviation, growth := 0, 0.0, 0.0
	for seed := range uint64(trials) {
		data := must(dsfkit.Simulate(system, dsfkit.Noise{Feedback: noise, Seed: seed}))
		h := must(dsfkit.GuaranteedBound(must(dsfkit.ReconstructWith(t.Context(), data, dsfkit.Options{Method: dsfkit.M2})))).Headroom
		if h.Radius.Low <= radius && radius <= h.Radius.High {
			covered++
		}
		deviation, growth = deviation+h.Deviation/trials, growth+h.Growth.Value/trials
	}
	if covered < 0.85*trials || math.Abs(deviation/noise-1) > 0.1 || math.Abs(growth*noise/borne-1) > 0.25 {
		t.Errorf("%d intervals cover; the noise is put at %g, and may grow %g-fold where %g is borne", covered, deviation, growth, borne)
	}
}

func TestProvedRadiiStopShortOfTheReference(t *testing.T) {
	for _, file := range must(filepath.Glob("testdata/bound_*.json")) {
		var want struct {
			G         [][]float64
			Direction [][][]float64
			Radii     map[string]float64
		}
		var got struct{ Proved map[string]float64 }
		err := json.Unmarshal(must(os.ReadFile(file)), &want)
		bound := must(dsfkit.NoiseBound(must(dsfkit.NewData(nil, want.G)), must(dsfkit.NewDirection(want.Direction...))))
		if err != nil || json.Unmarshal(must(json.Marshal(bound)), &got) != nil || len(got.Proved) != 3 {
			t.Fatal(err, got)
		}
		for name, proved := range got.Proved {
			if proved > want.Radii[name] || proved < 0.99*want.Radii[name] {
				t.Errorf("%s: %s is proved up to %g, and fails at %g", file, name, proved, want.Radii[name])
			}
		}
	}
}

func TestAPlanSurvives(t *testing.T) {
	options := dsfkit.PlanOptions{Reconstruct: dsfkit.Options{Method: dsfkit.M2}}
	expectSurvives(t, must(dsfkit.PlanExperimentWith(t.Context(), must(datasets.Ring().System()), options)))
	expectError(t, json.Unmarshal([]byte(`{"format": 1}`), &dsfkit.Plan{}), "get it again")
}

func ExampleGuaranteedBound() {
	guarantee := dsfkit.Must(dsfkit.GuaranteedBound(dsfkit.Must(datasets.Ring().System())))
	fmt.Printf("safe up to %.2f, because of %s\n", guarantee.Radius, guarantee.Links[0].Link)
	// Output: safe up to 0.22, because of x2 → x3
}

func ExamplePlanExperimentWith() {
	options := dsfkit.PlanOptions{Replicates: 4, Reconstruct: dsfkit.Options{Method: dsfkit.M2}}
	plan := dsfkit.Must(dsfkit.PlanExperimentWith(context.Background(), dsfkit.Must(datasets.Ring().System()), options))
	fmt.Println("keep the noise to", plan.Noise)
	// Output: keep the noise to 0.2
}
