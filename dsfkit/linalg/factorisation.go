package linalg

import (
	"context"
	"math"
	"sync"

	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/numeric"
)

// Factorisation is the QR factorisation of a matrix A, applied to a set of
// targets b. It is safe for concurrent use.
//
// Every column of A is first divided by its length, so that its units do not
// matter. Solutions refer to those unit columns: entry k of the solution for A
// itself is x[k]/Scale(k).
type Factorisation[T Scalar] struct {
	scales     []float64
	r          triangle[T]
	projected  [][]T     // the first len(r) entries of Qᴴb, per target
	residuals  []float64 // ‖Ax − b‖² with every entry of x free, per target
	solutions  [][]T
	gram       [][]T // W = (AᴴA)⁻¹
	dependence Dependence

	splitting sync.Once
	split     []plane // gram again, made on first use
}

// Factorise factorises the matrix with the given columns. Columns and targets
// must be finite and of one length, no less than the number of columns. If
// the result's Dependence is singular, only Dependence and Scale may be used.
func Factorise[T Scalar](columns, targets [][]T) *Factorisation[T] {
	return factorise(alone, numeric.Clone(columns), numeric.Clone(targets))
}

// FactoriseInPlace is Factorise for large matrices. It overwrites columns and
// targets, and stops when ctx is done. Threads caps the cores used, unless it is
// 0, and never changes the result.
func FactoriseInPlace[T Scalar](ctx context.Context, columns, targets [][]T, threads int) (*Factorisation[T], error) {
	f := factorise(together(ctx, threads), columns, targets)
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	return f, nil
}

func factorise[T Scalar](share sharer, columns, targets [][]T) *Factorisation[T] {
	n := len(columns)
	f := &Factorisation[T]{scales: list.Map(columns, normalise), residuals: make([]float64, len(targets))}
	// The copy lets go of the tall columns that the triangle was cut from.
	f.r = numeric.Clone(triangulate(share, columns, targets))
	f.dependence = f.r.exactDependence()
	if f.dependence.Singular() {
		return f
	}
	f.gram = f.r.inverseGram(share)
	f.dependence = nearDependence(f.gram)
	for k, b := range targets {
		targets[k], f.residuals[k] = b[:n], numeric.AbsSquared(Length(b[n:]))
	}
	f.projected, f.solutions = numeric.Clone(targets), numeric.Clone(targets)
	f.r.solveAll(share, f.solutions, false)
	return f
}

// Scale returns the length that column k had.
func (f *Factorisation[T]) Scale(k int) float64 { return f.scales[k] }

// Dependence reports how near the columns are to linear dependence.
func (f *Factorisation[T]) Dependence() Dependence { return f.dependence }

// Residual returns ‖Ax − b‖² for a target, with every entry of x free.
func (f *Factorisation[T]) Residual(target int) float64 { return f.residuals[target] }

// Floor returns the size of ‖Ax − b‖, over all targets together, below which
// a residual cannot be told from rounding error. It grows with the solutions,
// and so with the conditioning of A.
func (f *Factorisation[T]) Floor() float64 {
	const rounding = 16 * 0x1p-52 // covers numbers that were saved with 15 digits
	size := 0.0
	for _, x := range f.solutions {
		size = math.Hypot(size, Length(x))
	}
	return rounding * math.Sqrt(float64(len(f.r))) * size
}

// Solve minimises ‖Ax − b‖² for a target over the entries of x listed in
// free, which must ascend. It returns those entries and the minimum.
func (f *Factorisation[T]) Solve(target int, free []int) (x []complex128, residual float64) {
	solution, residual := f.solutions[target], f.residuals[target]
	if len(free) < len(f.r) {
		_, solution, residual = f.restrict(target, free)
	}
	return list.Map(solution, numeric.Complex), residual
}

// restrict factorises the columns in free afresh and solves for a target.
func (f *Factorisation[T]) restrict(target int, free []int) (r triangle[T], x []T, residual float64) {
	columns := numeric.Clone(append(list.Pick(f.r, free), f.projected[target]))
	b := columns[len(free)]
	r = triangulate(alone, columns[:len(free)], columns[len(free):])
	return r, r.solve(b[:len(free)]), f.residuals[target] + numeric.AbsSquared(Length(b[len(free):]))
}

// without computes x, W and the squared residual afresh, with some entries held at
// zero. It overwrites each of entries with its place in x and W, unless it is vacant.
func (f *Factorisation[T]) without(target int, dropped, entries []int) (x []T, gram [][]T, residual float64) {
	places := make([]int, len(f.r))
	for _, k := range dropped {
		places[k] = vacant
	}
	free := list.Indices(len(places), func(k int) bool { return places[k] != vacant })
	for place, k := range free {
		places[k] = place
	}
	for i, k := range entries {
		if k != vacant {
			entries[i] = places[k]
		}
	}
	r, x, residual := f.restrict(target, free)
	return x, r.inverseGram(alone), residual
}
