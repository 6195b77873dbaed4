package sampler

import (
	"cmp"
	"math"
	"math/rand/v2"

	"github.com/dsfkit/dsf/dsfkit/linalg"
	"github.com/dsfkit/dsf/internal/support/numeric"
	"github.com/dsfkit/dsf/internal/support/vector"
)

// layer is a chain's state at one frequency.
type layer struct {
	*data
	*plugIns
	network
	noise
	effects
	overshoot
	// cells holds the replicates' weighted means, [node][condition]. observed is those less
	// besideNetwork, which leaves what the network must explain.
	cells               [][]cell
	observed, precision [][]float64
	visit
	// quietWeights is the variance of the small weights of the full network.
	quietWeights float64
	// holdsFactors keeps them absent in the first stage of a chain that looks for links first, where there is a design.
	// A factor can stand in for a node that many conditions move, and never lets go.
	holdsFactors bool
}

// cell is the replicates of one reading.
type cell struct {
	mean complex128
	// worth is the mean's precision and scatter the sum of squares about it, for noise of variance 1.
	worth, scatter float64
	count          int
}

// newLayer starts from the data themselves, so that the first sweep regresses each node on the others as measured.
func newLayer(rng *rand.Rand, d *data) *layer {
	p, width := d.nodes(), d.width()
	l := &layer{
		data: d, cells: linalg.NewMatrix[cell](p, d.conditions()), visit: newVisit(d),
		observed: linalg.NewMatrix[float64](p, width), precision: linalg.NewMatrix[float64](p, width),
	}
	l.noise, l.effects, l.overshoot = newNoise(d), newEffects(d), newOvershoot(d)
	l.setTailShares([tails]float64{0.97, 0.02, 0.007, 0.003})
	l.plugIns = (&plugIns{own: make([]float64, p), level: ones(p)}).completed(d)
	l.network = newNetwork(rng, d)
	l.startBlocks()
	if l.startFromData(); l.factors != nil && l.learntInputs == 0 { // a stimulus may well move most nodes
		l.guessShifts()
	}
	l.usePlugIns(l.presentPlugIns())
	for i, doses := range d.doses {
		l.own[i] = vector.Dot(l.observed[i], doses) / cmp.Or(vector.Dot(doses, doses), 1)
	}
	l.curvature = 0.8 // a chain that starts without may take links for bad readings
	l.widen()
	l.poolAll()
	if l.hasReplicates() {
		l.fitReplicates(rng)
	}
	return l
}

func (l *layer) poolAll() {
	for i := range l.nodes() {
		for c := range l.conditions() {
			l.pool(i, c)
			l.refresh(i, c)
		}
	}
}

// pool reduces the replicates of one reading to a cell.
func (l *layer) pool(i, c int) {
	var sum evidence
	pooled := cell{}
	for _, e := range l.byCondition[c] {
		if y := l.corrected[e][i]; isMeasured(y) {
			sum.add(complex(l.strengths[e], 0), y, l.weightOf(e, i))
			pooled.count++
		}
	}
	if sum.precision > 0 {
		pooled.mean, pooled.worth = times(sum.along, 1/sum.precision), sum.precision
	}
	for _, e := range l.byCondition[c] {
		if y := l.corrected[e][i]; isMeasured(y) && pooled.count > 1 {
			pooled.scatter += l.weightOf(e, i) * numeric.AbsSquared(y-times(pooled.mean, l.strengths[e]))
		}
	}
	l.cells[i][c] = pooled
}

func isMeasured(y complex128) bool { return !math.IsNaN(real(y)) }

// refresh brings observed and precision up to date with a cell. The error that replicates share is integrated out.
func (l *layer) refresh(i, c int) {
	pooled := &l.cells[i][c]
	precision := pooled.worth / l.inflation(pooled, l.sharedVariance()) / (l.variances[i] * l.conditionScales[c])
	l.set(l.observed[i], c, pooled.mean-l.besideNetwork(i, c))
	l.set(l.precision[i], c, complex(precision, precision))
}

// inflation is the factor by which the shared error, and noise shared with other frequencies, widen a cell's mean.
func (l *layer) inflation(pooled *cell, shared float64) float64 {
	return (1 + pooled.worth*shared) / l.credit
}

// besideNetwork is what a reading has and its node does not pass on: the overshoot, or what an inhibitor holds back.
func (l *layer) besideNetwork(i, c int) complex128 {
	if b := l.blockOf(i); b != nil {
		return complex(-b.removed[c], 0)
	}
	return complex(l.excess(i)*l.doses[i][c], 0)
}

// misfit is how far a cell's mean lies from the fit.
func (l *layer) misfit(i, c int) complex128 { return l.at(l.observed[i], c) - l.at(l.activity[i], c) }

// drawSignal draws what the replicates of a reading have in common: the fit, and the error that they share.
func (l *layer) drawSignal(rng *rand.Rand, i, c int) complex128 {
	pooled, variance, misfit := &l.cells[i][c], l.variances[i]*l.conditionScales[c], l.misfit(i, c)
	precision := pooled.worth / variance
	shared := l.sharedVariance()
	if l.credit < 1 && pooled.worth > 0 {
		shared = (l.inflation(pooled, shared) - 1) / pooled.worth
	}
	return pooled.mean - misfit + l.drawEffect(rng, evidence{times(misfit, precision), precision}, variance*shared)
}

func (l *layer) drawSignals(rng *rand.Rand) {
	for c, signals := range l.signals {
		for i := range signals {
			signals[i] = l.drawSignal(rng, i, c)
		}
	}
}

// drawRest draws all but the links, and leaves the cells up to date. The samples and the noise levels take turns.
func (l *layer) drawRest(rng *rand.Rand, sweep int) {
	l.drawProcessLevels(rng)
	if !l.holdsFactors {
		l.drawFactors(rng)
	}
	l.drawBlocks(rng)
	if sweep%2 == 0 {
		l.drawNoiseLevels(rng)
		l.drawCommonLoading(rng)
		l.poolAll()
		return
	}
	l.drawSignals(rng)
	if sweep%4 == 1 {
		l.drawShifts(rng)
	} else if l.hasReplicates() {
		l.drawStrengths(rng)
		l.drawSampleScales(rng)
		l.drawCurvature(rng)
	}
	l.drawTails(rng)
	l.poolAll()
}
