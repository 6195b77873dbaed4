package dsfkit

import (
	"errors"
	"fmt"
	"slices"

	"github.com/dsfkit/dsf/internal/engines/reconstruct"
	"github.com/dsfkit/dsf/internal/experiment"
	"github.com/dsfkit/dsf/internal/support/estimate"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/option"
	"github.com/dsfkit/dsf/internal/support/phrase"
	"github.com/dsfkit/dsf/internal/words"
)

// ContextComparison says which links differ between cell lines, or the like.
type ContextComparison struct {
	Format   int      `json:"format"`
	Contexts []string `json:"contexts"`
	// Differences holds each link and learnt target that all the results weighed, likeliest first.
	Differences []LinkDifference `json:"differences"`
	Warnings    []string         `json:"warnings,omitempty"`
}

// LinkDifference is one link in every context.
type LinkDifference struct {
	From string `json:"from"`
	To   string `json:"to"`
	// Probability is that the link exists in only some contexts, or has different weights.
	// Beforehand, four pairs in five are taken to be alike in all.
	Probability float64 `json:"probability"`
	// Scores holds its probability in each context, and Weights its weight, which is 0 where it was not selected.
	Scores  []float64  `json:"scores"`
	Weights []Estimate `json:"weights"`
}

// CompareContexts compares two or more results of the default method, such as those for the data of [LoadContexts].
// Their responses must be in the same units.
func CompareContexts(results ...*Result) (*ContextComparison, error) {
	c := &ContextComparison{Format: contextsFormat}
	var findings []map[experiment.Link]reconstruct.Finding
	var links []experiment.Link
	var nodes, unconverged []string
	for k, r := range results {
		if err := r.check(); err != nil {
			return nil, err
		} else if r.Verdict == nil {
			return nil, option.Errorf("contexts are compared by probabilities, which M0, M1 and M2 do not give; leave out the method, "+
				"or pick one context with %s", phrase.Option("context", "Context"))
		}
		name := fmt.Sprint("result ", k+1)
		if r.Data.Design != nil && r.Data.Design.Context != "" {
			name = r.Data.Design.Context
		}
		if c.Contexts, nodes = append(c.Contexts, name), append(nodes, r.Nodes...); !r.Verdict.Converged {
			unconverged = append(unconverged, name)
		}
		c.Warnings = append(c.Warnings, list.Map(r.Warnings, func(warning string) string {
			if slices.ContainsFunc(results, func(other *Result) bool { return !slices.Contains(other.warnings(), warning) }) {
				return "In " + name + ": " + warning
			}
			return warning
		})...)
		c.Warnings = list.Distinct(c.Warnings)
		links, findings = nil, append(findings, map[experiment.Link]reconstruct.Finding{})
		for n, candidate := range slices.Concat(r.Links, r.Targets) {
			link := experiment.Link{From: candidate.From, To: candidate.To}
			if n >= len(r.Links) {
				link.From = words.InputLabel(link.From, r.Nodes)
			}
			weight := estimate.NewInterval(candidate.Weight, candidate.Low, candidate.High)
			links, findings[k][link] = append(links, link), reconstruct.Finding{Probability: candidate.Score, Weight: weight}
		}
	}
	for _, d := range reconstruct.Differences(links, findings) {
		scores := list.Map(d.Findings, func(f reconstruct.Finding) float64 { return f.Probability })
		weights := list.Map(d.Findings, func(f reconstruct.Finding) Estimate { return Estimate(f.Weight) })
		c.Differences = append(c.Differences, LinkDifference{d.From, d.To, d.Probability, scores, weights})
	}
	if len(results) < 2 || c.Differences == nil {
		return nil, errors.New("there is nothing to compare; give two or more results that have nodes in common")
	}
	counts := map[string]int{}
	for _, node := range nodes {
		counts[node]++
	}
	if some := list.Filter(list.Distinct(nodes), func(node string) bool { return counts[node] < len(results) }); some != nil {
		c.Warnings = append(c.Warnings, "Not every context has "+phrase.List(some)+", so their links were not compared.")
	}
	if unconverged != nil {
		c.Warnings = append(c.Warnings, "The sampler did not converge for "+phrase.List(unconverged)+", so a difference may be one of chance.")
	}
	return c, nil
}

func (c *ContextComparison) plain() []reconstruct.Difference {
	return list.Map(c.Differences, func(d LinkDifference) reconstruct.Difference {
		findings := list.Map(list.Range(min(len(d.Scores), len(d.Weights))), func(k int) reconstruct.Finding {
			return reconstruct.Finding{Probability: d.Scores[k], Weight: estimate.Interval(d.Weights[k])}
		})
		return reconstruct.Difference{Link: experiment.Link{From: d.From, To: d.To}, Probability: d.Probability, Findings: findings}
	})
}

// Summary names the links that are more likely than not to differ.
func (c *ContextComparison) Summary() string {
	if c == nil {
		return "No comparison."
	}
	return words.WithWarnings(words.Contexts(c.Contexts, c.plain()), c.Warnings)
}

// Tables lays out the links that may differ.
func (c *ContextComparison) Tables() []Table {
	if c == nil {
		return nil
	}
	return []Table{newTable(words.ContextTable(c.Contexts, c.plain()), c.Warnings)}
}

// String returns the summary, the table and the warnings.
func (c *ContextComparison) String() string {
	if c == nil {
		return c.Summary()
	}
	return paragraphs(c.Summary(), c.Tables(), c.Warnings)
}
