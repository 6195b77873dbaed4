package sampler

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/dsfkit/dsf/dsfkit/linalg"
	"github.com/dsfkit/dsf/internal/support/numeric"
)

// curvaturePrior is that of doseResponse.curvature.
var curvaturePrior = sizePrior{0.5, []float64{0.1, 0.2, 0.4, 0.8, 1.6}}

// doseResponse allows that half a dose need not have half the effect. Given a condition's strongest replicate, a weaker one
// departs from proportion by the curvature, times the gap in strength, times that replicate's reading.
// Otherwise a link that shows in a knockout and not in a knockdown would pass for a bad reading.
type doseResponse struct {
	curvature float64
}

// widthOf multiplies a reading's variance.
func (l *layer) widthOf(e, i int) float64 {
	if l.curvature == 0 {
		return 1
	}
	return 1 + l.curvature*l.curvature*float64(l.departures[e][i])/l.level[i]
}

// presentDepartures returns plugIns.departures.
func (l *layer) presentDepartures() [][]float32 {
	all := linalg.NewMatrix[float32](len(l.samples), l.nodes())
	for c, replicates := range l.byCondition {
		if len(replicates) < 2 {
			continue
		}
		strongest := slices.MaxFunc(replicates, func(a, b int) int { return cmp.Compare(math.Abs(l.strengths[a]), math.Abs(l.strengths[b])) })
		for _, e := range replicates {
			gap := min(math.Abs(1-l.strengths[e]/l.strengths[strongest]), 1)
			for i := 0; i < l.nodes() && gap > 0; i++ {
				if l.samples[strongest].has(i) && l.home[i] != c { // a node's own response defines the dose
					all[e][i] = float32(gap * gap * numeric.AbsSquared(l.at(l.corrected[strongest], i)))
				}
			}
		}
	}
	return all
}

func (l *layer) drawCurvature(rng *rand.Rand) {
	curvatures := append([]float64{0}, curvaturePrior.deviations...)
	squares, volumes := make([]float64, len(curvatures)), make([]logProduct, len(curvatures))
	l.curvature = 0
	l.eachSample(func(e int, residuals, precisions []float64) {
		for i, departure := range l.departures[e] {
			if departure == 0 || precisions[i] == 0 {
				continue
			}
			over, square := float64(departure)/l.level[i], numeric.AbsSquared(l.at(residuals, i))*precisions[i]
			for k, curvature := range curvatures {
				width := 1 + curvature*curvature*over
				squares[k] += square / width
				volumes[k].times(width)
			}
		}
	})
	l.curvature = curvaturePrior.draw(rng, func(curvature float64) float64 {
		k := slices.Index(curvatures, curvature)
		return -(squares[k] + float64(l.field)*volumes[k].log()) / 2
	})
}
