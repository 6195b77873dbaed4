package dynamics_test

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/dsfkit/dsf/datasets"
	"github.com/dsfkit/dsf/dsfkit"
	"github.com/dsfkit/dsf/internal/dev/records"
	"github.com/dsfkit/dsf/internal/support/list"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func covers(e dsfkit.Estimate, value float64) bool { return e.Low <= value && value <= e.High }

// fitTruth gives the true links, so that only the dynamics are tested, and quickly.
func fitTruth(t *testing.T, system *dsfkit.System, data *dsfkit.Data) *dsfkit.Result {
	links := must(system.Links())
	options := dsfkit.Options{Method: dsfkit.M2, Require: links}
	for _, from := range system.Nodes {
		for _, to := range list.Without(system.Nodes, []string{from}) {
			options.Forbid = append(options.Forbid, list.Without([]dsfkit.Link{{From: from, To: to}}, links)...)
		}
	}
	return must(dsfkit.ReconstructWith(t.Context(), data, options))
}

func transferOf(fit *dsfkit.Result, from, to string) dsfkit.Transfer {
	links := fit.Network.Dynamics.Links
	return links[slices.IndexFunc(links, func(link dsfkit.Transfer) bool { return link.From == from && link.To == to })]
}

func TestStepsGiveTheTrueGainsAndNoneIsLabelledAsAnother(t *testing.T) {
	fit, system := must(dsfkit.Reconstruct(must(datasets.Steps().Load()))), must(datasets.Steps().System())
	times := map[string]float64{"AB": 10, "AC": 20 + 1/0.15, "BD": 10, "CD": 10, "DE": 25, "EA": 15}
	for _, e := range must(system.Network()).Effects {
		link := transferOf(fit, e.From, e.To)
		degree := 1 + list.Count([]string{"AC", "EA"}, func(pair string) bool { return pair == e.From+e.To })
		if !covers(link.Gain, e.Weight) || link.Gain.High-link.Gain.Low > 0.1 || link.RelativeDegree != degree ||
			math.Abs(link.TimeConstant.Value/times[e.From+e.To]-1) > 0.1 {
			t.Errorf("got %v, %v and degree %d for %v", link.Gain, link.TimeConstant, link.RelativeDegree, e)
		}
	}
	for _, text := range []string{fit.String(), fit.Data.String(), must(dsfkit.Fit(fit.Data, must(system.Links())...)).String()} {
		if strings.Contains(text, "ω = 0") {
			t.Error(text)
		}
	}
	if c := fit.Links[0]; c.Gain != transferOf(fit, c.From, c.To).Gain || c.Weight != fit.Network.Effects[0].Weight {
		t.Errorf("%+v", c)
	}
}

func TestTheZeroGainLinkHasItsZero(t *testing.T) {
	system := must(datasets.ZeroGain().System())
	waves := must(dsfkit.Simulate(must(system.FrequencyResponses()), dsfkit.Noise{Feedback: 0.01}))
	for _, data := range []*dsfkit.Data{must(datasets.ZeroGain().Load()), waves} {
		fit := fitTruth(t, system, data)
		link, exact := transferOf(fit, "kinase", "gene"), 1i/(1i+0.5)/(1i+1)
		if !covers(link.Gain, 0) || link.RelativeDegree != 1 || len(link.Denominator) != 3 || cmplx.Abs(link.At(1i)-exact) > 0.03 {
			t.Errorf("%+v", link)
		}
		// The polynomials and the state-space system are made apart.
		for _, e := range must(must(fit.System()).Network(0.7)).Effects {
			if got := transferOf(fit, e.From, e.To).At(0.7i); cmplx.Abs(got-e.Q[0]) > 1e-9 {
				t.Errorf("%v is %v by its polynomials", e, got)
			}
		}
	}
}

func TestEveryKindOfInputGivesGainsWhoseIntervalsCover(t *testing.T) {
	var covered, count, degrees float64
	for seed := range uint64(3 * len(records.All)) {
		system, kind := records.System(3, seed), records.All[int(seed)%len(records.All)].Name
		fit := fitTruth(t, system, must(dsfkit.NewRunData(system.Nodes, records.Simulate(system, kind, 1500, seed)...)))
		for _, e := range must(system.Network()).Effects {
			link := transferOf(fit, e.From, e.To)
			if count++; covers(link.Gain, e.Weight) {
				covered++
			}
			isDirect := system.A[slices.Index(system.Nodes, e.To)][slices.Index(system.Nodes, e.From)] != 0
			if isDirect == (link.RelativeDegree == 1) {
				degrees++
			}
			if math.Abs(link.Gain.Value-e.Weight) > 0.06 {
				t.Errorf("%s, seed %d: got %v for %v", kind, seed, link.Gain, e.Weight)
			}
		}
		if d := fit.Network.Dynamics; kind == "drifting" && d.Drift == 0 || kind == "multisine" && !d.Ramps {
			t.Errorf("%s, seed %d: the drift has degree %d, and ramps is %t", kind, seed, d.Drift, d.Ramps)
		}
	}
	if covered < 0.85*count || degrees < 0.9*count {
		t.Errorf("of %g links, %g are covered and %g have the right degree", count, covered, degrees)
	}
}

