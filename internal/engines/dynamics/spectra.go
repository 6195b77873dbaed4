package dynamics

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/cmplxs"

	"github.com/dsfkit/dsf/dsfkit/linalg"
	"github.com/dsfkit/dsf/internal/responses"
	"github.com/dsfkit/dsf/internal/support/gram"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/numeric"
)

// spectra is the misfit of a model's frequency responses.
type spectra struct {
	points []complex128
	// measured is by frequency and replicate. Like the model's responses, it is multiplied by inputs, which make its errors independent.
	measured [][][][]complex128
	inputs   [][][]complex128
	// scales is the reciprocal noise of each real number, by frequency and node.
	scales [][]float64
	// parts is 1 at a frequency where all is real, and else 2.
	parts []float64
}

// newSpectra takes G⁻¹ by frequency for feedback noise, and nil for additive noise.
func newSpectra(g *responses.G, inverses [][][]complex128) *spectra {
	p := len(g.Nodes)
	s := &spectra{inputs: inverses, scales: linalg.NewMatrix[float64](len(g.Omega), p)}
	if inverses == nil {
		s.inputs = slices.Repeat([][][]complex128{numeric.Identity[complex128](p, p)}, len(g.Omega))
	}
	for f, replicates := range g.Complex() {
		s.points, s.parts = append(s.points, complex(g.Damping, g.Omega[f])), append(s.parts, 1)
		s.measured = append(s.measured, list.Map(replicates, func(m [][]complex128) [][]complex128 { return linalg.Product(m, s.inputs[f]) }))
		if numeric.Narrowest(replicates[0]).Im != nil {
			s.parts[f] = 2
		}
		for i, row := range s.measured[f][0] {
			s.scales[f][i] = 1 / max(linalg.Length(row), 1e-100)
		}
	}
	return s
}

func (s *spectra) count() (count int) {
	for f, replicates := range s.measured {
		count += int(s.parts[f]) * len(replicates) * len(s.scales[f]) * len(s.scales[f])
	}
	return count
}

func (s *spectra) worth() float64 { return float64(s.count()) }

// spectralFit holds, by frequency, (sI − A)⁻¹ and the responses of all signals. They are nil at a pole.
type spectralFit struct {
	*spectra
	equations           *equations
	resolvents, signals [][][]complex128
}

func (s *spectra) evaluate(_ context.Context, m model) evaluation {
	fit := &spectralFit{spectra: s, equations: m.equations()}
	a, b := fit.equations.matrices()
	for f, point := range s.points {
		shifted := list.MapRows(a, func(x float64) complex128 { return complex(-x, 0) })
		for k, row := range shifted {
			row[k] += point
		}
		resolvent, ok := linalg.SolveSquare(shifted, numeric.Identity[complex128](len(a), len(a)))
		if !ok {
			return &spectralFit{spectra: s}
		}
		states := linalg.Product(resolvent, linalg.Product(list.MapRows(b, numeric.Complex), s.inputs[f]))
		fit.resolvents, fit.signals = append(fit.resolvents, resolvent), append(fit.signals, append(states, s.inputs[f]...))
	}
	return fit
}

// squares returns a node's sum of squared residuals at a frequency.
func (s *spectralFit) squares(f, i int) (sum float64) {
	for _, g := range s.measured[f] {
		sum += numeric.AbsSquared(cmplxs.Distance(g[i], s.signals[f][i], 2))
	}
	return sum
}

func (s *spectralFit) cost() (cost float64) {
	if s.signals == nil {
		return math.Inf(1)
	}
	for f, scales := range s.scales {
		for i, scale := range scales {
			cost += scale * scale * s.squares(f, i)
		}
	}
	return cost
}

// linearise sums over the means of the replicates, which leaves all but the residuals' square as it is.
func (s *spectralFit) linearise(ctx context.Context, candidates []candidate) *gram.Sums {
	e := s.equations
	sums := gram.New(len(e.slopes)+1, len(e.slopes)+1+len(candidates))
	row, part := make([]complex128, len(sums.Squares)), make([]float64, len(sums.Squares))
	for f := 0; f < len(s.points) && ctx.Err() == nil; f++ {
		signals, replicates := s.signals[f], float64(len(s.measured[f]))
		passed := list.Map(candidates, func(c candidate) complex128 { return c.passes(s.points[f]) })
		for at := range e.nodes * e.nodes {
			i, j := at/e.nodes, at%e.nodes
			clear(row)
			for k, terms := range e.slopes {
				for _, t := range terms {
					row[k] += s.resolvents[f][i][t.state] * complex(t.value, 0) * signals[t.signal][j]
				}
			}
			for _, g := range s.measured[f] {
				row[len(e.slopes)] += (g[i][j] - signals[i][j]) / complex(replicates, 0)
			}
			for k, c := range candidates {
				row[len(e.slopes)+1+k] = s.resolvents[f][i][c.node] * passed[k] * signals[e.signalOf(c.node, c.source)][j]
			}
			sums.Add(cmplxs.Real(part, row), s.scales[f][i]*math.Sqrt(replicates))
			sums.Add(cmplxs.Imag(part, row), s.scales[f][i]*math.Sqrt(replicates))
		}
	}
	sums.Flush()
	return sums
}

// reweigh takes the noise to be a node's level times a frequency's, since each pair has few readings.
func (s *spectralFit) reweigh() {
	const finest = 1e-6 // of a node's responses
	p := len(s.scales[0])
	used := min(float64(len(s.equations.slopes))/float64(s.count()), 0.9)
	variance := func(f, i int) float64 {
		least := numeric.AbsSquared(finest * linalg.Length(s.signals[f][i]))
		return max(s.squares(f, i)/(s.parts[f]*float64(len(s.measured[f])*p)*(1-used)), least, 1e-200)
	}
	byNode, byFrequency := make([]float64, p), slices.Repeat([]float64{1}, len(s.points))
	for range 3 {
		clear(byNode)
		for at := range p * len(s.points) {
			byNode[at%p] += variance(at/p, at%p) / byFrequency[at/p] / float64(len(s.points))
		}
		clear(byFrequency)
		for at := range p * len(s.points) {
			byFrequency[at/p] += variance(at/p, at%p) / byNode[at%p] / float64(p)
		}
	}
	for at := range p * len(s.points) {
		s.scales[at/p][at%p] = 1 / math.Sqrt(byFrequency[at/p]*byNode[at%p])
	}
}
