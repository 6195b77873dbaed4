package sampler

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/dsfkit/dsf/dsfkit/linalg"
	"github.com/dsfkit/dsf/internal/support/list"
)

// designedChain has a pushed node and a blocked one that must form a loop, a readout, and a stimulus whose targets are learnt.
func designedChain(rng *rand.Rand) *chain {
	const nodes, sources, conditions, replicates = 3, 2, 5, 2
	d := &data{field: 1, units: ones(nodes), sources: sources, batches: replicates, steady: true, overlap: 1, learntInputs: 1}
	d.doses, d.inputs = linalg.NewMatrix[float64](nodes, conditions), [][]float64{{0, 0, 0, 1, 1}}
	d.doses[0] = []float64{1, 1, 0, 0, 0}
	d.addInhibitor(1, []float64{0, 1, 0.5, 1, 0}, partialBlock)
	for e := range conditions * replicates {
		values := list.Map(d.units, func(float64) float64 { return rng.NormFloat64() })
		d.samples = append(d.samples, sample{condition: e % conditions, batch: e / conditions, strength: 1, values: values})
	}
	d.indexed().factorCount = 1
	status := [][]Status{{Forbidden, Required, Open}, {Required, Forbidden, Open}, {Open, Open, Open}}
	c := newChain(rand.NewPCG(rng.Uint64(), 0), []*data{d}, status, nil, false)
	l := c.layers[0]
	for i := range nodes {
		l.level[i], l.loading[i], l.relayed[i] = 0.5, 0.04, []float64{0.1, 0.2, 0.05, 0.1, 0.1}
	}
	for i := range sources {
		l.rows[i].sources, l.rows[i].weights = []int{1 - i}, []complex128{0.3}
	}
	l.variances, l.usual = []float64{4, 4, 4}, 0.6
	l.keepActivity()
	l.usePlugIns(l.plugIns)
	c.exact = true
	return c
}

// This is Geweke's test again. The chain would stick in loops of gain 1 without the determinant that a block adds.
func TestSweepsKeepThePriorOfADesign(t *testing.T) {
	c := designedChain(rand.New(rand.NewPCG(9, 10)))
	l := c.layers[0]
	events := []event{
		{"positive loop", func() float64 { return real(l.rows[0].weight(1) * l.rows[1].weight(0)) }, 0, math.Inf(1), 1},
	}
	for k, prior := range []normal{basalPrior, slackPrior, partialBlock} {
		value := func() float64 { return (l.blocks[0].parameters[k] - prior.mean) / math.Sqrt(prior.variance) }
		events = append(events, rangeEvent([]string{"basal", "slack", "share blocked"}[k], value, 0, 1, distuv.UnitNormal.CDF))
	}
	step := func(number int) { // without the noise, which stays large so that the chain moves fast
		c.visitAll(nil)
		l.rescaleProcess(c.rng, number%2)
		l.drawFactors(c.rng)
		l.drawBlocks(c.rng)
		l.resolve()
	}
	if widest := expectPriorOdds(t, c, 12000, step, events); widest > 0.25 {
		t.Errorf("the chain sticks: some odds are known only to within %.2f", widest)
	}
}
