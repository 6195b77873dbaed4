package bound

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/dsfkit/dsf/dsfkit/search"
	"github.com/dsfkit/dsf/internal/support/list"
)

var provable = []Condition{Theorem, Separation, Certificate}

func randomRay(t testing.TB, seed uint64, nodes int, omega ...float64) *ray {
	rng := rand.New(rand.NewPCG(seed, 5))
	truth := randomTruth(t, rng, nodes, omega...)
	return must(newModel(truth)).along(randomDirection(rng, len(truth.G.Weights), 1+rng.IntN(3), nodes).scaled(), 1)
}

func scanOf(t testing.TB, r *ray) map[Condition]failure {
	return must(r.failures(t.Context(), append(provable, Greedy), Options{Max: 10}.fineScan(len(r.model.g[0])), func(float64) {}))
}

func TestProofsComeCloseToTheScan(t *testing.T) {
	const systems = 60
	near := 0
	for seed := range uint64(systems) {
		r := randomRay(t, seed, 3+int(seed%4), [][]float64{nil, nil, {0, 1}}[seed%3]...)
		scanned := scanOf(t, r)
		proved := must(r.prove(t.Context(), scanned, func(float64) {}))
		near += 1 - min(list.Count(provable, func(c Condition) bool { return proved[c] < 0.99*scanned[c].Holds }), 1)
	}
	if t.Logf("%d of %d", near, systems); near < 0.9*systems {
		t.Errorf("too few are proved to within 1%%")
	}
}

// The prover is told that the scan saw no failure, as if it had stepped over one.
func TestProofsNeverPassAFailure(t *testing.T) {
	for seed := range uint64(40) {
		r := randomRay(t, seed, 3+int(seed%2), [][]float64{nil, nil, {0, 1}}[seed%3]...)
		scanned, blind := scanOf(t, r), failure{Bracket: Bracket{Holds: 10}}
		proved := must(r.prove(t.Context(), map[Condition]failure{Theorem: blind, Separation: blind, Certificate: blind}, func(float64) {}))
		for c, reached := range proved {
			if reached <= 0 || scanned[c].Fails > 0 && reached >= scanned[c].Fails {
				t.Errorf("seed %d: %s is proved up to %g, and fails at %g", seed, c, reached, scanned[c].Fails)
			}
		}
	}
}

func TestSlackBoundsTheChangeInDelta(t *testing.T) {
	for seed := range uint64(200) {
		rng := rand.New(rand.NewPCG(seed, 6))
		p := &prover{ray: randomRay(t, seed, 3, [][]float64{nil, {0, 1}}[seed%2]...)}
		level, step := 2*rng.Float64(), 0.05*rng.NormFloat64()
		p.slack(level*(1+0.03*rng.NormFloat64()), 0) // which leaves the rates of another level
		slack, bounded := p.slack(level, math.Abs(step))
		deltas := map[string]float64{}
		for _, s := range must(must(p.problem(level)).Enumerate()) {
			deltas[fmt.Sprint(s.Links)] = s.Delta
		}
		moved := list.Filter(must(must(p.problem(level+step)).Enumerate()), func(s search.Structure) bool {
			return math.Abs(s.Delta-deltas[fmt.Sprint(s.Links)]) > math.Sqrt(3)*slack
		})
		if bounded && moved != nil {
			t.Fatalf("seed %d: %v moved further than %g in each column", seed, moved, slack)
		}
	}
}

func BenchmarkProof(b *testing.B) {
	for _, p := range []int{3, 5, 10, 14} {
		for _, proves := range []bool{false, true} {
			b.Run(fmt.Sprintf("nodes=%d/proof=%t", p, proves), func(b *testing.B) {
				for b.Loop() {
					for seed := range uint64(200 / p / p) {
						r := randomRay(b, seed, p)
						if scanned := scanOf(b, r); proves {
							must(r.prove(b.Context(), scanned, func(float64) {}))
						}
					}
				}
			})
		}
	}
}