func TestOnlyALongRecordRulesALinkOut(t *testing.T) {
	system := must(dsfkit.RandomSystem(dsfkit.RandomOptions{Size: 2, Links: []dsfkit.Link{{From: "x1", To: "x2"}}, Seed: 1}))
	for samples, isShort := range map[int]bool{40: true, 600: false} {
		fit := must(dsfkit.Reconstruct(must(dsfkit.NewRunData(system.Nodes, records.Simulate(system, "switching", samples, 1)...))))
		folder := t.TempDir()
		fit = must(dsfkit.LoadResult(must(fit.Save(filepath.Join(folder, "fit.json")))))
		exported := string(must(os.ReadFile(must(fit.Save(filepath.Join(folder, "links.csv"))))))
		got := []bool{fit.Links[1].Undecided, strings.Contains(fit.Summary(), "too short"), strings.Contains(exported, "undecided")}
		if fit.Links[0].From != "x1" || fit.Links[0].Undecided || slices.Contains(got, !isShort) {
			t.Errorf("%d samples: got %v for\n%v", samples, got, fit)
		}
	}
}

func TestStepsOfUnequalStrengthGiveTheSameGains(t *testing.T) {
	system := must(datasets.Ring().System())
	recording := must(dsfkit.SimulateSteps(system, dsfkit.Span(-1, 6, 36), dsfkit.Noise{Additive: 0.005}))
	for _, trace := range recording.Traces {
		for k := range trace.Levels {
			trace.Levels[k] *= 1 + 0.2*float64(trace.Replicate-1)
		}
	}
	fit := fitTruth(t, system, must(recording.Responses()))
	for _, e := range must(system.Network()).Effects {
		if gain := transferOf(fit, e.From, e.To).Gain; math.Abs(gain.Value-e.Weight) > 0.02 {
			t.Errorf("got %v for %v", gain, e)
		}
	}
}

func TestARecordGivesGTheNetworkAndAForecast(t *testing.T) {
	system, data := must(datasets.Rig().System()), must(datasets.Rig().Load())
	for f, omega := range data.Omega {
		exact, replicates := must(system.Transfer(complex(data.Damping, omega))), data.Responses[f]
		for at := range 9 {
			mean := 0.0
			for _, m := range replicates {
				mean += m.Re[at/3][at%3] / float64(len(replicates))
			}
			if math.Abs(mean-exact.Re[at/3][at%3]) > 0.1+0.04*math.Abs(exact.Re[1][1]) {
				t.Errorf("at ω = %g, entry %d is %g and not %g", omega, at, mean, exact.Re[at/3][at%3])
			}
		}
	}
	first, last, err := data.HoldOut(0.25)
	for _, method := range []dsfkit.Method{dsfkit.Auto, dsfkit.M2} {
		fit := must(dsfkit.ReconstructWith(t.Context(), must(first, err), dsfkit.Options{Method: method}))
		c, forecast := must(fit.Compare(must(datasets.Rig().Truth()))), must(fit.Simulate(last...))
		if len(c.Wrong)+len(c.Missed) > 0 || must(dsfkit.GuaranteedBound(fit)).Radius <= 0 {
			t.Error(fit)
		}
		for k, unlinked := range must(must(fit.At(0)).Simulate(last...)).Scores {
			if rmse := forecast.Scores[k].RMSE; rmse > 0.12 || unlinked.RMSE < 2*rmse {
				t.Errorf("with noise of 0.1, got %+v, and without links %+v", forecast.Scores[k], unlinked)
			}
		}
	}
}

