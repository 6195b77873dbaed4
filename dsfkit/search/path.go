package search

import (
	"context"
	"fmt"
	"slices"

	"github.com/dsfkit/dsf/internal/support/list"
)

// Path is one structure for each number of links, from the required links
// alone to all links that are not forbidden. Position k on the path has
// MinLinks+k links.
//
// Structures are stored as an order, so that a path takes O(p²) memory.
type Path struct {
	// MinLinks is the number of required links.
	MinLinks int
	// Delta is δ by position. It never rises.
	Delta []float64
	// Order lists the links that are not forbidden, those that more structures
	// hold first. The structure with n links is the first n of them...
	Order []Link
	// ...unless Detours[n] lists its indices in Order. Only M1 makes detours.
	Detours map[int][]int
}

// Indices returns where in Order the structure with n links lies, ascending.
func (p *Path) Indices(n int) []int {
	if detour, ok := p.Detours[n]; ok {
		return append([]int(nil), detour...)
	}
	return counting(n)
}

// Structure returns the path's structure with n links.
func (p *Path) Structure(n int) []Link { return append([]Link{}, list.Pick(p.Order, p.Indices(n))...) }

// Shares returns, for each link in Order, the share of the path's structures
// that hold it. The shares never rise.
func (p *Path) Shares() []float64 {
	shares := make([]float64, len(p.Order))
	for k := range shares {
		shares[k] = float64(min(len(p.Order)-k, len(p.Delta)))
	}
	for n, detour := range p.Detours {
		for k, index := range detour[:n] {
			shares[k]--
			shares[index]++
		}
	}
	for k := range shares {
		shares[k] /= float64(len(p.Delta))
	}
	return shares
}

// Derivatives returns the paper's normalised derivatives of δ along a path:
// d′ₖ = (δₖ₋₁ − δₖ)/δₖ₋₁ and d″ₖ = max(d′ₖ − d′ₖ₊₁, 0). d′ is 0 at the start,
// past the end, and where δ was 0 already.
func Derivatives(delta []float64) (first, second []float64) {
	first, second = make([]float64, len(delta)+1), make([]float64, len(delta))
	for k := 1; k < len(delta); k++ {
		if delta[k-1] > 0 {
			first[k] = (delta[k-1] - delta[k]) / delta[k-1]
		}
	}
	for k := range second {
		second[k] = max(first[k]-first[k+1], 0)
	}
	return first[:len(delta)], second
}

// Along returns the path that adds links in a given order, most credible first.
// Required links lead the path whether or not the order lists them. Links that
// are forbidden, or that the order leaves out, are in no structure. It costs no
// more than Greedy, and much less if the order is short.
func (p *Problem) Along(ctx context.Context, order []Link, options Options) (*Path, error) {
	plan, err := newPlan(p.nodes, options)
	if err != nil {
		return nil, err
	}
	ranked, err := plan.follow(order)
	if err != nil {
		return nil, err
	}
	sequences, cost, err := p.dropAll(ctx, plan, options, false)
	if err != nil {
		return nil, err
	}
	path := &Path{MinLinks: len(plan.required), Delta: make([]float64, len(ranked)+1), Order: slices.Concat(plan.required, ranked)}
	path.Delta[len(ranked)] = p.delta(cost)
	for k, link := range slices.Backward(ranked) {
		cost += sequences[link.From][0].cost
		sequences[link.From], path.Delta[k] = sequences[link.From][1:], p.delta(cost)
	}
	return path, nil
}

// follow returns the open links of an order. It forbids all other open links,
// and lists each node's remaining ones last first, as they will be dropped.
func (p *plan) follow(order []Link) (ranked []Link, err error) {
	listed, err := linkTable(len(p.open), order)
	if err != nil {
		return nil, err
	}
	waiting, _ := linkTable(len(p.open), nil)
	for from, open := range p.open {
		for _, to := range open {
			waiting[from][to] = listed[from][to]
			if !listed[from][to] {
				p.forbidden[from] = append(p.forbidden[from], to)
			}
		}
		p.open[from] = open[:0]
	}
	for _, link := range order {
		if !listed[link.From][link.To] {
			return nil, fmt.Errorf("search: link %d → %d is in the order twice", link.From, link.To)
		}
		listed[link.From][link.To] = false
		if waiting[link.From][link.To] {
			ranked, p.open[link.From] = append(ranked, link), append(p.open[link.From], link.To)
		}
	}
	for _, open := range p.open {
		slices.Reverse(open)
	}
	return ranked, nil
}
