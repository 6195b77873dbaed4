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
	// widening multiplies each reading's variance, [sample][node]. It is replaced, never changed, and nil without curvature.
	widening [][]float64
}

func (d *doseResponse) widthOf(e, i int) float64 {
	if d.widening == nil {
		return 1
	}
	return d.widening[e][i]
}

// presentDepartures returns plugIns.departures.
func (l *layer) presentDepartures() [][]float64 {
	all := linalg.NewMatrix[float64](len(l.samples), l.nodes())
	for c, replicates := range l.byCondition {
		if len(replicates) < 2 {
			continue
		}
		strongest := slices.MaxFunc(replicates, func(a, b int) int { return cmp.Compare(math.Abs(l.strengths[a]), math.Abs(l.strengths[b])) })
		for _, e := range replicates {
			gap := min(math.Abs(1-l.strengths[e]/l.strengths[strongest]), 1)
			for i, y := range l.corrected[strongest] {
				if isMeasured(y) && gap > 0 && l.home[i] != c { // a node's own response defines the dose
					all[e][i] = gap * gap * numeric.AbsSquared(y)
				}
			}
		}
	}
	return all
}

func (l *layer) drawCurvature(rng *rand.Rand) {
	var departing, squares []float64
	l.eachReading(func(e, i int, residual complex128, precision float64) {
		if l.departures[e][i] > 0 {
			departing = append(departing, l.departures[e][i]/l.level[i])
			squares = append(squares, numeric.AbsSquared(residual)*precision*l.widthOf(e, i))
		}
	})
	l.curvature = curvaturePrior.draw(rng, func(curvature float64) (sum float64) {
		var volume logProduct
		for k, departure := range departing {
			width := 1 + curvature*curvature*departure
			sum += squares[k] / width
			volume.times(width)
		}
		return -(sum + float64(l.field)*volume.log()) / 2
	})
	l.widen()
}

func (l *layer) widen() {
	if l.widening = nil; l.curvature == 0 {
		return
	}
	l.widening = linalg.NewMatrix[float64](len(l.samples), l.nodes())
	for e, departures := range l.departures {
		for i, departure := range departures {
			l.widening[e][i] = 1 + l.curvature*l.curvature*departure/l.level[i]
		}
	}
}
