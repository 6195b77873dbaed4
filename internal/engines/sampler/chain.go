package sampler

import (
	"iter"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/numeric"
	"github.com/dsfkit/dsf/internal/support/vector"
)

// chain is a Markov chain over networks: one structure, with weights and noise at each frequency.
type chain struct {
	source   *rand.PCG
	rng      *rand.Rand `codec:"-"`
	layers   []*layer
	status   [][]Status   `codec:"-"`
	expected expectations `codec:"-"`
	sparsity
	screen
	components []component
	parts      float64 // real numbers in one link's weights
	// exact is off early in the warm-up, where the state is no network yet and every proposal is taken.
	exact bool

	offered             []int // the sources that the visit weighs
	offersAll           bool
	labels              []int     // by source: the component of its link into the node being visited
	chances             []float64 // by source: the last chance of that link
	logs, shares, swaps []float64
}

func newChain(source *rand.PCG, all []*data, status [][]Status, expected expectations, linear bool) *chain {
	p, rng := all[0].columns(), rand.New(source)
	c := &chain{source: source, rng: rng, status: status, expected: expected, components: dynamicWeights, screen: newScreen(all[0])}
	c.labels, c.chances, c.swaps = make([]int, p), make([]float64, p), make([]float64, p)
	if all[0].steady {
		c.components = steadyWeights
	}
	c.logs, c.shares = make([]float64, len(c.components)), make([]float64, len(c.components))
	c.open, c.used, c.odds = make([]float64, p), make([]float64, p), make([]float64, p)
	c.candidates = float64(all[0].sources + all[0].learntInputs)
	c.shape = [2]float64{math.Log(2 / c.candidates), usualEvenness}
	for _, d := range all {
		l := newLayer(rng, d)
		l.linear = linear
		c.layers, c.parts = append(c.layers, l), c.parts+float64(d.field)
	}
	for j := range p {
		c.open[j] = float64(list.Count(status, func(known []Status) bool { return known[j] == Open }))
		c.discount = append(c.discount, discountUntested(c.layers, j))
		c.count(j, 0)
	}
	return c
}

// sweep redraws the links into every node, and then all else. It adds each link's chance to chances, unless that is nil.
func (c *chain) sweep(number int, chances [][]float64) {
	const resolveEvery = 32
	c.visitAll(chances)
	c.age++
	if c.exact && c.layers[0].canOvershoot() {
		c.drawOvershoot(number)
	}
	for _, l := range c.layers {
		if number%resolveEvery == resolveEvery-1 || l.leastGain > 0 {
			l.resolve()
		}
		if c.exact {
			l.rescaleProcess(c.rng, number%2)
		}
		l.drawRest(c.rng, number)
	}
	c.drawUsualWeights()
	c.drawShape(c.rng)
}

func (c *chain) visitAll(chances [][]float64) {
	order := c.rng.Perm(len(c.status))
	if unmeasured := c.layers[0].unmeasured; c.age == 0 && unmeasured != nil {
		// Last, or they would lose their first guess before it has any link.
		order = append(list.Without(order, unmeasured), unmeasured...)
	}
	for _, i := range order {
		c.visitNode(i, c.weighsAll(i), chances)
	}
	for range c.revisits {
		for _, i := range c.doubtful {
			c.visitNode(i, false, chances)
		}
	}
}

func (c *chain) visitNode(i int, weighsAll bool, chances [][]float64) {
	c.offer(i, weighsAll)
	for _, l := range c.layers {
		l.cut(i, c.offered, c.exact)
	}
	c.drawLinks(i)
	if chances != nil {
		vector.AddScaled(chances[i], 1/float64(c.visitsTo(i)), c.chances)
	}
	for _, l := range c.layers {
		l.drawProcess(c.rng)
		if l.steady && c.exact {
			c.exchange(l)
		}
		l.join()
	}
}

func current(l *layer) *row  { return &l.rows[l.node] }
func proposed(l *layer) *row { return &l.proposal }

// drawLinks proposes links and weights for node i by Gibbs steps in the regression, which takes the node's loop gain
// to be fixed. A Metropolis step then corrects for that. The steps run in either order, which makes them reversible.
func (c *chain) drawLinks(i int) {
	first := c.layers[0]
	for k, source := range first.rows[i].sources {
		c.labels[source] = choose(c.rng, c.weighCoefficient(k, current))
		c.include(source)
	}
	if c.rng.IntN(2) == 0 {
		c.swapSome(i)
		c.scan(slices.All(c.offered))
	} else {
		c.scan(slices.Backward(c.offered))
		c.swapSome(i)
	}
	c.note(i)
	for _, l := range c.layers {
		l.propose(c.rng)
	}
	if !c.exact || accept(c.rng, c.logCorrection(proposed)-c.logCorrection(current)) {
		for _, l := range c.layers {
			l.rows[i].copyFrom(&l.proposal)
			if c.exact {
				l.sizes[i] = l.sizesWith(current(l))
			}
		}
		return
	}
	// Moving the chances as the links move back keeps their mean exact.
	c.shift(first.proposal.sources, i, -1)
	c.shift(first.rows[i].sources, i, 1)
}

func (c *chain) shift(sources []int, i int, change float64) {
	for _, source := range sources {
		if c.status[i][source] == Open {
			c.count(source, change)
			c.chances[source] += change
		}
	}
}

// weighCoefficient weighs the components for a link's coefficients, under the regression's prior.
func (c *chain) weighCoefficient(k int, row func(*layer) *row) []float64 {
	first := c.layers[0]
	return c.weighComponents(first.node, row(first).sources[k], func(f int) (complex128, float64) {
		l := c.layers[f]
		return row(l).weights[k] * l.loopGain(row(l)), l.usual * l.loop[l.node]
	})
}

