package viz

import (
	"gonum.org/v1/plot/vg/draw"

	"github.com/dsfkit/dsf/internal/support/list"
)

// legendEntry explains a kind of link, or with no sample the squares.
type legendEntry struct {
	label  string
	sample *edge
}

func (l legendEntry) width() float64 { return series{name: l.label}.legendWidth() }

// legend lists the kinds of link that are drawn.
func (g *graph) legend() []legendEntry {
	has := func(test func(edge) bool) bool { return list.Count(g.edges[:g.painted], test) > 0 }
	entries, isUsed := []legendEntry{
		{"activates", &edge{weight: 1, width: 2}},
		{"inhibits", &edge{weight: -1, width: 2}},
		{"probability below 0.9", &edge{tint: grey, probability: 0.8, width: 2}},
		{"stronger", &edge{tint: grey, width: 3.5}},
		{"perturbation", nil},
	}, []bool{
		has(func(e edge) bool { return !e.inhibits() }), has(edge.inhibits), has(edge.inDoubt), g.painted > 1,
		list.Count(g.nodes, func(n node) bool { return n.isInput }) > 0,
	}
	return list.Pick(entries, list.Indices(len(entries), func(k int) bool { return isUsed[k] }))
}

// inRows breaks a line of items where it would pass a width.
func inRows[T any](items []T, widthOf func(T) float64, width float64) (rows [][]T) {
	used := 0.0
	for _, item := range items {
		if used += widthOf(item); rows == nil || used > width-2*legendMargin {
			rows, used = append(rows, nil), widthOf(item)
		}
		rows[len(rows)-1] = append(rows[len(rows)-1], item)
	}
	return rows
}

func legendHeight(entries []legendEntry, width float64) float64 {
	if len(entries) == 0 {
		return 0
	}
	return 8 + legendRow*float64(len(inRows(entries, legendEntry.width, width)))
}

func paintLegend(canvas draw.Canvas, entries []legendEntry, width float64) {
	for k, row := range inRows(entries, legendEntry.width, width) {
		x, y := width/2+6, 4+legendRow*(float64(k)+0.5)
		for _, entry := range row {
			x -= entry.width() / 2
		}
		for _, entry := range row {
			if entry.sample == nil {
				canvas.FillPolygon(ink, outline(canvas, x+legendSwatch-10, y-5, 10, 10))
			} else {
				ends, e := &graph{nodes: []node{{at: complex(x, y)}, {at: complex(x+legendSwatch, y)}}}, *entry.sample
				e.to = 1
				ends.paintLine(canvas, e)
				ends.paintHead(canvas, e)
			}
			write(canvas, entry.label, 12, 0, x+legendSwatch+5, y)
			x += entry.width()
		}
	}
}
