package search

import (
	"fmt"
	"math/rand/v2"
	"testing"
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

func BenchmarkGreedy(b *testing.B)     { benchmarkSearch(b, "M2", 50, 100, 200, 400) }
func BenchmarkExhaustive(b *testing.B) { benchmarkSearch(b, "M1", 10, 20, MaxExhaustiveNodes) }

// BenchmarkRules reports the share of exact recoveries by each selection rule.
func BenchmarkRules(b *testing.B) {
	for _, p := range []int{3, 10} {
		for _, replicates := range []int{1, 3} {
			b.Run(fmt.Sprintf("nodes=%d/replicates=%d", p, replicates), func(b *testing.B) {
				for b.Loop() {
					b.ReportMetric(recovery(p, replicates, 0.03, byCurvature), "paper")
					b.ReportMetric(recovery(p, replicates, 0.03, (*Problem).SelectByEvidence), "evidence")
					b.ReportMetric(recovery(p, replicates, 0.03, (*Problem).SelectByAICc), "aicc")
				}
			})
		}
	}
}
