package viz

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
)

const mostOnCircle = 12

func (g *graph) layOut() {
	if len(g.nodes) <= mostOnCircle {
		g.placeOnCircle()
	} else {
		g.placeInSlots()
	}
}

func (g *graph) widestLabel() (widest float64) {
	for _, n := range g.nodes {
		widest = max(widest, textWidth(shortName(n.name), g.fontSize))
	}
	return widest
}

func (g *graph) placeOnCircle() {
	const circle = 140
	count := float64(len(g.nodes))
	g.radius, g.gap, g.fontSize = min(14, 120/count), 6, 13
	away := g.radius + 5
	g.width, g.height = max(420, 2*(circle+away+g.widestLabel()+4)), 370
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
func (g *graph) placeInSlots() {
	const slotHeight, slotsPerNode, widest = 54, 1.8, 960
	g.radius, g.gap, g.fontSize = 7, 3, 11
	slotWidth, count := max(g.widestLabel()+10, 60), slotsPerNode*float64(len(g.nodes))
	columns := int(min(math.Ceil(math.Sqrt(1.25*count*slotHeight/slotWidth)), widest/slotWidth-0.5))
	rows := int(math.Ceil(count / float64(columns)))
	g.width, g.height = slotWidth*(float64(columns)+0.5), slotHeight*float64(rows)+6
	a := arrangement{graph: g, touching: make([][]int, len(g.nodes)), rng: rand.New(rand.NewPCG(1, 1))}
	for k := range rows * columns {
		row := k / columns
		a.slots = append(a.slots, complex(slotWidth*(float64(k%columns)+0.5+0.5*float64(row%2)), 3+slotHeight*(float64(row)+0.5)))
	}
	for k, e := range g.edges[:g.chosen] {
		a.touching[e.from], a.touching[e.to] = append(a.touching[e.from], k), append(a.touching[e.to], k)
	}
	a.search()
	for k := range g.nodes {
		n, side := &g.nodes[k], complex(0, g.radius+3+g.fontSize/2)
		if n.label, n.left = side, 0.5; a.crowding(n.at-side) < a.crowding(n.at+side) {
			n.label = -side
		}
	}
}

// arrangement anneals the nodes' places: first for short links, and then also for
// links that cross no other and pass through no node.
type arrangement struct {
	*graph
	slots    []complex128
	touching [][]int // each node's chosen edges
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
	for _, phase := range []struct {
		moves     int
		hot, cold float64
		cost      func(node int) float64
	}{
		{2500, 400, 8, a.length},
		{500, 50, 5, func(node int) float64 { return a.length(node) + a.clutter(node) }},
	} {
		moves := phase.moves * len(a.nodes)
		for move := range moves {
			heat := phase.hot * math.Pow(phase.cold/phase.hot, float64(move)/float64(moves))
			from, to := slotOf[a.rng.IntN(len(a.nodes))], a.rng.IntN(len(a.slots))
			if heat < 100 && squared(a.slots[from]-a.slots[to]) > 200*200 {
				continue // a long jump seldom helps by now
			}
			before := phase.cost(holder[from]) + phase.cost(holder[to])
			if swap(from, to); phase.cost(holder[from])+phase.cost(holder[to])-before > heat*a.rng.ExpFloat64() {
				swap(from, to)
			}
		}
	}
}

func squared(z complex128) float64 { return real(z)*real(z) + imag(z)*imag(z) }

func (a *arrangement) ends(k int) (from, to complex128) {
	return a.nodes[a.edges[k].from].at, a.nodes[a.edges[k].to].at
}

// length is that of a node's links, in pixels. It is 0 for −1, an empty slot.
func (a *arrangement) length(node int) (sum float64) {
	for k := 0; node >= 0 && k < len(a.touching[node]); k++ {
		from, to := a.ends(a.touching[node][k])
		sum += math.Sqrt(squared(to - from))
	}
	return sum
}

// clutter prices a node's part in crossings and in links through nodes, in pixels of length.
func (a *arrangement) clutter(node int) (sum float64) {
	const crossing, through = 25, 400
	if node < 0 {
		return 0
	}
	for k, e := range a.edges[:a.chosen] {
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

// crowding counts the links near a point.
func (a *arrangement) crowding(at complex128) (count float64) {
	for k := range a.chosen {
		from, to := a.ends(k)
		count += passes(from, to, at, 7) + passes(from, to, at, 14)
	}
	return count
}

// turn is above 0 where a point lies to one side of a line, and below 0 on the other.
func turn(from, to, at complex128) float64 { return imag((at - from) * cmplx.Conj(to-from)) }

// passes is 1 if a line passes within reach of a point between its ends, and otherwise 0.
func passes(from, to, at complex128, reach float64) float64 {
	relative, length := (at-from)*cmplx.Conj(to-from), squared(to-from)
	if real(relative) > 0 && real(relative) < length && imag(relative)*imag(relative) < reach*reach*length {
		return 1
	}
	return 0
}
