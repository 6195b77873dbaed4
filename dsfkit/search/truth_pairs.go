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
	if err := t.check(noisy); err != nil {
		return nil, err
	}
	nominal, err := t.nominalCosts(ctx, threads)
	if err != nil {
		return nil, err
	}
	// Greatest values are found as the least of their negatives.
	low, high, grown := newExtremes(noisy.nodes), newExtremes(noisy.nodes), newExtremes(noisy.nodes)
	twice := 2 * float64(noisy.replicates)
	err = noisy.eliminateColumns(ctx, t.plan, Options{Threads: threads}, func(e eliminator, from int) {
		trueBits, nominal := t.trueBits(from), nominal[from]
		low, high, grown := low[from], high[from], grown[from]
		eachSubset(ctx, e, len(t.plan.open[from]), func(dropped subset, cost float64) {
			kind, count := notAllowable, bits.OnesCount64(uint64(dropped))
			if dropped&trueBits == 0 {
				kind = allowable
				high[kind].offer(count, dropped, -cost)
			}
			low[kind].offer(count, dropped, cost)
			grown[kind].offer(count, dropped, twice*nominal[0]-cost)
			nominal = nominal[1:]
		})
	})
	if err != nil {
		return nil, err
	}
	return t.compare(noisy, noisy.fullCost(), low.combine(), high.combine(), grown.combine()), nil
}

func (t *Truth) compare(noisy *Problem, full float64, low, high, grown *combination) *Comparison {
	result := &Comparison{}
	closing, widening := math.Inf(1), math.Inf(1)
	var closest, widest int // numbers of links dropped
	for dropped := len(low.totals(allowable)) - 1; dropped >= 0; dropped-- {
		best, worst, rival := low.totals(allowable)[dropped], -high.totals(allowable)[dropped], low.totals(notAllowable)[dropped]
		if math.IsInf(best, 1) {
			continue
		}
		result.Best, result.Worst = append(result.Best, noisy.delta(full+best)), append(result.Worst, noisy.delta(full+worst))
		if dropped == 0 {
			break
		}
		result.Rival = append(result.Rival, noisy.delta(full+rival))
		if rival-worst < closing {
			closing, closest = rival-worst, dropped
		}
		if room := best + grown.totals(notAllowable)[dropped]; room < widening {
			widening, widest = room, dropped
		}
	}
	result.Separation = t.contest(noisy, closing, high.structure(allowable, closest), low.structure(notAllowable, closest))
	result.Theorem = result.Separation
	if widening < closing {
		result.Theorem = t.contest(noisy, widening, low.structure(allowable, widest), grown.structure(notAllowable, widest))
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
