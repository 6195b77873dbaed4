// Package noise finds how large ε can grow in G = (I + εΛ₀)G_t before a
// condition for recovering the true links fails. Nodes are indices here, and
// the caller has checked shapes.
package noise

import (
	"slices"

	"gonum.org/v1/gonum/cmplxs"

	"github.com/dsfkit/dsf/dsfkit/linalg"
	"github.com/dsfkit/dsf/dsfkit/search"
)

// Condition is one of the four conditions that each define a radius.
type Condition int

// Theorem implies Separation, and Separation and Certificate each imply Greedy.
const (
	Theorem Condition = iota
	Separation
	Certificate
	Greedy
)

// Exponential reports whether a condition takes p·2^p steps to evaluate.
func (c Condition) Exponential() bool { return c <= Separation }

func (c Condition) implies(other Condition) bool {
	return c != other && (other == Greedy || c == Theorem && other == Separation)
}

// Model is G_t with its true links. It is safe for concurrent use.
type Model struct {
	g       [][][]complex128 // [frequency][node][input], with unit columns
	weights []float64
	truth   *search.Truth
}

// NewModel takes G_t by frequency. It needs a link and an absent link.
func NewModel(g [][][]complex128, weights []float64, links []search.Link) (*Model, error) {
	m := &Model{weights: weights}
	var single [][][][]complex128
	for _, matrix := range g {
		// The size of a column changes no δ, and a huge one could overflow.
		columns := linalg.Transpose(matrix)
		for _, column := range columns {
			length := cmplxs.Norm(column, 2)
			for i := range column {
				column[i] = linalg.Divide(column[i], length)
			}
		}
		m.g = append(m.g, linalg.Transpose(columns))
		single = append(single, m.g[len(m.g)-1:])
	}
	exact, err := m.problem(single)
	if err != nil {
		return nil, err
	}
	m.truth, err = search.NewTruth(exact, links)
	return m, err
}

// problem takes the cheaper real arithmetic where it can.
func (m *Model) problem(responses [][][][]complex128) (*search.Problem, error) {
	reals := make([][][][]float64, len(responses))
	for f, replicates := range responses {
		for _, g := range replicates {
			if !isReal(g) {
				return search.NewProblem(responses, m.weights)
			}
			reals[f] = append(reals[f], realPart(g))
		}
	}
	return search.NewProblem(reals, m.weights)
}

func isReal(matrix [][]complex128) bool {
	return !slices.ContainsFunc(matrix, func(row []complex128) bool {
		return slices.ContainsFunc(row, func(z complex128) bool { return imag(z) != 0 })
	})
}

func realPart(matrix [][]complex128) [][]float64 {
	rows := make([][]float64, len(matrix))
	for i, row := range matrix {
		rows[i] = cmplxs.Real(make([]float64, len(row)), row)
	}
	return rows
}
