package words

import (
	"fmt"
	"slices"

	"github.com/dsfkit/dsf/internal/engines/bound"
	"github.com/dsfkit/dsf/internal/support/estimate"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

// Places in a sample's quantiles.
const lowQuantile, medianQuantile = 0, 2

var surveyClaims = map[string]string{
	"theorem": "the bound of Theorem 1 holds", "separation": "separation holds",
	"certificate": "the certificate holds", "greedy": "M2's path holds the true network",
}

func borne(x bound.Sample) string {
	return fmt.Sprintf("%.3g (%s)", x.Quantiles[lowQuantile].Deviation.Value, x.Condition)
}

// nearestToM2 returns the samples of the last condition that was surveyed.
func nearestToM2(s *bound.Survey) []bound.Sample {
	return list.Filter(s.Samples, func(x bound.Sample) bool { return x.Condition == s.Samples[len(s.Samples)-1].Condition })
}

// Survey says how much noise the system bears and what it is about.
func Survey(survey *bound.Survey) string {
	var s sentences
	for _, sample := range nearestToM2(survey) {
		low, replicates := sample.Quantiles[lowQuantile], phrase.Count(sample.Replicates, "replicate")
		if low.Radius.Value < survey.Max {
			s.addf("With %s, %s in 95%% of random directions up to noise of standard deviation %.3g.",
				replicates, surveyClaims[sample.Condition], low.Deviation.Value)
		} else {
			s.addf("With %s, %s in 95%% of random directions up to ε = %g, the most tried.", replicates, surveyClaims[sample.Condition], survey.Max)
		}
		chances := list.Map(sample.Chances, func(c bound.Chance) string { return fmt.Sprintf("%s at ε = %g", percentRange(c.Share), c.Epsilon) })
		if survey.At != nil {
			s.addf("Its chance is %s.", phrase.List(chances))
		}
		stricter := list.Filter(survey.Samples, func(x bound.Sample) bool {
			return x.Replicates == sample.Replicates && x.Condition != sample.Condition
		})
		if levels := list.Map(stricter, borne); levels != nil {
			s[len(s)-1] += " The conditions that ensure it hold up to " + phrase.List(levels) + "."
		}
	}
	s = append(s, notSelected)
	for _, condition := range bound.Names {
		if reason := survey.Reasons[condition]; reason != "" {
			s.addf("The %s radius is %s.", condition, reason)
		}
	}
	s = append(s, truthSummary(survey.Truth)...)
	s.addf("The noise is simulated: G = (I + εΛ₀)G_t in %s with normal entries, from seed %d, up to ε = %g.",
		phrase.Count(survey.Directions, "random direction"), survey.Seed, survey.Max)
	return s.String()
}

// noiseLevel words an ε with its interval. The highest that was tried stands for that or more.
func noiseLevel(e estimate.Interval, highest float64) string {
	word := func(epsilon float64, beyond string) string {
		if epsilon >= highest {
			return beyond
		}
		return fmt.Sprintf("%.3g", epsilon)
	}
	if e.Low >= highest {
		return word(e.Value, "no failure")
	}
	return fmt.Sprintf("%s (%.3g–%s)", word(e.Value, "no failure"), e.Low, word(e.High, "?"))
}

func percentRange(e estimate.Interval) string {
	return fmt.Sprintf("%s (%.0f–%.0f)", percent(e.Value), 100*e.Low, 100*e.High)
}

// SurveyTables lays out the noise to plan by, the quantiles, the chances of staying solvable, and the links that limit them.
func SurveyTables(s *bound.Survey) []Table {
	const mostLimits = 5
	if s.Samples == nil {
		return []Table{truthTable(s.Truth)}
	}
	lead, last := []string{"replicates", "condition"}, s.Samples[len(s.Samples)-1].Condition // the nearest to what M2 does
	levels := list.Map(s.Samples[0].Chances, func(c bound.Chance) string { return fmt.Sprintf("ε = %g", c.Epsilon) })
	quantiles := Table{
		Title:  "Radius by which a share of the directions has failed",
		Header: slices.Concat(lead, list.Map(bound.QuantileShares, percent), []string{"50%, as s.d."}),
		Note: "In brackets are 95% intervals. The last column is the median as a standard deviation of the entries of Λ, " +
			"where ε is the largest of them; compare numbers of replicates by it.",
	}
	chances := Table{
		Title: "Chance of holding all the way up to ε", Header: slices.Concat(lead, levels),
		Note: "The greedy row is the chance that M2's path holds the truth; the others are lower bounds on it. In brackets are 95% intervals.",
	}
	limits := Table{
		Title: "Links that limit the " + last + " radius", Header: []string{"replicates", "true link", "lost first in", "most often to"},
		Note: fmt.Sprintf("Shown are at most %d for each number of replicates.", mostLimits),
	}
	for _, x := range s.Samples {
		radii := list.Map(x.Quantiles, func(q bound.Quantile) string { return noiseLevel(q.Radius, s.Max) })
		quantiles.add(x.Replicates, x.Condition, radii, noiseLevel(x.Quantiles[medianQuantile].Deviation, s.Max))
		chances.add(x.Replicates, x.Condition, list.Map(x.Chances, func(c bound.Chance) string { return percentRange(c.Share) }))
		for _, limit := range x.Limits[:min(len(x.Limits), mostLimits)] {
			if x.Condition == last {
				limits.add(x.Replicates, limit.Lost, percentRange(limit.Share), limit.Displacing)
			}
		}
	}
	return []Table{lowQuantiles(s), quantiles, chances, limits, truthTable(s.Truth)}
}

func lowQuantiles(s *bound.Survey) Table {
	t := Table{
		Title:  "Noise borne in 95% of the directions",
		Header: []string{"replicates", "standard deviation", "largest entry, ε", "link lost most often"},
		Note:   "Both are of the entries of Λ; compare numbers of replicates by the first. In brackets are 95% intervals.",
	}
	for _, x := range nearestToM2(s) {
		low, lost := x.Quantiles[lowQuantile], ""
		if x.Limits != nil {
			lost = x.Limits[0].Lost.String()
		}
		t.add(x.Replicates, noiseLevel(low.Deviation, s.Max), noiseLevel(low.Radius, s.Max), lost)
	}
	return t
}
