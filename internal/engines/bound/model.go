package bound

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/cmplxs"

	"github.com/dsfkit/dsf/dsfkit/linalg"
	"github.com/dsfkit/dsf/dsfkit/search"
	"github.com/dsfkit/dsf/internal/support/list"
)

// model is G_t with its true links. It is safe for concurrent use.
type model struct {
	g       [][][]complex128 // [frequency][node][input], with unit columns
	weights []float64
	truth   *search.Truth
}

// newModel needs a link and an absent link.
func newModel(truth *Truth) (*model, error) {
	m := &model{weights: truth.G.Weights}
	var single [][][][]complex128
	for _, matrix := range truth.Matrices() {
		m.g = append(m.g, linalg.Transpose(unitColumns(matrix)))
		single = append(single, m.g[len(m.g)-1:])
	}
	links, linksErr := truth.G.Indices(truth.Structure())
	exact, err := m.problem(single)
	if err = cmp.Or(linksErr, err); err != nil {
		return nil, err
	}
	m.truth, err = search.NewTruth(exact, links)
	return m, err
}

// unitColumns lists a matrix's columns with a length of 1. Their size changes no δ, and a huge one could overflow.
func unitColumns(matrix [][]complex128) [][]complex128 {
	columns := linalg.Transpose(matrix)
	for _, column := range columns {
		length := cmplxs.Norm(column, 2)
		for i := range column {
			column[i] = linalg.Divide(column[i], length)
		}
	}
	return columns
}

// problem takes the cheaper real arithmetic where it can.
func (m *model) problem(responses [][][][]complex128) (*search.Problem, error) {
	if slices.ContainsFunc(slices.Concat(responses...), hasImaginary) {
		return search.NewProblem(responses, m.weights)
	}
	return search.NewProblem(list.MapRows(responses, realPart), m.weights)
}

func hasImaginary(matrix [][]complex128) bool {
	return slices.ContainsFunc(matrix, func(row []complex128) bool {
		return slices.ContainsFunc(row, func(z complex128) bool { return imag(z) != 0 })
	})
}

func realPart(matrix [][]complex128) [][]float64 {
	return list.Map(matrix, func(row []complex128) []float64 { return cmplxs.Real(make([]float64, len(row)), row) })
}
