package dsfkit

import (
	"encoding/json"
	"errors"
	"fmt"
	"slices"

	"github.com/dsfkit/dsf/dsfkit/search"
)

const resultFormat = 1

// Result is a reconstruction: the path, which is one structure for each number
// of links, and the network selected from it. Its JSON form is what
// "dsfkit reconstruct --json" prints.
type Result struct {
	// Format is the version of the JSON form.
	Format int      `json:"format"`
	Method Method   `json:"method"`
	Rule   Rule     `json:"rule"`
	Nodes  []string `json:"nodes"`
	// Links holds every ordered pair of nodes, most credible first.
	Links []Candidate `json:"links"`
	// Delta is δ by number of links, starting from MinLinks.
	Delta []float64 `json:"delta"`
	// Confidence is the selected structure's Support.
	Confidence float64  `json:"confidence"`
	Warnings   []string `json:"warnings"`
	// Support rates each structure from 0 to 1, as Rule defines, in step with Delta.
	Support []float64 `json:"support"`
	// MinLinks is the number of required links.
	MinLinks int `json:"min_links"`
	// Detours lists, as indices into Links, each structure of n links that is
	// not simply the first n. [Result.Steps] spells the structures out.
	Detours map[int][]int `json:"detours,omitempty"`
	// Network is the selected structure with its Q and P.
	Network *Network `json:"network"`
	// Verdict is what the default method learnt besides the links. It is nil for M0, M1 and M2.
	Verdict *Verdict `json:"verdict,omitempty"`
	// Data is what was searched, after any rescaling.
	Data *Data `json:"data"`
	// Options is what was asked for, with the seed, and Version the toolkit that answered.
	Options Options `json:"options"`
	Version string  `json:"version"`
}

// Candidate is a possible link and what the reconstruction made of it.
type Candidate struct {
	From string `json:"from"`
	To   string `json:"to"`
	// Weight is as in [Effect] for the selected network, and 0 if not selected.
	Weight float64 `json:"weight"`
	// Low and High are the 95% interval of Weight, given that the link exists. Only
	// links that the default method selected have one.
	Low  float64 `json:"low,omitempty"`
	High float64 `json:"high,omitempty"`
	// Score ranks the links from 0 to 1. From the default method it is the
	// probability that the link exists. From M0, M1 and M2 it is only the share of
	// the path's structures that hold the link.
	Score    float64 `json:"score"`
	Selected bool    `json:"selected"`
	// FullWeight is the weight in the fully connected network. At steady state
	// it is the coefficient of Modular Response Analysis.
	FullWeight float64 `json:"full_weight"`
	Required   bool    `json:"required,omitempty"`
	Forbidden  bool    `json:"forbidden,omitempty"`
}

// MarshalJSON writes no warnings as an empty list, never as null.
func (r Result) MarshalJSON() ([]byte, error) {
	type plain Result
	r.Warnings = append([]string{}, r.Warnings...)
	return json.Marshal(plain(r))
}

// UnmarshalJSON reads a result, and refuses one that is damaged or of another format.
func (r *Result) UnmarshalJSON(text []byte) error {
	type plain Result
	var read plain
	if err := json.Unmarshal(text, &read); err != nil {
		return err
	}
	if err := checkFormat("result", read.Format, resultFormat); err != nil {
		return err
	}
	if len(read.Warnings) == 0 {
		read.Warnings = nil
	}
	*r = Result(read)
	return r.check()
}

func (r *Result) check() error {
	damaged := errors.New("the result is empty or its parts do not fit together; get it again from Reconstruct")
	if r == nil || r.Network == nil || r.Data.check() != nil || r.MinLinks < 0 ||
		len(r.Support) != len(r.Delta) || r.maxLinks() > len(r.Links) ||
		len(r.Network.Effects) < r.MinLinks || len(r.Network.Effects) > r.maxLinks() ||
		len(r.Nodes) != len(r.Data.Nodes) || (r.Method == Auto) != (r.Verdict != nil) || r.Verdict != nil && !r.Verdict.suits(len(r.Nodes)) {
		return damaged
	}
	for n, detour := range r.Detours {
		if len(detour) != n || slices.ContainsFunc(detour, func(k int) bool { return k < 0 || k >= r.maxLinks() }) {
			return damaged
		}
	}
	return nil
}

func (r *Result) maxLinks() int { return r.MinLinks + len(r.Delta) - 1 }

// structure returns where in Links the path's structure with n links lies.
func (r *Result) structure(n int) []int { return (&search.Path{Detours: r.Detours}).Indices(n) }

// linksAt returns the links at the given places in Links.
func (r *Result) linksAt(places []int) []Link {
	links := make([]Link, len(places))
	for k, place := range places {
		links[k] = Link{r.Links[place].From, r.Links[place].To}
	}
	return links
}

// At returns the result with the path's structure of so many links selected
// instead, and with that structure's least-squares Q and P in Network.
func (r *Result) At(links int) (*Result, error) {
	if err := r.check(); err != nil {
		return nil, err
	}
	if links < r.MinLinks || links > r.maxLinks() {
		return nil, fmt.Errorf("the path has no structure with %d links; choose from %d to %d", links, r.MinLinks, r.maxLinks())
	}
	other := *r
	if other.Links = slices.Clone(r.Links); links == len(r.Network.Effects) {
		return &other, nil
	}
	problem, err := r.Data.problem()
	if err != nil {
		return nil, err
	}
	if err := other.choose(problem, links); err != nil {
		return nil, err
	}
	return &other, nil
}

// choose selects the path's structure with n links.
func (r *Result) choose(problem *search.Problem, n int) error {
	places := r.structure(n)
	indexed, err := r.Data.indices(r.linksAt(places))
	if err != nil {
		return err
	}
	if r.Network, err = r.Data.network(problem, indexed); err != nil {
		return err
	}
	for k := range r.Links {
		c := &r.Links[k]
		c.Selected, c.Weight, c.Low, c.High = false, 0, 0, 0
	}
	for k, place := range places {
		r.Links[place].Selected, r.Links[place].Weight = true, r.Network.Effects[k].Weight
	}
	r.Confidence = r.Support[n-r.MinLinks]
	return nil
}
