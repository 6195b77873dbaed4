package pilot

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/dsfkit/dsf/dsfkit/linalg"
	"github.com/dsfkit/dsf/internal/responses"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/numeric"
)

// Noise is the errors of a pilot's readings.
type Noise struct {
	// Deviations is each node's standard deviation in one replicate, at the first frequency.
	Deviations []float64
	// ExperimentNoise, if set, multiplies that for each condition.
	ExperimentNoise []float64
	FeedbackShare   float64
	// Shared is the error that all replicates share, over each one's own. No number of replicates reduces it.
	Shared float64
	// BadShare is the share of readings that are far off.
	BadShare float64
}

// noiseFrom counts a shared error only as far as the misfit clearly shows one, since its estimate is never 0.
func (p *Pilot) noiseFrom(v *Verdict) Noise {
	cells, replicates := float64(len(p.Data.Nodes)*p.Data.Width()), float64(p.Data.Replicates())
	n := Noise{Deviations: slices.Clone(v.Deviations), ExperimentNoise: v.ExperimentNoise, FeedbackShare: v.FeedbackShare}
	n.BadShare = float64(v.SetAside) / (cells * replicates)
	if byChance := 1 + 3*math.Sqrt(2/cells*replicates/(replicates-1)); v.Misfit > byChance {
		n.Shared = math.Sqrt((v.Misfit - 1) / replicates)
		floats.Scale(1/math.Hypot(1, v.Shared), n.Deviations)
	}
	return n
}

// Measure returns replicates of exact responses, with a multiple of the pilot's noise. The level is drawn from its own error too.
func (p *Pilot) Measure(rng *rand.Rand, exact *responses.G, replicates int, multiple float64) (*responses.G, error) {
	const badness = 7 // times the noise, from which the default method sets a reading aside
	readings := len(p.Data.Nodes)*p.Data.Width()*p.Data.Replicates() - len(p.Data.Missing)
	free := float64(max(readings-len(p.Network.Links)-p.Data.Width(), 4))
	multiple *= math.Sqrt(free / distuv.ChiSquared{K: free, Src: rng}.Rand())
	g := p.blank(replicates)
	for f, matrices := range exact.Complex() {
		shared := p.errors(rng, matrices[0], f)
		for k := range replicates {
			noisy := p.errors(rng, matrices[0], f)
			for i, row := range noisy {
				for c := range row {
					if (g.Design != nil || c != i) && rng.Float64() < p.Noise.BadShare {
						row[c] *= badness
					}
				}
				cmplxs.AddScaled(row, complex(p.Noise.Shared, 0), shared[i])
				cmplxs.AddScaledTo(row, matrices[0][i], complex(multiple*p.scale(exact, f), 0), row)
			}
			g.Matrices[f][k] = numeric.Narrowest(noisy)
		}
	}
	for _, c := range g.Missing {
		g.Matrices[0][c.Replicate].Set(c.Node, c.Input, 0)
	}
	return g, g.Check()
}

// scale is the size of the errors at a frequency over that at the first: the level of its Λ, times the size of its responses.
func (p *Pilot) scale(exact *responses.G, f int) float64 {
	if f == 0 {
		return 1
	}
	size := func(f int) float64 { return linalg.Length(slices.Concat(exact.Matrices[f][0].Complex()...)) }
	return p.levels[f] * size(f) / size(0)
}

// errors draws those of one replicate. Across conditions a node's have the covariance (1 − ρ)I + ρGᴴG, scaled to a mean variance of 1.
func (p *Pilot) errors(rng *rand.Rand, exact [][]complex128, f int) [][]complex128 {
	draw := func(height, width int) [][]complex128 {
		return list.MapRows(linalg.NewMatrix[bool](height, width), func(bool) complex128 { return p.normal(rng, f) })
	}
	nodes, width, share := len(exact), len(exact[0]), p.Noise.FeedbackShare
	errors := draw(nodes, width)
	if share > 0 {
		size := linalg.Length(slices.Concat(exact...)) / math.Sqrt(float64(width))
		for i, leaks := range linalg.Product(draw(nodes, nodes), exact) {
			cmplxs.Scale(complex(math.Sqrt(1-share), 0), errors[i])
			cmplxs.AddScaled(errors[i], complex(math.Sqrt(share)/size, 0), leaks)
		}
	}
	for i, row := range errors {
		cmplxs.Scale(complex(p.Noise.Deviations[i], 0), row)
		for c, level := range p.Noise.ExperimentNoise {
			row[c] *= complex(level, 0)
		}
	}
	return errors
}
