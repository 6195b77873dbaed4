package bound

import (
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"

	"github.com/dsfkit/dsf/dsfkit/linalg"
	"github.com/dsfkit/dsf/internal/support/list"
)

// subspace is the span of the few columns of G_t that some sources need. Noise that stays within it leaves their other
// links at no cost, so M2 on those sources is a problem of its size, whatever the size of the network.
type subspace struct {
	nodes   []int
	sources []source // by place in nodes
	weights []float64
	// basis is orthonormal, and columns and targets are in its coordinates. All are by frequency.
	basis, columns, targets [][][]complex128
}

// newSubspace takes G_t by frequency and column, and further nodes for false links to act on.
func newSubspace(columns [][][]complex128, weights []float64, sources []source, others []int) *subspace {
	s := &subspace{nodes: others, weights: weights}
	for _, each := range sources {
		s.nodes = slices.Concat(s.nodes, each.free)
	}
	s.nodes = slices.Compact(slices.Sorted(slices.Values(s.nodes)))
	for _, each := range sources {
		s.sources = append(s.sources, source{slices.Index(s.nodes, each.node), list.Find(each.free, s.nodes)})
	}
	for _, all := range columns {
		basis := orthonormal(list.Pick(all, s.nodes))
		coordinates := func(vector []complex128) []complex128 {
			return list.Map(basis, func(unit []complex128) complex128 { return cmplxs.Dot(unit, vector) })
		}
		s.basis, s.columns = append(s.basis, basis), append(s.columns, list.Map(list.Pick(all, s.nodes), coordinates))
		s.targets = append(s.targets, list.Map(sources, func(each source) []complex128 { return coordinates(unitVector(len(all), each.node)) }))
	}
	return s
}

func unitVector(length, at int) []complex128 {
	vector := make([]complex128, length)
	vector[at] = 1
	return vector
}

// orthonormal is Gram and Schmidt's process. A vector that adds nothing gives zeros.
func orthonormal(vectors [][]complex128) (basis [][]complex128) {
	for _, vector := range vectors {
		basis = append(basis, normalTo(basis, vector))
	}
	return basis
}

// normalTo returns the unit vector along the part of a vector that an orthonormal basis leaves, or zeros.
func normalTo(basis [][]complex128, vector []complex128) []complex128 {
	rest := slices.Clone(vector)
	for range 2 { // the second pass removes the rounding error of the first
		for _, unit := range basis {
			cmplxs.AddScaled(rest, -cmplxs.Dot(unit, rest), unit)
		}
	}
	length := linalg.Length(rest)
	if length < 1e-13*linalg.Length(vector) {
		length = 0
	}
	return list.Map(rest, func(z complex128) complex128 { return linalg.Divide(z, length) })
}

// addOuter adds scale·uvᴴ to a matrix that is given by columns.
func addOuter(columns [][]complex128, scale float64, u, v []complex128) {
	for k, column := range columns {
		cmplxs.AddScaled(column, complex(scale, 0)*cmplx.Conj(v[k]), u)
	}
}

// pattern is Λ within a subspace, by frequency and column.
type pattern [][][]complex128

func (s *subspace) zeroPattern() pattern {
	return list.Map(s.columns, func([][]complex128) [][]complex128 { return linalg.NewMatrix[complex128](len(s.nodes), len(s.nodes)) })
}

// noisy returns the columns of (I + εΛ)G_t at one frequency.
func (s *subspace) noisy(lambda pattern, level float64, f int) [][]complex128 {
	columns := linalg.Product(s.columns[f], lambda[f])
	for k, column := range columns {
		cmplxs.AddScaledTo(column, s.columns[f][k], complex(level, 0), column)
	}
	return columns
}

func (s *subspace) lossAt(lambda pattern, level float64) (loss, bool) {
	responses := list.Map(list.Range(len(s.columns)), func(f int) [][]complex128 { return s.noisy(lambda, level, f) })
	return findLoss(responses, s.targets, s.weights, s.sources)
}

// seed returns the noise that does most harm to first order. It turns the span that the first source has without a true link
// towards that source's target, and another's target out of its span, one way or the other, so that a false link pays.
func (s *subspace) seed(lost, other, kept int, sign float64) pattern {
	lambda := s.zeroPattern()
	for f, columns := range s.columns {
		target := s.targets[f][0]
		span := orthonormal(list.Pick(columns, list.Without(s.sources[0].free, []int{lost})))
		closing := normalTo(span, target)
		nearest := cmplxs.AddScaledTo(make([]complex128, len(target)), target, -cmplxs.Dot(closing, target), closing)
		paying := normalTo(orthonormal(list.Pick(columns, s.sources[other].free)), columns[kept])
		cmplxs.Scale(complex(sign, 0), paying)
		from, to := [][]complex128{nearest, s.targets[f][other]}, [][]complex128{closing, paying}
		if other == 0 {
			from, to = from[:1], [][]complex128{cmplxs.AddTo(paying, paying, closing)}
		}
		from, to = orthonormal(from), orthonormal(to)
		for k := range from {
			addOuter(lambda[f], 1, to[k], from[k])
		}
	}
	return lambda
}

// slope returns, at each frequency and with a length of 1, the gradient in Λ of the lost link's cost less the kept one's.
func (s *subspace) slope(lambda pattern, level float64, l loss) pattern {
	slope := s.zeroPattern()
	for f, gradient := range slope {
		noisy := s.noisy(lambda, level, f)
		for k, d := range []drop{l.lost, l.kept} {
			sign := float64(1 - 2*k)
			s.addGradient(gradient, sign, noisy, f, d.source, list.Without(d.free, []int{d.to}))
			s.addGradient(gradient, -sign, noisy, f, d.source, d.free)
		}
		length := linalg.Length(slices.Concat(gradient...))
		slope[f] = list.MapRows(gradient, func(z complex128) complex128 { return linalg.Divide(z, length) })
	}
	return slope
}

// addGradient adds that of one column's δ², which is its residual times (G_t x)ᴴ.
func (s *subspace) addGradient(gradient [][]complex128, sign float64, noisy [][]complex128, f, source int, free []int) {
	fit := linalg.Factorise(list.Pick(noisy, free), s.targets[f][source:source+1])
	if fit.Dependence().Singular() {
		return
	}
	x, _ := fit.Solve(0, list.Range(len(free)))
	for k := range x {
		x[k] = linalg.Divide(x[k], fit.Scale(k))
	}
	residual := linalg.Product([][]complex128{x}, list.Pick(noisy, free))[0]
	cmplxs.Sub(residual, s.targets[f][source])
	addOuter(gradient, sign, residual, linalg.Product([][]complex128{x}, list.Pick(s.columns[f], free))[0])
}

// expand returns, by columns, Λ times the given columns of the whole network at one frequency.
func (s *subspace) expand(lambda pattern, f int, columns [][]complex128) [][]complex128 {
	adjoint := list.MapRows(linalg.Transpose(s.basis[f]), cmplx.Conj)
	return linalg.Product(linalg.Product(columns, adjoint), linalg.Product(lambda[f], s.basis[f]))
}
