package sampler

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"

	"github.com/dsfkit/dsf/dsfkit/linalg"
	"github.com/dsfkit/dsf/internal/support/numeric"
	"github.com/dsfkit/dsf/internal/support/vector"
)

// visit is the state while the links into one node are redrawn.
//
// With those links cut, the activity of all nodes is Y + m·x, where x is the node's own and m how a change
// in it spreads. Neither Y nor m depends on the links. They give x = L·(qY + bu + ε), where L = 1/(1 − q·m) is
// the gain of the node's loops. So in the coefficients Lq and Lb this is a plain regression on noise-free regressors.
type visit struct {
	node        int
	descendants []descendant
	gains       []complex128 // m, by source
	fit         *regression
	present     []int // the factors that exist
	likely      []int // the regressors that are included at the start
	leading     int   // the regressors that come before the links
	// All readings that the node reaches measure x as target, with these precisions.
	target, reach []float64
	variance      []float64 // of ε
	proposal      row
	// heldSizes are the sizes of ε that would give the present Lε at the assumed loop gain. New links keep those, and not ε's own:
	// a row that fits badly widens ε, and would then shut out every better row whose loops amplify it more.
	heldSizes [2]float64

	before, spreadBefore, work, otherVariance []float64
	// sampleWork and weightRows are by node, and spare by node and condition.
	sampleWork, weightRows, spare [][]float64
}

// descendant is an entry of m that is not 0.
type descendant struct {
	node int
	gain complex128
}

func newVisit(d *data) visit {
	work := linalg.NewMatrix[float64](6, d.width())
	return visit{
		gains: make([]complex128, d.columns()), fit: newRegression(d.field, d.columns()+d.factorCount+min(d.nodes()-d.sources, 1), d.width()),
		target: work[0], reach: work[1], variance: work[2], before: work[3], work: work[4], otherVariance: work[5],
		spreadBefore: make([]float64, d.sources*int(d.field)), sampleWork: linalg.NewMatrix[float64](3, d.nodes()*int(d.field)),
		spare: linalg.NewMatrix[float64](d.nodes(), d.width()),
	}
}

// findDescendants sets m, for a change in node i.
func (l *layer) findDescendants(i int) {
	const rounding = 1e-20 // in the square of a gain
	l.node, l.descendants = i, l.descendants[:0]
	if clear(l.gains); i >= l.sources {
		l.descendants = append(l.descendants, descendant{i, 1})
		return
	}
	inverse, least := 1/l.at(l.spread[i], i), l.leastGain*l.leastGain/l.level[i]
	for node, spread := range l.spread {
		if gain := l.at(spread, i) * inverse; numeric.AbsSquared(gain) > max(least*l.level[node], rounding) {
			if l.descendants = append(l.descendants, descendant{node, gain}); node < l.sources {
				l.gains[node] = gain
			}
		}
	}
}

// cut takes node i out of the network, and sets up the regression for it, on its present sources and those offered.
// In that, a source i stands for its own perturbation. Unless the state is a network, its loop gain is taken to be as assumed.
func (l *layer) cut(i int, offered []int, isNetwork bool) {
	l.findDescendants(i)
	l.heldSizes = l.sizes[i]
	if isNetwork {
		floats.AddConst(l.logExcessGain(&l.rows[i]), l.heldSizes[:])
	}
	copy(l.before, l.activity[i])
	l.addRemoved(l.before, i, -1)
	clear(l.target)
	clear(l.reach)
	for _, d := range l.descendants {
		activity, precision := l.activity[d.node], l.precision[d.node]
		l.addScaled(activity, -d.gain, l.before)
		l.addMisfits(l.target, cmplx.Conj(d.gain), d.node)
		vector.AddScaled(l.reach, numeric.AbsSquared(d.gain), precision)
		l.addBlockEvidence(l.target, l.reach, d.node, real(d.gain))
	}
	linalg.DivideEach(l.target, l.reach)
	l.processVariances(l.variance, i, l.heldSizes)
	for c, reach := range l.reach {
		l.fit.weights[c] = reach / (1 + reach*l.loop[i]*l.loop[i]*l.variance[c])
	}
	l.fit.regressors = append(append(l.fit.regressors[:0], l.activity[:l.sources]...), l.inputs...)
	l.present = l.present[:0]
	for k, f := range l.factors {
		if f.size() > 0 {
			l.present, l.fit.regressors = append(l.present, k), append(l.fit.regressors, f.scores)
		}
	}
	own := i
	if i >= l.sources {
		own, l.fit.regressors = len(l.fit.regressors), append(l.fit.regressors, nil)
	}
	l.fit.regressors[own] = l.doses[i]
	l.likely = append(l.likely[:0], own)
	for place := range l.present {
		l.likely = append(l.likely, l.columns()+place)
	}
	l.fit.active = append(append(l.fit.active[:0], l.likely...), offered...)
	l.likely = append(l.likely, l.rows[i].sources...)
	for _, source := range l.rows[i].sources {
		if _, isOffered := slices.BinarySearch(offered, source); !isOffered {
			l.fit.active = append(l.fit.active, source)
		}
	}
	l.fit.setTarget(l.target, l.likely)
	l.fit.include(own, l.directPriorOf(i).scaled(l.loop[i]))
	for place, k := range l.present {
		l.fit.include(l.columns()+place, l.loadingPrior(i, k).scaled(l.loop[i]))
	}
	l.leading = len(l.fit.included)
}

