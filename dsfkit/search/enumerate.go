package search

import (
	"cmp"
	"fmt"
	"slices"
)

// MaxEnumerateNodes is the largest network that Enumerate lists: 4 nodes have
// 4,096 structures, and 5 have over a million.
const MaxEnumerateNodes = 4

// Structure is a set of links with its δ.
type Structure struct {
	Links []Link
	Delta float64
}

// Enumerate returns every structure, by number of links and then by δ.
func (p *Problem) Enumerate() ([]Structure, error) {
	if p.nodes > MaxEnumerateNodes {
		return nil, fmt.Errorf("search: cannot list the structures of %d nodes; the limit is %d", p.nodes, MaxEnumerateNodes)
	}
	all := []Structure{{}} // Delta holds δ² until the end
	for from := range p.nodes {
		var extended []Structure
		for subset := range 1 << p.nodes {
			if subset>>from&1 == 1 {
				continue
			}
			links, cost := p.columnCost(from, subset)
			for _, s := range all {
				extended = append(extended, Structure{slices.Concat(s.Links, links), s.Delta + cost})
			}
		}
		all = extended
	}
	for k := range all {
		all[k].Delta = p.delta(all[k].Delta)
	}
	slices.SortStableFunc(all, func(a, b Structure) int {
		return cmp.Or(cmp.Compare(len(a.Links), len(b.Links)), cmp.Compare(a.Delta, b.Delta))
	})
	return all, nil
}

// columnCost returns a column's share of δ² when its node acts on the nodes
// whose bits are set in subset.
func (p *Problem) columnCost(from, subset int) (links []Link, cost float64) {
	linked := make([]bool, p.nodes)
	for to := range linked {
		if linked[to] = subset>>to&1 == 1; linked[to] {
			links = append(links, Link{from, to})
		}
	}
	for f, stack := range p.stacks {
		_, residual := stack.Solve(from, freeEntries(nil, from, linked))
		cost += p.weights[f] * residual
	}
	return links, cost
}
