package search

import (
	"fmt"
)

// Options steer a search. The zero value searches all links on all cores.
type Options struct {
	// Required links are in every structure, and Forbidden links in none.
	Required, Forbidden []Link
	// Threads caps the columns searched at once. It never changes the result.
	Threads int
	// Progress, if set, is told of each finished column, one call at a time.
	Progress func(done, total int)
}

// plan is prior knowledge, sorted by the node that a link leaves.
type plan struct {
	required        []Link
	open, forbidden [][]int // [from] → nodes acted on, ascending
}

func newPlan(nodes int, options Options) (*plan, error) {
	required, err := linkTable(nodes, options.Required)
	if err != nil {
		return nil, err
	}
	forbidden, err := linkTable(nodes, options.Forbidden)
	if err != nil {
		return nil, err
	}
	plan := &plan{open: make([][]int, nodes), forbidden: make([][]int, nodes)}
	cells := make([]int, nodes*nodes)
	for from := range nodes {
		plan.open[from] = cells[from*nodes:][:0:nodes]
		for to := range nodes {
			switch {
			case required[from][to] && forbidden[from][to]:
				return nil, fmt.Errorf("search: link %d → %d is both required and forbidden", from, to)
			case required[from][to]:
				plan.required = append(plan.required, Link{from, to})
			case forbidden[from][to]:
				plan.forbidden[from] = append(plan.forbidden[from], to)
			case from != to:
				plan.open[from] = append(plan.open[from], to)
			}
		}
	}
	return plan, nil
}
