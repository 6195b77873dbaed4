package dsfkit

import (
	"errors"
	"slices"

	"github.com/dsfkit/dsf/internal/support/estimate"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/words"
)

// Known is what is known of a network, to use as prior knowledge or as the truth.
type Known struct {
	// Links are known to exist, and Absent known not to.
	Links  []Link `json:"links,omitempty"`
	Absent []Link `json:"absent,omitempty"`
	// Signs is in step with Links: +1, −1, or 0 where the file does not say.
	Signs []int `json:"signs,omitempty"`
	Origin
}

// LoadKnown reads a list of links from a table with the columns from and to, a
// DREAM gold standard, or a SIF file. A third column may give a sign or a
// weight, where 0 says that the link is absent.
func LoadKnown(file string) (*Known, error) { return LoadKnownWith(LoadOptions{}, file) }

// LoadKnownWith is [LoadKnown] with options, of which only Sheets and FS apply.
func LoadKnownWith(options LoadOptions, file string) (*Known, error) {
	reader := newReader(options)
	entries, err := reader.Links(file)
	k := &Known{Origin: LoadOptions{}.origin(reader.Account)}
	for _, e := range entries {
		if e.Absent {
			k.Absent = append(k.Absent, Link{e.From, e.To})
		} else {
			k.Links, k.Signs = append(k.Links, Link{e.From, e.To}), append(k.Signs, e.Sign)
		}
	}
	return orNil(k, err)
}

// Among returns the part that is about the given nodes, with a warning that
// lists the other names. It is an error if there are links and none is left.
func (k *Known) Among(nodes []string) (*Known, error) {
	if k == nil || k.Signs != nil && len(k.Signs) != len(k.Links) {
		return nil, errors.New("the known network is empty or lacks a sign for each link; get it from LoadKnown")
	}
	account := k.account()
	inside, err := account.Among(plainLinks(slices.Concat(k.Links, k.Absent)), nodes)
	part := &Known{Origin: k.Options.origin(account)}
	for _, n := range inside {
		if n >= len(k.Links) {
			part.Absent = append(part.Absent, k.Absent[n-len(k.Links)])
			continue
		}
		sign := 0
		if k.Signs != nil {
			sign = k.Signs[n]
		}
		part.Links, part.Signs = append(part.Links, k.Links[n]), append(part.Signs, sign)
	}
	return orNil(part, err)
}

// String counts the links, and lists the first.
func (k *Known) String() string {
	if k == nil {
		return "No known network."
	}
	return paragraphs(words.Known(plainLinks(k.Links), len(k.Absent), k.Notes), nil, k.Warnings)
}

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
	c, known := &Comparison{Nodes: slices.Clone(r.Nodes), Warnings: truth.Warnings}, list.Places(truth.Links)
	hits := list.Map(r.Links, func(candidate Candidate) bool {
		k, exists := known[Link{candidate.From, candidate.To}]
		c.count(candidate, exists, exists && float64(truth.Signs[k])*candidate.Weight < 0)
		return exists
	})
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

// Summary gives the counts and the scores, a sentence to a line.
func (c *Comparison) Summary() string {
	return words.Comparison{
		Nodes: len(c.Nodes), Right: plainLinks(c.Right), Wrong: plainLinks(c.Wrong), Missed: plainLinks(c.Missed),
		WrongSign: plainLinks(c.WrongSign), Precision: c.Precision, Recall: c.Recall, AveragePrecision: c.AveragePrecision, AUROC: c.AUROC,
	}.Summary()
}

// String returns the summary and the warnings.
func (c *Comparison) String() string { return paragraphs(c.Summary(), nil, c.Warnings) }
