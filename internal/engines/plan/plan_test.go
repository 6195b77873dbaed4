package plan_test

import (
	"context"
	"errors"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/dsfkit/dsf/datasets"
	"github.com/dsfkit/dsf/dsfkit"
	"github.com/dsfkit/dsf/internal/dev/flaws"
	"github.com/dsfkit/dsf/internal/support/list"
)

type options = dsfkit.PlanOptions

// quick selects well and costs next to nothing, so that shares can be measured closely.
var quick = dsfkit.Options{Method: dsfkit.M2, Rule: dsfkit.Evidence}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func planFor(t *testing.T, model dsfkit.Model, o options) *dsfkit.Plan {
	return must(dsfkit.PlanExperimentWith(t.Context(), model, o))
}

func selected(t *testing.T, data *dsfkit.Data, method dsfkit.Options) []dsfkit.Link {
	effects := must(dsfkit.ReconstructWith(t.Context(), data, method)).Network.Effects
	return list.Map(effects, func(e dsfkit.Effect) dsfkit.Link { return dsfkit.Link{From: e.From, To: e.To} })
}

type outcome = func(selected []dsfkit.Link) bool

// happens returns the share of fresh experiments whose selected links pass a test.
func happens(t *testing.T, system *dsfkit.System, noise dsfkit.Noise, method dsfkit.Options, count int, test outcome) float64 {
	return float64(list.Count(list.Range(count), func(k int) bool {
		noise.Seed = uint64(7000 + k)
		return test(selected(t, must(dsfkit.Simulate(system, noise)), method))
	})) / float64(count)
}

func isExactly(truth []dsfkit.Link) func([]dsfkit.Link) bool {
	return func(links []dsfkit.Link) bool { return len(links) == len(truth) && list.Without(links, truth) == nil }
}

func expectShare(t *testing.T, what string, said, happened float64, trials ...int) {
	t.Helper()
	share, variance := (said+happened)/2, 0.0
	for _, count := range trials {
		variance += max(share*(1-share), 0.01) / float64(count)
	}
	if math.Abs(said-happened) > 3*math.Sqrt(variance) {
		t.Errorf("%s: the plan said %.3f, and %.3f happened", what, said, happened)
	}
}

func TestExperimentsOfAPlansSizeSucceedAsOftenAsItSaid(t *testing.T) {
	for seed, o := range []options{
		{Reconstruct: dsfkit.Options{Method: dsfkit.M2}}, {Reconstruct: quick, Chance: 0.7, Replicates: 5},
		{Reconstruct: quick, Chance: 0.6, Noise: 0.1}, {Reconstruct: quick, Chance: 0.6, Additive: true},
	} {
		system := must(dsfkit.RandomSystem(dsfkit.RandomOptions{Size: 4, Seed: uint64(seed)}))
		plan := planFor(t, system, o)
		noise := dsfkit.Noise{Replicates: plan.Replicates, Feedback: plan.Noise}
		if o.Additive {
			noise.Feedback, noise.Additive = 0, plan.Noise
		}
		happened := happens(t, system, noise, o.Reconstruct, 600, isExactly(must(system.Links())))
		expectShare(t, plan.Summary(), plan.Chance.Value, happened, 600, 600)
		if before := plan.Steps[max(len(plan.Steps)-2, 0)]; !plan.Reached || plan.Chance.Value < plan.Aim || before.Selected.Low > plan.Aim {
			t.Errorf("this is not the first size that suffices: %v", plan)
		}
		for _, link := range plan.Links {
			noise.Replicates = link.Replicates
			noise.Feedback, noise.Additive = link.Noise*math.Ceil(noise.Feedback), link.Noise*math.Ceil(noise.Additive)
			found := happens(t, system, noise, o.Reconstruct, 300, func(links []dsfkit.Link) bool { return slices.Contains(links, link.Link) })
			if found < plan.Aim-0.12 {
				t.Errorf("seed %d: %+v is found in only %.2f", seed, link, found)
			}
		}
	}
}

func TestAPlanHoldsForTheWholeDefaultMethod(t *testing.T) {
	system := must(datasets.Ring().System())
	plan := planFor(t, system, options{Replicates: 3, Noise: 0.22, Trials: 40})
	happened := happens(t, system, dsfkit.Noise{Feedback: 0.22}, dsfkit.Options{}, 40, isExactly(must(system.Links())))
	expectShare(t, "the ring", plan.Chance.Value, happened, 40, 40)
	if step := plan.Steps[0]; len(plan.Steps) != 1 || step.OnPath.Value <= step.Selected.Value {
		t.Errorf("being on the path should be easier than being selected: %v", plan)
	}
}

func TestAPilotBringsItsNoiseAndItsMethod(t *testing.T) {
	system := must(datasets.Ring().System())
	for multiple, omega := range map[float64][]float64{11: nil, 20: {0.3, 1}} {
		model, said, method := must(system.Responses(omega...)), 0.0, dsfkit.Options{Method: dsfkit.M2}
		for seed := range uint64(12) {
			data := must(dsfkit.Simulate(model, dsfkit.Noise{Feedback: 0.02, Replicates: 6, Seed: seed}))
			pilot := must(dsfkit.ReconstructWith(t.Context(), data, method))
			said += planFor(t, pilot, options{Replicates: 2, Noise: multiple, Trials: 100}).Chance.Value / 12
		}
		exact := planFor(t, model, options{Replicates: 2, Noise: 0.02 * multiple, Trials: 1200, Reconstruct: method})
		if exact.Chance.Value > 0.9 || math.Abs(said-exact.Chance.Value) > 0.08 {
			t.Errorf("at %v, pilots say %.2f and the system %.2f", omega, said, exact.Chance.Value)
		}
	}
}

