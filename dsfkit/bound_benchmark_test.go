package dsfkit_test

import (
	"fmt"
	"runtime"
	"testing"

	"github.com/dsfkit/dsf/dsfkit"
)

// benchmarkRadii also reports the most memory that the process has held.
func benchmarkRadii(b *testing.B, only []dsfkit.Condition, sizes ...int) {
	for _, p := range sizes {
		model, direction := randomCase(1, p, 3)
		b.Run(fmt.Sprint("nodes=", p), func(b *testing.B) {
			for b.Loop() {
				must(dsfkit.NoiseBoundWith(b.Context(), model, direction, dsfkit.BoundOptions{Only: only}))
			}
			var memory runtime.MemStats
			runtime.ReadMemStats(&memory)
			b.ReportMetric(float64(memory.Sys)/1e6, "peak-MB")
		})
	}
}

func BenchmarkExactRadii(b *testing.B) {
	benchmarkRadii(b, []dsfkit.Condition{dsfkit.Theorem, dsfkit.Separation}, 14, 16, 18)
}

func BenchmarkPolynomialRadii(b *testing.B) {
	benchmarkRadii(b, []dsfkit.Condition{dsfkit.Certificate, dsfkit.Greedy}, 25, 50, 100)
}
