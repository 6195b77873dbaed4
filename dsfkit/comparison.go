package dsfkit

import (
	"slices"

	"github.com/dsfkit/dsf/internal/support/estimate"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/words"
)

// Comparison scores a result against a known network, in which every pair that
// is not listed as a link counts as absent.
type Comparison struct {
	Nodes []string `json:"nodes"`
	// Right and Wrong divide the selected links, and Missed lists the other true ones.
	Right  []Link `json:"right,omitempty"`
	Wrong  []Link `json:"wrong,omitempty"`
	Missed []Link `json:"missed,omitempty"`
	// WrongSign lists those of Right whose known sign is the opposite of their weight's.
	WrongSign []Link `json:"wrong_sign,omitempty"`
	// Precision is the share of the selected links that are true, and Recall the
	// share of the true links that are selected. A share of no links counts as 1.
	Precision float64 `json:"precision"`
	Recall    float64 `json:"recall"`
	// AveragePrecision and AUROC score the ranking of all pairs. By chance they
	// would be the share of pairs that are links, and 0.5. Both are 1 where all
	// pairs are links or none is, since no order is then wrong.
	AveragePrecision float64 `json:"average_precision"`
	AUROC            float64 `json:"auroc"`
	// Undecided lists the true links out of nodes whose links the design cannot decide. They count for nothing above.
	Undecided []Link `json:"undecided,omitempty"`
	// UndecidedSources counts those nodes.
	UndecidedSources int      `json:"undecided_sources,omitempty"`
	Warnings         []string `json:"warnings,omitempty"`
	// Inputs lists the targets that were learnt, each From a perturbation. They are not scored.
	Inputs []Link `json:"inputs,omitempty"`
}

// Compare scores the result against the true network.
func (r *Result) Compare(truth *Known) (*Comparison, error) {
	if err := r.check(); err != nil {
		return nil, err
	}
	truth, err := truth.Among(r.Nodes)
	if err != nil {
		return nil, err
	}
	c, known := &Comparison{Nodes: slices.Clone(r.Nodes), Warnings: slices.Concat(r.Warnings, truth.Warnings)}, list.Places(truth.Links)
	for _, e := range r.Network.Inputs {
		c.Inputs = append(c.Inputs, Link{e.From, e.To})
	}
	hits := list.Map(r.Links, func(candidate Candidate) bool {
		k, exists := known[Link{candidate.From, candidate.To}]
		c.count(candidate, exists, exists && float64(truth.Signs[k])*candidate.Weight < 0)
		return exists
	})
	if r.Verdict != nil {
		unlisted := list.Places(r.Verdict.UndecidedSources)
		c.UndecidedSources = len(unlisted)
		c.Undecided = list.Filter(truth.Links, func(link Link) bool { _, found := unlisted[link.From]; return found })
	}
	c.Precision, c.Recall = shareOfRight(c.Right, c.Wrong), shareOfRight(c.Right, c.Missed)
	c.AveragePrecision, c.AUROC = estimate.Ranking(hits)
	return c, nil
}

func (c *Comparison) count(candidate Candidate, exists, hasWrongSign bool) {
	link := Link{candidate.From, candidate.To}
	switch {
	case exists && candidate.Selected:
		c.Right = append(c.Right, link)
	case exists:
		c.Missed = append(c.Missed, link)
	case candidate.Selected:
		c.Wrong = append(c.Wrong, link)
	}
	if candidate.Selected && hasWrongSign {
		c.WrongSign = append(c.WrongSign, link)
	}
}

func shareOfRight(right, others []Link) float64 {
	if len(others) == 0 {
		return 1
	}
	return float64(len(right)) / float64(len(right)+len(others))
}

// Summary gives the counts and the scores, a sentence to a line, and then the warnings.
func (c *Comparison) Summary() string {
	return words.WithWarnings(words.Comparison{
		Pairs: (len(c.Nodes) - c.UndecidedSources) * (len(c.Nodes) - 1), Undecided: plainLinks(c.Undecided),
		Right: plainLinks(c.Right), Wrong: plainLinks(c.Wrong), Missed: plainLinks(c.Missed),
		WrongSign: plainLinks(c.WrongSign), Precision: c.Precision, Recall: c.Recall, AveragePrecision: c.AveragePrecision, AUROC: c.AUROC,
	}.Summary(), c.Warnings)
}

// String returns the summary and the warnings.
func (c *Comparison) String() string { return paragraphs(c.Summary(), nil, c.Warnings) }
