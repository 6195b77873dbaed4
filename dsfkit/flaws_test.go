package dsfkit_test

import (
	"encoding/json"
	"reflect"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/dsfkit/dsf/dsfkit"
	"github.com/dsfkit/dsf/internal/dev/flaws"
)

func TestEachFlawIsNamedAndNotTakenForLinks(t *testing.T) {
	phrases := map[string]string{
		"uneven": "noisier than the rest", "outliers": "Set aside as bad", "loading": "unequal loading", "batch": "as batches are",
		"technical": "replicates share an error", "programme": "1 common factor", "overshoot": "overstates its activity",
		"reagents": "off-target effect",
	}
	for _, flaw := range flaws.All {
		if flaw.Name == "together" {
			continue // one data set says too little of it; the accuracy command pools several
		}
		t.Run(flaw.Name, func(t *testing.T) {
			t.Parallel()
			data, truth := flaws.Simulate(flaw.Name, true, 100)
			fit := must(dsfkit.ReconstructWith(t.Context(), data, dsfkit.Options{Sweeps: 240}))
			if c := must(fit.Compare(truth)); c.Precision < 0.9 || c.Recall < 0.9 {
				t.Error(c)
			}
			expectText(t, fit.Summary(), phrases[flaw.Name])
			for _, phrase := range phrases {
				if flaw.Name == "clean" && strings.Contains(fit.Summary(), phrase) {
					t.Error(fit.Summary())
				}
			}
			unlinked, _ := flaws.Simulate(flaw.Name, false, 100)
			if best := must(dsfkit.ReconstructWith(t.Context(), unlinked, dsfkit.Options{Sweeps: 240})).Links[0]; best.Score >= 0.9 {
				t.Errorf("without links: %+v", best)
			}
		})
	}
}

func TestTheReadingSetAsideIsTheBadOne(t *testing.T) {
	_, data := simulated(6, dsfkit.Noise{Additive: 0.01, Seed: 2})
	data.Responses[0][1].Re[4][2] += 0.5
	fit := must(dsfkit.Reconstruct(data))
	if got := fit.Verdict.Errors.SetAside; !reflect.DeepEqual(got, []dsfkit.Cell{{Replicate: 1, Node: 4, Input: 2}}) {
		t.Error(got)
	}
	expectText(t, fit.Summary(), "1 reading: x5 in replicate 2 of x3")
}

func TestChainsThatDisagreeComeFirstInTheVerdict(t *testing.T) {
	_, data := simulated(8, dsfkit.Noise{Additive: 0.2, Seed: 1})
	fit := must(dsfkit.ReconstructWith(t.Context(), data, dsfkit.Options{Sweeps: 6}))
	if lines := strings.Split(fit.Summary(), "\n"); fit.Verdict.Converged || !strings.HasPrefix(lines[1], "The sampler did not converge") {
		t.Error(fit.Summary())
	}
	expectText(t, string(must(json.Marshal(fit.Verdict))), `"converged":false`, `"sweeps":6`)
	for _, options := range []dsfkit.Options{{Sweeps: -1}, {Sweeps: 10, Method: dsfkit.M2}} {
		expectError(t, errorOf(dsfkit.ReconstructWith(t.Context(), data, options)), "--sweeps")
	}
}

func TestAWeakReplicateStaysAsItWasRead(t *testing.T) {
	_, data := simulated(6, dsfkit.Noise{Additive: 0.005, Seed: 2})
	for _, row := range data.Responses[0][1].Re {
		row[2] *= 0.2
	}
	fit := must(dsfkit.Reconstruct(data))
	strength := fit.Verdict.Errors.Strengths[1][2]
	if !reflect.DeepEqual(fit.Data.Responses, data.Responses) || strength < 0.18 || strength > 0.22 {
		t.Errorf("the strength is %g, and the data are %v", strength, fit.Data)
	}
	next := len(fit.Network.Effects) + 1
	if got, want := must(fit.At(next)).Network.Delta, fit.Delta[next]; got < 0.999*want || got > 1.001*want {
		t.Errorf("δ is %g with one more link, and %g on the path", got, want)
	}
}

func TestABadControlIsNamedAndNotTakenForLinks(t *testing.T) {
	for seed := range uint64(4) {
		system, data := simulated(8, dsfkit.Noise{Additive: 0.01, Seed: seed})
		data.Control = make([]float64, 8)
		clean := must(dsfkit.Reconstruct(data))
		for _, replicate := range data.Responses[0] {
			floats.AddConst(0.4, replicate.Re[4])
		}
		fit := must(dsfkit.Reconstruct(data))
		if clean.Verdict.Errors.BadControls != nil || !reflect.DeepEqual(fit.Verdict.Errors.BadControls, []int{4}) {
			t.Errorf("seed %d: %v", seed, fit.Summary())
		}
		truth := &dsfkit.Known{Links: must(system.Links())}
		before, after := must(clean.Compare(truth)), must(fit.Compare(truth))
		if after.Precision < before.Precision || after.Recall < before.Recall {
			t.Errorf("seed %d: %v", seed, after)
		}
		expectText(t, fit.Summary(), "The control of x5 looks bad")
	}
}
