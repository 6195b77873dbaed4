package reading

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/dsfkit/dsf/internal/support/estimate"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

// pairing holds the responses of the perturbed nodes to each other's perturbations, as the labels were read.
type pairing struct {
	nodes     []string
	runs      [][]*run    // by node
	responses [][]float64 // [perturbed][measured]
}

func newPairing(sheets []*sheet) (p pairing) {
	place, controls := list.Places(sheets[0].readouts), map[string][]float64{}
	keyOf := func(n *run) string { return n.context + "\n" + n.batch }
	for _, runs := range list.GroupBy(list.Filter(runsOf(sheets), (*run).isControlRun), keyOf) {
		controls[keyOf(runs[0])] = estimate.Means(list.Map(runs, func(n *run) []float64 { return n.values }))
	}
	p.runs = list.GroupBy(list.Filter(runsOf(sheets), func(n *run) bool {
		if n.role != perturbed || len(n.doses) != 1 || len(controls) > 0 && controls[keyOf(n)] == nil {
			return false
		}
		_, isMeasured := place[n.doses[0].Perturbation]
		return isMeasured
	}), func(n *run) string { return n.doses[0].Perturbation })
	p.nodes = list.Map(p.runs, func(runs []*run) string { return runs[0].doses[0].Perturbation })
	readouts := list.Find(p.nodes, sheets[0].readouts)
	for _, runs := range p.runs {
		responses := list.Pick(runs[0].values, readouts) // one replicate, since others may push the other way
		if levels := controls[keyOf(runs[0])]; levels != nil {
			floats.Sub(responses, list.Pick(levels, readouts))
		}
		p.responses = append(p.responses, responses)
	}
	return p
}

// better returns, for each node, the perturbation that moves it so much more than its own does. It keeps only whole cycles of
// exchanges, whose gain does not depend on the units of the nodes or the strengths of the perturbations.
func (p pairing) better(gain float64) map[int]int {
	strongest := list.Range(len(p.nodes))
	for j, responses := range p.responses {
		for i, response := range responses {
			if math.Abs(response) > math.Abs(p.responses[strongest[i]][i]) {
				strongest[i] = j
			}
		}
	}
	exchanges := map[int]int{}
	for start := range strongest {
		logGain, length, i := 0.0, 0, start
		for ; length == 0 || i != start && length <= len(strongest); length++ {
			logGain, i = logGain+math.Log(math.Abs(p.responses[strongest[i]][i]/p.responses[i][i])), strongest[i]
		}
		if i == start && length > 1 && logGain > float64(length)*math.Log(gain) {
			exchanges[start] = strongest[start]
		}
	}
	return exchanges
}

// mendsSigns reports whether all perturbations would move their nodes one way after the exchanges, though they do not before.
func (p pairing) mendsSigns(exchanges map[int]int) bool {
	before := list.Map(list.Range(len(p.nodes)), func(i int) bool { return p.responses[i][i] > 0 })
	after := slices.Clone(before)
	for i, j := range exchanges {
		after[i] = p.responses[j][i] > 0
	}
	return len(p.nodes) > len(exchanges) && len(list.Distinct(before)) > 1 && len(list.Distinct(after)) == 1
}

func (p pairing) describe(exchanges map[int]int) string {
	return phrase.List(list.Map(slices.Sorted(maps.Keys(exchanges)), func(i int) string {
		return fmt.Sprintf("%s=%s", p.runs[exchanges[i]][0].label, p.nodes[i])
	}))
}

// checkPairing asks the data whether each perturbation moves the node that it was paired with, and the way that its label says.
func (s settings) checkPairing(sheets []*sheet) error {
	const suspectGain, wrongGain = 5, 2 // feedback loops can give such gains too, but seldom
	p, sh := newPairing(sheets), sheets[0]
	if sh.withRole(control) == nil && !sh.isPairedBlindly && looksLikeLevels(valuesOf(sh)) {
		return nil // there are no responses to judge by, which has been said
	}
	switch exchanges := p.better(wrongGain); {
	case sh.isPairedBlindly && 2*len(exchanges) >= len(p.nodes) && len(exchanges) > 0:
		described := p.describe(exchanges)
		for i, j := range exchanges {
			p.runs[j][0].doses = unitDoses(p.nodes[i])
		}
		return refusef(sh.file, "the labels name no node, and the responses contradict pairing them with the nodes in their order; "+
			"they suggest %s. Say which condition perturbs which node with %s or %s", described, perturbOption, targetsOption)
	case sh.isPairedBlindly:
		sh.sayf(guess, "the labels name no node, so it is a guess that they are in the order of the nodes: %s. If not, the network is wrong; "+
			"say which condition perturbs which node with %s or %s.",
			phrase.List(list.Map(p.runs, func(runs []*run) string { return runs[0].label + "=" + runs[0].doses[0].Perturbation })),
			perturbOption, targetsOption)
	}
	exchanges := p.better(suspectGain)
	if len(exchanges) == 0 && p.mendsSigns(p.better(1)) {
		exchanges = p.better(1)
	}
	if len(exchanges) > 0 {
		sh.sayf(doubt, "some perturbations move another node far more than their own, and would fit better as %s. "+
			"Unless strong feedback explains that, their labels are mixed up.", p.describe(exchanges))
	}
	s.checkSigns(sh, p)
	return nil
}

// checkSigns notices knockdowns that raise their targets. The links do not depend on that.
func (s settings) checkSigns(sh *sheet, p pairing) {
	lowering := list.Indices(len(p.nodes), func(j int) bool { return loweringMark.MatchString(p.runs[j][0].variant) })
	raised := list.Count(lowering, func(j int) bool { return p.responses[j][j] > 0 })
	if len(lowering) >= 3 && raised == len(lowering) && sh.scale != Cycles && s.Values == "" {
		sh.sayf(note, "every knockdown raises its own node's value. If a contrast is the wrong way round, or these are qPCR cycles "+
			"without %s, the links are right, but P and predictions have the wrong sign.", cyclesOption)
	}
}
