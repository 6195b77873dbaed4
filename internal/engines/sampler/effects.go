package sampler

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/dsfkit/dsf/dsfkit/linalg"
	"github.com/dsfkit/dsf/internal/support/list"
)

// The priors of the effects' sizes. All but those of strengths are in units of the noise.
var (
	shiftPrior   = sizePrior{0.05, []float64{0.25, 0.5, 1, 2, 4, 8, 16, 32}}
	controlPrior = sizePrior{0.95, []float64{0.5, 0.7, 1, 1.4, 2}}
	// Replicates may differ in strength by batch, by sample, or in a few samples wildly.
	batchStrengthPrior  = sizePrior{0.15, []float64{0.1, 0.4, 1.5}}
	sampleStrengthPrior = sizePrior{0.25, []float64{0.02, 0.04, 0.08, 0.15, 0.3, 0.6}}
)

const wildShare, wildVariance = 0.003, 2.0

// effects are what moves readings besides the network.
type effects struct {
	// corrected is the samples' values less the shifts, and signals what each condition's replicates share. Both end in the node.
	corrected, signals [][]complex128
	shifts             []shift
	// strengths multiplies each sample's signal. It is its batch's, plus a deviation.
	strengths, batchStrengths       []float64
	isWild                          []bool
	strengthSpread, strengthsLearnt float64
}

// The kinds of shift.
const (
	controlShift = iota // of one node in all samples
	batchShift          // of one node in one batch
	loadingShift        // of all nodes in one sample
)

// shift is a set of effects with one normal prior, each of which moves a group of readings.
type shift struct {
	kind   int
	prior  sizePrior
	size   float64
	values []complex128
	learnt float64 // see logEvidence
}

func newEffects(d *data) effects {
	p := d.nodes()
	x := effects{
		corrected: list.Map(d.samples, func(s sample) []complex128 { return slices.Clone(s.values) }),
		signals:   linalg.NewMatrix[complex128](d.conditions(), p),
		strengths: list.Map(d.samples, func(s sample) float64 { return s.strength }), isWild: make([]bool, len(d.samples)),
		batchStrengths: ones(d.batches), strengthSpread: 0.15,
		shifts: []shift{{kind: controlShift, prior: shiftPrior, values: make([]complex128, p)}},
	}
	if d.sharedControl {
		x.shifts[0].prior = controlPrior
	}
	if d.batches > 1 {
		x.shifts = append(x.shifts, shift{kind: batchShift, prior: shiftPrior, values: make([]complex128, p*d.batches)})
	}
	if d.steady {
		x.shifts = append(x.shifts, shift{kind: loadingShift, prior: shiftPrior, values: make([]complex128, len(d.samples))})
	}
	if d.baselines && d.batches > 1 {
		x.shifts[1].prior = controlPrior
	}
	return x
}

// eachReading visits the measured readings, with what the signals leave of them.
func (l *layer) eachReading(visit func(e, i int, residual complex128, precision float64)) {
	for e, s := range l.samples {
		for i, signal := range l.signals[s.condition] {
			if isMeasured(s.values[i]) {
				visit(e, i, l.residual(e, i, signal), l.precisionOf(e, i))
			}
		}
	}
}

// shiftOf returns which effect of a kind moves a reading, and how far per unit.
func (l *layer) shiftOf(kind, e, i int) (effect int, covariate complex128) {
	s := &l.samples[e]
	switch kind {
	case controlShift:
		return i, times(l.constant[s.condition], math.Sqrt(l.level[i]))
	case batchShift:
		return s.batch*l.nodes() + i, times(l.constant[s.condition], math.Sqrt(l.level[i]))
	}
	return e, complex(l.loading[i], 0)
}

func (l *layer) drawShifts(rng *rand.Rand) {
	for k := range l.shifts {
		l.drawShift(rng, &l.shifts[k])
	}
}

