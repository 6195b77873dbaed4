package search

import (
	"context"
	"math"
	"slices"
)

// Walk evaluates the two polynomial conditions, for the cost of one M2 search.
//
// Greedy holds exactly when M2's path holds the truth: at each step down to it,
// the cheapest false link must cost less than the cheapest true one.
//
// Certificate is sufficient for that. With δ_j² the cost of column j, it needs
//
//	min over true j→i of δ_j²(all but i) − δ_j²(true) > max over j of δ_j²(true) − δ_j²(all),
//
// since from any allowable structure a true link costs at least the left side
// to drop, and a false link at most the right side.
func (t *Truth) Walk(ctx context.Context, noisy *Problem, threads int) (certificate, greedy Contest, err error) {
	if err := t.check(noisy); err != nil {
		return certificate, greedy, err
	}
	walks := make([][]choice, noisy.nodes)
	_, err = noisy.sweepColumns(ctx, t.plan, Options{Threads: threads}, func(s sweeper, from int) {
		walks[from] = walkColumn(ctx, s, from, t.plan.open[from], t.linked[from])
	})
	if err != nil {
		return certificate, greedy, err
	}
	certificate, greedy = certify(walks), t.merge(walks)
	certificate.Margin, greedy.Margin = t.margin(noisy, certificate.Margin), t.margin(noisy, greedy.Margin)
	return certificate, greedy, nil
}

// removal is a link with the rise in δ² that dropping it causes.
type removal struct {
	link Link
	cost float64
}

// choice is the cheapest false and the cheapest true link of a column at one
// step. Where there is none, its cost is +Inf.
type choice struct{ falseLink, trueLink removal }

// walkColumn drops one node's false links as M2 would, and watches its true ones. The
// last choice is the one at the true structure.
func walkColumn(ctx context.Context, s sweeper, from int, open []int, linked []bool) []choice {
	choices, rest := make([]choice, 0, len(open)+1), slices.Clone(open)
	for ctx.Err() == nil {
		next, at := choice{removal{cost: math.Inf(1)}, removal{cost: math.Inf(1)}}, -1
		for k, to := range rest {
			switch cost := s.Cost(to); {
			case linked[to] && cost < next.trueLink.cost:
				next.trueLink = removal{Link{from, to}, cost}
			case !linked[to] && cost < next.falseLink.cost:
				next.falseLink, at = removal{Link{from, to}, cost}, k
			}
		}
		if choices = append(choices, next); at < 0 {
			break
		}
		s.Drop(rest[at])
		rest = slices.Delete(rest, at, at+1)
	}
	return choices
}

func certify(walks [][]choice) (contest Contest) {
	least, most := math.Inf(1), math.Inf(-1)
	for _, walk := range walks {
		total, dearest := 0.0, removal{cost: math.Inf(-1)}
		for _, step := range walk[:len(walk)-1] {
			if total += step.falseLink.cost; step.falseLink.cost > dearest.cost {
				dearest = step.falseLink
			}
		}
		if first := walk[0].trueLink; first.cost-total < least {
			least, contest.Lost = first.cost-total, first.link
		}
		if len(walk) > 1 && total > most {
			most, contest.Kept = total, dearest.link
		}
	}
	contest.Margin = least - most
	return contest
}

// merge takes the columns' steps in M2's order. The contest is the first step
// that a true link wins, or if there is none the closest.
func (t *Truth) merge(walks [][]choice) Contest {
	contest := Contest{Margin: math.Inf(1)}
	var dropped []Link
	before := 0
	for {
		next, weakest := 0, 0
		for from, walk := range walks {
			if walk[0].falseLink.cost < walks[next][0].falseLink.cost {
				next = from
			}
			if walk[0].trueLink.cost < walks[weakest][0].trueLink.cost {
				weakest = from
			}
		}
		if len(walks[next]) == 1 {
			break
		}
		falseLink, trueLink := walks[next][0].falseLink, walks[weakest][0].trueLink
		room := trueLink.cost - falseLink.cost
		if room < contest.Margin && contest.Margin > 0 {
			contest.Lost, contest.Kept, before = trueLink.link, falseLink.link, len(dropped)
		}
		contest.Margin = min(contest.Margin, room)
		dropped, walks[next] = append(dropped, falseLink.link), walks[next][1:]
	}
	gone, _ := mark(len(walks), dropped[:before])
	without := func(link Link) []Link {
		return t.linksWhere(func(from, to int) bool { return !gone[from][to] && link != Link{from, to} })
	}
	contest.Allowable, contest.Rival = without(contest.Kept), without(contest.Lost)
	return contest
}
