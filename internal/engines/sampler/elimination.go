package sampler

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/dsfkit/dsf/internal/support/numeric"
)

// elimination solves x = Qx + drive, as a list of steps on the nodes' vectors. It uses the sparsity of Q: with two
// links into each node, only a small core of loops is ever dense.
type elimination []transfer

// transfer adds a multiple of one node's vector to another's, or to its own.
type transfer struct {
	to, from int
	gain     complex128
}

// equations is what is left of Q as nodes are eliminated.
type equations struct {
	into   [][]transfer
	outOf  [][]int // which may list nodes that are gone
	outs   []int   // without those
	isGone []bool
	places []int // scratch: one more than where each source is in a row
}

// eliminate takes first the node that adds fewest links. It returns false if a loop has a gain of 1.
func (d *data) eliminate(rows []row) (forward elimination, ok bool) {
	const leastPivot = 1e-9
	p := d.sources
	q := equations{make([][]transfer, p), make([][]int, p), make([]int, p), make([]bool, p), make([]int, p)}
	var backward, readouts elimination
	for i, r := range rows {
		for k, source := range r.sources {
			if link := (transfer{i, source, r.weights[k]}); source < d.sources && i < d.sources {
				q.add(link)
			} else if source < d.sources {
				readouts = append(readouts, link)
			}
		}
	}
	for range d.sources {
		k := q.cheapest()
		q.isGone[k] = true
		if own := q.take(k, k); own != 0 {
			if !(numeric.AbsSquared(1-own) > leastPivot*leastPivot) {
				return nil, false
			}
			forward = append(forward, transfer{k, k, own / (1 - own)})
			for n := range q.into[k] {
				q.into[k][n].gain /= 1 - own
			}
		}
		for _, i := range q.outOf[k] {
			if !q.isGone[i] {
				forward = append(forward, q.substitute(i, k))
			}
		}
		for _, link := range q.into[k] {
			q.outs[link.from]--
		}
		backward = append(backward, q.into[k]...)
	}
	slices.Reverse(backward)
	return slices.Concat(forward, backward, readouts), true
}

func (q *equations) add(link transfer) {
	q.into[link.to], q.outOf[link.from] = append(q.into[link.to], link), append(q.outOf[link.from], link.to)
	q.outs[link.from]++
}

// take removes a link, and returns its gain, or 0 if there is none.
func (q *equations) take(to, from int) (gain complex128) {
	if n := slices.IndexFunc(q.into[to], func(link transfer) bool { return link.from == from }); n >= 0 {
		gain = q.into[to][n].gain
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
func (q *equations) substitute(i, k int) transfer {
	gain := q.take(i, k)
	for n, link := range q.into[i] {
		q.places[link.from] = n + 1
	}
	for _, link := range q.into[k] {
		if place := q.places[link.from]; place > 0 {
			q.into[i][place-1].gain += gain * link.gain
		} else {
			q.add(transfer{i, link.from, gain * link.gain})
		}
	}
	for _, link := range q.into[i] {
		q.places[link.from] = 0
	}
	return transfer{i, k, gain}
}

// apply turns drives into the activity that they give, in place.
func (e elimination) apply(f field, x [][]float64) {
	for _, step := range e {
		if step.to != step.from {
			f.addScaled(x[step.to], step.gain, x[step.from])
		} else if f == 1 {
			floats.Scale(1+real(step.gain), x[step.to])
		} else {
			f.addScaled(x[step.to], step.gain, slices.Clone(x[step.to]))
		}
	}
}
