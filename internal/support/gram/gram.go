// Package gram sums the products of columns over rows that come as a stream, and solves least squares from those sums.
package gram

import (
	"math"

	"github.com/dsfkit/dsf/internal/support/vector"
)

// Sums holds the products of each leading column with every column, and every column's square.
type Sums struct {
	Products [][]float64
	Squares  []float64
	// block holds the rows that have not been summed yet, by column.
	block   [][]float64
	pending int
}

const blockRows = 64

// New returns sums of no rows.
func New(leading, width int) *Sums {
	s := &Sums{Squares: make([]float64, width)}
	for range leading {
		s.Products = append(s.Products, make([]float64, width))
	}
	return s
}

// Add counts a row times a scale. Call Flush after the last.
func (s *Sums) Add(row []float64, scale float64) {
	for len(s.block) < len(s.Squares) {
		s.block = append(s.block, make([]float64, blockRows))
	}
	for k, column := range s.block {
		column[s.pending] = scale * row[k]
	}
	if s.pending++; s.pending == blockRows {
		s.Flush()
	}
}

// Flush brings the sums up to date. Of the products, only those of a column with itself and the later ones are kept.
func (s *Sums) Flush() {
	dots := make([]float64, len(s.block))
	for k, column := range s.block {
		s.Squares[k] += vector.Dot(column[:s.pending], column)
		if k < len(s.Products) {
			vector.Dots(dots[k:], s.block[k:], column[:s.pending])
			vector.AddScaled(s.Products[k][k:], 1, dots[k:])
		}
	}
	s.pending = 0
}

// At returns the product of two columns, one of which must be leading.
func (s *Sums) At(a, b int) float64 { return s.Products[min(a, b)][max(a, b)] }

// Subtract takes out a row.
func (s *Sums) Subtract(row []float64) {
	for k, products := range s.Products {
		vector.AddScaled(products[k:], -row[k], row[k:])
	}
	vector.AddProducts(s.Squares, -1, row, row)
}

// Merge adds another's columns from an offset on, times a factor.
func (s *Sums) Merge(other *Sums, offset int, factor float64) {
	for k, products := range s.Products {
		vector.AddScaled(products[k:], factor, other.Products[offset+k][offset+k:])
	}
	vector.AddScaled(s.Squares, factor, other.Squares[offset:])
}

// Factor is the rows of a Cholesky factor of some leading columns, extended to all. A column that adds nothing has a nil row.
type Factor [][]float64

// Eliminate regresses every column on the first count, and leaves the sums of what remains.
func (s *Sums) Eliminate(count int) Factor {
	const dependent = 1e-11 // of a column's square
	factor, squares := make(Factor, count), append([]float64(nil), s.Squares[:count]...)
	for k := range factor {
		if pivot := s.Products[k][k]; pivot > dependent*squares[k] {
			factor[k] = make([]float64, len(s.Squares))
			vector.AddScaled(factor[k][k:], 1/math.Sqrt(pivot), s.Products[k][k:])
			s.Subtract(factor[k])
		}
	}
	return factor
}

// Coefficients returns those of the regression of a later column on the eliminated ones.
func (f Factor) Coefficients(column int) []float64 {
	b := make([]float64, len(f))
	for k, row := range f {
		if row != nil {
			b[k] = row[column]
		}
	}
	return f.Solve(b)
}

// Solve returns R⁻¹b.
func (f Factor) Solve(b []float64) []float64 {
	x := make([]float64, len(f))
	for k := len(f) - 1; k >= 0; k-- {
		if row := f[k]; row != nil {
			x[k] = (b[k] - vector.Dot(x[k+1:], row[k+1:])) / row[k]
		}
	}
	return x
}

// Whiten returns R⁻ᵀx, whose square is the variance of x·coefficients for rows of unit variance.
func (f Factor) Whiten(x []float64) []float64 {
	rest, whitened := append([]float64(nil), x...), make([]float64, len(f))
	for k, row := range f {
		if row != nil {
			whitened[k] = rest[k] / row[k]
			vector.AddScaled(rest[k:], -whitened[k], row[k:])
		}
	}
	return whitened
}

// Pick returns the sums of some columns, all of them leading.
func (s *Sums) Pick(columns []int) *Sums {
	picked := New(len(columns), len(columns))
	for a, column := range columns {
		for b := a; b < len(columns); b++ {
			picked.Products[a][b] = s.At(column, columns[b])
		}
		picked.Squares[a] = picked.Products[a][a]
	}
	return picked
}
