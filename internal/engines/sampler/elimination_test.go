package sampler

import (
	"math/cmplx"
	"math/rand/v2"
	"testing"

	"github.com/dsfkit/dsf/dsfkit/linalg"
	"github.com/dsfkit/dsf/internal/support/numeric"
)

func TestEliminationSolvesTheNetworksEquations(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for trial := range 200 {
		const readouts, conditions = 2, 3
		d := &data{field: field(1 + trial%2), sources: 1 + rng.IntN(25)}
		rows, density := make([]row, d.sources+readouts), rng.Float64()*rng.Float64()
		drive := linalg.NewMatrix[float64](len(rows), conditions*int(d.field))
		for i := range rows {
			for source := range d.sources {
				if source != i && rng.Float64() < density {
					rows[i].sources, rows[i].weights = append(rows[i].sources, source), append(rows[i].weights, d.normal(rng)/2)
				}
			}
			for c := range conditions {
				d.set(drive[i], c, d.normal(rng))
			}
		}
		steps, ok := d.eliminate(rows)
		x := numeric.Clone(drive)
		steps.apply(d.field, x)
		for i, r := range rows {
			for k, source := range r.sources {
				d.addScaled(drive[i], r.weights[k], x[source])
			}
			for c := range conditions {
				if got, want := d.at(x[i], c), d.at(drive[i], c); !ok || !(cmplx.Abs(got-want) < 1e-7*(1+cmplx.Abs(want))) {
					t.Fatalf("trial %d, node %d: %v, want %v", trial, i, got, want)
				}
			}
		}
	}
	loop := []row{{sources: []int{1}, weights: []complex128{2}}, {sources: []int{0}, weights: []complex128{0.5}}}
	if _, ok := (&data{field: 1, sources: 2}).eliminate(loop); ok {
		t.Error("a loop with a gain of 1 was solved")
	}
}