func TestUnitsThreadsAndSavingChangeNothing(t *testing.T) {
	system := records.System(3, 4)
	runs := records.Simulate(system, "pulses", 1800, 1)
	runs[1].Readings["x2"][7] = math.NaN()
	data := must(dsfkit.NewRunData(system.Nodes, runs...))
	fit := must(dsfkit.ReconstructWith(t.Context(), data, dsfkit.Options{Threads: 1}))
	saved := must(dsfkit.LoadResult(must(must(dsfkit.Reconstruct(data)).Save(filepath.Join(t.TempDir(), "fit.json")))))
	if !reflect.DeepEqual(fit.Network, saved.Network) || string(must(json.Marshal(fit))) != string(must(json.Marshal(saved))) {
		t.Error("the results differ")
	}
	for _, run := range runs {
		for k := range run.Times {
			run.Times[k], run.Readings["x1"][k], run.Inputs["x3"][k] = 3600*run.Times[k], 1e4*run.Readings["x1"][k], run.Inputs["x3"][k]/500
		}
	}
	other := must(dsfkit.Reconstruct(must(dsfkit.NewRunData(system.Nodes, runs...))))
	for _, link := range fit.Network.Dynamics.Links {
		got, unit := transferOf(other, link.From, link.To), map[string]float64{link.To: 1e4, link.From: 1e-4}["x1"]
		if unit == 0 {
			unit = 1
		}
		if !covers(link.Gain, got.Gain.Value/unit) || !covers(link.TimeConstant, got.TimeConstant.Value/3600) {
			t.Errorf("%v and %v became %v and %v", link.Gain, link.TimeConstant, got.Gain, got.TimeConstant)
		}
	}
}

func TestSimulationMatchesStepResponsesAndSystemsSurviveSaving(t *testing.T) {
	system, times := must(datasets.Steps().System()), []float64{0, 0.1, 3, 50, 400}
	courses := must(system.Simulate(dsfkit.Run{Times: times, Inputs: map[string]dsfkit.Series{"A": {1, 1, 1, 1, 1}}})).Courses[0]
	for _, trace := range must(system.StepResponses(times)).Traces[:len(system.Nodes)] {
		for k, level := range trace.Levels {
			if got := courses[trace.Measured][k]; math.Abs(got-level) > 1e-6 {
				t.Errorf("%s is %g at time %g, and not %g", trace.Measured, got, times[k], level)
			}
		}
	}
	system.Nodes[0] = "β-catenin 😀"
	for _, name := range []string{"s.json", "s.mat"} {
		read := must(dsfkit.LoadSystem(must(system.Save(filepath.Join(t.TempDir(), name)))))
		if read.File = ""; !reflect.DeepEqual(read, &dsfkit.System{Nodes: system.Nodes, Hidden: system.Hidden, A: system.A, B: system.B}) {
			t.Errorf("%s: %v", name, read)
		}
	}
}

func TestPoorInputsAreNamed(t *testing.T) {
	system := records.System(3, 2)
	for want, spoil := range map[string]func(r *dsfkit.Run){
		"inputs of x1 and x3 are much alike": func(r *dsfkit.Run) {
			r.Inputs["x3"] = slices.Concat(r.Inputs["x1"][:995], r.Inputs["x3"][995:])
			r.Inputs["x3"][500] *= -1
		},
		"input of x2 is too weak":   func(r *dsfkit.Run) { slices.Reverse(r.Inputs["x2"]) },
		"x1 and x2 always move":     func(r *dsfkit.Run) { r.Inputs["x2"] = r.Inputs["x1"] },
		"input of x2 never moves":   func(r *dsfkit.Run) { clear(r.Inputs["x2"]) },
		"readings of x1 never":      func(r *dsfkit.Run) { clear(r.Readings["x1"]) },
		"backwards at sample 8":     func(r *dsfkit.Run) { r.Times[7] = 0 },
		"give a value for each":     func(r *dsfkit.Run) { r.Inputs["x1"] = r.Inputs["x1"][1:] },
		"only a reading may be":     func(r *dsfkit.Run) { r.Inputs["x1"][3] = math.NaN() },
		"names y, which is no node": func(r *dsfkit.Run) { r.Inputs["y"] = r.Times },
		"the record is too short":   func(r *dsfkit.Run) { *r = records.Simulate(system, "switching", 20, 1)[0] },
	} {
		run := records.Simulate(system, "switching", 1000, 1)[0]
		spoil(&run)
		data, err := dsfkit.NewRunData(system.Nodes, run)
		if said := fmt.Sprint(data, err); !strings.Contains(said, want) {
			t.Errorf("%q is missing from %.600s", want, said)
		}
	}
}

func TestAFitStopsWhenAsked(t *testing.T) {
	data := must(datasets.Rig().Load())
	for _, wait := range []time.Duration{1, 5, 20, 60} {
		ctx, cancel := context.WithTimeout(t.Context(), wait*time.Millisecond)
		fit, err := dsfkit.ReconstructWith(ctx, data, dsfkit.Options{Method: dsfkit.M2})
		if cancel(); err == nil && fit.Network.Dynamics == nil || err != nil && !errors.Is(err, context.DeadlineExceeded) {
			t.Error(fit, err)
		}
	}
}
