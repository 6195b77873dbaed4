package sampler

import (
	"math"
	"math/cmplx"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"github.com/dsfkit/dsf/dsfkit/linalg"
	"github.com/dsfkit/dsf/internal/support/numeric"
)

// faintest is the least gain along which a node's change is passed on at once.
// Fainter descendants catch up when their own node is next visited.
const faintest = 0.01

// layer is a chain's state at one frequency.
//
// With the links into node i cut, the responses of all nodes are Y + m·y, where
// y is node i's own row and m how a change in i spreads. Neither Y nor m depends
// on the links into i, and y is linear in them. So those links, given the rest,
// are a plain regression on noise-free regressors.
type layer struct {
	*pooled
	view
	noise
	*nonlinearity             // which all frequencies share
	fitted        [][]float64 // the responses without noise, whitened
	spread        [][]float64 // (I − Q)⁻¹
	// sources and weights are Q by target; direct is P, and offsets is the controls' error.
	sources         [][]int
	weights         [][]complex128
	direct, offsets []complex128
	slab            float64 // the variance of a link's weight

	fit, trial *regression
	// Of the node being visited:
	descendants                []descendant
	loop                       complex128 // its entry of spread: the gain of its feedback loops
	target, precision, relayed []float64
	row, spreadRow             []float64
}

// descendant is an entry of m.
type descendant struct {
	node int
	gain complex128
}

// newLayer starts from the data themselves, so that the first sweep regresses
// each node on the others as measured.
func newLayer(data *pooled, shared *nonlinearity) *layer {
	p, width := len(data.Mean), len(data.Mean[0])
	count, work := p, linalg.NewMatrix[float64](5, width)
	if data.baseline != nil {
		count++
	}
	return &layer{
		pooled: data, noise: newNoise(data), nonlinearity: shared, view: plainView(data),
		fitted: numeric.Clone(data.Mean), spread: data.identity(p), slab: usualWeight * usualWeight,
		sources: make([][]int, p), weights: make([][]complex128, p), direct: make([]complex128, p), offsets: make([]complex128, p),
		fit: newRegression(data.field, count, width), trial: newRegression(data.field, count, width),
		target: work[0], precision: work[1], relayed: work[2], row: work[3], spreadRow: work[4],
	}
}

// cut takes node i out of the network, and sets up the regression for it. In
// that, i stands for its own perturbation, and p for the error of its control.
func (l *layer) cut(i int) {
	l.loop, l.descendants = l.at(l.spread[i], i), l.descendants[:0]
	for node, row := range l.spread {
		if gain := l.at(row, i); numeric.AbsSquared(gain) >= faintest*faintest*numeric.AbsSquared(l.loop) {
			l.descendants = append(l.descendants, descendant{node, gain / l.loop})
		}
	}
	l.measureRelayed(i)
	copy(l.row, l.fitted[i])
	copy(l.spreadRow, l.spread[i])
	l.passOn(-1)

	// Every node that i reaches is a further measurement of i.
	clear(l.target)
	clear(l.precision)
	for _, e := range l.descendants {
		misfit, counts, weight := l.fit.scratch, l.Counts[e.node], 1/l.variances[e.node]
		floats.Mul(floats.SubTo(misfit, l.observed[e.node], l.fitted[e.node]), counts)
		l.addScaled(l.target, times(cmplx.Conj(e.gain), weight), misfit)
		floats.AddScaled(l.precision, weight*numeric.AbsSquared(e.gain), counts)
	}
	floats.Div(l.target, l.precision)
	for j, precision := range l.precision {
		l.fit.weights[j] = 1 / (1/precision + l.relativeVariance*l.relayed[j])
	}

	copy(l.fit.regressors, l.fitted)
	for c := range l.fitted {
		l.fit.priors[c] = l.slab * numeric.AbsSquared(l.loop)
	}
	l.fit.regressors[i], l.fit.priors[i] = l.inputs[i], 1e4
	if l.baseline != nil {
		l.fit.regressors[len(l.fitted)], l.fit.priors[len(l.fitted)] = l.control, l.variances[i]
	}
	l.fit.setTarget(l.target)
	l.fit.include(i)
	if l.baseline != nil {
		l.fit.include(len(l.fitted))
	}
	for _, source := range l.sources[i] {
		l.fit.include(source)
	}
}

// measureRelayed squares what node i's links carry in each experiment other than
// their source's own, which defines their weight.
func (l *layer) measureRelayed(i int) {
	clear(l.relayed)
	p := len(l.fitted)
	for k, source := range l.sources[i] {
		gain := numeric.AbsSquared(l.weights[i][k]) / float64(l.field)
		for j := range p {
			if j != source {
				l.relayed[j] += gain * numeric.AbsSquared(l.at(l.fitted[source], j))
			}
		}
	}
	copy(l.relayed[p:], l.relayed)
}

func (l *layer) passOn(sign float64) {
	for _, e := range l.descendants {
		l.addScaled(l.fitted[e.node], times(e.gain, sign), l.row)
		l.addScaled(l.spread[e.node], times(e.gain, sign), l.spreadRow)
	}
}

// join draws the weights of the links now included, and puts node i back.
func (l *layer) join(i int, rng *rand.Rand) {
	clear(l.row)
	clear(l.spreadRow)
	l.sources[i], l.weights[i] = l.sources[i][:0], l.weights[i][:0]
	loop := complex(1, 0)
	for k, z := range l.fit.draw(rng) {
		c := l.fit.included[k]
		l.addScaled(l.row, z, l.fit.regressors[c])
		switch c {
		case i:
			l.direct[i] = z
		case len(l.fitted):
			l.offsets[i] = z
		default:
			l.sources[i], l.weights[i] = append(l.sources[i], c), append(l.weights[i], z)
			l.addScaled(l.spreadRow, z, l.spread[c])
			loop += z * l.gainTo(c)
		}
	}
	l.add(l.spreadRow, i, loop)
	l.direct[i], l.offsets[i] = l.direct[i]/loop, l.offsets[i]/loop
	for k := range l.weights[i] {
		l.weights[i][k] /= loop
	}
	l.weighNonlinearities()
	for j, relayed := range l.relayed {
		misfit := l.target[j] - l.row[j]
		if variance := l.relativeVariance * relayed; variance > 0 {
			variance = 1 / (1/variance + l.precision[j])
			l.row[j] += variance*l.precision[j]*misfit + math.Sqrt(variance)*rng.NormFloat64()
		}
	}
	l.passOn(1)
}

func (l *layer) gainTo(node int) complex128 {
	for _, e := range l.descendants {
		if e.node == node {
			return e.gain
		}
	}
	return 0
}
