package sampler

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/dsfkit/dsf/internal/support/numeric"
)

// mostSources bounds the work on data that no sparse network explains.
const mostSources = 64

// overlapCredit discounts the evidence from frequencies that share noise. Laplace
// transforms of one record, three dampings apart, have a correlation of 0.55.
const overlapCredit = 1 / 1.55

// chain is a Gibbs sampler over networks: one structure, with weights and noise
// at each frequency.
type chain struct {
	rng     *rand.Rand
	layers  []*layer
	status  [][]Status
	shares  []float64 // the values that ρ may take
	linear  bool
	opening int     // the sweeps for which the nonlinearity is held
	credit  float64 // the share of the evidence for a link that counts
	sparsity
	nonlinearity
	swaps []float64
}

func (s *Sampler) newChain(rng *rand.Rand) *chain {
	data, status, p := s.data, s.status, len(s.status)
	c := &chain{rng: rng, status: status, shares: s.Feedback, linear: s.Linear, credit: 1, swaps: make([]float64, p)}
	if s.overlapping && len(data) > 1 {
		c.credit = overlapCredit
	}
	c.open, c.used, c.odds = make([]float64, p), make([]float64, p), make([]float64, p)
	c.shape = [2]float64{math.Log(2 / float64(p)), math.Log(float64(p)) + 1}
	for _, d := range data {
		c.layers = append(c.layers, newLayer(d, &c.nonlinearity))
	}
	c.drawFeedback(false)
	for _, l := range c.layers {
		for k := 0; k < 10 && l.Scatter != nil; k++ {
			l.drawNoise(rng, slices.Clone(l.scattered), l.DegreesOfFreedom)
		}
	}
	for to, row := range status {
		for from, known := range row {
			if known == Open {
				c.open[from]++
			}
			for _, l := range c.layers {
				if known == Required {
					l.sources[to], l.weights[to] = append(l.sources[to], from), append(l.weights[to], 0)
				}
			}
		}
	}
	for source := range p {
		c.count(source, 0)
	}
	return c
}

// sweep redraws the links into every node, and then all else. It adds to a
// tally, if there is one.
func (c *chain) sweep(number int, t *tally) {
	const feedbackEvery = 10 // sweeps, since it takes an eigendecomposition; at first, the view must keep up
	for _, i := range c.rng.Perm(len(c.status)) {
		c.visit(i, t)
	}
	if number%feedbackEvery == 0 || number < feedbackEvery && number%2 == 0 {
		c.drawFeedback(true)
	}
	if !c.linear {
		c.drawNonlinearity(c.rng)
		if number < c.opening {
			c.relativeVariance = openingNonlinearity * openingNonlinearity
		}
	}
	for _, l := range c.layers {
		squares, counts := l.squares()
		l.drawNoise(c.rng, squares, counts)
		l.drawSlab(c.rng)
	}
	c.drawShape(c.rng)
	if t != nil {
		t.addState(c.layers)
	}
}

func (c *chain) visit(i int, t *tally) {
	for _, l := range c.layers {
		l.cut(i)
	}
	fit := c.layers[0].fit
	c.swap(i)
	for source, status := range c.status[i] {
		if status != Open {
			continue
		}
		if place := slices.Index(fit.included, source); place >= 0 {
			c.exclude(place)
		}
		odds := c.logOdds(source)
		chance := logistic(odds)
		if t != nil {
			t.chances[i][source] += chance
			t.odds[i][source] += odds
		}
		if c.rng.Float64() < chance && len(fit.included) < mostSources {
			c.include(source)
		}
	}
	for _, l := range c.layers {
		l.join(i, c.rng)
	}
}

// swap lets one link change its source, which adding and dropping would seldom
// achieve where two sources move alike.
func (c *chain) swap(i int) {
	fit := c.layers[0].fit
	place := c.rng.IntN(len(fit.included))
	if source := fit.included[place]; source >= len(c.status) || c.status[i][source] != Open {
		return
	}
	c.exclude(place)
	for source, status := range c.status[i] {
		c.swaps[source] = math.Inf(-1)
		if status == Open && !slices.Contains(fit.included, source) {
			c.swaps[source] = c.logOdds(source)
		}
	}
	c.include(choose(c.rng, c.swaps))
}

func (c *chain) include(source int) {
	c.count(source, 1)
	for _, l := range c.layers {
		l.fit.include(source)
	}
}

func (c *chain) exclude(place int) {
	c.count(c.layers[0].fit.included[place], -1)
	for _, l := range c.layers {
		l.fit.exclude(place)
	}
}

// logOdds is for one more link into the node being visited, with all its weights integrated out.
func (c *chain) logOdds(source int) float64 {
	var usual, faint, square, variance float64
	for _, l := range c.layers {
		mean, precision := l.fit.try(source)
		slab, parts := l.fit.priors[source], float64(l.field)
		usual += (numeric.AbsSquared(mean)*precision - parts*math.Log(precision*slab)) / 2
		square, variance = square+numeric.AbsSquared(mean)/(parts*slab), variance+1/(precision*slab)
		if len(c.layers) > 1 {
			sharper := precision + (1/faintSlab-1)/slab
			faint += (numeric.AbsSquared(mean)*precision*precision/sharper - parts*math.Log(sharper*faintSlab*slab)) / 2
		}
	}
	count := float64(len(c.layers))
	if count > 1 {
		usual = floats.LogSumExp([]float64{usual + math.Log(1-faintShare), faint + math.Log(faintShare)})
	}
	return c.odds[source] + c.credit*usual + math.Log(priorRatio(square/count, variance/count))
}
