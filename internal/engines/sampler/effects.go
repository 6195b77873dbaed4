package sampler

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/cmplxs"

	"github.com/dsfkit/dsf/dsfkit/linalg"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/numeric"
	"github.com/dsfkit/dsf/internal/support/vector"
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
	// A missing reading has any finite number.
	corrected, signals [][]float64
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
	// isBad, if set, marks the effects that come from a bad control, and so have a prior of their own.
	isBad []bool
}

func (s shift) clone() shift {
	s.values, s.isBad = slices.Clone(s.values), slices.Clone(s.isBad)
	return s
}

func (s *shift) varianceOf(effect int) float64 {
	if s.isBad != nil && s.isBad[effect] {
		return badControlVariance
	}
	return s.size * s.size
}

func newEffects(d *data) effects {
	p := d.nodes()
	x := effects{
		corrected: linalg.NewMatrix[float64](len(d.samples), p*int(d.field)),
		signals:   linalg.NewMatrix[float64](d.conditions(), p*int(d.field)),
		strengths: list.Map(d.samples, func(s sample) float64 { return s.strength }), isWild: make([]bool, len(d.samples)),
		batchStrengths: ones(d.batches), strengthSpread: 0.15,
		shifts: []shift{{kind: controlShift, prior: shiftPrior, values: make([]complex128, p)}},
	}
	if d.sharedControl {
		x.shifts[0].prior = controlPrior
	}
	if d.sharedControl && d.steady {
		x.shifts[0].isBad = make([]bool, p)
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
	effects, before, wasAbsent := l.shiftEvidence(s), slices.Clone(s.values), s.size == 0 && s.isBad == nil
	for k := range effects {
		effects[k].along += times(s.values[k], effects[k].precision)
	}
	s.size = l.drawSize(rng, s.prior, l.drawBadControls(rng, s, effects))
	if wasAbsent && s.size == 0 {
		return
	}
	s.learnt = 0
	for k, e := range effects {
		s.learnt += l.learnt(s.varianceOf(k), e)
		s.values[k] = l.drawEffect(rng, e, s.varianceOf(k))
	}
	s.learnt -= math.Log(badControlShare) * float64(list.Count(s.isBad, func(isBad bool) bool { return isBad }))
	l.takeOut(s.kind, cmplxs.SubTo(before, s.values, before))
}

// groupOf returns which run of effects, one for each node, moves a sample. Loading has no such runs.
func (l *layer) groupOf(kind, e int) int {
	if kind == batchShift {
		return l.samples[e].batch
	}
	return 0
}

// shiftEvidence is what the residuals say of a change in each effect.
func (l *layer) shiftEvidence(s *shift) []evidence {
	effects, p := make([]evidence, len(s.values)), l.nodes()
	if s.kind == loadingShift {
		l.eachSample(func(e int, residuals, precisions []float64) {
			vector.Multiply(precisions, precisions, l.loading)
			effects[e] = evidence{complex(vector.Dot(precisions, residuals), 0), vector.Dot(precisions, l.loading)}
		})
		return effects
	}
	along, weights := linalg.NewMatrix[float64](len(effects)/p, p*int(l.field)), linalg.NewMatrix[float64](len(effects)/p, p)
	l.eachSample(func(e int, residuals, precisions []float64) {
		group, constant := l.groupOf(s.kind, e), l.constant[l.samples[e].condition]
		vector.Multiply(residuals, residuals, precisions)
		l.addScaled(along[group], cmplx.Conj(constant), residuals)
		vector.AddScaled(weights[group], numeric.AbsSquared(constant), precisions)
	})
	for k := range effects {
		effects[k] = evidence{times(l.at(along[k/p], k%p), math.Sqrt(l.level[k%p])), weights[k/p][k%p] * l.level[k%p]}
	}
	return effects
}

// takeOut subtracts effects of a kind from the samples.
func (l *layer) takeOut(kind int, effects []complex128) {
	if kind == loadingShift {
		for e, values := range l.corrected {
			vector.AddScaled(values, -real(effects[e]), l.loading)
		}
		return
	}
	p := l.nodes()
	moves := linalg.NewMatrix[float64](len(effects)/p, p*int(l.field))
	for k, effect := range effects {
		l.set(moves[k/p], k%p, times(effect, math.Sqrt(l.level[k%p])))
	}
	for e, values := range l.corrected {
		l.addScaled(values, -l.constant[l.samples[e].condition], moves[l.groupOf(kind, e)])
	}
}

// drawCommonLoading shifts all replicates of a condition together, with their shared error integrated out.
// Given that error, which can take up the same shift, each could only creep.
func (l *layer) drawCommonLoading(rng *rand.Rand) {
	s := &l.shifts[len(l.shifts)-1]
	if s.kind != loadingShift || s.size == 0 || l.sharing <= 0 {
		return
	}
	l.refreshAll()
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
			vector.AddScaled(l.corrected[e], -real(drawn)*l.strengths[e], l.loading)
		}
	}
	l.poolAll()
}

// correct takes the shifts out of the samples afresh, after their covariates have changed.
func (l *layer) correct() {
	for e, values := range l.corrected {
		for k, y := range l.samples[e].values {
			if values[k] = y; math.IsNaN(y) {
				values[k] = 0
			}
		}
	}
	for _, s := range l.shifts {
		l.takeOut(s.kind, s.values)
	}
}

// drawStrengths draws all that the strengths depend on with the strengths integrated out, and then the strengths.
func (l *layer) drawStrengths(rng *rand.Rand) {
	const reals = field(1)
	seen := make([]evidence, len(l.samples))
	for e, s := range l.samples {
		weighted, signals := l.precisionsOf(e), l.signals[s.condition]
		vector.Multiply(weighted, weighted, signals)
		seen[e] = evidence{l.dot(weighted, l.corrected[e]), vector.Dot(weighted, signals)}
	}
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
		l.isWild[e] = reals.drawIsWild(rng, deviation, wildShare, wildVariance, l.strengthSpread*l.strengthSpread)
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
