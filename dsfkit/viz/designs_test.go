package viz

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/dsfkit/dsf/dsfkit"
)

// oddDesign has few samples, gaps, any mix of actions, and values of any size that follow no network.
func oddDesign(rng *rand.Rand) fstest.MapFS {
	nodes, perturbations, size := 2+rng.IntN(9), 1+rng.IntN(4), []float64{1, 1, 1e-9, 1e9}[rng.IntN(4)]
	values, samples, targets := "sample", "sample,perturbation,dose,batch\n", "perturbation,node,action\np0,,\n"
	for i := range nodes {
		values += fmt.Sprint(",n", i)
	}
	for e := range 1 + rng.IntN(12) {
		values += fmt.Sprint("\ns", e)
		for range nodes {
			values += []string{",NA", ",0", fmt.Sprint(",", size*rng.NormFloat64())}[min(rng.IntN(10), 2)]
		}
		names := []string{"control"}
		for _, k := range rng.Perm(perturbations)[:rng.IntN(perturbations+1)] {
			names = append(names, fmt.Sprint("p", k))
		}
		samples += fmt.Sprintf("s%d,%s,%d,b%d\n", e, strings.Join(names, "+"), 1+rng.IntN(2), rng.IntN(2))
	}
	if rng.IntN(2) == 0 {
		targets = strings.Replace(targets, "p0,,", "p0,n0,push", 1)
	}
	for k := 1; k < perturbations; k++ {
		for _, node := range rng.Perm(nodes + 1)[:1+rng.IntN(2)] {
			targets += fmt.Sprintf("p%d,n%d,%s\n", k, node, []string{"push", "push", "knockout", "block"}[rng.IntN(4)])
		}
	}
	return fstest.MapFS{"v.csv": {Data: []byte(values)}, "s.csv": {Data: []byte(samples)}, "t.csv": {Data: []byte(targets)}}
}

func TestAnyDesignGivesAResultThatCanBeSavedShownAndUsed(t *testing.T) {
	const designs = 140
	fitted := 0
	for seed := range uint64(designs) {
		files := oddDesign(rand.New(rand.NewPCG(seed, 0)))
		data, err := dsfkit.LoadWith(dsfkit.LoadOptions{Samples: "s.csv", Targets: "t.csv", FS: files}, "v.csv")
		if err != nil {
			continue
		}
		_, _ = dsfkit.ReconstructWith(t.Context(), data, dsfkit.Options{Method: dsfkit.M2}) // which may refuse, but not panic
		fit, err := dsfkit.ReconstructWith(t.Context(), data, dsfkit.Options{Sweeps: 4})
		if err != nil {
			t.Errorf("seed %d: %v", seed, err)
			continue
		}
		var again dsfkit.Result
		stored, err := json.Marshal(fit)
		if err != nil || json.Unmarshal(stored, &again) != nil {
			t.Fatalf("seed %d: the result is not saved whole: %v", seed, err)
		}
		prediction, err := again.Predict(data.Design.Conditions[0].Doses)
		if err != nil || strings.Contains(fmt.Sprint(fit, prediction), "NaN") {
			t.Errorf("seed %d: %v\n%s", seed, err, fit)
		}
		if fitted++; fitted%8 == 0 {
			scores, _ := dsfkit.CrossValidate(t.Context(), data, dsfkit.Options{Sweeps: 4})
			if _, err := json.Marshal(scores); err != nil {
				t.Errorf("seed %d: %v", seed, err)
			}
			if _, err := (&page{whole: true}).render([]any{fit, scores}); err != nil {
				t.Errorf("seed %d: %v", seed, err)
			}
		}
	}
	if fitted < designs/4 {
		t.Errorf("only %d designs were accepted", fitted)
	}
}