func (l *layer) drawShift(rng *rand.Rand, s *shift) {
	effects := make([]evidence, len(s.values))
	l.eachReading(func(e, i int, residual complex128, precision float64) {
		k, covariate := l.shiftOf(s.kind, e, i)
		effects[k].add(covariate, residual+covariate*s.values[k], precision)
	})
	before, wasAbsent := slices.Clone(s.values), s.size == 0
	s.size = l.drawSize(rng, s.prior, effects)
	if wasAbsent && s.size == 0 {
		return
	}
	s.learnt = l.learnt(s.size*s.size, effects...)
	for k, e := range effects {
		s.values[k] = l.drawEffect(rng, e, s.size*s.size)
	}
	for e, values := range l.corrected {
		for i := range values {
			k, covariate := l.shiftOf(s.kind, e, i)
			values[i] -= covariate * (s.values[k] - before[k])
		}
	}
}

// drawCommonLoading shifts all replicates of a condition together, with their shared error integrated out.
// Given that error, which can take up the same shift, each could only creep.
func (l *layer) drawCommonLoading(rng *rand.Rand) {
	s := &l.shifts[len(l.shifts)-1]
	if s.kind != loadingShift || s.size == 0 || l.sharing <= 0 {
		return
	}
	l.poolAll()
	for c, replicates := range l.byCondition {
		var step evidence
		for i, loading := range l.loading {
			step.add(complex(loading, 0), l.misfit(i, c), l.precision[i][c])
		}
		for _, e := range replicates {
			step.add(complex(l.strengths[e], 0), -s.values[e], 1/(s.size*s.size))
		}
		drawn := times(step.along, 1/step.precision) + times(l.normal(rng), 1/math.Sqrt(step.precision))
		for _, e := range replicates {
			s.values[e] += times(drawn, l.strengths[e])
			for i, loading := range l.loading {
				l.corrected[e][i] -= times(drawn, l.strengths[e]*loading)
			}
		}
	}
}

// correct takes the shifts out of the samples afresh, after their covariates have changed.
func (l *layer) correct() {
	for e, values := range l.corrected {
		copy(values, l.samples[e].values)
		for _, s := range l.shifts {
			for i := range values {
				k, covariate := l.shiftOf(s.kind, e, i)
				values[i] -= covariate * s.values[k]
			}
		}
	}
}

// drawStrengths draws all that the strengths depend on with the strengths integrated out, and then the strengths.
func (l *layer) drawStrengths(rng *rand.Rand) {
	const reals = field(1)
	seen := make([]evidence, len(l.samples))
	l.eachReading(func(e, i int, _ complex128, precision float64) {
		seen[e].add(l.signals[l.samples[e].condition][i], l.corrected[e][i], precision)
	})
	beyond := func(e int, mean float64) evidence {
		return evidence{complex(real(seen[e].along)-mean*seen[e].precision, 0), seen[e].precision}
	}
	variance := func(e int) float64 {
		if l.isWild[e] {
			return wildVariance
		}
		return l.strengthSpread * l.strengthSpread
	}
	byBatch := make([]evidence, l.batches)
	for e, s := range l.samples {
		deviation := beyond(e, 1)
		inflation := 1 + deviation.precision*variance(e)
		byBatch[s.batch].along += times(deviation.along, 1/inflation)
		byBatch[s.batch].precision += deviation.precision / inflation
	}
	others := list.Without(list.Range(l.batches), []int{l.reference})
	size := reals.drawSize(rng, batchStrengthPrior, list.Pick(byBatch, others))
	for _, batch := range others {
		l.batchStrengths[batch] = 1 + real(reals.drawEffect(rng, byBatch[batch], size*size))
	}
	var tame []evidence
	for e, s := range l.samples {
		deviation := beyond(e, l.batchStrengths[s.batch])
		odds := reals.logRatio(wildVariance, deviation) - reals.logRatio(l.strengthSpread*l.strengthSpread, deviation)
		l.isWild[e] = rng.Float64() < logistic(odds+math.Log(wildShare/(1-wildShare)))
		if !l.isWild[e] {
			tame = append(tame, deviation)
		}
	}
	l.strengthSpread = reals.drawSize(rng, sampleStrengthPrior, tame)
	l.strengthsLearnt = 0
	for e, s := range l.samples {
		mean := l.batchStrengths[s.batch]
		l.strengthsLearnt += reals.learnt(variance(e), beyond(e, mean))
		l.strengths[e] = mean + real(reals.drawEffect(rng, beyond(e, mean), variance(e)))
	}
}
