package responses

import (
	"cmp"
	"math"
	"slices"

	"github.com/dsfkit/dsf/internal/support/estimate"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/numeric"
)

// UnmovedWarnings names the perturbations that seem to have failed.
func (g *G) UnmovedWarnings() []string {
	own := list.Map(g.Matrices[0], func(m numeric.Matrix) (sizes []float64) {
		for j := range g.Nodes {
			sizes = append(sizes, m.Abs(j, j))
		}
		return sizes
	})
	nodes := list.Indices(len(g.Nodes), func(node int) bool { return g.isEverUnchanged(node) || g.hardlyMoved(node, own) })
	if nodes == nil {
		return nil
	}
	return []string{"Perturbing " + g.Names(nodes) + " did not clearly move that node itself. " +
		"Check that the perturbation worked, and which condition perturbs which node."}
}

func (g *G) isEverUnchanged(node int) bool {
	return slices.ContainsFunc(slices.Concat(g.Matrices...), func(m numeric.Matrix) bool { return m.At(node, node) == 0 })
}

// hardlyMoved compares a node's response to its own perturbation with its noise, with its other
// responses, and with its control level. own holds the size of every node's, by replicate.
func (g *G) hardlyMoved(node int, own [][]float64) bool {
	const (
		sparseFrom = 8    // nodes; most of a node's other responses are then noise
		clearly    = 3    // times the typical noise
		faint      = 0.05 // of what its perturbation should do
	)
	cells, largest := len(own)*len(g.Nodes), 0.0
	others, gaps := make([]float64, 0, cells), make([]float64, 0, cells)
	var elsewhere []float64 // the other nodes' own responses, as shares of their control levels
	for k, m := range g.Matrices[0] {
		largest = max(largest, own[k][node])
		for j := range g.Nodes {
			if j == node {
				continue
			}
			size := m.Abs(node, j)
			others = append(others, size)
			if k > 0 {
				first, dose := g.Matrices[0][0].Abs(node, j), own[0][j]/cmp.Or(own[k][j], 1) // replicates may differ in dose
				gaps = append(gaps, min(math.Abs(size-first), math.Abs(dose*size-first)))
			} else if g.Control != nil && g.Transform == Difference {
				elsewhere = append(elsewhere, own[0][j]/math.Abs(g.Control[j]))
			}
		}
	}
	// The noise is the lesser of two medians, so the response must be below both.
	isNoise := len(gaps) > 0 && estimate.MedianExceeds(gaps, largest/clearly)
	if len(g.Nodes) >= sparseFrom && estimate.MedianExceeds(others, 0) {
		isNoise = (isNoise || len(gaps) == 0) && estimate.MedianExceeds(others, largest/clearly)
	}
	return isNoise || largest < faint*slices.Max(others) ||
		elsewhere != nil && estimate.MedianExceeds(elsewhere, largest/math.Abs(g.Control[node])/faint)
}
