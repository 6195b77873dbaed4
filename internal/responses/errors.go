package responses

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/dsfkit/dsf/dsfkit/linalg"
	"github.com/dsfkit/dsf/internal/experiment"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/numeric"
)

func errorsOf(s experiment.Sample, nodes []int) []float64 {
	if s.Errors == nil {
		return nil
	}
	return list.Pick(s.Errors, nodes)
}

func errorsOfMean(replicates []column) []float64 {
	if slices.ContainsFunc(replicates, func(c column) bool { return c.errors == nil }) {
		return nil
	}
	errors := make([]float64, len(replicates[0].errors))
	for _, c := range replicates {
		for i, e := range c.errors {
			errors[i] = math.Hypot(errors[i], e/float64(len(replicates)))
		}
	}
	return errors
}

// setErrors carries a column's standard errors through the transform.
func (g *G) setErrors(replicate, input int, c column) {
	if c.errors != nil && g.Errors == nil {
		g.Errors = list.Map(g.Matrices[0], func(numeric.Matrix) [][]float64 { return linalg.NewMatrix[float64](len(g.Nodes), g.Width()) })
	}
	for i, e := range c.errors {
		if c.control != nil {
			e *= g.Transform.slope(c.values[i], c.control[i])
		}
		if e = math.Abs(e / c.dose); e <= numeric.Largest {
			g.Errors[replicate][i][input] = e
		}
	}
}

// slope is the derivative of the response by the level.
func (t Transform) slope(level, control float64) float64 {
	switch t {
	case Relative:
		return 1 / control
	case Symmetric:
		return 4 * control / ((level + control) * (level + control))
	case Log:
		return 1 / level
	default:
		return 1
	}
}

func (g *G) checkErrors() error {
	if g.Errors == nil {
		return nil
	}
	if len(g.Errors) != g.Replicates() || len(g.Matrices) > 1 || g.IsComplex() {
		return errors.New("standard errors need steady-state responses, and a matrix for each replicate; correct them, or leave them out")
	}
	for k, rows := range g.Errors {
		_, _, unusable := numeric.FirstUnusable(rows...)
		isNegative := func(row []float64) bool { return slices.ContainsFunc(row, func(e float64) bool { return e < 0 }) }
		if numeric.CheckShape(rows, len(g.Nodes), g.Width()) != nil || unusable || slices.ContainsFunc(rows, isNegative) {
			return fmt.Errorf("the standard errors of replicate %d need the shape of its responses, and must be finite and not negative; "+
				"write 0 for one that is unknown", k+1)
		}
	}
	return nil
}
