package dsfkit

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
)

// Matrix is a real or complex matrix, by rows. In an estimate of G, entry [i][j]
// is the response of node i to the perturbation of node j.
type Matrix struct {
	Re [][]float64 `json:"re"`
	Im [][]float64 `json:"im,omitempty"` // nil for real data
}

func (m Matrix) at(i, j int) complex128 {
	if m.Im == nil {
		return complex(m.Re[i][j], 0)
	}
	return complex(m.Re[i][j], m.Im[i][j])
}

func (m Matrix) set(i, j int, z complex128) {
	if m.Re[i][j] = real(z); m.Im != nil {
		m.Im[i][j] = imag(z)
	}
}

func newMatrix(size int, isComplex bool, entry func(i, j int) complex128) Matrix {
	var m Matrix
	for i := range size {
		m.Re = append(m.Re, make([]float64, size))
		if isComplex {
			m.Im = append(m.Im, make([]float64, size))
		}
		for j := range size {
			z := entry(i, j)
			if m.Re[i][j] = real(z); isComplex {
				m.Im[i][j] = imag(z)
			}
		}
	}
	return m
}

func cloneRows(rows [][]float64) (copies [][]float64) {
	for _, row := range rows {
		copies = append(copies, slices.Clone(row))
	}
	return copies
}

func realMatrix(rows [][]float64) Matrix { return Matrix{Re: cloneRows(rows)} }

func complexMatrix(rows [][]complex128) (m Matrix) {
	for _, row := range rows {
		m.Re = append(m.Re, cmplxs.Real(make([]float64, len(row)), row))
		m.Im = append(m.Im, cmplxs.Imag(make([]float64, len(row)), row))
	}
	return m
}

// plainMatrix is complexMatrix without an imaginary part that is all zeros.
func plainMatrix(rows [][]complex128) Matrix {
	m := complexMatrix(rows)
	if !slices.ContainsFunc(slices.Concat(m.Im...), func(x float64) bool { return x != 0 && !math.IsNaN(x) }) {
		m.Im = nil
	}
	return m
}

func (m Matrix) complexRows() [][]complex128 {
	rows := make([][]complex128, len(m.Re))
	for i := range rows {
		rows[i] = make([]complex128, len(m.Re[i]))
		for j := range rows[i] {
			rows[i][j] = m.at(i, j)
		}
	}
	return rows
}
