package sampler

import (
	"math"
	"math/cmplx"
	"slices"

	"github.com/dsfkit/dsf/dsfkit/linalg"
	"github.com/dsfkit/dsf/dsfkit/search"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/numeric"
)

// shortcuts are what makes a sweep of a large network cost p² and not p³. The zero value takes none.
type shortcuts struct {
	// rotation is how many sweeps pass between a node's visits to all sources. In between it weighs only its shortlist.
	rotation int
	// leastGain is the least, in units of each node's noise, with which a descendant takes part in a visit.
	leastGain float64
}

// shortcutsFor takes none where they would gain little.
func shortcutsFor(sources int) shortcuts {
	const fewest, sourcesPerSweep, longestRotation, faint = 128, 32, 16, 0.03
	if sources <= fewest {
		return shortcuts{}
	}
	return shortcuts{min(sources/sourcesPerSweep, longestRotation), faint}
}

// screen holds each node's shortlist of sources. After the warm-up a list only grows, so the chain still has the posterior as its limit.
type screen struct {
	isListed [][]bool
	listed   []int // counts, by node
	// lastChances stands in for the chance of a link that is not weighed in a sweep.
	lastChances [][]float32
	age         int // in sweeps
	// doubtful lists, in order, the nodes that each sweep visits so many more times. Both are fixed within a phase.
	doubtful []int
	revisits int
}

func newScreen(d *data) screen {
	return screen{
		isListed: linalg.NewMatrix[bool](d.nodes(), d.columns()), listed: make([]int, d.nodes()),
		lastChances: linalg.NewMatrix[float32](d.nodes(), d.columns()),
	}
}

// weighsAll reports whether this sweep is one in which a node weighs every source.
func (c *chain) weighsAll(i int) bool {
	const firstSweeps = 3
	rotation := c.layers[0].rotation
	return rotation <= 1 || c.age < firstSweeps || (i+c.age)%rotation == 0
}

// offer lists the open links that a visit to a node weighs, and sets the chances of the rest.
func (c *chain) offer(i int, all bool) {
	for _, source := range c.layers[0].rows[i].sources {
		c.list(i, source)
	}
	c.offered, c.offersAll = c.offered[:0], all
	for source, status := range c.status[i] {
		if c.chances[source] = float64(c.lastChances[i][source]); status == Open && (all || c.isListed[i][source]) {
			c.offered = append(c.offered, source)
		}
	}
}

func (s *screen) list(i, source int) {
	if !s.isListed[i][source] {
		s.isListed[i][source] = true
		s.listed[i]++
	}
}

// leastToList is the chance that earns a place on a node's list: a tenth of an even share, and more as the list grows.
func (s *screen) leastToList(i int) float64 {
	const doubling, always = 16, 0.02
	return min(0.1/float64(len(s.isListed[i]))*math.Exp2(float64(s.listed[i])/doubling), always)
}

// note records the chances of the links that a visit weighed.
func (c *chain) note(i int) {
	least := c.leastToList(i)
	for _, source := range c.offered {
		if c.lastChances[i][source] = float32(c.chances[source]); c.chances[source] > least && !c.isListed[i][source] {
			c.list(i, source)
			least = c.leastToList(i)
		}
	}
}

// shorten forgets the sources that were promising only earlier in the warm-up.
func (s *screen) shorten() {
	for i, chances := range s.lastChances {
		clear(s.isListed[i])
		s.listed[i] = 0
		least := s.leastToList(i)
		for source, chance := range chances {
			if float64(chance) > least {
				s.list(i, source)
				least = s.leastToList(i)
			}
		}
	}
}

func (s screen) clone() screen {
	return screen{numeric.Clone(s.isListed), slices.Clone(s.listed), numeric.Clone(s.lastChances), s.age, s.doubtful, s.revisits}
}

func (s *screen) visitsTo(i int) int {
	if _, isDoubtful := slices.BinarySearch(s.doubtful, i); isDoubtful {
		return 1 + s.revisits
	}
	return 1
}

// focus spends about one more sweep's visits on the nodes that keep the chains from agreeing: those with a link in doubt, and those
// round a slight link. That mostly makes up for a wrong weight next to it, and neither can move far while the other stays.
func focus(chains []*chain) {
	const mostRevisits = 8
	if chains[0].layers[0].rotation <= 1 {
		return
	}
	rows, isEnd := chains[0].layers[0].rows, map[int]bool{}
	for _, c := range chains {
		for _, link := range c.slightLinks() {
			isEnd[link.To] = true
			if link.From < c.layers[0].sources {
				isEnd[link.From] = true
			}
		}
	}
	doubtful := list.Indices(len(rows), func(i int) bool {
		return isEnd[i] || slices.ContainsFunc(rows[i].sources, func(source int) bool { return isEnd[source] }) || hasLinkInDoubt(chains, i)
	})
	for _, c := range chains {
		c.doubtful, c.revisits = doubtful, min(len(rows)/(1+len(doubtful)), mostRevisits)
	}
}

func hasLinkInDoubt(chains []*chain, i int) bool {
	const leastDoubt = 0.05
	for source, status := range chains[0].status[i] {
		var chance float32
		for _, c := range chains {
			chance += c.lastChances[i][source] / float32(len(chains))
		}
		if status == Open && min(chance, 1-chance) > leastDoubt {
			return true
		}
	}
	return false
}

// slightLinks lists those that the chain holds on to, though they are far weaker than usual.
func (c *chain) slightLinks() (links []search.Link) {
	const held, slight = 0.9, 0.14 // a chance, and a share of the usual weight
	l := c.layers[0]
	for to, r := range l.rows {
		for k, from := range r.sources {
			if c.lastChances[to][from] > held && cmplx.Abs(r.weights[k]) < slight*l.usual {
				links = append(links, search.Link{From: from, To: to})
			}
		}
	}
	return links
}
