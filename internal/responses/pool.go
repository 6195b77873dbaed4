package responses

import (
	"math"
	"math/cmplx"
	"slices"

	"github.com/dsfkit/dsf/internal/responses/strength"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/numeric"
)

// Pool pools the replicates at each frequency, with the nodes in the given order. Missing cells take no part.
func (g *G) Pool(order []int, fit strength.Fit) []*strength.Pooled {
	place := list.Places(order)
	return list.Map(g.Matrices, func(replicates []numeric.Matrix) *strength.Pooled {
		r := strength.Arrange(replicates, order)
		for _, c := range g.Missing {
			row := r.Rows[c.Replicate][place[c.Node]]
			for at := place[c.Input]; at < len(row); at += len(order) {
				row[at] = math.NaN()
			}
		}
		return r.Pool(fit)
	})
}

// UnevenNodes lists the nodes whose own response varies most between replicates, if Rescale would make the replicates agree better.
func (g *G) UnevenNodes() []int {
	if g.Replicates() == 1 || !slices.ContainsFunc(g.Pool(list.Range(len(g.Nodes)), strength.ByOwnNode), isUneven) {
		return nil
	}
	spreads := make([]float64, len(g.Nodes))
	for _, replicates := range g.Matrices {
		for _, m := range replicates[1:] {
			for j := range spreads {
				spreads[j] = max(spreads[j], cmplx.Abs(cmplx.Log(m.At(j, j)/replicates[0].At(j, j))))
			}
		}
	}
	least := min(slices.Max(spreads)/2, math.Log(1.5))
	return list.Indices(len(spreads), func(j int) bool { return spreads[j] >= least })
}

func isUneven(p *strength.Pooled) bool { return p.Uneven }
