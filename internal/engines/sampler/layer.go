package sampler

import (
	"cmp"
	"math"
	"math/rand/v2"

	"github.com/dsfkit/dsf/dsfkit/linalg"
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
	visit               `codec:"-"`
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
	l.correct()
	l.startBlocks()
	l.startFromData()
	mayGuessShifts := l.factors != nil && l.sources+l.learntInputs == len(l.sourceHomes()) // a stimulus may well move most nodes
	if !l.guessBadControl() && mayGuessShifts {
		l.guessShifts()
	}
	l.usePlugIns(l.presentPlugIns())
	for i, doses := range d.doses {
		l.own[i] = vector.Dot(l.observed[i], doses) / cmp.Or(vector.Dot(doses, doses), 1)
	}
	l.curvature = 0.8 // a chain that starts without may take links for bad readings
	l.poolAll()
	if l.hasReplicates() {
		l.fitReplicates(rng)
	}
	return l
}

// poolAll takes a few conditions at a time, since samples hold their nodes side by side, and cells their conditions.
func (l *layer) poolAll() {
	const tile = 8
	for first := 0; first < l.conditions(); first += tile {
		group, used := l.byCondition[first:min(first+tile, l.conditions())], 0
		var weights [tile][][]float64
		for c, replicates := range group {
			for len(l.weightRows) < used+len(replicates) {
				l.weightRows = append(l.weightRows, make([]float64, l.nodes()))
			}
			weights[c], used = l.weightRows[used:], used+len(replicates)
			for k, e := range replicates {
				l.setWeights(weights[c][k], e)
			}
		}
		for i, cells := range l.cells {
			for c, replicates := range group {
				l.poolInto(&cells[first+c], i, replicates, weights[c], i)
			}
		}
	}
	l.refreshAll()
}

// pool reduces the replicates of one reading to a cell.
func (l *layer) pool(i, c int) {
	weights := linalg.NewMatrix[float64](len(l.byCondition[c]), 1)
	for k, e := range l.byCondition[c] {
		if l.samples[e].has(i) {
			weights[k][0] = l.weightOf(e, i)
		}
	}
	l.poolInto(&l.cells[i][c], i, l.byCondition[c], weights, 0)
}

// poolInto takes each replicate's weight from one place in its row.
func (l *layer) poolInto(pooled *cell, i int, replicates []int, weights [][]float64, place int) {
	var means [2]float64
	var worth, scatter float64
	var count int
	for part := range int(l.field) {
		at, along := i+part*l.nodes(), 0.0
		worth, count = 0, 0
		for k, e := range replicates {
			if weight, strength := weights[k][place], l.strengths[e]; weight > 0 {
				along, worth, count = along+weight*strength*l.corrected[e][at], worth+weight*strength*strength, count+1
			}
		}
		if worth > 0 {
			means[part] = along / worth
		}
		for k := 0; k < len(replicates) && count > 1; k++ {
			apart := l.corrected[replicates[k]][at] - means[part]*l.strengths[replicates[k]]
			scatter += weights[k][place] * apart * apart
		}
	}
	pooled.mean, pooled.worth, pooled.scatter, pooled.count = complex(means[0], means[1]), worth, scatter, count
}

// refreshAll is refresh for every cell.
func (l *layer) refreshAll() {
	shared := l.sharedVariance()
	for i, cells := range l.cells {
		observed, precision, variance := l.observed[i], l.precision[i], l.variances[i]
		for c := range cells {
			l.set(observed, c, cells[c].mean)
			precision[c] = cells[c].worth / (l.inflation(&cells[c], shared) * variance * l.conditionScales[c])
		}
		copy(precision[len(cells):], precision)
		l.addBesideNetwork(observed, i, -1)
	}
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
	return (1 + pooled.worth*shared) * l.overlap
}

// besideNetwork is what a reading has and its node does not pass on: the overshoot, or what an inhibitor holds back.
func (l *layer) besideNetwork(i, c int) complex128 {
	if b := l.blockOf(i); b != nil {
		return complex(-b.removed[c], 0)
	}
	return complex(l.excess(i)*l.doses[i][c], 0)
}

// addBesideNetwork adds a multiple of besideNetwork in every condition to x.
func (l *layer) addBesideNetwork(x []float64, i int, by float64) {
	if l.blockOf(i) != nil {
		l.addRemoved(x, i, -by)
	} else if excess := l.excess(i); excess != 0 {
		vector.AddScaled(x[:l.conditions()], by*excess, l.doses[i])
	}
}

// misfit is how far a cell's mean lies from the fit.
func (l *layer) misfit(i, c int) complex128 { return l.at(l.observed[i], c) - l.at(l.activity[i], c) }

// drawSignal draws what the replicates of a reading have in common: the fit, and the error that they share.
func (l *layer) drawSignal(rng *rand.Rand, i, c int) complex128 {
	pooled, variance, misfit := &l.cells[i][c], l.variances[i]*l.conditionScales[c], l.misfit(i, c)
	precision := pooled.worth / variance
	shared := l.sharedVariance()
	if l.overlap > 1 && pooled.worth > 0 {
		shared = (l.inflation(pooled, shared) - 1) / pooled.worth
	}
	return pooled.mean - misfit + l.drawEffect(rng, evidence{times(misfit, precision), precision}, variance*shared)
}

func (l *layer) drawSignals(rng *rand.Rand) {
	const tile = 16 // nodes, whose rows stay in the cache
	for first := 0; first < l.nodes(); first += tile {
		last := min(first+tile, l.nodes())
		for i := first; i < last; i++ {
			copy(l.spare[i], l.activity[i])
			l.addBesideNetwork(l.spare[i], i, 1)
			for c := 0; c < l.conditions() && (l.sharing > 0 || l.overlap > 1); c++ {
				l.set(l.spare[i], c, l.drawSignal(rng, i, c))
			}
		}
		for c, signals := range l.signals {
			for i := first; i < last; i++ {
				l.set(signals, i, l.at(l.spare[i], c))
			}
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
		l.refreshAll()
		return
	}
	l.drawSignals(rng)
	if sweep%4 == 1 {
		l.drawShifts(rng)
	} else if l.hasReplicates() {
		if l.given == nil { // a panel keeps those of the core, which has the targets' own readings
			l.drawStrengths(rng)
		}
		l.drawSampleScales(rng)
		l.drawCurvature(rng)
	}
	l.drawTails(rng)
	l.poolAll()
}
