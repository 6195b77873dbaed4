package search

import (
	"context"
	"fmt"
	"slices"

	"github.com/dsfkit/dsf/dsfkit/linalg"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/parallel"
)

// factoriseStack factorises one frequency's replicates, one above the other,
// with as many identities as the targets.
func factoriseStack[T linalg.Scalar](ctx context.Context, replicates [][][]T, threads int) (*linalg.Factorisation[T], Dependence, error) {
	const fewNodes = 100 // which are done before another thread has woken
	nodes, height := len(replicates[0]), len(replicates)*len(replicates[0])
	columns := linalg.Transpose(slices.Concat(replicates...))
	scales := list.Map(columns, linalg.Length)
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

// Dependence names the nodes whose columns, or rows, of G are hardest to tell
// apart.
type Dependence struct {
	Frequency int   // index of the frequency where it is worst
	Nodes     []int // ascending
	Rows      bool  // the nodes' readouts, rather than their perturbations
	// Gap is the share of one of these columns or rows that the others cannot
	// reproduce: 1 if they are orthogonal, 0 if G has no full rank.
	Gap float64
}

// RankError reports responses without full rank, from which no network follows.
type RankError struct{ Dependence }

// Error describes the dependence by indices.
func (e *RankError) Error() string {
	side := "columns"
	if e.Rows {
		side = "rows"
	}
	return fmt.Sprintf("search: at frequency %d, %s %v of G are linearly dependent", e.Frequency, side, e.Nodes)
}

// Conditioning returns where G comes nearest to losing rank.
func (p *Problem) Conditioning() Dependence { return p.weakest }

// weakestCombination looks at rows as well as columns. Two equal rows make all
// columns dependent, which would blame every node; and with noisy replicates
// they leave the stacked columns independent, which would hide the fault.
func weakestCombination(byColumn, byRow linalg.Dependence) Dependence {
	if len(byColumn.Columns) == 1 && byColumn.Singular() { // a column of zeros
		return Dependence{Nodes: byColumn.Columns, Gap: byColumn.Gap}
	}
	const sameFault = 30 // gaps within this factor are two views of one dependence
	useRows := byRow.Gap < byColumn.Gap
	if byRow.Singular() == byColumn.Singular() &&
		(byRow.Singular() || max(byRow.Gap, byColumn.Gap) < sameFault*min(byRow.Gap, byColumn.Gap)) {
		useRows = len(byRow.Columns) < len(byColumn.Columns)
	}
	if useRows {
		return Dependence{Nodes: byRow.Columns, Rows: true, Gap: byRow.Gap}
	}
	return Dependence{Nodes: byColumn.Columns, Gap: byColumn.Gap}
}