func TestReplicatesThatShareAnErrorAreNotPromisedToCureIt(t *testing.T) {
	for flaw, isShared := range map[string]bool{"clean": false, "technical": true} {
		data, _ := flaws.Simulate(flaw, true, 1)
		plan := planFor(t, must(dsfkit.Reconstruct(data)), options{Replicates: 3, Noise: 1, Trials: 10, Reconstruct: quick})
		if plan.SharedNoise > 1 != isShared || strings.Contains(plan.Summary(), "share an error") != isShared {
			t.Errorf("%s: %v", flaw, plan)
		}
	}
}

func TestTheSourceOfTheWeakLinkIsRepeatedFirst(t *testing.T) {
	// Only the link a → b is weak, and c → d is apart from it.
	a := [][]float64{{-1, 0, 0, 0}, {0.1, -1, 0, 0}, {0, 0, -1, 0}, {0, 0, 0.9, -1}}
	system := must(dsfkit.NewSystem([]string{"a", "b", "c", "d"}, a, nil))
	plan := planFor(t, system, options{Reconstruct: quick, Chance: 0.6})
	if plan.Links[0].Link != (dsfkit.Link{From: "a", To: "b"}) || plan.Repeats[0].Experiment != "a" || plan.Repeats[0].Share < 0.9 {
		t.Errorf("%v\n%v", plan, plan.Repeats)
	}
}

func TestADesignIsPlannedInItsOwnConditions(t *testing.T) {
	pilot := must(dsfkit.Reconstruct(must(datasets.Signalling().Load())))
	precise := planFor(t, pilot, options{Replicates: 2, Noise: 1, Trials: 10})
	noisy := planFor(t, pilot, options{Replicates: 2, Noise: 30, Trials: 10})
	if precise.Steps[0].MissedLinks > 1.5 || noisy.Steps[0].MissedLinks < 3 || noisy.Steps[0].OnPath != nil ||
		!slices.Contains(pilot.Data.Columns(), noisy.Repeats[0].Experiment) {
		t.Errorf("%v\n%v", precise, noisy)
	}
}

func TestAnAimOutOfReachIsSaidToBe(t *testing.T) {
	plan := planFor(t, must(datasets.Ring().System()), options{Noise: 1, Reconstruct: dsfkit.Options{Method: dsfkit.M2}})
	if plan.Reached || plan.Chance.High > plan.Aim || !strings.Contains(plan.Summary(), "no number of replicates up to 64") {
		t.Error(plan)
	}
}

func TestThreadsChangeNothingAndProgressOnlyRises(t *testing.T) {
	system, last := must(datasets.Ring().System()), 0.0
	alone := planFor(t, system, options{Reconstruct: quick, Chance: 0.6, Threads: 1, Progress: func(done, total int) {
		if share := float64(done) / float64(total); share >= last {
			last = share
		} else {
			t.Errorf("from %g to %g", last, share)
		}
	}})
	if !reflect.DeepEqual(alone, planFor(t, system, options{Reconstruct: quick, Chance: 0.6, Threads: 3})) || last != 1 {
		t.Errorf("the plans differ, or the progress ended at %g", last)
	}
	ctx, cancel := context.WithCancel(t.Context())
	if _, err := dsfkit.PlanExperimentWith(ctx, system, options{Progress: func(_, _ int) { cancel() }}); !errors.Is(err, context.Canceled) {
		t.Error(err)
	}
}

func TestBadPlansAreRefused(t *testing.T) {
	system, m2 := must(datasets.Ring().System()), dsfkit.Options{Method: dsfkit.M2}
	single := must(dsfkit.ReconstructWith(t.Context(), must(dsfkit.Simulate(system, dsfkit.Noise{Feedback: 0.1, Replicates: 1})), m2))
	for want, c := range map[string]struct {
		model dsfkit.Model
		o     options
	}{
		"the chance is 90":         {system, options{Chance: 90}},
		"the noise is NaN":         {system, options{Noise: math.NaN()}},
		"no link to plan for":      {must(dsfkit.NewSystem([]string{"a", "b"}, [][]float64{{-1, 0}, {0, -1}}, nil)), options{}},
		"say nothing of the noise": {single, options{}},
		"its own links":            {single, options{Additive: true}},
		"reconstruct them first":   {must(datasets.Ring().Load()), options{}},
		"the model is empty":       {nil, options{}},
		"the result is empty":      {(*dsfkit.Result)(nil), options{}},
		"does not join two":        {system, options{Reconstruct: dsfkit.Options{Require: []dsfkit.Link{{From: "x1", To: "y"}}}}},
	} {
		if _, err := dsfkit.PlanExperimentWith(t.Context(), c.model, c.o); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
