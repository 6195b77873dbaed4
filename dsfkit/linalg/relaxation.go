package linalg

import (
	"math"

	"github.com/dsfkit/dsf/internal/support/numeric"
)

// relaxation is the workspace of the lower bounds, indexed by candidate.
type relaxation[T Scalar] struct {
	ceiling []float64 // the diagonal of D
	scales  []float64
	v       []T // the stage's dual, with zeros for candidates that are not open
	aims    []T // (x + Mv)/D
}

// Relax prepares lower bounds on the cost of dropping any set S of the open
// candidates, which is x_Sᴴ W_SS⁻¹ x_S. If D is diagonal and M = D − W is positive
// semidefinite, then for every v that cost is at least
//
//	Σ over i in S of |(x + Mv)_i|²/D_i − vᴴMv,
//
// in which the candidates no longer interact. This is the dual of the perspective
// relaxation. Shares evaluates it, and Tighten improves v.
//
// D_i = Σ_j |W_ij|·s_j/s_i serves for any positive s, by Gershgorin's theorem. An
// s that grows with a candidate's cost makes D tight where it matters; costs
// under negligible, which must be positive, count alike.
//
// Relax returns, in buffer, how much each candidate stands to weaken the bound.
func (e *Elimination[T]) Relax(buffer []float64, open []int, negligible float64) []float64 {
	buffer = buffer[:len(open)]
	clear(buffer)
	for f := range e.problems {
		p := &e.problems[f]
		now := &p.stages[e.depth]
		if width := len(now.x); p.v == nil {
			p.relaxation = relaxation[T]{make([]float64, width), make([]float64, width), make([]T, width), make([]T, width)}
		}
		scales, sums, floor := p.scales, p.ceiling, negligible/(p.weight*float64(len(e.problems)))
		clear(p.v)
		for place, i := range open {
			scale := math.Sqrt(numeric.AbsSquared(now.x[i])+floor*now.diagonal[i]) / now.diagonal[i]
			column, sum := now.column(i), 0.0
			for _, j := range open[:place] {
				size := abs(column[j])
				sum += size * scales[j]
				sums[j] += size * scale
			}
			scales[i], sums[i], p.v[i] = scale, sum, now.dual[i]
		}
		for place, i := range open {
			excess := sums[i] / scales[i]
			p.ceiling[i] = now.diagonal[i] + excess
			buffer[place] += p.weight * numeric.AbsSquared(now.x[i]) * excess / (now.diagonal[i] * now.diagonal[i])
		}
	}
	return buffer
}

// Shares returns, in buffer, a share for each candidate that was open in Relax,
// in any order. Dropping a set costs at least the sum of its shares, less the offset.
func (e *Elimination[T]) Shares(buffer []float64, open []int) (shares []float64, offset float64) {
	const rounding = 1e-9 // so that cancellation between shares and offset proves nothing
	buffer = buffer[:len(open)]
	clear(buffer)
	for f := range e.problems {
		p := &e.problems[f]
		now := &p.stages[e.depth]
		for place, i := range open {
			dv := fromReal[T](p.ceiling[i]) * p.v[i]
			mv := dv - dot(now.column(i), p.v)
			moved, inverse := now.x[i]+mv, 1/p.ceiling[i]
			p.aims[i] = moved * fromReal[T](inverse)
			buffer[place] += p.weight * numeric.AbsSquared(moved) * inverse
			offset += p.weight * realPart(conj(p.v[i])*(mv+rounding*dv))
		}
	}
	return buffer, offset
}

// Tighten follows Shares. It moves v part of the way towards a better bound for
// dropping the first count of the open candidates. Later stages inherit v.
func (e *Elimination[T]) Tighten(open []int, count int, part float64) {
	step := fromReal[T](part)
	for f := range e.problems {
		p := &e.problems[f]
		dual := p.stages[e.depth].dual
		for place, i := range open {
			v := p.v[i] - step*p.v[i]
			if place < count {
				v += step * p.aims[i]
			}
			p.v[i], dual[i] = v, v
		}
	}
}
