package search

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/dsfkit/dsf/internal/support/list"
)

// MaxExhaustiveNodes is the largest network that Exhaustive searches without
// prior knowledge. A larger one is accepted if required and forbidden links
// leave each node fewer than this many links to decide.
const MaxExhaustiveNodes = 64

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
	greedy, base, err := p.dropAll(ctx, plan, Options{Threads: options.Threads}, true)
	if err != nil {
		return nil, err
	}
	columns := make(extremes, p.nodes)
	err = p.eliminateColumns(ctx, plan, options, func(e eliminator, from int) {
		columns[from] = []least{bestSubsets(ctx, e, plan.open[from], greedy[from])}
	})
	if err != nil {
		return nil, err
	}

	combined := columns.combine()
	totals := combined.totals(allowable)
	delta, structures := make([]float64, len(totals)), make([][]subset, len(totals))
	cost := 0.0
	for dropped, total := range totals {
		position := len(totals) - 1 - dropped
		cost = max(cost, base+total) // rounding must not let δ rise with links
		delta[position], structures[position] = p.delta(cost), combined.structure(allowable, dropped)
	}
	return pathThrough(plan, structures, delta), nil
}

// pathThrough packs structures that need not be nested into a Path. Each is given
// by what its columns drop.
func pathThrough(plan *plan, structures [][]subset, delta []float64) *Path {
	type candidate struct{ from, bit, absences int }
	var open []candidate
	for from, links := range slices.Backward(plan.open) {
		for bit := range links {
			absences := list.Count(structures, func(dropped []subset) bool { return dropped[from]>>bit&1 == 1 })
			open = append(open, candidate{from, bit, absences})
		}
	}
	slices.SortStableFunc(open, func(a, b candidate) int { return cmp.Compare(a.absences, b.absences) })

	path := &Path{MinLinks: len(plan.required), Delta: delta, Order: slices.Clone(plan.required)}
	for _, c := range open {
		path.Order = append(path.Order, Link{c.from, plan.open[c.from][c.bit]})
	}
	indices := counting(len(path.Order))
	for _, dropped := range structures {
		indices = indices[:path.MinLinks]
		for k, c := range open {
			if dropped[c.from]>>c.bit&1 == 0 {
				indices = append(indices, path.MinLinks+k)
			}
		}
		if n := len(indices); n > 0 && indices[n-1] != n-1 {
			if path.Detours == nil {
				path.Detours = map[int][]int{}
			}
			path.Detours[n] = slices.Clone(indices)
		}
	}
	return path
}
