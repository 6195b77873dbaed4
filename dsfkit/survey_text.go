package dsfkit

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/dsfkit/dsf/internal/support/phrase"
)

// Places in Sample.Quantiles.
const (
	lowQuantile    = 0
	medianQuantile = 2
)

func percent(share float64) string { return fmt.Sprintf("%.0f%%", 100*share) }

func (e Estimate) percent() string {
	return fmt.Sprintf("%s (%.0f–%.0f)", percent(e.Value), 100*e.Low, 100*e.High)
}

// String returns the value with its interval in brackets.
func (e Estimate) String() string { return fmt.Sprintf("%.3g (%.3g to %.3g)", e.Value, e.Low, e.High) }

// level words an ε, which at the survey's Max stands for that or more.
func (s *Survey) level(epsilon float64) string {
	if epsilon >= s.Max {
		return "no failure"
	}
	return fmt.Sprintf("%.3g", epsilon)
}

func (s *Survey) interval(e Estimate) string {
	high := s.level(e.High)
	if e.High >= s.Max {
		high = "?"
	}
	if e.Low >= s.Max {
		return s.level(e.Value)
	}
	return fmt.Sprintf("%s (%s–%s)", s.level(e.Value), s.level(e.Low), high)
}

// Summary says, a sentence to a line, how much noise the system bears and what it is about.
func (s *Survey) Summary() string {
	if err := s.check(); err != nil {
		return "Invalid survey: " + err.Error()
	}
	var lines []string
	for k, sample := range s.Samples {
		if k == 0 || sample.Replicates != s.Samples[k-1].Replicates || sample.Condition == Greedy {
			lines = append(lines, s.describe(sample))
		}
	}
	for _, c := range conditions {
		if reason := s.Reasons[c]; reason != "" {
			lines = append(lines, fmt.Sprintf("The %s radius is %s.", c, reason))
		}
	}
	return strings.Join(append(lines, s.Truth.summary(),
		fmt.Sprintf("The noise is simulated: G = (I + εΛ₀)G_t in %s with normal entries, from seed %d, up to ε = %g.", phrase.Count(s.Directions, "random direction"), s.Seed, s.Max)), "\n")
}

func (s *Survey) describe(sample Sample) string {
	subject := map[Condition]string{Theorem: "the bound of Theorem 1 holds", Separation: "separation holds", Certificate: "the certificate holds", Greedy: "M2's path really holds the truth"}
	low := sample.Quantiles[lowQuantile]
	text := fmt.Sprintf("With %s, %s up to ε = %.3g in half of the directions, and up to %.3g in 95%% of them",
		phrase.Count(sample.Replicates, "replicate"), subject[sample.Condition], sample.Quantiles[medianQuantile].Radius.Value, low.Radius.Value)
	if low.Radius.Value < s.Max {
		text += fmt.Sprintf(" (noise of standard deviation %.2g)", low.Deviation.Value)
	}
	return text + "."
}

// Tables lays out the quantiles, the chances of staying solvable, and the links
// that limit them.
func (s *Survey) Tables() []Table {
	if s.check() != nil {
		return nil
	}
	if s.Samples == nil {
		return []Table{s.Truth.table()}
	}
	quantiles := Table{
		Title: "Radius by which a share of the directions has failed", Header: []string{"replicates", "condition"},
		Note: "In brackets are 95% intervals. The last column is the median as a standard deviation of the entries of Λ, where ε is the largest of them; compare numbers of replicates by it.",
	}
	for _, share := range quantileShares {
		quantiles.Header = append(quantiles.Header, percent(share))
	}
	quantiles.Header = append(quantiles.Header, "50%, as s.d.")
	for _, sample := range s.Samples {
		row := []string{strconv.Itoa(sample.Replicates), string(sample.Condition)}
		for _, q := range sample.Quantiles {
			row = append(row, s.interval(q.Radius))
		}
		quantiles.Rows = append(quantiles.Rows, append(row, s.interval(sample.Quantiles[medianQuantile].Deviation)))
	}
	return []Table{quantiles, s.chanceTable(), s.limitTable(), s.Truth.table()}
}

func (s *Survey) chanceTable() Table {
	t := Table{
		Title: "Chance of holding all the way up to ε", Header: []string{"replicates", "condition"},
		Note: "The greedy row is the chance that M2's path holds the truth; the others are lower bounds on it. In brackets are 95% intervals.",
	}
	for _, chance := range s.Samples[0].Chances {
		t.Header = append(t.Header, fmt.Sprintf("ε = %g", chance.Epsilon))
	}
	for _, sample := range s.Samples {
		row := []string{strconv.Itoa(sample.Replicates), string(sample.Condition)}
		for _, chance := range sample.Chances {
			row = append(row, chance.Share.percent())
		}
		t.Rows = append(t.Rows, row)
	}
	return t
}

// limitTable uses the last condition, which is the nearest to what M2 does.
func (s *Survey) limitTable() Table {
	const most = 5
	condition := s.Samples[len(s.Samples)-1].Condition
	t := Table{
		Title: "Links that limit the " + string(condition) + " radius", Header: []string{"replicates", "true link", "lost first in", "most often to"},
		Note: fmt.Sprintf("Shown are at most %d for each number of replicates.", most),
	}
	for _, sample := range s.Samples {
		for _, limit := range sample.Limits[:min(len(sample.Limits), most)] {
			if sample.Condition == condition {
				t.Rows = append(t.Rows, []string{strconv.Itoa(sample.Replicates), limit.Lost.String(), limit.Share.percent(), limit.Displacing.String()})
			}
		}
	}
	return t
}

// String returns the summary, the tables and the warnings.
func (s *Survey) String() string {
	if s.check() != nil {
		return s.Summary()
	}
	return paragraphs(s.Summary(), s.Tables(), s.Warnings)
}
