package sampler

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/dsfkit/dsf/dsfkit/linalg"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/numeric"
)

// usualWeight is a link's typical weight before any data, with each node in
// units of its largest response.
const usualWeight, usualWeightSpread = 0.5, 0.75 // the second is in its logarithm

// component is one part of the prior of a link's weight, in units of the usual weight.
type component struct {
	share float64
	normal
}

var (
	// At steady state weights near 0 are rare, since those would be mostly noise.
	steadyWeights = []component{{0.46, normal{0.85, 0.15}}, {0.46, normal{-0.85, 0.15}}, {0.08, normal{0, 4}}}
	// Otherwise some links are faint at every frequency, or a weak link would pay for being weak once per frequency.
	dynamicWeights = []component{{0.2, normal{0, 0.02}}, {0.8, normal{0, 1}}}
)

const mostComponents = 3

// directPrior is that of a perturbation's effect on its own node.
var directPrior = normal{0, 10}

// directPriorOf makes its push the unit of a node that is not measured, which nothing else would give a size or a sign.
func (d *data) directPriorOf(i int) normal {
	if slices.Contains(d.unmeasured, i) {
		return normal{1, 1e-4}
	}
	return directPrior
}

func (n normal) scaled(by float64) normal { return normal{n.mean * by, n.variance * by * by} }

// logDensity leaves out a constant for each part.
func (f field) logDensity(n normal, z complex128) float64 {
	return -(numeric.AbsSquared(z-complex(n.mean, 0))/n.variance + float64(f)*math.Log(n.variance)) / 2
}

// sparsity gives each source its own chance of acting on a node, from a beta
// distribution, so that a hub's further links are more credible than a stray one.
type sparsity struct {
	open, used []float64  // by source: its undecided links, and those now present
	candidates float64    // the sources that could act on any node
	shape      [2]float64 // the log-odds of the mean, and the logarithm of what a exceeds leastEvenness by
	discount   []float64  // by source: see discountUntested
	odds       []float64  // by source: the log-odds of one more link
}

// The beta distribution's a says how evenly the links are spread over the sources.
// With less than leastEvenness, one node could act on all others at little cost, and pose as a common factor.
const leastEvenness, usualEvenness = 0.6, 2.0

func (s *sparsity) beta() (a, b float64) {
	a = leastEvenness + math.Exp(s.shape[1])
	return a, a * math.Exp(-s.shape[0])
}

// discountUntested returns the change in the log-odds of each link out of a node that other perturbations move further than its own.
// The data hardly test such a node, so a model that is a little wrong would make it the source of whatever it cannot explain.
func discountUntested(layers []*layer, node int) float64 {
	const enough, least = 0.5, 0.05 // shares of its largest response
	const unperturbed = 0.3         // which is only a source where the design or prior knowledge gives it some chance
	if given := layers[0].given; given != nil && node < len(given.discounts) {
		return given.discounts[node]
	}
	if l := layers[0]; node < l.sources && l.home[node] < 0 && l.blockOf(node) == nil {
		return math.Log(unperturbed)
	}
	var share float64
	for _, l := range layers {
		share = max(share, l.ownShare(node))
	}
	return math.Log(min(max(share, least)/enough, 1))
}

// ownShare is a node's largest response to its own perturbation, over its largest of all. It is 1 where the readings cannot show that.
func (l *layer) ownShare(i int) (share float64) {
	if i >= l.sources || l.blockOf(i) != nil || slices.Contains(l.unmeasured, i) {
		return 1
	}
	sizes := list.Map(l.cells[i], func(pooled cell) float64 { return cmplx.Abs(pooled.mean) })
	for c, size := range sizes {
		if l.doses[i][c] != 0 && l.cells[i][c].count == 0 {
			return 1
		} else if l.doses[i][c] != 0 {
			share = max(share, linalg.Divide(size, floats.Max(sizes)))
		}
	}
	return share
}

