package linalg

import "math"

// Once a diagonal entry of W has cancelled down to this share of its computed
// value, too few of its digits are left, and W is computed afresh.
const cancellationLimit = 1e-6

// Elimination holds entries of one target's solution at zero, one after
// another, and knows what holding each further entry would cost.
//
// With W = (AᴴA)⁻¹, dropping entry k adds |x_k|²/W_kk to the squared residual
// and takes a rank-one term from W. The terms are the columns of a Cholesky
// factor of W, and each is formed only when its entry is dropped, so dropping
// all n entries takes n³/3 operations and W itself can be shared.
//
// An Elimination is not safe for concurrent use; make one per goroutine.
type Elimination[T Scalar] struct {
	source   *Factorisation[T]
	target   int
	dropped  []int
	cholesky [][]T      // [entry][number dropped before]
	stages   []stage[T] // by number dropped, so that Undo costs nothing
}

type stage[T Scalar] struct {
	x        []T
	diagonal []float64 // of W, as it is now
	gram     [][]T     // W as last computed in full...
	since    int       // ...when this many entries had been dropped
}

// NewElimination returns a workspace for f. Call Start before anything else.
func (f *Factorisation[T]) NewElimination() *Elimination[T] {
	n := len(f.r)
	e := &Elimination[T]{source: f, cholesky: NewMatrix[T](n, n), stages: make([]stage[T], n+1)}
	solutions, diagonals := NewMatrix[T](n+1, n), NewMatrix[float64](n+1, n)
	for k := range e.stages {
		e.stages[k] = stage[T]{x: solutions[k], diagonal: diagonals[k]}
	}
	return e
}

// Start turns to a target, with every entry free.
func (e *Elimination[T]) Start(target int) {
	e.target, e.dropped = target, e.dropped[:0]
	e.setStage(e.source.solutions[target], e.source.gram)
}

// AddCosts adds to costs[i] the rise in squared residual that dropping
// candidates[i] would cause, times weight.
func (e *Elimination[T]) AddCosts(costs []float64, candidates []int, weight float64) {
	now := &e.stages[len(e.dropped)]
	for i, k := range candidates {
		costs[i] += weight * absSquared(now.x[k]) / now.diagonal[k]
	}
}

// Drop holds entry k at zero. Only the entries in rest are kept up to date, so
// later candidates must come from rest until this call is undone.
func (e *Elimination[T]) Drop(k int, rest []int) {
	depth := len(e.dropped)
	now, next := &e.stages[depth], &e.stages[depth+1]
	next.gram, next.since = now.gram, now.since
	e.dropped = append(e.dropped, k)

	scale := fromReal[T](1 / math.Sqrt(now.diagonal[k]))
	step, pivotColumn, pivotRow := now.x[k]*scale, now.gram[k], e.cholesky[k][now.since:depth]
	for _, i := range rest {
		row := e.cholesky[i]
		term := (pivotColumn[i] - dot(pivotRow, row[now.since:depth])) * scale
		row[depth] = term
		next.x[i] = now.x[i] - term*step
		next.diagonal[i] = now.diagonal[i] - absSquared(term)
		if next.diagonal[i] < cancellationLimit*e.stages[now.since].diagonal[i] {
			e.refresh()
			return
		}
	}
}

// Undo takes back the last Drop.
func (e *Elimination[T]) Undo() { e.dropped = e.dropped[:len(e.dropped)-1] }

// refresh computes the current stage from a new QR of the free columns.
func (e *Elimination[T]) refresh() {
	n, free := len(e.cholesky), e.source.freeEntries(e.dropped)
	r, packed, _ := e.source.restrict(e.target, free)
	x, gram := make([]T, n), NewMatrix[T](n, n)
	for a, column := range r.inverseGram(alone) {
		x[free[a]] = packed[a]
		for b, entry := range column {
			gram[free[a]][free[b]] = entry
		}
	}
	e.setStage(x, gram)
}

func (e *Elimination[T]) setStage(x []T, gram [][]T) {
	now := &e.stages[len(e.dropped)]
	now.gram, now.since = gram, len(e.dropped)
	copy(now.x, x)
	for k := range gram {
		now.diagonal[k] = real(toComplex(gram[k][k]))
	}
}
