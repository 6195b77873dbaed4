package search

import "context"

// Greedy is method M2: from the fullest structure, remove the link that raises
// δ least, until only required links are left. It takes about p⁴/3 operations
// per frequency. Of links with equal cost, the one with the lowest From goes
// first, and of those the one with the lowest To.
func (p *Problem) Greedy(ctx context.Context, options Options) (*Path, error) {
	plan, err := newPlan(p.nodes, options)
	if err != nil {
		return nil, err
	}
	// Removing a link changes costs in its own column only, so each column's
	// sequence can be found alone and the sequences merged afterwards.
	sequences, cost, err := p.dropAll(ctx, plan, options, true)
	if err != nil {
		return nil, err
	}
	open := 0
	for _, sequence := range sequences {
		open += len(sequence)
	}
	path := &Path{MinLinks: len(plan.required), Delta: make([]float64, open+1), Order: make([]Link, len(plan.required)+open)}
	copy(path.Order, plan.required)
	path.Delta[open] = p.delta(cost)

	heads := newTournament(sequences)
	for k := open - 1; k >= 0; k-- {
		from, next := heads.take()
		cost += next.cost
		path.Order[path.MinLinks+k], path.Delta[k] = Link{from, next.to}, p.delta(cost)
	}
	return path, nil
}
