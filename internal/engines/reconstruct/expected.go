package reconstruct

import (
	"slices"
	"strings"

	"github.com/dsfkit/dsf/dsfkit/search"
	"github.com/dsfkit/dsf/internal/engines/sampler"
	"github.com/dsfkit/dsf/internal/experiment"
	"github.com/dsfkit/dsf/internal/responses"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

// Expectation is a link of a prior network, with its belief and its sign as in sampler.Expectation.
type Expectation struct {
	experiment.Link
	Belief float64
	Sign   int
}

// sourceNames lists the nodes and then the perturbations, as sampler.Draw numbers them. Those with a stated target are left blank.
func sourceNames(g *responses.G) []string {
	names := slices.Clone(g.Nodes)
	if g.Design != nil {
		names = append(names, make([]string, len(g.Design.Perturbations))...)
		for _, k := range g.Design.Learnt() {
			names[len(g.Nodes)+k] = g.Design.Perturbations[k].Name
		}
	}
	return names
}

// reduce turns each path of a prior network whose inner nodes are not in the data into a link.
// Case is ignored where a name fits no other way.
func reduce(g *responses.G, network []Expectation) (reduced []Expectation, err error) {
	names := list.Without(sourceNames(g), []string{""})
	spelt := list.Places(list.Map(names, strings.ToLower))
	exact, isNode := list.Places(names), list.Places(g.Nodes)
	respell := func(name string) string {
		k, isAlike := spelt[strings.ToLower(name)]
		if _, isExact := exact[name]; isAlike && !isExact {
			return names[k]
		}
		return name
	}
	out, absent := map[string][]Expectation{}, map[experiment.Link]bool{}
	for _, e := range network {
		e.From, e.To = respell(e.From), respell(e.To)
		_, hasFrom := exact[e.From]
		_, hasTo := isNode[e.To]
		if e.Belief > 0 {
			out[e.From] = append(out[e.From], e)
		} else if hasFrom && hasTo && e.From != e.To && !absent[e.Link] {
			reduced, absent[e.Link] = append(reduced, e), true
		}
	}
	for _, from := range list.Distinct(names) {
		reduced = append(reduced, list.Filter(pathsFrom(from, out, exact), func(e Expectation) bool {
			_, hasTo := isNode[e.To]
			return hasTo && !absent[e.Link]
		})...)
	}
	if network != nil && reduced == nil {
		mentioned := list.Distinct(list.Map(network, func(e Expectation) string { return e.From }))
		return nil, g.Errorf("no path of the prior network joins two of the nodes: it names %s, and the nodes are %s; use the same names",
			phrase.List(mentioned), phrase.List(g.Nodes))
	}
	return reduced, nil
}

// pathsFrom returns the shortest way to each node that can be reached without passing one of the ends. Its sign
// is the product along the way, or 0 if equally short ways differ, and its belief is that of the weakest step.
func pathsFrom(from string, out map[string][]Expectation, ends map[string]int) (paths []Expectation) {
	reached := map[string]bool{from: true}
	for frontier := []Expectation{{experiment.Link{From: from, To: from}, 1, 1}}; frontier != nil; {
		var next []Expectation
		place := map[string]int{}
		for _, way := range frontier {
			for _, step := range list.Filter(out[way.To], func(step Expectation) bool { return !reached[step.To] }) {
				longer := Expectation{experiment.Link{From: from, To: step.To}, min(way.Belief, step.Belief), way.Sign * step.Sign}
				if k, met := place[step.To]; !met {
					place[step.To], next = len(next), append(next, longer)
				} else if next[k].Belief = max(next[k].Belief, longer.Belief); next[k].Sign != longer.Sign {
					next[k].Sign = 0
				}
			}
		}
		frontier, paths = nil, append(paths, next...)
		for _, way := range next {
			reached[way.To] = true
			if _, isEnd := ends[way.To]; !isEnd {
				frontier = append(frontier, way)
			}
		}
	}
	return paths
}

// indexed takes reduced expectations.
func indexed(g *responses.G, expected []Expectation) []sampler.Expectation {
	sources, nodes := list.Places(sourceNames(g)), list.Places(g.Nodes)
	return list.Map(expected, func(e Expectation) sampler.Expectation {
		return sampler.Expectation{Link: search.Link{From: sources[e.From], To: nodes[e.To]}, Belief: e.Belief, Sign: e.Sign}
	})
}

// contradicted lists the expected links that the data rule out or give the other sign, and the sure links that were expected to be absent.
func (o *Outcome) contradicted() (links []experiment.Link) {
	if o.Expected == nil {
		return nil
	}
	expected := list.Places(list.Map(indexed(o.G, o.Expected), func(e sampler.Expectation) search.Link { return e.Link }))
	for k, link := range slices.Concat(o.Posterior.Links, o.Posterior.Targets) {
		if k >= len(o.Posterior.Links) {
			link.From += len(o.G.Nodes)
		}
		at, isExpected := expected[link.Link]
		if !isExpected || o.IsUndecided(k) || link.Status == sampler.Forbidden {
			continue
		}
		e, isSure := o.Expected[at], link.Probability >= 1-LeastDoubt
		hasOtherSign := isSure && float64(e.Sign)*link.Low < 0 && float64(e.Sign)*link.High < 0
		if e.Belief > 0 && (link.Probability <= LeastDoubt || hasOtherSign) || e.Belief < 0 && isSure {
			links = append(links, e.Link)
		}
	}
	return links
}
