package dsfkit_test

import (
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/dsfkit/dsf/dsfkit"
	"github.com/dsfkit/dsf/internal/engines/simulate"
)

// weakLink is a chain a → b → c whose second link is much the weaker.
var weakLink = must(dsfkit.NewSystem([]string{"a", "b", "c"}, [][]float64{{-1, 0, 0}, {0.9, -1, 0}, {0, 0.1, -1}}, nil))

func TestSurveyPredictsHowOftenM2HoldsTheTruth(t *testing.T) {
	survey := must(dsfkit.SurveyBoundsWith(t.Context(), weakLink, dsfkit.BoundOptions{Replicates: []int{6, 2}, At: []float64{0.1}}))
	few, many := must(survey.Sample(dsfkit.Greedy, 2)), must(survey.Sample(dsfkit.Greedy, 6))
	if few.Quantiles[2].Deviation.High >= many.Quantiles[2].Deviation.Low {
		t.Errorf("more replicates did not help: %+v, %+v", few.Quantiles[2], many.Quantiles[2])
	}
	if limit := few.Limits[0]; limit.Lost != (dsfkit.Link{From: "b", To: "c"}) || limit.Share.Value < 0.9 {
		t.Errorf("the limit is %+v", limit)
	}
	if chance := few.Chance(few.Quantiles[1].Radius.Value); math.Abs(chance.Value-0.75) > 0.01 || few.Chances[0].Share != few.Chance(0.1) {
		t.Errorf("the chance at the lower quartile is %v", chance)
	}

	const trials = 600
	rng, g, solved := rand.New(rand.NewPCG(9, 9)), must(weakLink.Responses()).Responses[0][0].Re, 0
	for range trials {
		data := must(dsfkit.NewData(weakLink.Nodes, simulate.Estimates(rng, g, few.Quantiles[1].Deviation.Value, 2)...))
		found := must(dsfkit.ReconstructWith(t.Context(), data, dsfkit.Options{Method: dsfkit.M2})).Steps()[2].Structure
		if slices.Contains(found, dsfkit.Link{From: "a", To: "b"}) && slices.Contains(found, dsfkit.Link{From: "b", To: "c"}) {
			solved++
		}
	}
	if share := float64(solved) / trials; math.Abs(share-0.75) > 0.08 {
		t.Errorf("M2 held the truth in %g of fresh experiments at the lower quartile", share)
	}
	expectText(t, survey.String(), "ε = 0.1", "b → c", "seed 0")
	expectError(t, errorOf(survey.Sample(dsfkit.Greedy, 3)), `no "greedy" radii with 3 replicates`)
	expectSurvives(t, survey)
}

func TestSurveyDependsOnTheSeedAlone(t *testing.T) {
	radii := func(model dsfkit.Model, seed uint64, threads int) []float64 {
		return must(dsfkit.SurveyBoundsWith(t.Context(), model,
			dsfkit.BoundOptions{Directions: 12, Seed: seed, Threads: threads})).Samples[0].Radii
	}
	reordered := must(dsfkit.NewSystem([]string{"c", "a", "b"}, [][]float64{{-1, 0, 0.1}, {0, -1, 0}, {0, 0.9, -1}}, nil))
	want := radii(weakLink, 1, 1)
	if !reflect.DeepEqual(radii(weakLink, 1, 4), want) || !reflect.DeepEqual(radii(reordered, 1, 1), want) ||
		reflect.DeepEqual(radii(weakLink, 2, 1), want) {
		t.Error("threads or the order of the nodes matter, or the seed does not")
	}
}

func TestLargeSurveysLeaveOutTheExponentialRadii(t *testing.T) {
	model, _ := randomCase(3, 13, 1)
	survey := must(dsfkit.SurveyBoundsWith(t.Context(), model, dsfkit.BoundOptions{Directions: 2}))
	if expectText(t, survey.Summary(), "The theorem radius is left out", "--only theorem"); len(survey.Samples) != 2 {
		t.Errorf("%d samples", len(survey.Samples))
	}
}

func TestWorstDirectionBeatsEveryCornerAndEveryRandomOne(t *testing.T) {
	for _, c := range []dsfkit.Condition{dsfkit.Theorem, dsfkit.Greedy} {
		options := dsfkit.BoundOptions{Only: []dsfkit.Condition{c}, Replicates: []int{1}}
		worst := must(dsfkit.WorstBoundWith(t.Context(), ringSystem, options))
		found := radiiOf(worst)[c].Value()
		if least := slices.Min(must(dsfkit.SurveyBoundsWith(t.Context(), ringSystem, options)).Samples[0].Radii); found > least ||
			worst.Worst != c {
			t.Errorf("%s: the search found %g, and chance %g", c, found, least)
		}
		for corner := range 1 << 9 {
			signs := [][]float64{nil, nil, nil}
			for k := range 9 {
				signs[k/3] = append(signs[k/3], float64(2*(corner>>k&1)-1))
			}
			below := dsfkit.BoundOptions{Only: options.Only, Max: 0.99 * found, Resolution: 0.5}
			if r := radiiOf(must(dsfkit.NoiseBoundWith(t.Context(), ringSystem, must(dsfkit.NewDirection(signs)),
				below)))[c]; r.Outcome == dsfkit.Found {
				t.Fatalf("%s: the search found %g, and %v fails at %g", c, found, signs, r.Value())
			}
		}
		expectText(t, worst.Summary(), "upper bound on the worst case")
	}
}
