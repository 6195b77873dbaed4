package dsfkit

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/dsfkit/dsf/dsfkit/search"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

const (
	smallGap       = 0.01 // typical measurement error is larger than this
	largeUnitRatio = 30   // one node then weighs about 1,000 times another in δ²
	largeNoise     = 0.15 // exact recovery is rare beyond this, even with three nodes
	lowConfidence  = 0.3
)

// dataWarnings says what is wrong with the data, whatever the rule.
func (in input) dataWarnings(given *Data) (warnings []string) {
	d := in.data
	if weakest := in.problem.Conditioning(); weakest.Gap < smallGap {
		cause, remedy := d.describeDependence(weakest)
		warnings = append(warnings, fmt.Sprintf("The responses are badly conditioned%s: to within %.2g%%, %s. Errors of that size can change the links of these nodes; %s.",
			d.atFrequency(weakest.Frequency), 100*weakest.Gap, cause, remedy))
	}
	if unmoved := given.unmovedWarnings(); unmoved != nil && !slices.Contains(d.Warnings, unmoved[0]) {
		warnings = append(warnings, unmoved...)
	}
	if d.isSteadyState() {
		warnings = append(warnings, "Steady-state data cannot show a link with zero steady-state gain, one whose effect dies away while its source stays changed. Time courses can.")
	}
	return warnings
}

// leastSquaresWarnings says what misleads δ, on which M0, M1 and M2 rest.
func (in input) leastSquaresWarnings() (warnings []string) {
	d := in.data
	if large, small, ratio := d.unitSpread(); ratio > largeUnitRatio {
		warnings = append(warnings, fmt.Sprintf("The responses of %s are about %.3g times those of %s. If that reflects their units, the result depends on those units; with levels and a control, %s removes them.",
			d.Nodes[large], ratio, d.Nodes[small], phrase.Option("transform relative", "Transform: dsfkit.Relative")))
	}
	if d.replicates() == 1 {
		return warnings
	}
	// The standard deviation of the entries of Λ in G = (I + Λ)G_t.
	noise := in.problem.FullDelta() / float64(len(d.Nodes)) / math.Sqrt(float64(d.replicates()-1)*floats.Sum(d.Weights))
	if noise == 0 {
		warnings = append(warnings, "The replicates agree exactly, so the data were treated as free of noise. If they are copies of one measurement, give it only once.")
	} else if noise > largeNoise {
		warnings = append(warnings, fmt.Sprintf("The replicates disagree strongly, as they would with %.0f%% noise. Real links are easily missed at that level, so a missing link here does not show that there is none.", 100*noise))
	}
	return warnings
}

// unitSpread compares the nodes by their largest response.
func (d *Data) unitSpread() (large, small int, ratio float64) {
	if d.Transform != "" && d.Transform != Difference {
		return 0, 0, 1
	}
	sizes := make([]float64, len(d.Nodes))
	for _, m := range slices.Concat(d.Responses...) {
		for i := range sizes {
			if sizes[i] = max(sizes[i], floats.Norm(m.Re[i], math.Inf(1))); m.Im != nil {
				sizes[i] = max(sizes[i], floats.Norm(m.Im[i], math.Inf(1)))
			}
		}
	}
	large, small = floats.MaxIdx(sizes), floats.MinIdx(sizes)
	return large, small, sizes[large] / sizes[small]
}

// selectionWarnings says where the rule cannot be trusted on these data. The
// other rules are checked against Evidence, which has neither of their blind spots.
func (in input) selectionWarnings(rule Rule, path *search.Path, selection search.Selection) (warnings []string) {
	last := len(path.Delta) - 1
	if last == 0 {
		return nil // prior knowledge left no choice
	}
	fullest := selection.Links == len(path.Order)
	// Without replicates only an exact fit by fewer links shows that there is no noise.
	blind := in.data.replicates() == 1 && path.Delta[last] == 0 && path.Delta[last-1] > 0
	// On a long path the check is costly, and noise could not give a link a hundred times the mean share of δ².
	evidence, plain := selection, !blind && last > 1000 && 1-path.Delta[1]*path.Delta[1]/(path.Delta[0]*path.Delta[0]) > 100/float64(last)
	if rule != Evidence && !plain {
		evidence = in.problem.SelectByEvidence(path)
	}
	switch {
	case blind && fullest && rule != Evidence:
		warnings = append(warnings, fmt.Sprintf("With one replicate the fully connected network fits any data perfectly, noise included, so this rule always selects it and its confidence means nothing. Add a replicate, or use the default method. The evidence rule selects %s here.",
			phrase.Count(evidence.Links, "link")))
	case blind && (fullest || selection.Links == path.MinLinks):
		warnings = append(warnings, "With one replicate there is no measure of the noise, and no set of links stands out from the rest: they could all be real, or all be noise. Add a replicate.")
	case blind:
		warnings = append(warnings, "With one replicate there is no direct measure of the noise, so the weakest effects were taken to be noise. A weak real link can be missed; a second replicate would tell.")
	}
	if evidence.Links == path.MinLinks && selection.Links > path.MinLinks && !blind {
		warnings = append(warnings, "No link that the search added explains more than noise would, so these links may all be false. This rule seldom or never selects a network without links; the evidence rule does so here.")
	}
	if confidence := slices.Max(selection.Support); confidence < lowConfidence && (rule == Curvature || rule == Evidence) {
		warnings = append(warnings, fmt.Sprintf("No structure stands out clearly (confidence %.2f). Look at the runners-up, and add replicates if you can.", confidence))
	}
	return warnings
}
