package viz

import (
	"fmt"
	"slices"

	"github.com/dsfkit/dsf/dsfkit"
	"github.com/dsfkit/dsf/internal/support/list"
)

// Comparison draws the links that a result got right, got wrong and missed, with the nodes where [Network] has them.
func Comparison(c *dsfkit.Comparison) Figure {
	if c == nil || len(c.Nodes) < 2 {
		return noFigure("the comparison is empty; get it from a result's Compare")
	}
	effectOf := func(link dsfkit.Link) dsfkit.Effect { return dsfkit.Effect{From: link.From, To: link.To} }
	network := &dsfkit.Network{Nodes: c.Nodes, Effects: list.Map(slices.Concat(c.Wrong, c.Right), effectOf)}
	network.Inputs = list.Map(c.Inputs, effectOf)
	g, err := NetworkOptions{}.graphOf(network, list.Map(c.Missed, func(link dsfkit.Link) edge { return edge{Link: link, unselected: true} }))
	if err != nil {
		return Figure{err: err}
	}
	legend := []legendEntry{
		{"right", &edge{tint: green, width: 1.6}}, {"wrong", &edge{tint: purple, width: 3}},
		{"missed", &edge{tint: ink, width: 1.2, unselected: true}}, {"not scored", &edge{tint: blankGrey, width: 1}},
	}
	outcomes := map[dsfkit.Link]int{}
	for k, links := range [][]dsfkit.Link{c.Right, c.Wrong, c.Missed} {
		for _, link := range links {
			outcomes[link] = k
		}
	}
	used := 3
	for k, e := range g.edges {
		outcome, isScored := outcomes[e.Link]
		if !isScored {
			outcome, used = 3, 4
		}
		styled := *legend[outcome].sample
		styled.Link, styled.from, styled.to, styled.bend = e.Link, e.from, e.to, e.bend
		styled.tip = fmt.Sprintf("%s: %s", e.Link, legend[outcome].label)
		g.edges[k] = styled
	}
	g.painted = len(g.edges)
	g.placeLabels()
	caption := fmt.Sprintf("Green links are right (%d), wide purple ones wrong (%d), and dotted ones missed (%d). "+
		"Arrows show direction only.", len(c.Right), len(c.Wrong), len(c.Missed))
	if len(g.edges) < len(outcomes) {
		caption += fmt.Sprintf(" Drawn are %d of them.", len(g.edges))
	}
	f := g.figure(caption).withWarnings(c.Warnings)
	f.title, f.legend = "Against the known network", listOf(legend[:used])
	return f
}
