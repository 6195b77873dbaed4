package dsfkit

import (
	"cmp"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"github.com/dsfkit/dsf/internal/support/estimate"
)

const (
	sparseFrom = 8    // nodes; most of a node's other responses are then noise
	clearly    = 3    // times the typical noise
	faint      = 0.05 // of what its perturbation should do
)

// unmovedWarnings names the perturbations that seem to have failed.
func (d *Data) unmovedWarnings() []string {
	var nodes []int
	for j := range d.Nodes {
		if d.hardlyMoved(j) {
			nodes = append(nodes, j)
		}
	}
	if nodes == nil {
		return nil
	}
	return []string{fmt.Sprintf("Perturbing %s did not clearly move that node itself. Check that the perturbation worked, and which condition perturbs which node.", d.names(nodes))}
}

// hardlyMoved compares a node's response to its own perturbation with its noise,
// with its other responses, and with its control level.
func (d *Data) hardlyMoved(node int) bool {
	first := d.Responses[0]
	if len(d.Nodes) >= sparseFrom && d.Control == nil && towers(first, node) {
		return false
	}
	var own, others, gaps, elsewhere []float64
	for k, m := range first {
		own = append(own, cmplx.Abs(m.at(node, node)))
		for j := range d.Nodes {
			if size := cmplx.Abs(m.at(node, j)); j != node {
				others = append(others, size)
				if k > 0 {
					dose := cmplx.Abs(first[0].at(j, j)) / cmp.Or(cmplx.Abs(m.at(j, j)), 1) // replicates may differ in it
					gaps = append(gaps, min(math.Abs(size-cmplx.Abs(first[0].at(node, j))), math.Abs(dose*size-cmplx.Abs(first[0].at(node, j)))))
				} else if d.Control != nil && d.Transform == Difference {
					elsewhere = append(elsewhere, cmplx.Abs(m.at(j, j))/math.Abs(d.Control[j]))
				}
			}
		}
	}
	noise := 0.0
	if len(d.Nodes) >= sparseFrom {
		noise = estimate.Median(others)
	}
	if gaps != nil && (noise == 0 || estimate.Median(gaps) < noise) {
		noise = estimate.Median(gaps)
	}
	largest := slices.Max(own)
	return slices.Min(own) == 0 || largest < clearly*noise || largest < faint*slices.Max(others) ||
		elsewhere != nil && largest/math.Abs(d.Control[node]) < faint*estimate.Median(elsewhere)
}

// towers settles most nodes of a large network without the cost of medians: their
// own response is clearly above most others, and not faint beside any.
func towers(replicates []Matrix, node int) bool {
	rivals, cells := 0, 0
	for _, m := range replicates {
		own := math.Abs(m.Re[node][node])
		for _, x := range m.Re[node] {
			if m.Im != nil || own <= faint*math.Abs(x) {
				return false
			}
			if cells++; own < clearly*math.Abs(x) {
				rivals++
			}
		}
	}
	return 2*rivals < cells
}
