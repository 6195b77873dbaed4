package responses

import (
	"cmp"
	"math"
	"slices"

	"github.com/dsfkit/dsf/internal/experiment"
	"github.com/dsfkit/dsf/internal/support/estimate"
	"github.com/dsfkit/dsf/internal/support/list"
)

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
		confirmed := sizes[0]
		if measured > 1 {
			confirmed = sizes[1]
		}
		n.span = max(n.span, confirmed)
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
	if e.Samples[sample].Doses == nil { // which has no effect to show, however quiet its node
		return s, n.span > 0
	}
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
