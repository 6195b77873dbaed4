package search

import (
	"context"
	"slices"

	"github.com/dsfkit/dsf/dsfkit/linalg"
)

// factoriseStack factorises one frequency's replicates, one above the other,
// with as many identities as the targets.
func factoriseStack[T linalg.Scalar](ctx context.Context, replicates [][][]T, threads int) (*linalg.Factorisation[T], Dependence, error) {
	nodes, height := len(replicates[0]), len(replicates)*len(replicates[0])
	columns, targets := linalg.Transpose(slices.Concat(replicates...)), linalg.NewMatrix[T](nodes, height)
	space := slices.Clone(columns)
	for i := range height {
		targets[i%nodes][i] = 1
	}
	factors, err := linalg.FactoriseInPlace(ctx, columns, targets, threads)
	if err != nil {
		return nil, Dependence{}, err
	}

	scales := make([]float64, nodes)
	for j := range scales {
		scales[j] = factors.Scale(j)
	}
	for i, row := range space { // the replicates side by side
		for k, g := range replicates {
			copy(row[k*nodes:], g[i])
			linalg.DivideEach(row[k*nodes:][:nodes], scales)
		}
	}
	rows, err := linalg.FactoriseInPlace(ctx, space, nil, threads)
	if err != nil {
		return nil, Dependence{}, err
	}
	return factors, weakestCombination(factors.Dependence(), rows.Dependence()), nil
}
