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
	linked, err := mark(exact.nodes, links)
	if err != nil {
		return nil, err
	}
	t := &Truth{exact: exact, linked: linked, weakest: math.Inf(1)}
	if t.plan, err = newPlan(exact.nodes, Options{}); err != nil {
		return nil, err
	}
	absent := 0
	_, err = exact.sweepColumns(context.Background(), t.plan, Options{Threads: 1}, func(s sweeper, from int) {
		for _, to := range t.plan.open[from] {
			if linked[from][to] {
				t.weakest = min(t.weakest, s.Cost(to)/float64(exact.replicates))
			} else {
				absent++
			}
		}
	})
	if absent == 0 || len(links) == 0 || t.weakest == 0 {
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
