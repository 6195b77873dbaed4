package search

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/dsfkit/dsf/internal/engines/simulate"
)

// forTruths checks a property on seeded systems that have links and absent links.
func forTruths(t *testing.T, sizes []int, count uint64, check func(links []Link, truth *Truth, exact, noisy *Problem)) {
	t.Helper()
	for seed := range count {
		rng := rand.New(rand.NewPCG(seed, 3))
		p, replicates := sizes[int(seed)%len(sizes)], 1+rng.IntN(3)
		single, links := system(rng, p, 1, 0)
		if len(links) == 0 || len(links) == p*(p-1) {
			continue
		}
		noisy := steady(simulate.Estimates(rng, single[0], math.Pow(10, -2+1.7*rng.Float64()), replicates)...)
		if check(links, must(NewTruth(steady(single...), links)), steady(slices.Repeat(single, replicates)...), noisy); t.Failed() {
			t.Fatalf("seed %d, %d nodes", seed, p)
		}
	}
}

func costOf(problem *Problem, links []Link) (total float64) {
	targets := make([]int, problem.nodes)
	for _, link := range links {
		targets[link.From] |= 1 << link.To
	}
	for from, set := range targets {
		total += problem.columnCost(from, set)
	}
	return total
}

func TestConvolutionEqualsListingAllPairs(t *testing.T) {
	widened := 0
	forTruths(t, []int{3, 4, 3}, 60, func(links []Link, truth *Truth, exact, noisy *Problem) {
		theorem, separation, unit := math.Inf(1), math.Inf(1), math.Inf(1)
		allowed := map[int][]float64{}
		all := must(noisy.Enumerate())
		for _, s := range all {
			if holdsAll(s.Links, links) {
				allowed[len(s.Links)] = append(allowed[len(s.Links)], s.Delta)
			}
		}
		got := must(truth.Pairs(t.Context(), noisy, 0))
		for _, n := range slices.Backward(all) {
			if holdsAll(n.Links, links) || len(n.Links) < len(links) {
				continue
			}
			b := costOf(exact, n.Links)
			for _, a := range allowed[len(n.Links)] {
				gap := n.Delta*n.Delta - a*a
				theorem, separation, unit = min(theorem, b-math.Abs(gap-b)), min(separation, gap), min(unit, b)
			}
			if got.Rival[len(n.Links)-len(links)] > n.Delta+1e-9 {
				t.Errorf("%v is below the best rival", n)
			}
		}
		if !near(got.Theorem.Margin*unit, theorem) || !near(got.Separation.Margin*unit, separation) {
			t.Errorf("margins %g and %g, want %g and %g", got.Theorem.Margin, got.Separation.Margin, theorem/unit, separation/unit)
		}
		for size, deltas := range allowed {
			if k := size - len(links); !near(got.Best[k], deltas[0]) || !near(got.Worst[k], deltas[len(deltas)-1]) {
				t.Errorf("%d links: allowable from %g to %g, want %v", size, got.Best[k], got.Worst[k], deltas)
			}
		}
		gap, b := expectPair(t, got.Theorem, links, noisy), costOf(exact, got.Theorem.Rival)
		if !near(b-math.Abs(gap-b), theorem) || got.Theorem.Widened != (gap > b+1e-12) ||
			!near(expectPair(t, got.Separation, links, noisy), separation) {
			t.Errorf("the pairs named do not bind: %+v", got)
		}
		if got.Theorem.Widened {
			widened++
		}
	})
	if widened == 0 {
		t.Error("the upper half of the theorem never bound")
	}
}

// expectPair checks a contest's structures and links, and returns their gap in δ².
func expectPair(t *testing.T, c Contest, links []Link, noisy *Problem) float64 {
	t.Helper()
	if len(c.Allowable) != len(c.Rival) || !holdsAll(c.Allowable, links) || !slices.Contains(links, c.Lost) ||
		slices.Contains(c.Rival, c.Lost) ||
		!slices.Contains(c.Rival, c.Kept) || slices.Contains(c.Allowable, c.Kept) {
		t.Errorf("truth %v, contest %+v", links, c)
	}
	return costOf(noisy, c.Rival) - costOf(noisy, c.Allowable)
}

func TestGreedyConditionIsExactlyThatM2HoldsTheTruth(t *testing.T) {
	outcomes := map[bool]int{}
	forTruths(t, []int{3, 5, 8}, 200, func(links []Link, truth *Truth, _, noisy *Problem) {
		certificate, greedy, err := truth.Walk(t.Context(), noisy, 0)
		path := must(noisy.Greedy(t.Context(), Options{}))
		solved := sameLinks(path.Structure(len(links)), links)
		if outcomes[solved]++; err != nil || solved != (greedy.Margin > 0) || solved != (expectPair(t, greedy, links, noisy) > 0) {
			t.Errorf("solved is %v with %+v, %v", solved, greedy, err)
		}
		if !solved && !sameLinks(path.Structure(len(greedy.Rival)), greedy.Rival) {
			t.Errorf("M2 does not go wrong at %v", greedy.Rival)
		}
		pairs := must(truth.Pairs(t.Context(), noisy, 0))
		if pairs.Theorem.Margin > pairs.Separation.Margin || max(pairs.Separation.Margin, certificate.Margin) > greedy.Margin+1e-9 {
			t.Errorf("margins out of order: %+v, %+v, %+v", pairs, certificate, greedy)
		}
	})
	if outcomes[true] < 20 || outcomes[false] < 20 {
		t.Errorf("the systems are one-sided: %v", outcomes)
	}
}

func TestTruthRefusesWhatItCannotMeasure(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	small, _ := system(rng, 3, 1, 0.1)
	large, links := system(rng, MaxPairsNodes+1, 1, 0)
	truth := must(NewTruth(steady(large...), links))
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	_, noLinks := NewTruth(steady(small...), nil)
	_, tooLarge := truth.Pairs(t.Context(), steady(large...), 0)
	_, _, otherSize := truth.Walk(t.Context(), steady(small...), 0)
	_, _, stopped := truth.Walk(cancelled, steady(large...), 0)
	if noLinks == nil || tooLarge == nil || otherSize == nil || !errors.Is(stopped, context.Canceled) {
		t.Error(noLinks, tooLarge, otherSize, stopped)
	}
}
