package dsfkit

import (
	"cmp"
	"slices"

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
	order := r.linksAt(r.structure(r.maxLinks()))
	first, second := search.Derivatives(r.Delta)
	steps := make([]Step, len(r.Delta))
	for k := len(steps) - 1; k >= 0; k-- {
		n := r.MinLinks + k
		step := Step{Structure: order[:n:n], Delta: r.Delta[k], D1: first[k], D2: second[k], Support: r.Support[k], Selected: n == len(r.Network.Effects)}
		if detour := r.Detours[n]; detour != nil {
			step.Structure = r.linksAt(detour)
		}
		switch {
		case n == len(order):
		case r.Detours[n] == nil && r.Detours[n+1] == nil:
			step.Removed = order[n : n+1 : n+1]
		default:
			step.Removed = without(steps[k+1].Structure, step.Structure)
		}
		steps[k] = step
	}
	return steps
}

// RunnersUp returns up to count other structures that the rule gives some
// support, best first.
func (r *Result) RunnersUp(count int) []Step {
	others := slices.DeleteFunc(r.Steps(), func(s Step) bool { return s.Selected || s.Support < 1e-6 })
	slices.SortStableFunc(others, func(a, b Step) int { return cmp.Compare(b.Support, a.Support) })
	return others[:min(max(count, 0), len(others))]
}

// without returns the links that are not among others.
func without(links, others []Link) []Link {
	excluded := make(map[Link]bool, len(others))
	for _, link := range others {
		excluded[link] = true
	}
	return slices.DeleteFunc(slices.Clone(links), func(link Link) bool { return excluded[link] })
}
