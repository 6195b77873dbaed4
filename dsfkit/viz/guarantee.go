package viz

import (
	"fmt"

	"github.com/dsfkit/dsf/dsfkit"
	"github.com/dsfkit/dsf/internal/support/list"
)

// Shares draws the network with each link's share of all that acts on its target, and marks the one that sets the guarantee.
func Shares(guarantee *dsfkit.Guarantee) Figure {
	if guarantee.Tables() == nil || len(guarantee.Links) == 0 {
		return noFigure("there are no links to draw: " + guarantee.Summary())
	}
	edges := list.Map(guarantee.Links, func(link dsfkit.LinkShare) edge {
		tip := fmt.Sprintf("%s\nshare %.3g, safe up to ε = %.3g", link.Link, link.Share, link.Radius)
		return edge{Link: link.Link, strength: link.Share, tint: green, label: fmt.Sprintf("%.2g", link.Share), tip: tip}
	})
	edges[0].tint = purple
	g, err := newGraph(guarantee.Truth.Data.Nodes, edges, nil)
	if err != nil {
		return Figure{err: err}
	}
	caption := "Each link's share of all that acts on its target; wider links have more. " +
		fmt.Sprintf("The purple one, %s, has least and sets the limit. Arrows show direction only.", shortLink(edges[0].Link))
	if len(g.edges) < len(edges) {
		caption += fmt.Sprintf(" Drawn are the weakest %d of %d links.", len(g.edges), len(edges))
	}
	f := g.figure(caption)
	f.title = "What limits the noise"
	f.legend = listOf([]legendEntry{
		{"sets the limit", &edge{tint: purple, width: 2}},
		{"wider with a larger share", &edge{tint: green, width: 3}},
	})
	return f.withWarnings(guarantee.Warnings)
}
