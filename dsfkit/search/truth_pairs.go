package search

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/bits"
	"slices"
)

// MaxPairsNodes is the largest network that Truth.Pairs takes. It keeps a number
// for each of the p·2^(p−1) subsets, which is 84 MB at this size.
const MaxPairsNodes = 20

// Comparison sets every allowable structure a against every non-allowable
// structure n with equally many links.
type Comparison struct {
	// Theorem needs |δ_n² − δ_a² − B_n| < B_n, where B_n is δ_n² without noise.
	// Separation, the paper's Lemma 1, needs only δ_n > δ_a.
	Theorem, Separation Contest
	// These are δ by number of links, from the true number up: the least and the
	// greatest of an allowable structure, and the least of any other. The last is
	// one shorter, since the full structure has no rival.
	Best, Worst, Rival []float64
}

// Pairs evaluates the two exponential conditions. It lists no pairs: each side
// of a condition is the least or the greatest of sums over columns, so it visits
// each column's subsets once and convolves the columns.
func (t *Truth) Pairs(ctx context.Context, noisy *Problem, threads int) (*Comparison, error) {
	e, err := t.envelopeOf(ctx, noisy, 0, threads)
	if err != nil {
		return nil, err
	}
	return t.compare(noisy, e), nil
}

// PairsHold reports whether the conditions of Pairs would hold even if every column's δ, in every
// structure, were off by up to slack. That covers all the problems near noisy at once.
func (t *Truth) PairsHold(ctx context.Context, noisy *Problem, slack float64, threads int) (theorem, separation bool, err error) {
	e, err := t.envelopeOf(ctx, noisy, slack, threads)
	if err != nil {
		return false, false, err
	}
	closing, widening := e.leastRooms()
	return min(closing.room, widening.room) > 0, closing.room > 0, nil
}

// envelope holds the least δ², the greatest, and the greatest of δ² − 2B, less δ² of the full structure.
// Greatest values are kept as the least of their negatives.
type envelope struct{ low, high, grown *combination }

func (t *Truth) envelopeOf(ctx context.Context, noisy *Problem, slack float64, threads int) (*envelope, error) {
	if err := t.check(noisy); err != nil {
		return nil, err
	}
	nominal, err := t.nominalCosts(ctx, threads)
	if err != nil {
		return nil, err
	}
	low, high, grown := newExtremes(noisy.nodes), newExtremes(noisy.nodes), newExtremes(noisy.nodes)
	twice := 2 * float64(noisy.replicates)
	err = noisy.eliminateColumns(ctx, t.plan, Options{Threads: threads}, func(e eliminator, from int) {
		trueBits, nominal, full := t.trueBits(from), nominal[from], noisy.fullColumnCost(from)
		low, high, grown := low[from], high[from], grown[from]
		eachSubset(ctx, e, len(t.plan.open[from]), func(dropped subset, cost float64) {
			kind, count := notAllowable, bits.OnesCount64(uint64(dropped))
			least, most := widen(full, cost, slack)
			if dropped&trueBits == 0 {
				kind = allowable
				high[kind].offer(count, dropped, -most)
			}
			low[kind].offer(count, dropped, least)
			grown[kind].offer(count, dropped, twice*nominal[0]-most)
			nominal = nominal[1:]
		})
	})
	if err != nil {
		return nil, err
	}
	return &envelope{low.combine(), high.combine(), grown.combine()}, nil
}

// widen returns the range of a column's rise in δ² above full, if its δ may be off by slack.
func widen(full, rise, slack float64) (least, most float64) {
	if slack == 0 || math.IsInf(rise, 1) {
		return rise, rise
	}
	delta := math.Sqrt(full + rise)
	fall := min(slack, delta)
	return rise - fall*(2*delta-fall), rise + slack*(2*delta+slack)
}

// narrowing is the least room that one side of a condition has, and the number of links dropped there.
type narrowing struct {
	room    float64
	dropped int
}

