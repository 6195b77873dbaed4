package sampler

import (
	"math"
	"slices"

	"github.com/dsfkit/dsf/dsfkit/linalg"
	"github.com/dsfkit/dsf/internal/responses"
	"github.com/dsfkit/dsf/internal/support/estimate"
	"github.com/dsfkit/dsf/internal/support/list"
)

// useDesign describes responses that have a design.
func (s *Sampler) useDesign(g *responses.G) {
	readings, sources := g.Readings(), s.possibleSources(g)
	if s.hasNoSource = sources == nil; s.hasNoSource {
		sources = []int{0} // since matrices cannot be empty
	}
	keys := list.Map(readings[0], func(row []float64) []float64 { return slices.Sorted(slices.Values(row)) })
	s.order = append(slices.Clone(sources), list.Without(list.Range(len(g.Nodes)), sources)...)
	for _, part := range [][]int{s.order[:len(sources)], s.order[len(sources):]} { // see canonicalOrder
		slices.SortStableFunc(part, func(a, b int) int { return slices.Compare(keys[a], keys[b]) })
	}
	s.dealPanels(len(sources), g.Width())
	s.origins, s.columns = slices.Clone(s.order[:len(sources)]), list.Range(g.Width())
	readings = list.Map(readings, func(rows [][]float64) [][]float64 { return list.Pick(rows, s.order) })
	d := &data{field: 1, sources: len(sources), steady: true, overlap: 1, sharedControl: g.Control != nil, replicates: len(readings)}
	d.units, d.unmeasured = unitsOf(readings, len(sources)), list.Find(g.Unmeasured(), s.order)
	d.addSamples(g.Design, readings)
	if g.IsClipped() {
		d.leastVariances = slices.Repeat([]float64{responses.ClippedNoise * responses.ClippedNoise}, d.nodes())
	}
	s.data = []*data{d}
	s.placeTargets(g.Design)
	d.indexed()
	// The paper's noise mixes whole conditions, which must then be alike.
	if !d.canOvershoot() || d.sources < d.nodes() || d.hasEmptyCell() {
		s.Feedback = []float64{0}
	}
}

// possibleSources lists the nodes that may act on others: those perturbed, and those that prior knowledge says do.
// With pushes alone the rest are hidden states, as in the paper. Inhibitors and stimuli can tell a little of them, if they are few.
func (s *Sampler) possibleSources(g *responses.G) []int {
	const mostPerPerturbation = 2
	left := g.Unperturbed()
	isSignalling := g.Design.Learnt() != nil || g.Design.Blocks() != nil
	if isSignalling && len(left) <= mostPerPerturbation*len(g.Design.Perturbations) {
		left = nil
	}
	var named []int
	for _, link := range s.Required {
		named = append(named, link.From)
	}
	for _, e := range list.Filter(s.Expected, func(e Expectation) bool { return e.Belief > 0 }) {
		named = append(named, e.From)
	}
	return list.Without(list.Range(len(g.Nodes)), list.Without(left, named))
}

// unitsOf returns each node's largest response, or more for one that responds less than a typical source. Links of the usual weight
// would otherwise hide in its noise. Its own typical reading limits that, since it may just be in smaller units.
func unitsOf(readings [][][]float64, sources int) []float64 {
	const mostOverTypicalReading = 40
	rows := list.Map(linalg.Transpose(readings), func(replicates [][]float64) []float64 {
		return list.Map(list.Filter(slices.Concat(replicates...), func(y float64) bool { return !math.IsNaN(y) }), math.Abs)
	})
	units := list.Map(rows, func(sizes []float64) float64 { return slices.Max(append(sizes, 0)) })
	typical := 1.0
	if moved := list.Without(units[:sources], []float64{0}); moved != nil {
		typical = estimate.Median(moved)
	}
	for i, sizes := range rows {
		if units[i] == 0 {
			units[i] = typical
		} else {
			units[i] = max(units[i], min(typical, mostOverTypicalReading*estimate.Median(sizes)))
		}
	}
	return units
}

// addSamples takes each replicate for a batch, unless the design names those.
func (d *data) addSamples(design *responses.Design, readings [][][]float64) {
	var batches []string
	for k, rows := range readings {
		for c, condition := range design.Conditions {
			if k >= len(condition.Samples) {
				continue
			}
			s := sample{condition: c, replicate: k, batch: k, strength: 1}
			if condition.Batches != nil {
				batches = list.Distinct(append(batches, condition.Batches[k]))
				s.batch = slices.Index(batches, condition.Batches[k])
			}
			for i, row := range rows {
				s.values = append(s.values, row[c]/d.units[i])
			}
			d.samples, d.batches = append(d.samples, s), max(d.batches, s.batch+1)
		}
	}
}

func (d *data) isMeasuredIn(i, condition int) bool {
	return slices.ContainsFunc(d.samples, func(s sample) bool { return s.condition == condition && s.has(i) })
}

func (d *data) hasEmptyCell() bool {
	for _, replicates := range d.byCondition {
		for i := range d.nodes() {
			if !slices.ContainsFunc(replicates, func(e int) bool { return d.samples[e].has(i) }) {
				return true
			}
		}
	}
	return false
}
