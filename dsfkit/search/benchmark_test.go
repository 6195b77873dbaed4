package search

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/dsfkit/dsf/internal/engines/simulate"
)

func benchmarkSearch(b *testing.B, method string, sizes ...int) {
	for _, p := range sizes {
		responses, _ := system(rand.New(rand.NewPCG(1, 1)), p, 3, 0.03)
		for _, threads := range []int{1, 2} {
			b.Run(fmt.Sprintf("nodes=%d/threads=%d", p, threads), func(b *testing.B) {
				for b.Loop() {
					must(methods[method](steady(responses...), b.Context(), Options{Threads: threads}))
				}
			})
		}
	}
}

func BenchmarkGreedy(b *testing.B)     { benchmarkSearch(b, "M2", 100, 200, 500, 1000) }
func BenchmarkExhaustive(b *testing.B) { benchmarkSearch(b, "M1", 10, 20, 30, 40, 50) }

// BenchmarkPairs is one evaluation of the exponential conditions. The time per
// subset stays level, so the cost grows as p·2^p.
func BenchmarkPairs(b *testing.B) {
	for _, p := range []int{12, 14, 16, 18, MaxPairsNodes} {
		rng := rand.New(rand.NewPCG(1, 1))
		exact, links := system(rng, p, 1, 0)
		truth, noisy := must(NewTruth(steady(exact...), links)), steady(simulate.Estimates(rng, exact[0], 0.03, 3)...)
		b.Run(fmt.Sprint("nodes=", p), func(b *testing.B) {
			must(truth.Pairs(b.Context(), noisy, 0))
			for b.Loop() {
				must(truth.Pairs(b.Context(), noisy, 1))
			}
			b.ReportMetric(float64(b.Elapsed())/float64(b.N*p<<(p-1)), "ns/subset")
		})
	}
}
