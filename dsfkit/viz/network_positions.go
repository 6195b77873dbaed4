package viz

import (
	"fmt"
	"math"
	"math/cmplx"

	"github.com/dsfkit/dsf/dsfkit"
	"github.com/dsfkit/dsf/internal/notebook/kept"
	"github.com/dsfkit/dsf/internal/reading"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/numeric"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

// Position is where a node is drawn, in any units, with Y pointing up.
type Position struct{ X, Y float64 }

// Positions returns where [Network] puts each node, to adjust, or to draw another network in the same way.
func Positions(network *dsfkit.Network) (map[string]Position, error) {
	g, err := NetworkOptions{}.graphOf(network, nil)
	if err != nil {
		return nil, err
	}
	positions := map[string]Position{}
	for _, n := range g.nodes {
		positions[n.name] = Position{math.Round(real(n.at)), math.Round(g.height - imag(n.at))}
	}
	return positions, nil
}

// LoadPositions reads a table with the columns node, x and y.
func LoadPositions(file string) (map[string]Position, error) {
	read, err := reading.New(reading.Options{Opened: kept.Running.NoteFile}).Positions(file)
	if err != nil {
		return nil, err
	}
	positions := map[string]Position{}
	for node, at := range read {
		positions[node] = Position{at[0], at[1]}
	}
	return positions, nil
}

// placeAt scales the positions alike both ways, until the nearest two nodes have room.
func (g *graph) placeAt(names []string, positions map[string]Position) error {
	const leastSide, mostSide = 280, 900
	if absent := list.Filter(names, func(name string) bool { _, found := positions[name]; return !found }); absent != nil {
		return fmt.Errorf("there is no position for %s; give one for every node", phrase.List(absent))
	}
	nearest := math.Inf(1)
	for k, name := range names {
		at := positions[name]
		if !numeric.IsFinite(at.X*at.X + at.Y*at.Y) {
			return fmt.Errorf("the position of %s is %g, %g; give ordinary numbers", name, at.X, at.Y)
		}
		g.nodes[k].at = complex(at.X, -at.Y)
		for _, other := range g.nodes[:k] {
			if nearest = min(nearest, cmplx.Abs(other.at-g.nodes[k].at)); nearest < 1e-100 {
				return fmt.Errorf("%s and %s have the same position; move one", other.name, name)
			}
		}
	}
	low, high := g.bounds()
	scale := 0.0
	if side := max(real(high-low), imag(high-low)); side > 0 {
		scale = min(max(8.5*g.radius/nearest, leastSide/side), mostSide/side)
	}
	for k := range g.nodes {
		g.nodes[k].at *= complex(scale, 0)
	}
	g.frame(complex(g.radius+widestName(names, g.fontSize)+10, g.radius+g.fontSize+14))
	return nil
}
