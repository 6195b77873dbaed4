package dsfkit

import (
	"cmp"
	"errors"
	"slices"

	"github.com/dsfkit/dsf/internal/engines/reconstruct"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/numeric"
	"github.com/dsfkit/dsf/internal/words"
)

// Known is what is known of a network, to use as prior knowledge or as the truth.
type Known struct {
	// Links are known to exist, and Absent known not to.
	Links  []Link `json:"links,omitempty"`
	Absent []Link `json:"absent,omitempty"`
	// Signs is in step with Links: +1, −1, or 0 where the file does not say.
	Signs []int `json:"signs,omitempty"`
	// Weights is in step with Links too, or nil. In a prior network it says how firmly each is believed,
	// from 0 to 1. If any is larger, all count as shares of the largest.
	Weights []float64 `json:"weights,omitempty"`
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
			k.Weights = append(k.Weights, cmp.Or(e.Size, 1))
		}
	}
	if list.Without(k.Weights, []float64{1}) == nil {
		k.Weights = nil
	}
	return orNil(k, err)
}

func (k *Known) check() error {
	if k == nil || k.Signs != nil && len(k.Signs) != len(k.Links) {
		return errors.New("the known network is empty or lacks a sign for each link; get it from LoadKnown")
	}
	if k.Weights != nil && list.Count(k.Weights, func(w float64) bool { return w > 0 && numeric.IsFinite(w) }) != len(k.Links) ||
		len(k.Weights) > len(k.Links) {
		return errors.New("the known network lacks a positive weight for each link; give one each, or none")
	}
	return nil
}

// expectations takes a network that has been checked, or nil.
func (k *Known) expectations() (all []reconstruct.Expectation) {
	if k == nil {
		return nil
	}
	largest := slices.Max(append([]float64{1}, k.Weights...))
	for n, link := range plainLinks(k.Links) {
		e := reconstruct.Expectation{Link: link, Belief: 1}
		if k.Weights != nil {
			e.Belief = k.Weights[n] / largest
		}
		if k.Signs != nil {
			e.Sign = cmp.Compare(k.Signs[n], 0)
		}
		all = append(all, e)
	}
	for _, link := range plainLinks(k.Absent) {
		all = append(all, reconstruct.Expectation{Link: link, Belief: -1})
	}
	return all
}

// knownOf is the inverse of expectations.
func knownOf(expected []reconstruct.Expectation) *Known {
	if expected == nil {
		return nil
	}
	k := &Known{}
	for _, e := range expected {
		if e.Belief < 0 {
			k.Absent = append(k.Absent, Link(e.Link))
		} else {
			k.Links, k.Signs, k.Weights = append(k.Links, Link(e.Link)), append(k.Signs, e.Sign), append(k.Weights, e.Belief)
		}
	}
	return k
}

// Among returns the part that is about the given nodes, with a warning that
// lists the other names. It is an error if there are links and none is left.
func (k *Known) Among(nodes []string) (*Known, error) {
	if err := k.check(); err != nil {
		return nil, err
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
		if k.Weights != nil {
			part.Weights = append(part.Weights, k.Weights[n])
		}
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
