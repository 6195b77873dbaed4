package search

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestAlongAgreesWithFits(t *testing.T) {
	forSystems(t, 7, func(rng *rand.Rand, p int, responses [][][]float64) {
		problem, options := steady(responses...), randomPriors(rng, p)
		order := must(problem.Greedy(t.Context(), Options{})).Order
		rng.Shuffle(len(order), func(a, b int) { order[a], order[b] = order[b], order[a] })
		order = order[:rng.IntN(len(order)+1)]
		path := must(problem.Along(t.Context(), order, options))
		want := slices.Concat(options.Required, slices.DeleteFunc(order, func(link Link) bool {
			return slices.Contains(options.Required, link) || slices.Contains(options.Forbidden, link)
		}))
		if !slices.Equal(path.Order, want) || path.MinLinks != len(options.Required) || path.MinLinks+len(path.Delta) != len(want)+1 {
			t.Fatalf("got %+v, want the order %v", path, want)
		}
		for k, delta := range path.Delta {
			if direct := must(problem.Fit(want[:path.MinLinks+k])).Delta; !near(delta, direct) {
				t.Errorf("position %d: δ is %g on the path and %g when fitted", k, delta, direct)
			}
		}
	})
}

func TestAlongRefusesBadOrders(t *testing.T) {
	for _, order := range [][]Link{{{0, 1}, {1, 2}, {0, 1}}, {{1, 1}}, {{0, 3}}} {
		if _, err := steady(identity).Along(t.Context(), order, Options{}); err == nil {
			t.Errorf("%v: no error", order)
		}
	}
}
