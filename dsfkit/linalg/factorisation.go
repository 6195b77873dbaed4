package linalg

import (
	"math"
	"slices"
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
}

// Factorise factorises the matrix with the given columns. Columns and targets
// must be finite and of one length, no less than the number of columns. If
// the result's Dependence is singular, only Dependence and Scale may be used.
func Factorise[T Scalar](columns, targets [][]T) *Factorisation[T] {
	f := &Factorisation[T]{scales: make([]float64, len(columns))}
	unit, rotated := cloneMatrix(columns), cloneMatrix(targets)
	for k, column := range unit {
		f.scales[k] = norm(column)
		for i, entry := range column {
			column[i] = Divide(entry, f.scales[k])
		}
	}
	// The copy lets go of the tall columns that the triangle was cut from.
	f.r = cloneMatrix(triangulate(unit, rotated))
	if f.dependence = f.r.exactDependence(); f.dependence.Singular() {
		return f
	}
	f.gram = f.r.inverseGram()
	f.dependence = nearDependence(f.gram)
	for _, b := range rotated {
		inside, outside := b[:len(columns)], b[len(columns):]
		f.projected = append(f.projected, slices.Clone(inside))
		f.residuals = append(f.residuals, absSquared(norm(outside)))
		f.solutions = append(f.solutions, f.r.solve(inside))
	}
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
		size = math.Hypot(size, norm(x))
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
	x = make([]complex128, len(free))
	for k, entry := range solution {
		x[k] = toComplex(entry)
	}
	return x, residual
}

// restrict factorises the columns in free afresh and solves for a target.
func (f *Factorisation[T]) restrict(target int, free []int) (r triangle[T], x []T, residual float64) {
	columns := make([][]T, len(free))
	for k, index := range free {
		columns[k] = slices.Clone(f.r[index])
	}
	b := slices.Clone(f.projected[target])
	r = triangulate(columns, [][]T{b})
	return r, r.solve(b[:len(free)]), f.residuals[target] + absSquared(norm(b[len(free):]))
}

func cloneMatrix[T any](vectors [][]T) [][]T {
	copies := make([][]T, len(vectors))
	for k, vector := range vectors {
		copies[k] = slices.Clone(vector)
	}
	return copies
}
