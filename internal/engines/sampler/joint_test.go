package sampler

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/dsfkit/dsf/dsfkit/linalg"
	"github.com/dsfkit/dsf/internal/support/list"
)

// replicatedChain returns a chain on three replicates of three nodes, with room for a factor, and arbitrary plug-ins.
func replicatedChain(rng *rand.Rand) *chain {
	const p, replicates = 3, 3
	d := &data{field: 1, units: ones(p), sources: p, isSquare: true, batches: replicates, steady: true, overlap: 1}
	d.doses = d.identity(p)
	for e := range p * replicates {
		values := list.Map(d.doses, func(dose []float64) float64 { return dose[e%p] + 0.1*rng.NormFloat64() })
		d.samples = append(d.samples, sample{condition: e % p, batch: e / p, strength: 1, values: values})
	}
	d.indexed().factorCount = 1
	status := linalg.NewMatrix[Status](p, p)
	for i := range status {
		status[i][i] = Forbidden
	}
	c := newChain(rand.NewPCG(rng.Uint64(), 0), []*data{d}, status, nil, false)
	l := c.layers[0]
	for i := range p {
		l.level[i], l.own[i], l.loading[i], l.relayed[i], l.suspects[i] = 0.002, 0.3, 0.04, []float64{0.1, 0.2, 0.05}, []int{(i + 1) % p}
	}
	l.departures = list.MapRows(l.departures, func(float32) float32 { return 0.002 * rng.Float32() })
	l.usePlugIns(l.plugIns)
	c.exact = true
	return c
}

// redrawReadings is the model of docs/method.md, written out.
func (l *layer) redrawReadings(rng *rand.Rand) {
	for c, replicates := range l.byCondition {
		for i := range l.nodes() {
			deviation := math.Sqrt(l.variances[i] * l.conditionScales[c])
			signal := l.activity[i][c] + (1-l.active[i])*l.own[i]*l.doses[i][c] + deviation*math.Sqrt(l.sharedVariance())*rng.NormFloat64()
			if b := l.blockOf(i); b != nil {
				signal -= b.removed[c]
			}
			for _, e := range replicates {
				shift := math.Sqrt(l.level[i]) * real(l.shifts[controlShift].values[i]+l.shifts[batchShift].values[l.samples[e].batch*l.nodes()+i])
				shift += l.loading[i] * real(l.shifts[loadingShift].values[e])
				variance := l.sampleScales[e] * tailVariances[l.classes[e][i]] * (1 + l.curvature*l.curvature*float64(l.departures[e][i])/l.level[i])
				l.samples[e].values[i] = l.strengths[e]*signal + shift + deviation*math.Sqrt(variance)*rng.NormFloat64()
			}
		}
	}
	l.correct()
	l.poolAll()
}

// event compares how often a parameter lies in (from, to] with how often it is at most from. Larger values are
// left out, since the chain visits them seldom and stays long.
type event struct {
	name           string
	value          func() float64
	from, to, odds float64
}

func sizeEvent(name string, value *float64, prior sizePrior, sizes int) event {
	odds := float64(sizes) * math.Exp(prior.logChance(0)-prior.logChance(-1))
	return event{name, func() float64 { return *value }, 0, prior.deviations[sizes-1], odds}
}

// shiftEvent leaves out states whose noise is far below the plug-in level, in which a shift comes or goes too seldom for a mean.
// Under the prior the noise is independent of the shifts, so the odds are the same in the rest.
func shiftEvent(name string, l *layer, kind int) event {
	e := sizeEvent(name, &l.shifts[kind].size, shiftPrior, 2)
	e.value = func() float64 {
		if l.hierarchy[0] < math.Log(l.level[0]/10) {
			return math.Inf(1)
		}
		return l.shifts[kind].size
	}
	return e
}

func rangeEvent(name string, value func() float64, from, to float64, cdf func(float64) float64) event {
	return event{name, value, from, to, cdf(to)/cdf(from) - 1}
}

