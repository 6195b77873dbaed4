// Package calibration_test checks the default method's statistical claims. They take many fits, and so have a package's time limit
// to themselves.
package calibration_test

import (
	"math"
	"strings"
	"testing"

	"github.com/dsfkit/dsf/dsfkit"
	"github.com/dsfkit/dsf/internal/dev/designs"
)

func one(condition bool) float64 {
	if condition {
		return 1
	}
	return 0
}

func TestProbabilitiesAndIntervalsAreCalibrated(t *testing.T) {
	for kind, noise := range map[dsfkit.NoiseKind]dsfkit.Noise{dsfkit.FeedbackNoise: {Feedback: 0.08},
		dsfkit.AdditiveNoise: {Additive: 0.08}} {
		var sure, right, covered, recognised, level float64
		const systems = 40
		for noise.Seed = range systems {
			system := dsfkit.Must(dsfkit.RandomSystem(dsfkit.RandomOptions{Size: 8, Seed: noise.Seed}))
			data := dsfkit.Must(dsfkit.Simulate(system, noise))
			fit, weights := dsfkit.Must(dsfkit.Reconstruct(data)), map[string]float64{}
			for _, e := range dsfkit.Must(system.Network()).Effects {
				weights[e.From+e.To] = e.Weight
			}
			for _, c := range fit.Links {
				if weight := weights[c.From+c.To]; c.Score >= 0.9 {
					sure, right, covered = sure+1, right+one(weight != 0), covered+one(c.Low <= weight && weight <= c.High)
				}
			}
			recognised, level = recognised+one(fit.Verdict.Noise == kind), level+fit.Verdict.NoiseLevel/systems
		}
		if right < 0.97*sure || covered < 0.92*sure || covered > 0.98*sure || sure < 8*systems || recognised < 0.8*systems ||
			math.Abs(level-0.08) > 0.025 {
			t.Errorf("%s: of %g sure links %g are right and %g covered; the kind was found %g times, at level %g", kind, sure, right, covered,
				recognised, level)
		}
	}
}

func TestPureNoiseGivesNoLinks(t *testing.T) {
	system, linked := dsfkit.Must(dsfkit.RandomSystem(dsfkit.RandomOptions{Size: 10, Links: []dsfkit.Link{}})), 0
	for seed := range uint64(30) {
		data := dsfkit.Must(dsfkit.Simulate(system, dsfkit.Noise{Additive: 0.1, Replicates: 1 + int(seed%3), Seed: seed}))
		fit := dsfkit.Must(dsfkit.Reconstruct(data))
		if linked += min(len(fit.Network.Effects), 1); fit.Network.Effects == nil && !strings.Contains(fit.Summary(), "support no link") {
			t.Error(fit.Summary())
		}
	}
	if linked > 3 {
		t.Errorf("%d of 30 had links", linked)
	}
}

func TestEachDesignGivesItsLinksAndPredictsUntriedCombinations(t *testing.T) {
	for _, design := range designs.All {
		var right, errors, covered, count float64
		networks, least := uint64(2), 0.93
		if design.Name == "inhibitors" || design.Name == "stimuli" { // whose F1 varies widely between networks
			networks, least = 6, 0.75
		}
		for seed := range networks {
			c := designs.Simulate(design.Name, 100+seed)
			fit := dsfkit.Must(dsfkit.Reconstruct(c.Data()))
			scores := dsfkit.Must(fit.Compare(c.Truth()))
			right, errors = right+float64(len(scores.Right)), errors+float64(len(scores.Wrong)+len(scores.Missed)+len(scores.Undecided))
			for _, names := range c.Untried {
				expected := dsfkit.Must(fit.Predict(designs.Doses(names))).Responses
				for i, truth := range c.Responses(names) {
					covered, count = covered+one(expected[i].Low <= truth && truth <= expected[i].High), count+1
				}
			}
		}
		if f1 := 2 * right / (2*right + errors); f1 < least || covered/count < 0.88 {
			t.Errorf("%s: F1 is %.2f, and the intervals cover %.2f", design.Name, f1, covered/count)
		}
	}
}
