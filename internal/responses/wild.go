package responses

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/dsfkit/dsf/internal/experiment"
	"github.com/dsfkit/dsf/internal/support/estimate"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

// The default method sets bad readings aside, but not those that dwarf their node's responses, such as a code for a missing value, nor
// those that were averaged into a control. Such readings are called wild, and are taken for missing.
const (
	// A wild reading is so many times its node's span, and so many times its noise.
	wildSpans, wildDeviations = 5, 100
	// A wild control is so many times the noise from its replicates, and moves their mean by this share of the span.
	controlDeviations, controlShare = 12, 0.05
)

// reading is a node's value in a sample.
type reading struct{ sample, readout int }

// replicateSets lists the samples of each condition, and of each group that shares controls.
type replicateSets struct{ conditions, groups [][]int }

func replicateSetsOf(e *experiment.Experiment) (sets replicateSets) {
	all := list.Range(len(e.Samples))
	sets.conditions = list.GroupBy(all, func(k int) string {
		if s := e.Samples[k]; s.Doses == nil {
			return fmt.Sprint(s.Control)
		}
		return fmt.Sprint(e.Samples[k].Doses)
	})
	controlled := list.Filter(all, func(k int) bool { return e.Samples[k].Control > 0 })
	sets.groups = list.GroupBy(controlled, func(k int) int { return e.Samples[k].Control })
	return sets
}

// withoutWildReadings leaves e itself unchanged.
func (g *G) withoutWildReadings(e *experiment.Experiment) *experiment.Experiment {
	wild := wildReadings(e, g.Transform)
	if wild == nil {
		return e
	}
	rest := *e
	rest.Samples = slices.Clone(e.Samples)
	var names []string
	for _, r := range wild {
		s := &rest.Samples[r.sample]
		names = append(names, fmt.Sprintf("%s in %s (%s)", e.Readouts[r.readout], cmp.Or(s.Name, s.Place), phrase.Number(s.Values[r.readout])))
		s.Values = slices.Clone(s.Values)
		s.Values[r.readout] = math.NaN()
	}
	g.Warnf("Taken for missing, since each is far from its replicates, as a typing error or a failed well would be: %s. "+
		"Check those values, and correct or empty them.", phrase.List(list.Distinct(names)))
	return &rest
}

func wildReadings(e *experiment.Experiment, transform Transform) (wild []reading) {
	isPlain := func(s experiment.Sample) bool { return s.Imaginary == nil && s.Measured == nil }
	if e.Axis != experiment.SteadyState || list.Count(e.Samples, isPlain) < len(e.Samples) {
		return nil
	}
	sets := replicateSetsOf(e)
	if len(sets.conditions) == len(e.Samples) {
		return nil
	}
	var suspects []suspect
	var spans []float64
	leading := make([]twoLargest, len(e.Samples)) // in spans of their nodes
	for _, readout := range e.Nodes {
		n := newNodeReadings(e, readout, transform, sets)
		spans = append(spans, n.span)
		for k := 0; k < len(n.responses) && n.span > 0; k++ {
			leading[k].add(math.Abs(n.responses[k]) / n.span)
		}
		for _, replicates := range sets.conditions {
			if e.Samples[replicates[0]].Doses == nil {
				if k, isWild := n.wildControl(replicates); isWild {
					wild = append(wild, reading{k, readout})
				}
			} else if s, found := n.suspectAmong(e, replicates); found {
				suspects = append(suspects, s)
			}
		}
	}
	usualSpan := estimate.Median(spans)
	for _, s := range suspects {
		isStrongerDose := s.size <= wildSpans*s.span*leading[s.sample][1]
		// One replicate alone may miss a real effect, as a knockdown misses that of a knockout.
		mayBeReal := s.witnesses < 2 && s.size <= wildSpans*usualSpan
		if !isStrongerDose && !mayBeReal {
			wild = append(wild, s.reading)
		}
	}
	return wild
}

// suspect is a response that is wild for its node. Its witnesses are the other replicates.
type suspect struct {
	reading
	size, span float64
	witnesses  int
}

func actsOn(e *experiment.Experiment, sample, readout int) bool {
	return slices.ContainsFunc(e.Samples[sample].Doses, func(d experiment.Dose) bool {
		return slices.ContainsFunc(e.Perturbations[d.Perturbation].Targets, func(t experiment.Target) bool { return t.Readout == readout })
	})
}