func eventsOf(l *layer) []event {
	normal := func(mean, deviation float64) func(float64) float64 {
		return distuv.Normal{Mu: mean, Sigma: deviation}.CDF
	}
	events := []event{
		sizeEvent("uneven conditions", &l.conditionSpread, unevenPrior, 5),
		sizeEvent("uneven samples", &l.sampleSpread, unevenPrior, 5),
		sizeEvent("uneven strengths", &l.strengthSpread, sampleStrengthPrior, 1),
		sizeEvent("curvature", &l.curvature, curvaturePrior, 5),
		shiftEvent("control shift", l, controlShift),
		shiftEvent("batch shift", l, batchShift),
		shiftEvent("loading", l, loadingShift),
		{"first tail", func() float64 { return float64(l.classes[0][1]) }, 0, 1, tailPrior[1]/tailPrior[0] + leastShare},
		rangeEvent("shared error", func() float64 { return l.sharing }, 0, 1, distuv.Logistic{Mu: sharingPrior / 2, S: 0.5}.CDF),
		rangeEvent("overshoot", func() float64 { return l.typical }, 0, 0.3, distuv.Logistic{Mu: overshootPrior / 2, S: 0.5}.CDF),
		rangeEvent("relative overshoot", func() float64 { return l.relative[0] }, 0, 9, normal(0, overshootSpread)),
		rangeEvent("factor", func() float64 { return l.factors[0].logSize }, leastFactor, -1, normal(factorMean, factorSpread)),
		rangeEvent("usual weight", func() float64 { return math.Log(l.usual / usualWeight) }, 0, 9, normal(0, usualWeightSpread)),
	}
	for part, prior := range processPriors {
		events = append(events, rangeEvent("size of ε", func() float64 { return l.means[part] - prior.mean }, 0, 1, normal(0, prior.deviation)))
	}
	return events
}

// Geweke's test: if whole sweeps alternate with fresh readings from the model, every parameter must keep its prior.
func TestSweepsKeepThePrior(t *testing.T) {
	c := replicatedChain(rand.New(rand.NewPCG(7, 8)))
	expectPriorOdds(t, c, 8000, func(number int) { c.sweep(number, nil) }, eventsOf(c.layers[0]))
}

func expectPriorOdds(t *testing.T, c *chain, sweeps int, step func(number int), events []event) (widest float64) {
	const batches, standardErrors = 40, 4
	below, within := linalg.NewMatrix[float64](len(events), batches), linalg.NewMatrix[float64](len(events), batches)
	for sweep := range batches * sweeps {
		c.layers[0].redrawReadings(c.rng)
		step(sweep)
		for k, e := range events {
			if value := e.value(); value <= e.from {
				below[k][sweep/sweeps]++
			} else if value <= e.to {
				within[k][sweep/sweeps]++
			}
		}
	}
	for k, e := range events {
		odds := floats.Sum(within[k]) / floats.Sum(below[k])
		residuals := floats.AddScaledTo(make([]float64, batches), within[k], -odds, below[k])
		reach := standardErrors * stat.StdDev(residuals, nil) * math.Sqrt(batches) / floats.Sum(below[k])
		widest = max(widest, reach)
		if !(math.Abs(odds-e.odds) <= reach) {
			t.Errorf("%s: the chain gives odds of %.4f ± %.4f, and the prior %.4f", e.name, odds, reach, e.odds)
		}
	}
	return widest
}

// The noise is far above its plug-in level here, so that the chain moves fast between good and bad controls.
func TestShiftsKeepThePriorOfBadControls(t *testing.T) {
	c := replicatedChain(rand.New(rand.NewPCG(11, 12)))
	l := c.layers[0]
	control := &l.shifts[controlShift]
	control.prior, control.isBad, l.variances = controlPrior, make([]bool, l.nodes()), []float64{2, 2, 2}
	isBad := func() float64 { return float64(list.Count(control.isBad[:1], func(isBad bool) bool { return isBad })) }
	events := []event{
		{"bad control", isBad, 0, 1, badControlShare / (1 - badControlShare)},
		sizeEvent("control shift", &control.size, controlPrior, 2),
	}
	if widest := expectPriorOdds(t, c, 4000, func(int) { l.drawShift(c.rng, control) }, events[:1]); widest > 0.004 {
		t.Errorf("the chain sticks: the odds are known only to within %.4f", widest)
	}
	expectPriorOdds(t, c, 1000, func(int) { l.drawShift(c.rng, control) }, events[1:])
}