// leastRooms returns how near any pair's gap is to closing, and to doubling.
func (e *envelope) leastRooms() (closing, widening narrowing) {
	closing.room, widening.room = math.Inf(1), math.Inf(1)
	for dropped := len(e.low.totals(allowable)) - 1; dropped > 0; dropped-- {
		if room := e.low.totals(notAllowable)[dropped] + e.high.totals(allowable)[dropped]; room < closing.room {
			closing = narrowing{room, dropped}
		}
		if room := e.low.totals(allowable)[dropped] + e.grown.totals(notAllowable)[dropped]; room < widening.room {
			widening = narrowing{room, dropped}
		}
	}
	return closing, widening
}

func (t *Truth) compare(noisy *Problem, e *envelope) *Comparison {
	result, full := &Comparison{}, noisy.fullCost()
	for dropped, best := range slices.Backward(e.low.totals(allowable)) {
		if math.IsInf(best, 1) {
			continue
		}
		result.Best = append(result.Best, noisy.delta(full+best))
		result.Worst = append(result.Worst, noisy.delta(full-e.high.totals(allowable)[dropped]))
		if dropped > 0 {
			result.Rival = append(result.Rival, noisy.delta(full+e.low.totals(notAllowable)[dropped]))
		}
	}
	pair := func(at narrowing, allowed, rival *combination) Contest {
		return t.contest(noisy, at.room, allowed.structure(allowable, at.dropped), rival.structure(notAllowable, at.dropped))
	}
	closing, widening := e.leastRooms()
	result.Separation = pair(closing, e.high, e.low)
	result.Theorem = result.Separation
	if widening.room < closing.room {
		result.Theorem = pair(widening, e.low, e.grown)
		result.Theorem.Widened = true
	}
	return result
}

// contest spells a pair out. Where they differ in several links, it names the
// true link that the rival misses least and the false link that it needs most.
func (t *Truth) contest(noisy *Problem, room float64, allowed, rival []subset) Contest {
	links := func(dropped []subset) []Link {
		return t.linksWhere(func(from, to int) bool { return dropped[from]&bitOf(from, to) == 0 })
	}
	contest := Contest{Margin: t.margin(noisy, room), Allowable: links(allowed), Rival: links(rival)}
	lost := t.linksWhere(func(from, to int) bool { return t.linked[from][to] && rival[from]&bitOf(from, to) != 0 })
	kept := t.linksWhere(func(from, to int) bool { return allowed[from]&^rival[from]&bitOf(from, to) != 0 })
	contest.Lost = slices.MinFunc(lost, noisy.byWorth(contest.Rival))
	contest.Kept = slices.MaxFunc(kept, noisy.byWorth(contest.Rival))
	return contest
}

// byWorth orders links by how much adding or removing one changes a structure's δ².
func (p *Problem) byWorth(structure []Link) func(a, b Link) int {
	worth := func(link Link) float64 {
		targets := 0
		for _, other := range structure {
			if other.From == link.From {
				targets |= 1 << other.To
			}
		}
		return p.columnCost(link.From, targets&^(1<<link.To)) - p.columnCost(link.From, targets|1<<link.To)
	}
	return func(a, b Link) int { return cmp.Compare(worth(a), worth(b)) }
}

func (t *Truth) trueBits(from int) (set subset) {
	for to, linked := range t.linked[from] {
		if linked {
			set |= bitOf(from, to)
		}
	}
	return set
}

func (t *Truth) nominalCosts(ctx context.Context, threads int) ([][]float64, error) {
	if t.exact.nodes > MaxPairsNodes {
		return nil, fmt.Errorf("search: cannot compare the structures of %d nodes; the limit is %d", t.exact.nodes, MaxPairsNodes)
	}
	t.measuring.Lock()
	defer t.measuring.Unlock()
	if t.nominal != nil {
		return t.nominal, nil
	}
	nominal := make([][]float64, t.exact.nodes)
	err := t.exact.eliminateColumns(ctx, t.plan, Options{Threads: threads}, func(e eliminator, from int) {
		nominal[from] = make([]float64, 0, 1<<(t.exact.nodes-1))
		eachSubset(ctx, e, len(t.plan.open[from]), func(_ subset, cost float64) {
			nominal[from] = append(nominal[from], cost/float64(t.exact.replicates))
		})
	})
	if err == nil {
		t.nominal = nominal
	}
	return nominal, err
}
