package sampler

import (
	"math"

	"github.com/dsfkit/dsf/dsfkit/linalg"
	"github.com/dsfkit/dsf/internal/responses"
	"github.com/dsfkit/dsf/internal/support/estimate"
	"github.com/dsfkit/dsf/internal/support/list"
)

// useErrors takes stated standard errors for the proportions of the noise, and for a floor under it. Its level is still learnt,
// since they leave out what the samples of one contrast share.
func (s *Sampler) useErrors(g *responses.G) {
	// An error from a few replicates is often too small by chance, and one of 0 would have infinite weight.
	const narrowest, widest = 0.25, 1e6
	d := s.data[0]
	if d.statedWidths = linalg.NewMatrix[float32](len(d.samples), d.nodes()); d.leastVariances == nil {
		d.leastVariances = make([]float64, d.nodes())
	}
	for i, node := range s.order {
		variances := list.Map(d.samples, func(sample sample) float64 {
			e := g.Errors[sample.replicate][node][s.columns[sample.condition]] / d.units[i]
			return min(e*e, widest)
		})
		typical := estimate.Median(list.Without(variances, []float64{0}))
		if !math.IsNaN(typical) {
			d.leastVariances[i] = max(d.leastVariances[i], typical)
		}
		for e, variance := range variances {
			if d.statedWidths[e][i] = 1; variance > 0 {
				d.statedWidths[e][i] = float32(min(max(variance/typical, narrowest), widest))
			}
		}
	}
}

func (d *data) statedWidthOf(e, i int) float64 {
	if d.statedWidths == nil {
		return 1
	}
	return float64(d.statedWidths[e][i])
}
