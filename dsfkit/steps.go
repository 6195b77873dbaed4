package dsfkit

import (
	"slices"
	"sort"

	"github.com/dsfkit/dsf/dsfkit/search"
)

// Step is one structure on the path: a row of the δ table.
type Step struct {
	// Structure lists the links. Steps share this memory, so copy it to change it.
	Structure []Link
	Delta     float64
	// D1 and D2 are the paper's d′ and d″: the share of δ that the last link
	// took away, and by how much that beats the next link's.
	D1, D2   float64
	Support  float64
	Selected bool
	// Removed lists what the structure with one more link has and this one lacks.
	// It is one link, unless M1 swapped others too.
	Removed []Link
}

// Steps returns the δ table as numbers, from the fewest links to the most.
func (r *Result) Steps() []Step {
	if r.check() != nil {
		return nil
	}
	return r.steps(0, len(r.Delta))
}

// steps returns the rows from start up to end, without the cost of a long path's others.
func (r *Result) steps(start, end int) []Step {
	order, before := r.linksAt((&search.Path{}).Indices(min(r.MinLinks+end, r.maxLinks()))), max(start-1, 0)
	structure := func(n int) []Link {
		if detour := r.Detours[n]; detour != nil {
			return r.linksAt(detour)
		}
		return order[:n:n]
	}
	first, second := search.Derivatives(r.Delta[before:min(end+1, len(r.Delta))])
	steps := make([]Step, 0, end-start)
	for k := start; k < end; k++ {
		n := r.MinLinks + k
		step := Step{Structure: structure(n), Delta: r.Delta[k], D1: first[k-before], D2: second[k-before], Support: r.Support[k], Selected: n == len(r.Network.Effects)}
		switch {
		case n == r.maxLinks():
		case r.Detours[n] == nil && r.Detours[n+1] == nil:
			step.Removed = order[n : n+1 : n+1]
		default:
			step.Removed = without(structure(n+1), step.Structure)
		}
		steps = append(steps, step)
	}
	return steps
}

// RunnersUp returns up to count other structures that the rule gives some
// support, best first.
func (r *Result) RunnersUp(count int) []Step {
	if r.check() != nil {
		return nil
	}
	var best []int
	for k, support := range r.Support {
		if support < 1e-6 || r.MinLinks+k == len(r.Network.Effects) {
			continue
		}
		if place := sort.Search(len(best), func(at int) bool { return r.Support[best[at]] < support }); place < count {
			best = slices.Insert(best, place, k)[:min(len(best)+1, count)]
		}
	}
	if len(best) == 0 {
		return nil
	}
	start := slices.Min(best)
	steps, others := r.steps(start, slices.Max(best)+1), make([]Step, len(best))
	for place, k := range best {
		others[place] = steps[k-start]
	}
	return others
}

// without returns the links that are not among others.
func without(links, others []Link) []Link {
	excluded := make(map[Link]bool, len(others))
	for _, link := range others {
		excluded[link] = true
	}
	return slices.DeleteFunc(slices.Clone(links), func(link Link) bool { return excluded[link] })
}
