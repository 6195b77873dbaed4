package viz

import (
	"errors"
	"fmt"

	"github.com/dsfkit/dsf/dsfkit"
)

// outcome is how a link compares with the truth.
type outcome int

const (
	right outcome = iota + 1
	wrong
	missed
)

// Comparison draws the links that a result got right, got wrong and missed.
func Comparison(c *dsfkit.Comparison) Figure {
	if c == nil || len(c.Nodes) < 2 {
		return Figure{err: errors.New("the comparison is empty; get it from a result's Compare")}
	}
	var edges []edge
	for k, links := range [][]dsfkit.Link{c.Right, c.Wrong, c.Missed} {
		for _, link := range links {
			e := edge{Link: link, outcome: right + outcome(k)}
			e.strength = map[outcome]float64{right: 0.3, wrong: 1, missed: 0.15}[e.outcome]
			edges = append(edges, e)
		}
	}
	g, err := newGraph(c.Nodes, edges)
	if err != nil {
		return Figure{err: err}
	}
	g.shapeEdges(1)
	caption := fmt.Sprintf("Blue links are right (%d), wide orange ones wrong (%d), and dashed grey ones missed (%d). Arrows show direction only.", len(c.Right), len(c.Wrong), len(c.Missed))
	if len(g.edges) < len(edges) {
		caption += fmt.Sprintf(" Drawn are the first %d, in that order.", len(g.edges))
	}
	f := g.figure(caption)
	f.title = "Against the known network"
	return f
}

func (o outcome) String() string {
	return [...]string{right: "right", wrong: "wrong", missed: "missed"}[o]
}