// logCorrection compares a row's density under the model with that under the regression.
func (c *chain) logCorrection(row func(*layer) *row) (sum float64) {
	count, sum := len(row(c.layers[0]).sources), c.layers[0].logCutVolume(row(c.layers[0]))
	for _, l := range c.layers {
		sum += l.logSizesPrior(l.sizesWith(row(l)))
	}
	if !slices.ContainsFunc(c.layers, func(l *layer) bool { return l.loopGain(row(l)) != 1 || l.loop[l.node] != 1 }) {
		return sum
	}
	for k := range count {
		sum += c.logWeightPrior(k, row) - floats.LogSumExp(c.weighCoefficient(k, row)) - logDensityConstant*c.parts
	}
	for _, l := range c.layers {
		r, assumed := row(l), l.loop[l.node]
		gain := l.loopGain(r)
		if l.knockouts[l.node] != nil { // where ε has a variance that its sizes do not set
			l.drive(l.work, r, nil)
			l.processVariances(l.otherVariance, l.node, l.sizesWith(r))
			sum += l.logLikelihood(l.work, l.otherVariance, numeric.AbsSquared(gain)) - l.logLikelihood(l.work, l.variance, assumed*assumed)
		}
		direct := l.directPriorOf(l.node)
		sum += l.logDensity(direct, r.direct) - l.logDensity(direct.scaled(assumed), gain*r.direct)
		for k, loading := range r.loadings {
			if prior := l.loadingPrior(l.node, k); prior.variance > 0 {
				sum += l.logDensity(prior, complex(loading, 0)) - l.logDensity(prior.scaled(assumed), times(gain, loading))
			}
		}
		sum -= float64((count+l.leading+1)*int(l.field)) * math.Log(cmplx.Abs(gain)) // the Jacobian from weights to coefficients
	}
	return sum
}

// scan redraws each link in turn.
func (c *chain) scan(sources iter.Seq2[int, int]) {
	fit := c.layers[0].fit
	for _, source := range sources {
		if place := slices.Index(fit.included, source); place >= 0 {
			c.exclude(place)
		}
		c.chances[source] = logistic(c.logOdds(source))
		if c.rng.Float64() < c.chances[source] {
			c.add(source)
		}
	}
}

// swapSome tries more swaps where all sources are seldom on offer, so that the rivals of each link get on the shortlist.
func (c *chain) swapSome(i int) {
	count := 1
	if l := c.layers[0]; l.rotation > 1 && c.offersAll {
		count = len(l.fit.included)
	}
	for range count {
		c.swap(i)
	}
}

// swap lets one link change its source, which adding and dropping would seldom achieve where two sources move alike.
func (c *chain) swap(i int) {
	const closeRival, hopeless = 0.01, 25 // a chance, and a logarithm of the odds against the present source
	fit := c.layers[0].fit
	place := c.rng.IntN(len(fit.included))
	if place < c.layers[0].leading || c.status[i][fit.included[place]] != Open {
		return
	}
	present := fit.included[place]
	c.exclude(place)
	shares, least := c.swaps[:len(c.offered)], c.logOdds(present)-hopeless
	for k, source := range c.offered {
		if shares[k] = math.Inf(-1); c.mostLogOdds(source) > least && !slices.Contains(fit.included, source) {
			shares[k] = c.logOdds(source)
		}
	}
	source := c.offered[choose(c.rng, shares)]
	enough := closeRival * floats.Sum(shares)
	for k, share := range shares {
		if share > enough {
			c.list(i, c.offered[k])
		}
	}
	c.logOdds(source)
	c.add(source)
}

// add includes the link that logOdds last weighed.
func (c *chain) add(source int) {
	c.labels[source] = chooseShare(c.rng, c.shares)
	c.count(source, 1)
	c.include(source)
}

func (c *chain) include(source int) {
	for _, l := range c.layers {
		l.fit.include(source, c.components[c.labels[source]].scaled(l.usual*l.loop[l.node]))
	}
}

func (c *chain) exclude(place int) {
	c.count(c.layers[0].fit.included[place], -1)
	for _, l := range c.layers {
		l.fit.exclude(place)
	}
}

// mostLogOdds is a cheap bound on logOdds: that with the weights at their best.
func (c *chain) mostLogOdds(source int) float64 {
	odds, _ := c.priorOf(c.layers[0].node, source)
	for _, l := range c.layers {
		along, precision := l.fit.try(source)
		odds += numeric.AbsSquared(along) / max(2*precision, math.SmallestNonzeroFloat64)
	}
	return odds
}

// logOdds is for one more link into the node being visited, with all its weights integrated out.
// It leaves each component's share of the odds in shares.
func (c *chain) logOdds(source int) float64 {
	var logs [mostComponents]float64
	var volumes [mostComponents]logProduct
	odds, components := c.priorOf(c.layers[0].node, source)
	for _, l := range c.layers {
		along, precision := l.fit.try(source)
		square, scale := numeric.AbsSquared(along), l.usual*l.loop[l.node]
		for k := range c.components {
			prior := c.components[k].scaled(scale)
			inflation := 1 + precision*prior.variance
			logs[k] += (square*prior.variance + prior.mean*(2*real(along)-prior.mean*precision)) / inflation
			for range l.field {
				volumes[k].times(inflation)
			}
		}
	}
	// This is the hottest loop, so it spares what logarithms and exponentials it can.
	top, sum := math.Inf(-1), 0.0
	for k := range c.components {
		logs[k] = (logs[k] - volumes[k].sum) / 2
		top = max(top, logs[k])
	}
	for k := range c.components {
		c.shares[k] = components[k].share / math.Sqrt(volumes[k].factor()) * expOfNegative(logs[k]-top)
		sum += c.shares[k]
	}
	return odds + top + math.Log(sum)
}