// addMisfits adds a multiple of a node's misfits, times their precisions, to x.
func (l *layer) addMisfits(x []float64, z complex128, i int) {
	if l.field == 1 {
		vector.AddMisfits(x, real(z), l.observed[i], l.activity[i], l.precision[i])
		return
	}
	clear(l.work)
	vector.AddMisfits(l.work, 1, l.observed[i], l.activity[i], l.precision[i])
	l.addScaled(x, z, l.work)
}

// loopGain returns L.
func (l *layer) loopGain(r *row) complex128 {
	returned := complex(1, 0)
	for k, source := range r.sources {
		returned -= r.weights[k] * l.gains[source]
	}
	return 1 / returned
}

// logExcessGain compares a row's L with the assumed one.
func (l *layer) logExcessGain(r *row) float64 {
	return math.Log(cmplx.Abs(l.loopGain(r)) / l.loop[l.node])
}

// sizesWith returns those of ε that go with a row.
func (l *layer) sizesWith(r *row) [2]float64 {
	excess := l.logExcessGain(r)
	return [2]float64{l.heldSizes[0] - excess, l.heldSizes[1] - excess}
}

func (l *layer) logSizesPrior(sizes [2]float64) float64 {
	return logNormal(sizes[0], l.means[0], nodeSpread) + logNormal(sizes[1], l.means[1], nodeSpread)
}

// propose draws the weights of the links that the regression now includes.
func (l *layer) propose(rng *rand.Rand) {
	coefficients, gain := l.fit.draw(rng), complex(1, 0)
	for k, source := range l.fit.included[l.leading:] {
		gain += coefficients[l.leading+k] * l.gains[source]
	}
	cmplxs.Scale(1/gain, coefficients)
	l.proposal.copyFrom(&row{l.fit.included[l.leading:], coefficients[l.leading:], coefficients[0], l.rows[l.node].loadings})
	for place, k := range l.present {
		l.proposal.loadings[k] = real(coefficients[1+place])
	}
}

// drive sets x to what a row makes of it, with the given ε or none.
func (l *layer) drive(x []float64, r *row, process []float64) {
	gain := l.loopGain(r)
	clear(x)
	l.addInputs(x, l.node, r, gain)
	for k, source := range r.sources {
		l.addScaled(x, gain*r.weights[k], l.passed(source))
	}
	if process != nil {
		l.addScaled(x, gain, process)
	}
}

// logLikelihood is that of x, given without ε, if ε has the variances times a factor and is integrated out.
func (l *layer) logLikelihood(x, variances []float64, factor float64) float64 {
	var squares float64
	var volume logProduct
	target, x, variances, product := l.target[:len(l.reach)], x[:len(l.reach)], variances[:len(l.reach)], 1.0
	for c, reach := range l.reach {
		inflation := 1 + reach*factor*variances[c]
		squares += reach * (target[c] - x[c]) * (target[c] - x[c]) / inflation
		if product *= inflation; product > 1e100 {
			volume.times(product)
			product = 1
		}
	}
	volume.times(product)
	return -(squares + volume.log()) / 2
}

// drawProcess draws the sizes of the node's ε, and then ε itself.
func (l *layer) drawProcess(rng *rand.Rand) {
	i := l.node
	gain := l.loopGain(&l.rows[i])
	l.drive(l.work, &l.rows[i], nil)
	logDensity := func(sizes [2]float64, variances []float64) float64 {
		return l.logLikelihood(l.work, variances, numeric.AbsSquared(gain)) + l.logSizesPrior(sizes)
	}
	l.processVariances(l.variance, i, l.sizes[i])
	current := logDensity(l.sizes[i], l.variance)
	for part := range 2 {
		sizes := l.sizes[i]
		sizes[part] += 1.5 * nodeSpread * rng.NormFloat64()
		l.processVariances(l.otherVariance, i, sizes)
		if proposed := logDensity(sizes, l.otherVariance); accept(rng, proposed-current) {
			l.sizes[i], current = sizes, proposed
			l.variance, l.otherVariance = l.otherVariance, l.variance
		}
	}
	for c := range l.conditions() {
		var e evidence
		e.add(gain, l.at(l.target, c)-l.at(l.work, c), l.reach[c])
		l.set(l.process[i], c, l.drawEffect(rng, e, l.variance[c]))
	}
}

// spreadChange is what a row would add to the node's row of the spread, since each source's is Y + m·x too.
func (l *layer) spreadChange(r *row) []float64 {
	change, gain := l.spreadBefore, l.loopGain(r)
	if clear(change); l.node < l.sources {
		l.add(change, l.node, gain)
	}
	l.addRelayedSpread(change, l.spread, r, gain)
	l.addScaled(change, -gain, l.spread[l.node])
	return change
}

// join puts the node back, with the row and the ε that it now has.
func (l *layer) join() {
	i, r := l.node, &l.rows[l.node]
	l.drive(l.work, r, l.process[i])
	change := l.spreadChange(r)
	for _, d := range l.descendants {
		l.addScaled(l.activity[d.node], d.gain, l.work)
		l.addScaled(l.spread[d.node], d.gain, change)
	}
}
