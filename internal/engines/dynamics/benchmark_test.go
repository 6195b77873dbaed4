package dynamics_test

import (
	"fmt"
	"runtime"
	"testing"

	"github.com/dsfkit/dsf/dsfkit"
	"github.com/dsfkit/dsf/internal/dev/records"
)

// BenchmarkRecord goes from the samples to the transfer functions.
func BenchmarkRecord(b *testing.B) {
	system := records.System(10, 1)
	for _, samples := range []int{3000, 25_000, 100_000} {
		runs := records.Simulate(system, "switching", samples, 1)
		b.Run(fmt.Sprint("samples=", samples), func(b *testing.B) {
			for b.Loop() {
				dsfkit.Must(dsfkit.Must(dsfkit.Reconstruct(dsfkit.Must(dsfkit.NewRunData(system.Nodes, runs...)))).System())
			}
			var memory runtime.MemStats
			runtime.ReadMemStats(&memory)
			b.ReportMetric(float64(memory.Sys)/1e6, "peak-MB")
		})
	}
}
