package lti

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"

	"github.com/dsfkit/dsf/dsfkit/linalg"
	"github.com/dsfkit/dsf/internal/support/list"
)

// Terms that cancel to this share of their size are taken to cancel exactly.
const cancelled = 1e-12

// drivers returns [A₁ B]: how the measured states, then the inputs, drive each state.
func (s *System) drivers() [][]float64 {
	rows := make([][]float64, len(s.a))
	for i := range rows {
		rows[i] = slices.Concat(s.a[i][:s.p], s.b[i])
	}
	return rows
}

// StructureFunction returns Q(z) and P(z), with G = (I − Q)⁻¹P. Eliminating the
// hidden states leaves zY = WY + VU. With D the diagonal of W,
//
//	Q = (zI − D)⁻¹(W − D),  P = (zI − D)⁻¹V.
func (s *System) StructureFunction(z complex128) (q, p [][]complex128, err error) {
	drivers := complexRows(s.drivers())
	wv := drivers[:s.p]
	if s.p < len(s.a) {
		hidden, ok := linalg.SolveSquare(s.shifted(z, s.p), drivers[s.p:])
		if !ok {
			return nil, nil, ErrPole
		}
		for i, row := range complexRows(s.a[:s.p]) {
			cmplxs.Add(wv[i], linalg.Product([][]complex128{row[s.p:]}, hidden)[0])
		}
	}
	for i, row := range wv {
		own := z - row[i]
		if cmplx.Abs(own) <= cancelled*(cmplx.Abs(z)+math.Abs(s.a[i][i])) {
			return nil, nil, ErrPole
		}
		cmplxs.Scale(1/own, row)
		row[i] = 0
		q, p = append(q, row[:s.p:s.p]), append(p, row[s.p:])
	}
	return q, p, nil
}

// Structure reports which entries of Q and of P are not zero at every
// frequency. Paths through hidden states that cancel exactly make no link.
func (s *System) Structure() (q, p [][]bool) {
	columns := list.Map(linalg.Transpose(s.drivers()), s.reached)
	for j := range s.p {
		columns[j][j] = false
	}
	return linalg.Transpose(columns[:s.p]), linalg.Transpose(columns[s.p:])
}

// reached reports which measured states a drive reaches, directly or through
// hidden states alone. By Cayley and Hamilton, paths through more steps than
// there are hidden states add nothing.
func (s *System) reached(drive []float64) []bool {
	reached, size := make([]bool, s.p), list.Map(drive, math.Abs)
	for range len(s.a) - s.p + 1 {
		for i := range reached {
			reached[i] = reached[i] || math.Abs(drive[i]) > cancelled*size[i]
		}
		scale := floats.Norm(size[s.p:], math.Inf(1))
		if scale == 0 {
			break
		}
		next, nextSize := make([]float64, len(drive)), make([]float64, len(drive))
		for i, row := range s.a {
			for k := s.p; k < len(row); k++ {
				next[i] += row[k] * (drive[k] / scale)
				nextSize[i] += math.Abs(row[k]) * (size[k] / scale)
			}
		}
		drive, size = next, nextSize
	}
	return reached
}
