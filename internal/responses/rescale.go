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

// Equalised returns responses in which each experiment has the strength of its first replicate, so that δ measures
// the network's misfit and not the doses. It returns g itself unless the replicates differ in strength or sign.
func (g *G) Equalised() (*G, error) {
	const weakest = 0.05 // dividing a failed perturbation by its strength would only inflate noise
	if g.Replicates() == 1 {
		return g, nil
	}
	pooled := g.Pool(list.Range(len(g.Nodes)), strength.ByAllNodes)
	if !slices.ContainsFunc(pooled, isUneven) {
		return g, nil
	}
	even := g.Clone()
	return even, even.divide(func(f, k, j int) complex128 {
		s := cmp.Or(pooled[f].Strengths[k][j]/pooled[f].FirstStrength(j), 1)
		return complex(math.Copysign(max(math.Abs(s), weakest), s), 0)
	})
}

func (g *G) divide(divisor func(f, k, j int) complex128) error {
	for f, replicates := range g.Matrices {
		for k, m := range replicates {
			for j := range g.Nodes {
				by := divisor(f, k, j)
				for i := range g.Nodes {
					if m.Set(i, j, m.At(i, j)/by); g.Errors != nil {
						g.Errors[k][i][j] /= cmplx.Abs(by)
					}
					if z := m.At(i, j); !(max(math.Abs(real(z)), math.Abs(imag(z))) <= numeric.Largest) {
						return g.Errorf("replicate %d%s: %w", k+1, g.AtFrequency(f), g.errUnusable(i, j, cmplx.Abs(z)))
					}
				}
			}
		}
	}
	return nil
}
