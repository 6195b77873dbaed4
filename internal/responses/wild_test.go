package responses

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/dsfkit/dsf/internal/experiment"
)

// cascade has replicates of a control, and then of a push on each of four nodes, each of which passes half on to the next.
func cascade(seed uint64, replicates int) *experiment.Experiment {
	rng, e := rand.New(rand.NewPCG(seed, 1)), experiment.Classic([]string{"A", "B", "C", "D"})
	for j := -1; j < 4; j++ {
		for k := range replicates {
			levels := make([]float64, 4)
			for i := range levels {
				if levels[i] = 20 + 0.01*rng.NormFloat64(); j >= 0 && i >= j {
					levels[i] += math.Pow(0.5, float64(i-j))
				}
			}
			e.Samples = append(e.Samples, sample(j, 1, k, 1, levels...))
		}
	}
	return e
}

func TestWildReadingsAreTakenForMissing(t *testing.T) {
	const control, pushOfB = 0, 2
	for name, c := range map[string]struct {
		replicates, condition, readout int
		value                          float64
	}{
		"a code for a missing value": {3, pushOfB, 0, -999},
		"the last cycle":             {3, pushOfB, 2, 40},
		"one of two":                 {2, pushOfB, 2, 40},
		"a node's own":               {3, pushOfB, 1, 40},
		"a control":                  {3, control, 1, 20.6},
		"one of two controls":        {2, control, 0, 21},
	} {
		for seed := range uint64(20) {
			e := cascade(seed, c.replicates)
			want, _ := From(e, Options{})
			bad := e.Samples[c.condition*c.replicates+1].Values
			bad[c.readout] = c.value
			got, err := From(e, Options{})
			if err != nil || !strings.Contains(strings.Join(got.Warnings, ""), e.Readouts[c.readout]+" in a well") || bad[c.readout] != c.value {
				t.Fatalf("%s, seed %d: %v %v", name, seed, err, got.Warnings)
			}
			isNear := func(a, b float64) bool { return math.Abs(a-b) < 0.04 }
			if !slices.EqualFunc(slices.Concat(got.Mean()...), slices.Concat(want.Mean()...), isNear) {
				t.Errorf("%s, seed %d: the responses are %v", name, seed, got.Mean())
			}
		}
	}
}

func TestStrongReadingsAreNotWild(t *testing.T) {
	scale := func(s experiment.Sample, factor float64) {
		for i, level := range s.Values {
			s.Values[i] = 20 + factor*(level-20)
		}
	}
	for name, change := range map[string]func(samples []experiment.Sample){
		"noise alone":               func([]experiment.Sample) {},
		"a far stronger dose":       func(s []experiment.Sample) { scale(s[3], 30) },
		"doses on a last node":      func(s []experiment.Sample) { s[13].Values[3], s[14].Values[3] = 30, 120 },
		"what the method can weigh": func(s []experiment.Sample) { s[6].Values[0] += 3 },
	} {
		for seed := range uint64(200) {
			e := cascade(seed, 3)
			change(e.Samples)
			if wild, failed := findWild(e, Difference); wild != nil || failed != nil {
				t.Fatalf("%s, seed %d: %v %v", name, seed, wild, failed)
			}
		}
	}
}

func TestOneOfTwoReplicatesMayShowAnEffectOnAQuietNode(t *testing.T) {
	e := cascade(1, 2)
	for _, s := range e.Samples {
		s.Values[0] = 20 + (s.Values[0]-20)/50
	}
	e.Samples[4].Values[0] += 0.8
	if wild, _ := findWild(e, Difference); wild != nil {
		t.Error(wild)
	}
}

func TestAFailedSampleIsLeftOutWhole(t *testing.T) {
	for _, c := range []struct {
		replicates int
		levels     []float64
	}{{3, []float64{40, 40, 40, 40}}, {2, []float64{40, 40, 40, 40}}, {3, []float64{22, 17, 21.5, 18}}} {
		for _, byCondition := range []bool{false, true} {
			e := cascade(1, c.replicates)
			e.ByCondition = byCondition
			e.Samples[2*c.replicates].Values = c.levels
			g, err := From(e, Options{})
			if err != nil || len(g.Missing) != 4 || !strings.Contains(g.Warnings[0], "all of a well") || math.Abs(g.Mean()[2][1]-0.5) > 0.04 {
				t.Errorf("%v: %v %v", c, err, g)
			}
		}
	}
}

func TestTheOnlyControlOfABatchIsOutvotedByThoseOfOthers(t *testing.T) {
	e := cascade(1, 3)
	for k, s := range e.Samples {
		e.Samples[k].Control = 1 + s.Replicate
		floats.AddConst(3*float64(s.Replicate), s.Values)
	}
	e.Samples[1].Values[2] = 40
	g, err := From(e, Options{})
	if err != nil || len(g.Missing) != 4 || math.Abs(g.Mean()[2][1]-0.5) > 0.04 {
		t.Error(err, g)
	}
}
