// Package sparse solves x = Qx + drive by using the sparsity of Q: with two links into each node, only a small core of loops is ever dense.
package sparse

import (
	"math"
	"slices"

	"github.com/dsfkit/dsf/internal/support/numeric"
)

// Transfer adds a multiple of one node's vector to another's, or to its own.
type Transfer struct {
	To, From int
	Gain     complex128
}

// equations is what is left of Q as nodes are eliminated.
type equations struct {
	into   [][]Transfer
	outOf  [][]int // which may list nodes that are gone
	outs   []int   // without those
	isGone []bool
	places []int // scratch: one more than where each source is in a row
}

// Eliminate returns the steps that turn drives into x, for the links among so many nodes. It takes first the node that adds fewest
// links, and returns false if a loop has a gain of 1.
func Eliminate(p int, links []Transfer) (forward []Transfer, ok bool) {
	const leastPivot = 1e-9
	q := equations{make([][]Transfer, p), make([][]int, p), make([]int, p), make([]bool, p), make([]int, p)}
	for _, link := range links {
		q.add(link)
	}
	var backward []Transfer
	for range p {
		k := q.cheapest()
		q.isGone[k] = true
		if own := q.take(k, k); own != 0 {
			if !(numeric.AbsSquared(1-own) > leastPivot*leastPivot) {
				return nil, false
			}
			forward = append(forward, Transfer{k, k, own / (1 - own)})
			for n := range q.into[k] {
				q.into[k][n].Gain /= 1 - own
			}
		}
		for _, i := range q.outOf[k] {
			if !q.isGone[i] {
				forward = append(forward, q.substitute(i, k))
			}
		}
		for _, link := range q.into[k] {
			q.outs[link.From]--
		}
		backward = append(backward, q.into[k]...)
	}
	slices.Reverse(backward)
	return append(forward, backward...), true
}

func (q *equations) add(link Transfer) {
	q.into[link.To], q.outOf[link.From] = append(q.into[link.To], link), append(q.outOf[link.From], link.To)
	q.outs[link.From]++
}

// take removes a link, and returns its gain, or 0 if there is none.
func (q *equations) take(to, from int) (gain complex128) {
	if n := slices.IndexFunc(q.into[to], func(link Transfer) bool { return link.From == from }); n >= 0 {
		gain = q.into[to][n].Gain
		q.into[to] = slices.Delete(q.into[to], n, n+1)
	}
	return gain
}

func (q *equations) cheapest() (node int) {
	least := math.MaxInt
	for k, links := range q.into {
		if fill := len(links) * q.outs[k]; !q.isGone[k] && fill < least {
			node, least = k, fill
		}
	}
	return node
}

// substitute replaces the link from k into i by links from the sources of k, and returns it.
func (q *equations) substitute(i, k int) Transfer {
	gain := q.take(i, k)
	for n, link := range q.into[i] {
		q.places[link.From] = n + 1
	}
	for _, link := range q.into[k] {
		if place := q.places[link.From]; place > 0 {
			q.into[i][place-1].Gain += gain * link.Gain
		} else {
			q.add(Transfer{i, link.From, gain * link.Gain})
		}
	}
	for _, link := range q.into[i] {
		q.places[link.From] = 0
	}
	return Transfer{i, k, gain}
}
