// Package lti handles linear time-invariant systems
//
//	dx/dt = Ax + Bu
//
// with p inputs, whose first p states are measured and whose other states are
// hidden. Nodes are indices here; package dsfkit gives them names. Matrices are
// slices of rows, and are never changed.
package lti

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/dsfkit/dsf/dsfkit/linalg"
)

// ErrPole reports a transfer function that is infinite at the point asked for.
var ErrPole = errors.New("lti: there is a pole at that point")

// System is a state-space model. It is safe for concurrent use.
type System struct {
	a, b [][]float64
	p    int
}

// New takes an n × n matrix A and an n × p matrix B, with 1 ≤ p ≤ n.
func New(a, b [][]float64) (*System, error) {
	if len(a) == 0 || len(b) != len(a) || len(b[0]) == 0 || len(b[0]) > len(a) {
		return nil, errors.New("lti: A must be n × n and B n × p, with 1 ≤ p ≤ n")
	}
	s := &System{p: len(b[0])}
	for i := range a {
		if len(a[i]) != len(a) || len(b[i]) != s.p || slices.ContainsFunc(slices.Concat(a[i], b[i]), func(x float64) bool { return x*0 != 0 }) {
			return nil, fmt.Errorf("lti: row %d needs %d finite numbers in A and %d in B", i, len(a), s.p)
		}
		s.a, s.b = append(s.a, slices.Clone(a[i])), append(s.b, slices.Clone(b[i]))
	}
	return s, nil
}

// DirectInputs returns the B with which input j drives measured state j alone.
func DirectInputs(states, nodes int) [][]float64 {
	b := make([][]float64, states)
	for i := range b {
		if b[i] = make([]float64, nodes); i < nodes {
			b[i][i] = 1
		}
	}
	return b
}

func dense(rows [][]float64) *mat.Dense {
	return mat.NewDense(len(rows), len(rows[0]), slices.Concat(rows...))
}

// Poles returns the eigenvalues of A, slowest to decay first.
func (s *System) Poles() ([]complex128, error) {
	var eigen mat.Eigen
	if !eigen.Factorize(dense(s.a), mat.EigenNone) {
		return nil, errors.New("lti: the eigenvalues of A did not converge")
	}
	poles := eigen.Values(nil)
	slices.SortFunc(poles, func(a, b complex128) int {
		return cmp.Or(cmp.Compare(real(b), real(a)), cmp.Compare(imag(b), imag(a)))
	})
	return poles, nil
}

// Stable reports whether poles, as Poles returns them, all decay by more than
// rounding error could explain.
func Stable(poles []complex128) bool {
	fastest := 0.0
	for _, pole := range poles {
		fastest = max(fastest, math.Hypot(real(pole), imag(pole)))
	}
	return len(poles) > 0 && real(poles[0]) < -1e-13*fastest
}

// Transfer returns G(z), whose entry [i][j] is the response of node i to input j.
func (s *System) Transfer(z complex128) ([][]complex128, error) {
	x, ok := linalg.SolveSquare(s.shifted(z, 0), complexRows(s.b))
	if !ok {
		return nil, ErrPole
	}
	return x[:s.p], nil
}

// shifted returns zI − A for the states from first on.
func (s *System) shifted(z complex128, first int) (rows [][]complex128) {
	for i, row := range complexRows(s.a[first:]) {
		row = row[first:]
		for k := range row {
			row[k] = -row[k]
		}
		row[i] += z
		rows = append(rows, row)
	}
	return rows
}

func complexRows(rows [][]float64) [][]complex128 {
	widened := make([][]complex128, len(rows))
	for i, row := range rows {
		widened[i] = make([]complex128, len(row))
		for k, entry := range row {
			widened[i][k] = complex(entry, 0)
		}
	}
	return widened
}
