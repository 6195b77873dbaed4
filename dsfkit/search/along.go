package search

import (
	"context"
	"fmt"
	"slices"
)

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
	listed, err := mark(len(p.open), order)
	if err != nil {
		return nil, err
	}
	waiting, _ := mark(len(p.open), nil)
	for from, open := range p.open {
		for _, to := range open {
			if waiting[from][to] = listed[from][to]; !listed[from][to] {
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
