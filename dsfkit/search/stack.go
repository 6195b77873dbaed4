package search

import (
	"context"
	"slices"

	"github.com/dsfkit/dsf/dsfkit/linalg"
	"github.com/dsfkit/dsf/internal/support/parallel"
)

// factoriseStack factorises one frequency's replicates, one above the other,
// with as many identities as the targets.
func factoriseStack[T linalg.Scalar](ctx context.Context, replicates [][][]T, threads int) (*linalg.Factorisation[T], Dependence, error) {
	const fewNodes = 100 // which are done before another thread has woken
	nodes, height := len(replicates[0]), len(replicates)*len(replicates[0])
	columns, scales := linalg.Transpose(slices.Concat(replicates...)), make([]float64, nodes)
	for j, column := range columns {
		scales[j] = linalg.Length(column)
	}
	if nodes <= fewNodes {
		threads = 1
	}
	// Each QR has parts that one thread must do, so the two run side by side.
	var both [2]*linalg.Factorisation[T]
	err := parallel.Each(ctx, len(both), parallel.Options{Threads: threads}, func() func(int) {
		return func(task int) {
			vectors := linalg.NewMatrix[T](nodes, height)
			if task == 0 {
				for i := range height {
					vectors[i%nodes][i] = 1
				}
				both[0], _ = linalg.FactoriseInPlace(ctx, columns, vectors, threads) // it fails only with ctx
				return
			}
			for i, row := range vectors { // the replicates side by side
				for k, g := range replicates {
					copy(row[k*nodes:], g[i])
					linalg.DivideEach(row[k*nodes:][:nodes], scales)
				}
			}
			both[1], _ = linalg.FactoriseInPlace(ctx, vectors, nil, threads)
		}
	})
	if err != nil {
		return nil, Dependence{}, err
	}
	return both[0], weakestCombination(both[0].Dependence(), both[1].Dependence()), nil
}
