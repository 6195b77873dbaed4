package responses

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/dsfkit/dsf/internal/support/estimate"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/numeric"
)

// UnmovedWarnings names the perturbations that seem to have failed.
func (g *G) UnmovedWarnings() []string {
	own := list.Map(g.Matrices[0], func(m numeric.Matrix) (sizes []float64) {
		for j := range g.Nodes {
			sizes = append(sizes, cmplx.Abs(m.At(j, j)))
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
	sizes := list.Map(g.Matrices[0], func(m numeric.Matrix) []float64 { return slices.Delete(m.AbsRow(node), node, node+1) })
	others, largest := slices.Concat(sizes...), slices.Max(list.Map(own, func(sizes []float64) float64 { return sizes[node] }))
	// The noise is the lesser of the typical other response and the typical gap between replicates.
	isNoise := len(sizes) > 1
	if len(g.Nodes) >= sparseFrom && estimate.MedianExceeds(others, 0) {
		isNoise = estimate.MedianExceeds(others, largest/clearly)
	}
	if isNoise && len(sizes) > 1 {
		isNoise = estimate.MedianExceeds(gaps(sizes, own, node), largest/clearly)
	}
	if isNoise || largest < faint*floats.Max(others) {
		return true
	}
	if g.Control == nil || g.Transform != Difference {
		return false
	}
	shares := list.Map(list.Range(len(g.Nodes)), func(j int) float64 { return own[0][j] / math.Abs(g.Control[j]) })
	return estimate.MedianExceeds(slices.Delete(shares, node, node+1), largest/math.Abs(g.Control[node])/faint)
}

// gaps returns how far the sizes of a node's other responses lie from the first replicate's, which may differ in dose.
func gaps(sizes, own [][]float64, node int) (gaps []float64) {
	inputs := slices.Delete(list.Range(len(own[0])), node, node+1)
	for k := 1; k < len(sizes); k++ {
		for n, j := range inputs {
			dose := own[0][j] / cmp.Or(own[k][j], 1)
			gaps = append(gaps, min(math.Abs(sizes[k][n]-sizes[0][n]), math.Abs(dose*sizes[k][n]-sizes[0][n])))
		}
	}
	return gaps
}
