package viz

import (
	"cmp"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"

	"github.com/dsfkit/dsf/internal/support/numeric"
)

const mostOnCircle = 12

func (g *graph) place(names []string, positions map[string]Position) error {
	g.radius, g.gap, g.fontSize = 7, 3, 11
	if len(names) <= mostOnCircle {
		g.radius, g.gap, g.fontSize = min(14, 120/float64(len(names))), 6, 13
	}
	switch {
	case positions != nil:
		return g.placeAt(names, positions)
	case len(names) <= mostOnCircle:
		g.placeOnCircle(names)
	default:
		g.placeInSlots(names)
	}
	return nil
}

// bounds returns two corners of the box round the nodes.
func (g *graph) bounds() (low, high complex128) {
	low, high = g.nodes[0].at, g.nodes[0].at
	for _, n := range g.nodes {
		low = complex(min(real(low), real(n.at)), min(imag(low), imag(n.at)))
		high = complex(max(real(high), real(n.at)), max(imag(high), imag(n.at)))
	}
	return low, high
}

// frame fits the picture to the nodes, with a margin.
func (g *graph) frame(margin complex128) {
	const leastWidth = 320 // for a legend
	low, high := g.bounds()
	g.width, g.height = max(real(high-low+2*margin), leastWidth), imag(high-low+2*margin)
	for k := range g.nodes {
		g.nodes[k].at += (complex(g.width, g.height) - high - low) / 2
	}
}

// resized keeps the margins round the nodes, which hold their names.
func (g *graph) resized(from, to size) content {
	stretch := func(at, low, high, growth float64) float64 {
		if high-low < 1 {
			return at + growth/2
		}
		return at + growth*(at-low)/(high-low)
	}
	other := *g
	low, high := g.bounds()
	other.width, other.height, other.nodes = to.width, to.height, slices.Clone(g.nodes)
	for k, n := range g.nodes {
		x := stretch(real(n.at), real(low), real(high), to.width-from.width)
		other.nodes[k].at = complex(x, stretch(imag(n.at), imag(low), imag(high), to.height-from.height))
	}
	other.placeLabels()
	return &other
}

func (g *graph) placeOnCircle(names []string) {
	const circle = 140
	count := float64(len(g.nodes))
	g.isOnCircle = true
	away := g.radius + 5
	g.width, g.height = max(420, 2*(circle+away+widestName(names, g.fontSize)+4)), 370
	for k := range g.nodes {
		n, outward := &g.nodes[k], cmplx.Rect(1, 2*math.Pi*float64(k)/count-math.Pi/2)
		n.at, n.label = complex(g.width/2, g.height/2)+circle*outward, complex(away, 0)*outward
		if len(g.nodes) == 3 {
			n.at += circle / 4 * 1i // a triangle's middle is above its centre
		}
		if math.Abs(real(outward)) < 0.1 {
			n.label, n.left = complex(away+g.fontSize/2, 0)*outward, 0.5
		} else if real(outward) < 0 {
			n.left = 1
		}
	}
}

// placeInSlots gives each node a slot of a staggered grid, with room for its name,
// so that no two can overlap. gonum's force layout is not the same from run to run.
func (g *graph) placeInSlots(names []string) {
	const slotHeight, slotsPerNode, widest = 54, 1.8, 960
	slotWidth, count := max(widestName(names, g.fontSize)+10, 60), slotsPerNode*float64(len(g.nodes))
	columns := int(min(math.Ceil(math.Sqrt(1.25*count*slotHeight/slotWidth)), widest/slotWidth-0.5))
	rows := int(math.Ceil(count / float64(columns)))
	a := arrangement{graph: g, touching: make([][]int, len(g.nodes)), rng: rand.New(rand.NewPCG(1, 1))}
	for k := range rows * columns {
		row := k / columns
		a.slots = append(a.slots, complex(slotWidth*(float64(k%columns)+0.5+0.5*float64(row%2)), 3+slotHeight*(float64(row)+0.5)))
	}
	for k, e := range g.edges[:g.selected] {
		a.touching[e.from], a.touching[e.to] = append(a.touching[e.from], k), append(a.touching[e.to], k)
	}
	for _, own := range a.touching { // so that rounding, and with it the layout, does not depend on the links' order
		slices.SortFunc(own, func(j, k int) int { return cmp.Or(g.edges[j].from-g.edges[k].from, g.edges[j].to-g.edges[k].to) })
	}
	a.search()
	g.frame(complex(slotWidth/2+6, slotHeight/2+3))
}

