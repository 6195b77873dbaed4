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
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/dsfkit/dsf/dsfkit/linalg"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/numeric"
)

// ErrPole reports a transfer function that is infinite at the point asked for.
var ErrPole = errors.New("lti: there is a pole at that point")

// ErrOverflow reports a response that is too large for floating point.
var ErrOverflow = errors.New("lti: the response overflows")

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
	p := len(b[0])
	for i := range a {
		if len(a[i]) != len(a) || len(b[i]) != p || list.Count(slices.Concat(a[i], b[i]), numeric.IsFinite) < len(a)+p {
			return nil, fmt.Errorf("lti: row %d needs %d finite numbers in A and %d in B", i, len(a), p)
		}
	}
	return &System{a: numeric.Clone(a), b: numeric.Clone(b), p: p}, nil
}

// DirectInputs returns the B with which input j drives measured state j alone.
func DirectInputs(states, nodes int) [][]float64 { return numeric.Identity[float64](states, nodes) }

// Poles returns the eigenvalues of A, slowest to decay first.
func (s *System) Poles() ([]complex128, error) {
	var eigen mat.Eigen
	if !eigen.Factorize(numeric.Dense(s.a), mat.EigenNone) {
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
		fastest = max(fastest, cmplx.Abs(pole))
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
		row = list.Map(row[first:], func(x complex128) complex128 { return -x })
		row[i] += z
		rows = append(rows, row)
	}
	return rows
}

func complexRows(rows [][]float64) [][]complex128 {
	return list.MapRows(rows, numeric.Complex[float64])
}

// Step returns the response of each node to a unit step in each input at time 0,
// indexed [time][node][input]. Times may come in any order, and must be finite.
func (s *System) Step(times []float64) ([][][]float64, error) {
	// With the inputs as constant extra states, one matrix exponential advances all.
	n := len(s.a)
	rates, state := mat.NewDense(n+s.p, n+s.p, nil), mat.NewDense(n+s.p, s.p, nil)
	for i := range n {
		rates.SetRow(i, slices.Concat(s.a[i], s.b[i]))
	}
	for j := range s.p {
		state.Set(n+j, j, 1)
	}
	order := list.Indices(len(times), func(int) bool { return true })
	slices.SortFunc(order, func(a, b int) int { return cmp.Compare(times[a], times[b]) })

	var advance, scaled mat.Dense
	responses := make([][][]float64, len(times))
	now, interval := 0.0, math.NaN()
	for _, k := range order {
		if step := times[k] - now; step > 0 || math.IsNaN(step) {
			scaled.Scale(step, rates)
			if !(mat.Norm(&scaled, 1) < 1e100) {
				return nil, ErrOverflow
			}
			if !(math.Abs(step-interval) <= 1e-13*step) { // an even grid needs only one
				advance.Exp(&scaled)
				interval = step
			}
			state.Mul(&advance, state)
			now = times[k]
		}
		if !(mat.Norm(state, 1) < 1e300) {
			return nil, ErrOverflow
		}
		responses[k] = numeric.Rows(state.Slice(0, s.p, 0, s.p))
	}
	return responses, nil
}
