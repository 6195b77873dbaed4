package numeric

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/cmplxs"

	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

// Matrix is a real or complex matrix, by rows.
type Matrix struct {
	Re, Im [][]float64 // Im is nil in a real matrix
}

// FromComplex splits rows into their real and imaginary parts.
func FromComplex(rows [][]complex128) (m Matrix) {
	for _, row := range rows {
		m.Re = append(m.Re, cmplxs.Real(make([]float64, len(row)), row))
		m.Im = append(m.Im, cmplxs.Imag(make([]float64, len(row)), row))
	}
	return m
}

// Narrowest is FromComplex without an imaginary part that is all zeros.
func Narrowest(rows [][]complex128) Matrix {
	m := FromComplex(rows)
	if !slices.ContainsFunc(slices.Concat(m.Im...), func(x float64) bool { return math.Abs(x) > 0 }) {
		m.Im = nil
	}
	return m
}

// At returns an entry.
func (m Matrix) At(i, j int) complex128 {
	if m.Im == nil {
		return complex(m.Re[i][j], 0)
	}
	return complex(m.Re[i][j], m.Im[i][j])
}

// AbsRow returns the magnitudes in a row.
func (m Matrix) AbsRow(i int) []float64 {
	sizes := list.Map(m.Re[i], math.Abs)
	if m.Im != nil {
		for j, x := range m.Im[i] {
			sizes[j] = math.Hypot(sizes[j], x)
		}
	}
	return sizes
}

// Set changes an entry. A real matrix takes the real part.
func (m Matrix) Set(i, j int, z complex128) {
	m.Re[i][j] = real(z)
	if m.Im != nil {
		m.Im[i][j] = imag(z)
	}
}

// Clone copies the matrix.
func (m Matrix) Clone() Matrix { return Matrix{Clone(m.Re), Clone(m.Im)} }

// Complex returns the rows as complex numbers.
func (m Matrix) Complex() [][]complex128 {
	rows := make([][]complex128, len(m.Re))
	for i := range rows {
		rows[i] = make([]complex128, len(m.Re[i]))
		for j := range rows[i] {
			rows[i][j] = m.At(i, j)
		}
	}
	return rows
}

// CheckShape gives the start of a message.
func CheckShape(rows [][]float64, height, width int) error {
	if len(rows) != height {
		return fmt.Errorf("it has %s", phrase.Count(len(rows), "row"))
	}
	for i, row := range rows {
		if len(row) != width {
			return fmt.Errorf("row %d has %s", i+1, phrase.Count(len(row), "value"))
		}
	}
	return nil
}

// Largest is the greatest magnitude that is taken in, since more would overflow in a sum.
const Largest = 1e300

// FirstUnusable finds an entry that is NaN or beyond Largest.
func FirstUnusable(rows ...[]float64) (i, j int, found bool) {
	for i, row := range rows {
		for j, x := range row {
			if !(math.Abs(x) <= Largest) {
				return i, j, true
			}
		}
	}
	return 0, 0, false
}

// FromReal makes a matrix of rows, without copying them.
func FromReal(rows [][]float64) Matrix { return Matrix{Re: rows} }
