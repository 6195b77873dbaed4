package sampler

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/dsfkit/dsf/dsfkit/linalg"
	"github.com/dsfkit/dsf/internal/support/vector"
)

// network is the nodes' activity x = Qx + Bu + ε in each condition. That of a blocked node is what it passes on.
type network struct {
	rows     []row
	activity [][]float64
	spread   [][]float64 // (I − Q)⁻¹, in the columns of the sources
	blocks   []block     // in step with data.blocked
	usual    float64     // the size of a link's weight
	// process is ε. Its variance has a part for saturation and one for noise, each with a logarithmic
	// size for every node and a mean of those.
	process [][]float64
	sizes   [][2]float64
	means   [2]float64
	linear  bool
	factors []factor
	// scoreScales is the variance of each condition's scores, on all factors.
	scoreScales []float64
}

// row is what acts on one node: its links, and the direct effect of a unit dose.
type row struct {
	sources  []int
	weights  []complex128
	direct   complex128
	loadings []float64 // by factor
}

func (r *row) copyFrom(other *row) {
	r.sources, r.weights = append(r.sources[:0], other.sources...), append(r.weights[:0], other.weights...)
	r.direct, r.loadings = other.direct, append(r.loadings[:0], other.loadings...)
}

// weight is 0 without a link from the source.
func (r *row) weight(source int) complex128 {
	if k := slices.Index(r.sources, source); k >= 0 {
		return r.weights[k]
	}
	return 0
}

func (r *row) remove(source int) {
	k := slices.Index(r.sources, source)
	r.sources, r.weights = slices.Delete(r.sources, k, k+1), slices.Delete(r.weights, k, k+1)
}

// The parts of ε. Saturation is a share of what the links relay, and biological noise a multiple of the measurement noise.
const saturation, biological = 0, 1

// processPriors are those of the means, and nodeSpread is how far a node's size lies from its mean.
var processPriors = [2]struct{ mean, deviation float64 }{{math.Log(0.1), 1.5}, {math.Log(0.1), 1.2}}

const nodeSpread = 0.3

func newNetwork(rng *rand.Rand, d *data) network {
	n := network{rows: make([]row, d.nodes()), usual: usualWeight, factors: newFactors(rng, d), blocks: newBlocks(d)}
	n.spread = append(d.identity(d.sources), linalg.NewMatrix[float64](d.nodes()-d.sources, d.sources*int(d.field))...)
	n.scoreScales = ones(d.conditions())
	for i := range n.rows {
		n.rows[i].loadings = make([]float64, len(n.factors))
	}
	return n
}

// passed is what a source passes on in each condition: a node's activity, or an input's dose.
func (l *layer) passed(source int) []float64 {
	if source >= l.sources {
		return l.inputs[source-l.sources]
	}
	return l.activity[source]
}

// spreadOut turns a drive on each node into the activity that it gives, in place.
func (l *layer) spreadOut(drive [][]float64) (ok bool) {
	steps, ok := l.eliminate(l.rows)
	steps.apply(l.field, drive)
	return ok
}

// addInputs adds to x what a row takes from outside the network, apart from ε, times a gain.
func (l *layer) addInputs(x []float64, i int, r *row, gain complex128) {
	l.addScaled(x, gain*r.direct, l.doses[i])
	for k, loading := range r.loadings {
		if loading != 0 {
			vector.AddScaled(x, real(gain)*loading, l.factors[k].scores)
		}
	}
}

// processVariances sets the variance of ε in each condition, for a node with the given sizes.
func (l *layer) processVariances(variances []float64, i int, sizes [2]float64) {
	saturated, noisy := math.Exp(2*sizes[saturation]), math.Exp(2*sizes[biological])*l.level[i]
	if l.linear {
		saturated = 0
	}
	for c, relayed := range l.relayed[i] {
		variances[c] = saturated*relayed + noisy*l.scale[c]
	}
	for _, c := range l.knockouts[i] {
		variances[c] = knockoutVariance
	}
	copy(variances[l.conditions():], variances)
}

func (l *layer) drawProcessLevels(rng *rand.Rand) {
	for part, prior := range processPriors {
		var e evidence
		for _, sizes := range l.sizes {
			e.add(1, complex(sizes[part]-prior.mean, 0), 1/(nodeSpread*nodeSpread))
		}
		l.means[part] = prior.mean + real(field(1).drawEffect(rng, e, prior.deviation*prior.deviation))
	}
}

// rescaleProcess moves the size of one part of ε at all nodes at once, and ε with it. Sizes that the data
// say little of would otherwise creep, as each is held by the others.
func (l *layer) rescaleProcess(rng *rand.Rand, part int) {
	prior, step := processPriors[part], 2*math.Pow(0.05, rng.Float64())*rng.NormFloat64()
	sizes, moves := slices.Clone(l.sizes), l.spare
	setChange := func(change []float64, i int) {
		l.processVariances(l.variance, i, l.sizes[i])
		l.processVariances(l.otherVariance, i, sizes[i])
		for c, process := range l.process[i] {
			change[c] = process * (math.Sqrt(l.otherVariance[c]/l.variance[c]) - 1)
		}
	}
	for i, move := range moves {
		sizes[i][part] += step
		setChange(move, i)
	}
	if !l.spreadOut(moves) {
		return
	}
	gain := logNormal(l.means[part]+step, prior.mean, prior.deviation) - logNormal(l.means[part], prior.mean, prior.deviation)
	for i, move := range moves {
		gain += l.logFitChange(i, move, 1)
	}
	if !accept(rng, gain) {
		return
	}
	for i, move := range moves {
		setChange(l.work, i)
		floats.Add(l.process[i], l.work)
		floats.Add(l.activity[i], move)
	}
	l.sizes, l.means[part] = sizes, l.means[part]+step
}

// solve sets activity to what the rows give, and returns their elimination. If they give none, it changes nothing.
func (l *layer) solve(activity [][]float64, rows []row) (steps elimination, ok bool) {
	if steps, ok = l.eliminate(rows); !ok {
		return nil, false
	}
	for i, r := range rows {
		copy(activity[i], l.process[i])
		l.addInputs(activity[i], i, &r, 1)
		l.addRemoved(activity[i], i, 1)
		for k, source := range r.sources {
			if source >= l.sources {
				l.addScaled(activity[i], r.weights[k], l.passed(source))
			}
		}
	}
	steps.apply(l.field, activity)
	return steps, true
}

// addRelayedSpread adds to x the rows of the spread that a row's links carry, times a gain.
func (d *data) addRelayedSpread(x []float64, spread [][]float64, r *row, gain complex128) {
	for k, source := range r.sources {
		if source < d.sources {
			d.addScaled(x, gain*r.weights[k], spread[source])
		}
	}
}

// keepActivity sets ε to whatever makes the rows give the present activity.
func (l *layer) keepActivity() {
	for i, r := range l.rows {
		copy(l.process[i], l.activity[i])
		l.addInputs(l.process[i], i, &r, -1)
		l.addRemoved(l.process[i], i, -1)
		for k, source := range r.sources {
			l.addScaled(l.process[i], -r.weights[k], l.passed(source))
		}
	}
	l.resolve()
}

// resolve clears the error that updates gather: rounding, and what they did not pass on to faint descendants.
func (l *layer) resolve() {
	steps, ok := l.solve(l.activity, l.rows)
	if !ok {
		return
	}
	for i, spread := range l.spread {
		if clear(spread); i < l.sources {
			spread[i] = 1
		}
	}
	steps.apply(l.field, l.spread)
}
