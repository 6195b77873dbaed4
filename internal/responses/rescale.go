package responses

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"github.com/dsfkit/dsf/internal/responses/strength"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/numeric"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

// RescaleOption is the setting that asks for Rescale.
var RescaleOption = phrase.Option("rescale", "Rescale")

// Rescale divides each experiment by the response of the node that it perturbs.
func (g *G) Rescale() error {
	if unmoved := list.Indices(len(g.Nodes), g.isEverUnchanged); unmoved != nil {
		return g.Errorf("perturbing %s left that node unchanged in a replicate, so there is nothing to rescale by; "+
			"leave that replicate out, or do without %s", g.Names(unmoved), RescaleOption)
	}
	g.Rescaled = true
	return g.divide(func(f, k, j int) complex128 { return g.Matrices[f][k].At(j, j) })
}

// Equalise divides each experiment by its strength, indexed [frequency][replicate][input],
// so that δ measures the network's misfit and not the doses.
func (g *G) Equalise(strengths [][][]float64) error {
	const weakest = 0.05 // dividing a failed perturbation by its strength would only inflate noise
	g.Notef("The replicates differ in strength or sign, so each experiment was brought to the strength of its first replicate.")
	return g.divide(func(f, k, j int) complex128 {
		s := cmp.Or(strengths[f][k][j], 1)
		return complex(math.Copysign(max(math.Abs(s), weakest), s), 0)
	})
}

func (g *G) divide(divisor func(f, k, j int) complex128) error {
	for f, replicates := range g.Matrices {
		for k, m := range replicates {
			for j := range g.Nodes {
				by := divisor(f, k, j)
				for i := range g.Nodes {
					m.Set(i, j, m.At(i, j)/by)
					if z := m.At(i, j); !(max(math.Abs(real(z)), math.Abs(imag(z))) <= numeric.Largest) {
						return g.Errorf("replicate %d%s: %w", k+1, g.AtFrequency(f), g.errUnusable(i, j, cmplx.Abs(z)))
					}
				}
			}
		}
	}
	return nil
}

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
	isUneven := func(p *strength.Pooled) bool { return p.Uneven }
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