// twoLargest is in falling order.
type twoLargest [2]float64

func (t *twoLargest) add(size float64) {
	if size > t[0] {
		t[0], t[1] = size, t[0]
	} else if size > t[1] {
		t[1] = size
	}
}

// nodeReadings holds one node's responses by sample. Levels are compared with their median, since a control may be the wild one.
type nodeReadings struct {
	readout    int
	responses  []float64
	conditions [][]int
	// span is the largest response that a replicate confirms, or that has none.
	span float64
}

func newNodeReadings(e *experiment.Experiment, readout int, transform Transform, sets replicateSets) nodeReadings {
	n := nodeReadings{readout: readout, responses: make([]float64, len(e.Samples)), conditions: sets.conditions}
	for k := range e.Samples {
		n.responses[k] = e.Samples[k].Values[readout]
	}
	for _, group := range sets.groups {
		usual := estimate.Median(list.Pick(n.responses, group))
		for _, k := range group {
			n.responses[k], _ = transform.apply(n.responses[k], usual) // a level that it refuses is reported later
		}
	}
	for _, replicates := range sets.conditions {
		var sizes twoLargest
		measured := 0
		for _, k := range replicates {
			if sizes.add(math.Abs(n.responses[k])); !math.IsNaN(n.responses[k]) {
				measured++
			}
		}
		n.span = max(n.span, sizes[min(max(measured-1, 0), 1)])
	}
	return n
}

// noise is a robust standard deviation from the gaps between replicates.
func (n nodeReadings) noise() float64 {
	const medianGap = 0.954 // between two normal values, in standard deviations
	var gaps []float64
	for _, replicates := range n.conditions {
		for k := 1; k < len(replicates); k++ {
			gaps = append(gaps, math.Abs(n.responses[replicates[k]]-n.responses[replicates[k-1]]))
		}
	}
	return estimate.Median(gaps) / medianGap
}

func (n nodeReadings) exceedsNoise(gap, deviations float64) bool {
	noise := n.noise()
	return noise > 0 && gap > deviations*noise
}

// furthest returns the replicate that lies furthest from a centre, and the responses of the others that were measured.
func (n nodeReadings) furthest(replicates []int, centre float64) (sample int, others []float64) {
	sample = slices.MaxFunc(replicates, func(a, b int) int { // NaN counts as least
		return cmp.Compare(math.Abs(n.responses[a]-centre), math.Abs(n.responses[b]-centre))
	})
	return sample, list.Pick(n.responses, list.Filter(replicates, func(k int) bool { return k != sample && !math.IsNaN(n.responses[k]) }))
}

// suspectAmong asks more of a node's own response, which is large if only one reagent works: two others must agree on a clear one.
func (n nodeReadings) suspectAmong(e *experiment.Experiment, replicates []int) (s suspect, found bool) {
	if !slices.ContainsFunc(replicates, func(k int) bool { return math.Abs(n.responses[k]) > wildSpans*n.span }) {
		return s, false
	}
	sample, others := n.furthest(replicates, 0)
	areClear := len(others) > 1 && 2*(slices.Max(others)-slices.Min(others)) < math.Abs(estimate.Median(others))
	s = suspect{reading{sample, n.readout}, math.Abs(n.responses[sample]), n.span, len(others)}
	return s, (areClear || !actsOn(e, sample, n.readout)) && n.exceedsNoise(s.size, wildDeviations)
}

// wildControl lets the node's usual level break a tie, as between two controls.
func (n nodeReadings) wildControl(controls []int) (sample int, isWild bool) {
	votes := list.Pick(n.responses, controls)
	if len(votes)%2 == 0 {
		votes = append(votes, 0)
	}
	sample, others := n.furthest(controls, estimate.Median(votes))
	if len(others) == 0 {
		return 0, false
	}
	gap := math.Abs(n.responses[sample] - estimate.Median(others))
	isOutvoted := gap > 3*(slices.Max(others)-slices.Min(others))
	return sample, isOutvoted && gap > controlShare*n.span*float64(len(others)+1) && n.exceedsNoise(gap, controlDeviations)
}
