package responses

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/dsfkit/dsf/dsfkit/linalg"
	"github.com/dsfkit/dsf/internal/responses/strength"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/numeric"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

// Cell is a place in the responses, at all frequencies.
type Cell struct{ Replicate, Node, Input int }

// Has reports whether a cell lies within the responses.
func (g *G) Has(c Cell) bool {
	return min(c.Replicate, c.Node, c.Input) >= 0 && c.Replicate < g.Replicates() && c.Node < len(g.Nodes) && c.Input < g.Width()
}

// fillMissing lists the cells that are NaN at any frequency, and gives each what the other
// replicates predict, which leaves the mean as it is and adds no scatter.
func (g *G) fillMissing() error {
	hasGaps := func(m numeric.Matrix) bool {
		return slices.ContainsFunc(m.Re, floats.HasNaN) || slices.ContainsFunc(m.Im, floats.HasNaN)
	}
	if !slices.ContainsFunc(slices.Concat(g.Matrices...), hasGaps) {
		return nil
	}
	var lost []string
	for j, input := range g.Nodes {
		measured := g.measuredIn(j)
		for i, name := range g.Nodes {
			if !slices.ContainsFunc(measured, func(nodes []bool) bool { return nodes[i] }) {
				lost = append(lost, name+" under perturbation of "+input)
			}
		}
		if lost != nil {
			continue
		}
		if err := g.fillColumn(j, measured); err != nil {
			return g.Blame(err)
		}
	}
	if lost != nil {
		return g.Errorf("no replicate has a value for %s, and a missing value is not 0; fill it in, or leave one of those nodes out with %s",
			phrase.List(lost), phrase.Option("ignore LABEL", "Ignore"))
	}
	return nil
}

// measuredIn marks, by replicate and node, the responses to one input that are there at all frequencies.
func (g *G) measuredIn(input int) [][]bool {
	measured := linalg.NewMatrix[bool](g.Replicates(), len(g.Nodes))
	for k, nodes := range measured {
		for i := range nodes {
			nodes[i] = !slices.ContainsFunc(g.Matrices, func(m []numeric.Matrix) bool { return cmplx.IsNaN(m[k].At(i, input)) })
		}
	}
	return measured
}

func (g *G) fillColumn(j int, measured [][]bool) error {
	strengths := g.strengthsOf(j, measured)
	for k, nodes := range measured {
		for _, i := range list.Indices(len(nodes), func(i int) bool { return !nodes[i] }) {
			g.Missing = append(g.Missing, Cell{k, i, j})
			for _, replicates := range g.Matrices {
				var sum complex128
				var weight float64
				for other, m := range replicates {
					if measured[other][i] {
						sum += complex(strengths[other], 0) * m.At(i, j)
						weight += strengths[other] * strengths[other]
					}
				}
				predicted := sum * complex(strengths[k]/weight, 0)
				if size := cmplx.Abs(predicted); !(size <= numeric.Largest) {
					return g.errUnusable(i, j, size)
				}
				replicates[k].Set(i, j, predicted)
			}
		}
	}
	return nil
}

// strengthsOf compares the replicates of one experiment with the fullest, since they may differ
// in dose and sign. One that cannot be compared gets the mean strength.
func (g *G) strengthsOf(j int, measured [][]bool) []float64 {
	r := strength.Replicates{Experiments: 1, Rows: make([][][]float64, len(measured))}
	counts := make([]float64, len(measured))
	for k, nodes := range measured {
		for _, replicates := range g.Matrices {
			for i, isMeasured := range nodes {
				z := cmplx.NaN()
				if isMeasured {
					z = replicates[k].At(i, j)
					counts[k]++
				}
				r.Rows[k] = append(r.Rows[k], []float64{real(z), imag(z)})
			}
		}
	}
	fullest := r.Rows[floats.MaxIdx(counts)]
	projected, _ := r.Project(fullest, slices.Repeat([]float64{1}, len(fullest)))
	strengths := slices.Concat(projected...)
	isKnown := func(s float64) bool { return numeric.IsFinite(s) && math.Abs(s) > 1e-6 }
	known := list.Filter(strengths, isKnown)
	usual := cmp.Or(floats.Norm(known, 1)/float64(max(len(known), 1)), 1)
	for k, s := range strengths {
		if !isKnown(s) {
			strengths[k] = usual
		}
	}
	return strengths
}