// arrangement anneals the nodes' places: first for short links, and then also for
// links that cross no other and pass through no node.
type arrangement struct {
	*graph
	slots    []complex128
	touching [][]int // each node's selected edges
	rng      *rand.Rand
}

func (a *arrangement) search() {
	holder, slotOf := slices.Repeat([]int{-1}, len(a.slots)), a.rng.Perm(len(a.slots))[:len(a.nodes)]
	for k, slot := range slotOf {
		holder[slot], a.nodes[k].at = k, a.slots[slot]
	}
	swap := func(first, second int) {
		holder[first], holder[second] = holder[second], holder[first]
		for _, slot := range []int{first, second} {
			if k := holder[slot]; k >= 0 {
				slotOf[k], a.nodes[k].at = slot, a.slots[slot]
			}
		}
	}
	anneal := func(moves int, hot, cold float64, cost func(node int) float64) {
		for move := range moves {
			temperature := hot * math.Pow(cold/hot, float64(move)/float64(moves))
			from, to := slotOf[a.rng.IntN(len(a.nodes))], a.rng.IntN(len(a.slots))
			if temperature < 100 && numeric.AbsSquared(a.slots[from]-a.slots[to]) > 200*200 {
				continue // a long jump seldom helps by now
			}
			before := cost(holder[from]) + cost(holder[to])
			swap(from, to)
			if cost(holder[from])+cost(holder[to])-before > temperature*a.rng.ExpFloat64() {
				swap(from, to)
			}
		}
	}
	anneal(2500*len(a.nodes), 400, 8, a.length)
	anneal(500*len(a.nodes), 50, 5, func(node int) float64 { return a.length(node) + a.clutter(node) })
}

func (a *arrangement) ends(k int) (from, to complex128) {
	return a.nodes[a.edges[k].from].at, a.nodes[a.edges[k].to].at
}

// length is that of a node's links, in pixels. It is 0 for −1, an empty slot.
func (a *arrangement) length(node int) (sum float64) {
	if node < 0 {
		return 0
	}
	for _, k := range a.touching[node] {
		from, to := a.ends(k)
		sum += math.Sqrt(numeric.AbsSquared(to - from))
	}
	return sum
}

// clutter prices a node's part in crossings and in links through nodes, in pixels of length.
func (a *arrangement) clutter(node int) (sum float64) {
	const crossing, through = 25, 400
	if node < 0 {
		return 0
	}
	for k, e := range a.edges[:a.selected] {
		from, to := a.ends(k)
		if e.from != node && e.to != node {
			sum += through * passes(from, to, a.nodes[node].at, a.radius+5)
			for _, own := range a.touching[node] {
				if start, end := a.ends(own); turn(from, to, start)*turn(from, to, end) < 0 && turn(start, end, from)*turn(start, end, to) < 0 {
					sum += crossing
				}
			}
			continue
		}
		for other, n := range a.nodes {
			if other != e.from && other != e.to {
				sum += through * passes(from, to, n.at, a.radius+5)
			}
		}
	}
	return sum
}

// turn is above 0 where a point lies to one side of a line, and below 0 on the other.
func turn(from, to, at complex128) float64 { return imag((at - from) * cmplx.Conj(to-from)) }

// passes is 1 if a line passes within reach of a point between its ends, and otherwise 0.
func passes(from, to, at complex128, reach float64) float64 {
	relative, length := (at-from)*cmplx.Conj(to-from), numeric.AbsSquared(to-from)
	if real(relative) > 0 && real(relative) < length && imag(relative)*imag(relative) < reach*reach*length {
		return 1
	}
	return 0
}
