package reconstruct

import (
	"slices"
	"sort"

	"github.com/dsfkit/dsf/dsfkit/search"
	"github.com/dsfkit/dsf/internal/support/list"
)

// Path is a result's structures. It is not generic, since every notebook cell would then compile its methods again.
type Path struct {
	search.Path // without its Order
	Support     []float64
	Selected    int // the number of links
}

// Step is one structure on a path; see dsfkit.Step.
type Step[L comparable] struct {
	Structure []L
	Delta     float64
	D1, D2    float64
	Support   float64
	Selected  bool
	Removed   []L
}

// Steps returns the rows from start up to end, without the cost of a long path's others.
func Steps[L comparable](p Path, link func(rank int) L, start, end int) []Step[L] {
	most, before := p.MinLinks+len(p.Delta)-1, max(start-1, 0)
	order := list.Map(list.Range(min(p.MinLinks+end, most)), link)
	structure := func(n int) []L {
		if detour := p.Detours[n]; detour != nil {
			return list.Map(detour, link)
		}
		return order[:n:n]
	}
	first, second := search.Derivatives(p.Delta[before:min(end+1, len(p.Delta))])
	steps := make([]Step[L], 0, end-start)
	for k := start; k < end; k++ {
		n := p.MinLinks + k
		step := Step[L]{structure(n), p.Delta[k], first[k-before], second[k-before], p.Support[k], n == p.Selected, nil}
		switch {
		case n == most:
		case p.Detours[n] == nil && p.Detours[n+1] == nil:
			step.Removed = order[n : n+1 : n+1]
		default:
			step.Removed = list.Without(structure(n+1), step.Structure)
		}
		steps = append(steps, step)
	}
	return steps
}

// RunnersUp returns up to count structures besides the selected one that have some support, best first.
func RunnersUp[L comparable](p Path, link func(rank int) L, count int) []Step[L] {
	var best []int
	for k, support := range p.Support {
		if support < 1e-6 || p.MinLinks+k == p.Selected {
			continue
		}
		if place := sort.Search(len(best), func(at int) bool { return p.Support[best[at]] < support }); place < count {
			best = slices.Insert(best, place, k)[:min(len(best)+1, count)]
		}
	}
	return list.Map(best, func(k int) Step[L] { return Steps(p, link, k, k+1)[0] })
}
