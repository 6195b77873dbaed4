package infer

import (
	"math"
	"math/rand/v2"
	"slices"
)

// mostSources bounds the work on data that no sparse network explains.
const mostSources = 64

// chain is a Gibbs sampler over networks: one structure, with weights and noise
// at each frequency.
type chain struct {
	rng    *rand.Rand
	layers []*layer
	status [][]Status
	shares []float64 // the values that ρ may take
	linear bool
	sparsity
	swaps []float64
}

func newChain(data []*pooled, status [][]Status, shares []float64, linear bool, rng *rand.Rand) *chain {
	p := len(status)
	c := &chain{rng: rng, status: status, shares: shares, linear: linear, swaps: make([]float64, p)}
	c.sparsity = sparsity{open: make([]float64, p), used: make([]float64, p), odds: make([]float64, p), shape: [2]float64{math.Log(2 / float64(p)), math.Log(float64(p)) + 1}}
	for _, d := range data {
		l := newLayer(d)
		l.noise = newNoise(d)
		if l.drawFeedback(rng, shares, false); l.scatter != nil {
			for range 10 {
				l.drawNoise(rng, slices.Clone(l.scattered), l.spare)
			}
		}
		c.layers = append(c.layers, l)
	}
	for to, row := range status {
		for from, s := range row {
			if s == Open {
				c.open[from]++
			}
			for _, l := range c.layers {
				if s == Required {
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
	const feedbackEvery = 10 // sweeps, since it takes an eigendecomposition
	for _, i := range c.rng.Perm(len(c.status)) {
		c.visit(i, t)
	}
	for _, l := range c.layers {
		if number%feedbackEvery == 3 {
			l.drawFeedback(c.rng, c.shares, true)
		}
		squares, counts := l.squares()
		l.drawNoise(c.rng, squares, counts)
		if !c.linear {
			l.drawBend(c.rng)
		}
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
		if c.swaps[source] = math.Inf(-1); status == Open && !slices.Contains(fit.included, source) {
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
	odds, square, variance := c.odds[source], 0.0, 0.0
	for _, l := range c.layers {
		mean, precision := l.fit.try(source)
		slab, parts := l.fit.priors[source], float64(l.field)
		odds += (squared(mean)*precision - parts*math.Log(precision*slab)) / 2
		square, variance = square+squared(mean)/(parts*slab), variance+1/(precision*slab)
	}
	count := float64(len(c.layers))
	return odds + math.Log(notch(square/count, variance/count))
}
