package responses

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/dsfkit/dsf/internal/experiment"
	"github.com/dsfkit/dsf/internal/support/estimate"
	"github.com/dsfkit/dsf/internal/support/list"
)

// A failed sample is so many times the noise from any multiple of its replicates, at most nodes.
const failedDeviations = 30

// comparedSample holds a sample's responses and those of its replicates, by node and in units of the noise.
type comparedSample struct {
	sample, condition int
	others            []int
	own, usual        []float64
	beyondSpans       int
}

// failedSamples looks only at those with many large readings, which are few.
func failedSamples(e *experiment.Experiment, transform Transform, sets replicateSets, large []int) (failed []int) {
	var compared []*comparedSample
	for condition, replicates := range sets.conditions {
		for _, k := range replicates {
			if len(replicates) > 1 && e.Samples[k].Doses != nil && 2*large[k] > len(e.Nodes) {
				compared = append(compared, &comparedSample{sample: k, condition: condition, others: list.Without(replicates, []int{k})})
			}
		}
	}
	controls := slices.Concat(sets.controls...)
	for i := 0; i < len(e.Nodes) && compared != nil; i++ {
		n := newNodeReadings(e, e.Nodes[i], transform, sets)
		noise, control := n.noise(), zeroIfNaN(estimate.Median(list.Pick(n.responses, controls)))
		for _, c := range compared {
			c.add(n, noise, control)
		}
	}
	far := list.Filter(compared, func(c *comparedSample) bool { return 2*c.countFar() > len(e.Nodes) })
	for _, ofCondition := range list.GroupBy(far, func(c *comparedSample) int { return c.condition }) {
		for _, c := range ofCondition {
			isOutvoted := 2*len(ofCondition) < len(sets.conditions[c.condition])
			if isOutvoted || 2*c.beyondSpans > len(e.Nodes) {
				failed = append(failed, c.sample)
			}
		}
	}
	return failed
}

// add skips a node that no replicate could stand in for.
func (c *comparedSample) add(n nodeReadings, noise, control float64) {
	own, others := n.responses[c.sample], list.Pick(n.responses, c.others)
	usual := estimate.Median(others)
	if math.IsNaN(own+usual) || !(noise > 0) {
		return
	}
	if len(others) > 1 { // or a failed one among them would count for half
		usual = estimate.Median(append(others, own))
	}
	c.own, c.usual = append(c.own, (own-control)/noise), append(c.usual, (usual-control)/noise)
	if math.Abs(own) > wildSpans*n.span {
		c.beyondSpans++
	}
}

// countFar allows for a dose of any strength, and for the noise and saturation that come with it.
func (c *comparedSample) countFar() int {
	const saturation = 0.5
	dose := floats.Dot(c.own, c.usual) / floats.Dot(c.usual, c.usual)
	gaps := floats.AddScaledTo(make([]float64, len(c.own)), c.own, -dose, c.usual)
	if floats.Norm(gaps, 2) < saturation*floats.Norm(c.own, 2) {
		return 0
	}
	return list.Count(gaps, func(gap float64) bool { return math.Abs(gap) > failedDeviations })
}
