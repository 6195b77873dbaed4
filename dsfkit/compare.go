package dsfkit

import (
	"fmt"
	"slices"
	"strings"

	"github.com/dsfkit/dsf/internal/support/estimate"
	"github.com/dsfkit/dsf/internal/support/phrase"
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
	AveragePrecision float64  `json:"average_precision"`
	AUROC            float64  `json:"auroc"`
	Warnings         []string `json:"warnings,omitempty"`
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
	signs := map[Link]int{}
	for k, link := range truth.Links {
		signs[link] = truth.Signs[k]
	}
	c, hits := &Comparison{Nodes: slices.Clone(r.Nodes), Warnings: truth.Warnings}, make([]bool, len(r.Links))
	for k, candidate := range r.Links {
		link := Link{candidate.From, candidate.To}
		sign, exists := signs[link]
		switch hits[k] = exists; {
		case exists && candidate.Selected:
			if c.Right = append(c.Right, link); float64(sign)*candidate.Weight < 0 {
				c.WrongSign = append(c.WrongSign, link)
			}
		case exists:
			c.Missed = append(c.Missed, link)
		case candidate.Selected:
			c.Wrong = append(c.Wrong, link)
		}
	}
	c.Precision, c.Recall = shareOfRight(c.Right, c.Wrong), shareOfRight(c.Right, c.Missed)
	c.AveragePrecision, c.AUROC = estimate.Ranking(hits)
	return c, nil
}

func shareOfRight(right, others []Link) float64 {
	if len(others) == 0 {
		return 1
	}
	return float64(len(right)) / float64(len(right)+len(others))
}

// Summary gives the counts and the scores, a sentence to a line.
func (c *Comparison) Summary() string {
	links, pairs := len(c.Right)+len(c.Missed), max(len(c.Nodes)*(len(c.Nodes)-1), 1)
	lines := []string{
		fmt.Sprintf("Against %s: %d right, %d wrong and %d missed. Precision is %.2f and recall %.2f.", phrase.Count(links, "known link"), len(c.Right), len(c.Wrong), len(c.Missed), c.Precision, c.Recall),
		fmt.Sprintf("The ranking has average precision %.3f (%.3f by chance) and AUROC %.3f (0.5 by chance).", c.AveragePrecision, float64(links)/float64(pairs), c.AUROC),
	}
	for k, links := range [][]Link{c.Wrong, c.Missed, c.WrongSign} {
		if len(links) > 0 {
			lines = append(lines, fmt.Sprintf("%s: %s.", []string{"Wrong", "Missed", "Right, but with the wrong sign"}[k], listLinks(links)))
		}
	}
	return strings.Join(lines, "\n")
}

// String returns the summary and the warnings.
func (c *Comparison) String() string { return paragraphs(c.Summary(), nil, c.Warnings) }
