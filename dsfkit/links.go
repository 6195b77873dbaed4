package dsfkit

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/option"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

// LinkFilter chooses links for [Result.Filter]. A link must meet all that is set. The zero value chooses the selected links.
type LinkFilter struct {
	// MinProbability is the least that a link may have, whether it is selected or not. It is for results of the default method.
	MinProbability float64
	// From and To name a link's source and its target, and Node either of them.
	From, To, Node string
	// Sign is 1 for activation or −1 for inhibition. Only selected links have one.
	Sign int
}

// LinkList is some links, most credible first. It prints as a table.
type LinkList struct {
	Links []Candidate
	// Result is where they are from, and Filter how they were chosen. Either may be left out.
	Result *Result
	Filter LinkFilter
}

// Filter chooses links by their probability, nodes or sign.
func (r *Result) Filter(filter LinkFilter) (*LinkList, error) {
	if err := r.check(); err != nil {
		return nil, err
	}
	if err := filter.check(r); err != nil {
		return nil, err
	}
	return &LinkList{list.Filter(r.Links, filter.passes), r, filter}, nil
}

func (f LinkFilter) check(r *Result) error {
	switch unknown := list.Without([]string{f.From, f.To, f.Node}, append([]string{""}, r.Nodes...)); {
	case unknown != nil:
		return fmt.Errorf("the result has no node %q; its nodes are %s", unknown[0], phrase.List(r.Nodes))
	case !(f.MinProbability >= 0 && f.MinProbability <= 1):
		return option.Errorf("the probability is %g; give one from 0 to 1, such as 0.9", f.MinProbability)
	case f.MinProbability > 0 && r.Verdict == nil:
		return option.Errorf("M0, M1 and M2 give no probabilities; leave out MinProbability, or use the default method")
	case f.Sign < -1 || f.Sign > 1:
		return option.Errorf("the sign is %d; give 1 for activation or -1 for inhibition", f.Sign)
	}
	return nil
}

func (f LinkFilter) passes(c Candidate) bool {
	isLikely := c.Score >= f.MinProbability && (c.Selected || f.MinProbability > 0)
	hasNodes := slices.Contains([]string{"", c.From}, f.From) && slices.Contains([]string{"", c.To}, f.To) &&
		slices.Contains([]string{"", c.From, c.To}, f.Node)
	hasSign := f.Sign == 0 || float64(f.Sign)*c.lastingEffect() > 0
	return isLikely && hasNodes && hasSign
}

// lastingEffect is the weight, or any gain. A gain that may be none counts as 0.
func (c Candidate) lastingEffect() float64 {
	if c.Gain != (Estimate{}) && c.Gain.Low*c.Gain.High <= 0 {
		return 0
	}
	return cmp.Or(c.Gain.Value, c.Weight)
}

func (f LinkFilter) title() string {
	parts := []string{map[int]string{-1: "Inhibiting links", 0: "Links", 1: "Activating links"}[f.Sign]}
	for k, node := range []string{f.From, f.To, f.Node} {
		if node != "" {
			parts = append(parts, []string{"from", "to", "of"}[k], node)
		}
	}
	if f.MinProbability > 0 {
		parts = append(parts, fmt.Sprintf("with probability %g or more", f.MinProbability))
	}
	return strings.Join(parts, " ")
}

// Table lays out all the links.
func (l *LinkList) Table() Table {
	if l == nil {
		return Table{Title: "No links"}
	}
	result, _ := l.Result.checked()
	return newTable(result.ChosenTable(l.Filter.title(), list.Map(l.Links, Candidate.plain)), l.Result.warnings())
}

// String returns the table.
func (l *LinkList) String() string { return l.Table().String() }
