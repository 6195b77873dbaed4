package search

import (
	"context"
	"math"
	"math/bits"
)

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

// tournament merges the columns' sequences by their cheapest next step, and of
// equal ones the earliest column's. Unlike a heap it has no branch to mispredict.
type tournament struct {
	sequences [][]step
	winners   []entrant // a binary tree with its root at 1, and a leaf for each column
}

type entrant struct {
	key  uint64 // the bits of a cost, which sort as costs do
	from int
}

const finished = math.MaxInt64 // above the bits of +Inf

func newTournament(sequences [][]step) *tournament {
	leaves := 1 << bits.Len(uint(len(sequences)-1))
	t := &tournament{sequences: sequences, winners: make([]entrant, 2*leaves)}
	for k := range t.winners {
		t.winners[k].key = finished
	}
	for from := range sequences {
		t.replay(from)
	}
	return t
}

// take removes the cheapest next step. There must be one left.
func (t *tournament) take() (from int, next step) {
	from = t.winners[1].from
	next, t.sequences[from] = t.sequences[from][0], t.sequences[from][1:]
	t.replay(from)
	return from, next
}

// replay plays the matches from a column's leaf up to the root.
func (t *tournament) replay(from int) {
	key, winners := uint64(finished), t.winners
	if sequence := t.sequences[from]; len(sequence) > 0 {
		key = math.Float64bits(sequence[0].cost)
	}
	for node := len(winners)/2 + from; node > 1; node /= 2 {
		winners[node] = entrant{key, from}
		if rival := winners[node^1]; rival.key < key+uint64(node&1) { // a tie goes to the left
			key, from = rival.key, rival.from
		}
	}
	winners[1] = entrant{key, from}
}
