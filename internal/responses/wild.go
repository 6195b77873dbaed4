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

// replicateSets lists the samples of each condition, of which the controls are one. It also lists the groups that share controls,
// and their controls.
type replicateSets struct{ conditions, groups, controls [][]int }

func replicateSetsOf(e *experiment.Experiment) (sets replicateSets) {
	all := list.Range(len(e.Samples))
	sets.conditions = list.GroupBy(all, func(k int) string { return fmt.Sprint(e.Samples[k].Doses) })
	groupOf := func(k int) int { return e.Samples[k].Control }
	sets.groups = list.GroupBy(list.Filter(all, func(k int) bool { return groupOf(k) > 0 }), groupOf)
	sets.controls = list.GroupBy(list.Filter(all, func(k int) bool { return e.Samples[k].Doses == nil }), groupOf)
	return sets
}

// withoutWildReadings leaves e itself unchanged.
func (g *G) withoutWildReadings(e *experiment.Experiment) *experiment.Experiment {
	wild, failed := findWild(e, g.Transform)
	if wild == nil && failed == nil {
		return e
	}
	rest := *e
	rest.Samples = slices.Clone(e.Samples)
	nameOf := func(sample int) string { return cmp.Or(e.Samples[sample].Name, e.Samples[sample].Place) }
	var names []string
	for _, k := range failed {
		names = append(names, "all of "+nameOf(k))
		rest.Samples[k].Values = slices.Repeat([]float64{math.NaN()}, len(e.Samples[k].Values))
	}
	for _, r := range list.Filter(wild, func(r reading) bool { return !slices.Contains(failed, r.sample) }) {
		s := &rest.Samples[r.sample]
		names = append(names, fmt.Sprintf("%s in %s (%s)", e.Readouts[r.readout], nameOf(r.sample), phrase.Number(s.Values[r.readout])))
		s.Values = slices.Clone(s.Values)
		s.Values[r.readout] = math.NaN()
	}
	g.Warnf("Taken for missing, since each is far from its replicates, as a typing error or a failed well would be: %s. "+
		"Check those values, and correct or empty them.", phrase.List(list.Distinct(names)))
	return &rest
}

// findWild returns single readings, and the samples that are wild as wholes.
func findWild(e *experiment.Experiment, transform Transform) (wild []reading, failed []int) {
	isPlain := func(s experiment.Sample) bool { return s.Imaginary == nil && s.Measured == nil }
	if e.Axis != experiment.SteadyState || list.Count(e.Samples, isPlain) < len(e.Samples) {
		return nil, nil
	}
	sets := replicateSetsOf(e)
	if len(sets.conditions) == len(e.Samples) {
		return nil, nil
	}
	wild, large := wildReadings(e, transform, sets)
	return wild, failedSamples(e, transform, sets, large)
}

// wildReadings also counts each sample's readings that are over half of their node's span.
func wildReadings(e *experiment.Experiment, transform Transform, sets replicateSets) (wild []reading, large []int) {
	large = make([]int, len(e.Samples))
	var suspects []suspect
	var spans []float64
	leading := make([]twoLargest, len(e.Samples)) // in spans of their nodes
	for _, readout := range e.Nodes {
		n := newNodeReadings(e, readout, transform, sets)
		spans = append(spans, n.span)
		for k := 0; k < len(n.responses) && n.span > 0; k++ {
			size := math.Abs(n.responses[k]) / n.span
			if leading[k].add(size); size > 0.5 {
				large[k]++
			}
		}
		for _, controls := range sets.controls {
			if k, isWild := n.wildControl(controls); isWild {
				wild = append(wild, reading{k, readout})
			}
		}
		for _, replicates := range sets.conditions {
			if s, found := n.suspectAmong(e, replicates); found {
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
	return list.Distinct(wild), large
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
