package study

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/dsfkit/dsf/internal/engines/simulate"
)

func TestClosedFormsAgreeWithTheSearches(t *testing.T) {
	rng, seen, declined := rand.New(rand.NewPCG(1, 1)), map[outcome]bool{}, 0
	for index := range 6300 {
		sys := randomSystems(3)(rng, index)
		responses := simulate.Draw(rng, sys.g, simulate.Noise{Feedback: math.Pow(10, -2.5+3*rng.Float64())}, 2+index%3)
		got, ok := solveThree(responses[0], sys.structure)
		if !ok {
			declined++
		} else if want := solveAny(t.Context(), responses, sys, true); got != want {
			t.Fatalf("system %d: got %05b, want %05b", index, got, want)
		}
		seen[got] = true
	}
	if len(seen) < 8 || declined > 63 {
		t.Errorf("%d kinds of outcome, and %d problems declined", len(seen), declined)
	}
}

func TestClosedFormsDeclineWhatRoundingWouldDecide(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	sys := randomSystems(3)(rng, 20)
	for _, responses := range [][][][]float64{simulate.Estimates(rng, sys.g[0], 0.1, 1), simulate.Estimates(rng, sys.g[0], 1e-8, 3)} {
		if _, ok := solveThree(responses, sys.structure); ok {
			t.Errorf("%d replicates were accepted", len(responses))
		}
	}
}

// BenchmarkThreeNodeProblem is the noise and all three methods. It allocates nothing.
func BenchmarkThreeNodeProblem(b *testing.B) {
	rng := rand.New(rand.NewPCG(1, 1))
	sys := randomSystems(3)(rng, 20)
	responses := simulate.Draw(rng, sys.g, simulate.Noise{}, 3)
	b.ReportAllocs()
	for b.Loop() {
		plan[float64]{Settings: Settings{exhaustive: true}}.solve(b.Context(), rng, sys, 1e-3, responses)
	}
}
