package search

import (
	"cmp"
	"context"
	"fmt"
	"slices"
)

// MaxExhaustiveNodes is the largest network that Exhaustive searches without
// prior knowledge. A larger one is accepted if required and forbidden links
// leave each node fewer than this many links to decide.
const MaxExhaustiveNodes = 30

// SizeError reports a node with too many undecided links for Exhaustive.
type SizeError struct{ Node, Undecided int }

// Error names the node by index.
func (e *SizeError) Error() string {
	return fmt.Sprintf("search: node %d has %d undecided links and Exhaustive takes at most %d; use Greedy",
		e.Node, e.Undecided, MaxExhaustiveNodes-1)
}

// CheckExhaustive returns the error that Exhaustive would give for so many
// nodes, without the cost of making a Problem.
func CheckExhaustive(nodes int, options Options) error {
	_, err := exhaustivePlan(nodes, options)
	return err
}

func exhaustivePlan(nodes int, options Options) (*plan, error) {
	plan, err := newPlan(nodes, options)
	if err != nil {
		return nil, err
	}
	for from, open := range plan.open {
		if len(open) >= MaxExhaustiveNodes {
			return nil, &SizeError{from, len(open)}
		}
	}
	return plan, nil
}

// Exhaustive is method M1: the structure of least δ for each number of links.
// It finds the best subset of each size in every column, by branch and bound,
// and then the best way to share a number of links among the columns. Of equal
// subsets it keeps M2's; of equal shares, the one that takes more links from
// earlier nodes. A problem that is too large gives a *SizeError at once.
func (p *Problem) Exhaustive(ctx context.Context, options Options) (*Path, error) {
	plan, err := exhaustivePlan(p.nodes, options)
	if err != nil {
		return nil, err
	}
	greedy, _, err := p.sweepColumns(ctx, plan, Options{Threads: options.Threads}, true)
	if err != nil {
		return nil, err
	}
	columns, costs := make([]*subsets, p.nodes), make([][]float64, p.nodes)
	base, err := p.eachColumn(ctx, plan, options, func(c *column, from int) {
		columns[from] = c.bestSubsets(ctx, from, plan.open[from], greedy[from])
		costs[from] = columns[from].costs
	})
	if err != nil {
		return nil, err
	}

	partial := prefixes(costs)
	totals := partial[p.nodes]
	delta, structures := make([]float64, len(totals)), make([][]Link, len(totals))
	cost := 0.0
	for dropped, total := range totals {
		position, counts := len(totals)-1-dropped, apportionAll(partial, costs, dropped)
		cost = max(cost, base+total) // rounding must not let δ rise with links
		delta[position] = p.delta(cost)
		for from := p.nodes - 1; from >= 0; from-- {
			for _, to := range plan.open[from] {
				if !slices.Contains(columns[from].dropped[counts[from]], to) {
					structures[position] = append(structures[position], Link{from, to})
				}
			}
		}
	}
	return pathThrough(plan.required, structures, delta), nil
}

// pathThrough packs structures that need not be nested into a Path. They are
// given without the required links.
func pathThrough(required []Link, structures [][]Link, delta []float64) *Path {
	held := map[Link]int{}
	for _, structure := range structures {
		for _, link := range structure {
			held[link]++
		}
	}
	open := slices.SortedStableFunc(slices.Values(structures[len(structures)-1]), func(a, b Link) int {
		return cmp.Compare(held[b], held[a])
	})
	path := &Path{MinLinks: len(required), Delta: delta, Order: slices.Concat(required, open)}
	place := map[Link]int{}
	for k, link := range path.Order {
		place[link] = k
	}
	for _, structure := range structures {
		var indices []int
		for _, link := range slices.Concat(required, structure) {
			indices = append(indices, place[link])
		}
		slices.Sort(indices)
		if n := len(indices); n > 0 && indices[n-1] != n-1 {
			if path.Detours == nil {
				path.Detours = map[int][]int{}
			}
			path.Detours[n] = indices
		}
	}
	return path
}