// count adds to the links that leave a source.
func (s *sparsity) count(source int, change float64) {
	a, b := s.beta()
	s.used[source] += change
	s.odds[source] = s.discount[source] + math.Log((a+s.used[source])/(b+max(s.open[source]-1-s.used[source], 0)))
}

// logPrior gives the mean a beta distribution that expects about two links into a node, but keeps a share for networks
// without links, so that one outlier among many pairs does not pass for a link.
func (s *sparsity) logPrior() float64 {
	const unlinked = 0.1
	mean, size := logistic(s.shape[0]), math.Log(s.candidates)
	some := distuv.Beta{Alpha: 2, Beta: max(s.candidates-1, 2)}.Prob(mean) * mean * (1 - mean)
	none := distuv.Normal{Mu: -2*size - 2, Sigma: 1.5}.Prob(s.shape[0])
	return math.Log((1-unlinked)*some+unlinked*none) + logNormal(s.shape[1], usualEvenness, 1.75)
}

// logStructurePrior is that of the links now present, jointly with the shape.
func (s *sparsity) logStructurePrior() float64 {
	a, b := s.beta()
	sum := s.logPrior() + float64(len(s.open))*(logGamma(a+b)-logGamma(a)-logGamma(b))
	for k, open := range s.open {
		sum += logGamma(a+s.used[k]) + logGamma(b+open-s.used[k]) - logGamma(a+b+open) + s.used[k]*s.discount[k]
	}
	return sum
}

func (s *sparsity) drawShape(rng *rand.Rand) {
	walk(rng, s.shape[:], s.logStructurePrior)
	for source := range s.open {
		s.count(source, 0)
	}
}

// weighComponents returns each component's joint log-density with one link's weights, which have the given scales.
func (c *chain) weighComponents(to, from int, weight func(f int) (z complex128, scale float64)) []float64 {
	logs := c.logs
	_, components := c.priorOf(to, from)
	for k, part := range components {
		logs[k] = math.Log(part.share)
		for f, l := range c.layers {
			z, scale := weight(f)
			logs[k] += l.logDensity(part.scaled(scale), z)
		}
	}
	return logs
}

// logWeightPrior is that of the k-th link into a node, given its row at each frequency.
func (c *chain) logWeightPrior(k int, row func(l *layer) *row) float64 {
	first := c.layers[0]
	return floats.LogSumExp(c.weighComponents(first.node, row(first).sources[k], func(f int) (complex128, float64) {
		return row(c.layers[f]).weights[k], c.layers[f].usual
	})) + logDensityConstant*c.parts
}

// logDensityConstant is what logDensity leaves out for each part.
var logDensityConstant = -math.Log(2*math.Pi) / 2

// drawUsualWeights draws the size of the links' weights at each frequency, given a component for each link.
func (c *chain) drawUsualWeights() {
	var parts []normal
	weights := make([][]complex128, len(c.layers))
	for i, r := range c.layers[0].rows {
		for k, source := range r.sources {
			logs := c.weighComponents(i, source, func(f int) (complex128, float64) { return c.layers[f].rows[i].weights[k], c.layers[f].usual })
			parts = append(parts, c.components[choose(c.rng, logs)].normal)
			for f, l := range c.layers {
				weights[f] = append(weights[f], l.rows[i].weights[k])
			}
		}
	}
	for f, l := range c.layers {
		var squares, along float64
		for k, z := range weights[f] {
			squares += numeric.AbsSquared(z) / parts[k].variance
			along += real(z) * parts[k].mean / parts[k].variance
		}
		x, count := []float64{math.Log(l.usual)}, float64(len(parts)*int(l.field))
		walk(c.rng, x, func() float64 {
			inverse := math.Exp(-x[0])
			return logNormal(x[0], math.Log(usualWeight), usualWeightSpread) - count*x[0] - squares*inverse*inverse/2 + along*inverse
		})
		l.usual = math.Exp(x[0])
	}
}
