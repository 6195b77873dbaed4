package search

import (
	"context"
	"errors"
	"math"
	"slices"
	"sync"
)

// Truth is a noise-free problem with its true links. It measures how near a
// noisy version of that problem is to losing them, and is safe for concurrent
// use. A structure is allowable if it holds every true link.
type Truth struct {
	exact   *Problem
	plan    *plan
	linked  [][]bool // [from][to]
	weakest float64  // the least δ² of a non-allowable structure, per replicate

	measuring sync.Mutex
	nominal   [][]float64 // [from]: δ² per replicate of each subset, as visited; made on first use
}

// Contest is the closest call under one of the solvability conditions.
type Contest struct {
	// Margin is the room that the condition has left, in δ², as a share of the
	// cost of the weakest true link. It is 1 without noise, and the condition
	// holds while it is above 0.
	Margin float64
	// Allowable and Rival have equally many links, and Rival lacks a true one.
	// The certificate compares no structures, and leaves both nil.
	Allowable, Rival []Link
	// Lost is a true link that Rival lacks, and Kept a false one that it has instead.
	Lost, Kept Link
	// Widened says that it is Rival falling behind, not catching up, that uses the
	// margin. Only the two-sided condition of Theorem 1 minds that.
	Widened bool
}

// NewTruth needs at least one link and one absent link; otherwise no structure
// has a rival.
func NewTruth(exact *Problem, links []Link) (*Truth, error) {
	linked, err := linkTable(exact.nodes, links)
	if err != nil {
		return nil, err
	}
	t := &Truth{exact: exact, linked: linked}
	if t.plan, err = newPlan(exact.nodes, Options{}); err != nil {
		return nil, err
	}
	weakest, _, err := sweepColumns(context.Background(), exact, t.plan, Options{Threads: 1}, func(s sweeper, from int) float64 {
		least := math.Inf(1)
		for _, to := range t.plan.open[from] {
			if linked[from][to] {
				least = min(least, s.Cost(to)/float64(exact.replicates))
			}
		}
		return least
	})
	t.weakest = slices.Min(weakest)
	absent := t.linksWhere(func(from, to int) bool { return !linked[from][to] })
	if len(absent) == 0 || len(links) == 0 || t.weakest == 0 {
		return nil, errors.New("search: a truth needs a link, an absent link, and no link that fits at no cost")
	}
	return t, err
}

func (t *Truth) check(noisy *Problem) error {
	if noisy.nodes != t.exact.nodes || !slices.Equal(noisy.weights, t.exact.weights) {
		return errors.New("search: the noisy problem needs the nodes and frequency weights of the noise-free one")
	}
	return nil
}

func (t *Truth) margin(noisy *Problem, room float64) float64 {
	return room / (t.weakest * float64(noisy.replicates))
}

// linksWhere lists the links that a test accepts, by From and then To.
func (t *Truth) linksWhere(present func(from, to int) bool) (links []Link) {
	for from, open := range t.plan.open {
		for _, to := range open {
			if present(from, to) {
				links = append(links, Link{from, to})
			}
		}
	}
	return links
}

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
	walks, err := t.walkColumns(ctx, noisy, threads)
	if err != nil {
		return certificate, greedy, err
	}
	certificate, greedy = certify(noisy, walks, 0), t.merge(walks)
	certificate.Margin, greedy.Margin = t.margin(noisy, certificate.Margin), t.margin(noisy, greedy.Margin)
	return certificate, greedy, nil
}

// CertificateHolds is [Truth.PairsHold] for the certificate.
func (t *Truth) CertificateHolds(ctx context.Context, noisy *Problem, slack float64, threads int) (bool, error) {
	walks, err := t.walkColumns(ctx, noisy, threads)
	return err == nil && certify(noisy, walks, slack).Margin > 0, err
}

func (t *Truth) walkColumns(ctx context.Context, noisy *Problem, threads int) ([][]choice, error) {
	if err := t.check(noisy); err != nil {
		return nil, err
	}
	walks, _, err := sweepColumns(ctx, noisy, t.plan, Options{Threads: threads}, func(s sweeper, from int) []choice {
		return walkColumn(ctx, s, from, t.plan.open[from], t.linked[from])
	})
	return walks, err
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
		choices = append(choices, next)
		if at < 0 {
			break
		}
		s.Drop(rest[at])
		rest = slices.Delete(rest, at, at+1)
	}
	return choices
}

func certify(noisy *Problem, walks [][]choice, slack float64) (contest Contest) {
	least, most := math.Inf(1), math.Inf(-1)
	for from, walk := range walks {
		total, dearest := 0.0, removal{cost: math.Inf(-1)}
		for _, step := range walk[:len(walk)-1] {
			total += step.falseLink.cost
			if step.falseLink.cost > dearest.cost {
				dearest = step.falseLink
			}
		}
		full := noisy.fullColumnCost(from)
		withAll, _ := widen(full, 0, slack)
		_, withTrue := widen(full, total, slack)
		withoutOne, _ := widen(full, walk[0].trueLink.cost, slack)
		if withoutOne-withTrue < least {
			least, contest.Lost = withoutOne-withTrue, walk[0].trueLink.link
		}
		if len(walk) > 1 && withTrue-withAll > most {
			most, contest.Kept = withTrue-withAll, dearest.link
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
	gone, _ := linkTable(len(walks), dropped[:before])
	without := func(link Link) []Link {
		return t.linksWhere(func(from, to int) bool { return !gone[from][to] && link != Link{from, to} })
	}
	contest.Allowable, contest.Rival = without(contest.Kept), without(contest.Lost)
	return contest
}
