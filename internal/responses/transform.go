package responses

import (
	"errors"
	"math"
	"slices"

	"github.com/dsfkit/dsf/internal/support/option"
)

// Transform turns a level x and its control level x₀ into a response; see dsfkit.Transform.
type Transform string

// The transforms.
const (
	Difference Transform = "difference"
	Relative   Transform = "relative"
	Symmetric  Transform = "symmetric"
	Log        Transform = "log"
)

// Formulas spells each transform out.
var Formulas = map[Transform]string{Difference: "x − x₀", Relative: "(x − x₀)/x₀", Symmetric: "2(x − x₀)/(x + x₀)", Log: "ln(x/x₀)"}

// Check refuses an unknown transform.
func (t Transform) Check() error {
	return option.Choice("transform", t, Difference, Relative, Symmetric, Log)
}

func (t Transform) apply(level, control float64) (float64, error) {
	if math.IsNaN(level + control) { // missing
		return math.NaN(), nil
	}
	switch t {
	case Relative:
		if control <= 0 {
			return 0, errors.New("the relative transform needs a control level above 0; use the difference transform")
		}
		return (level - control) / control, nil
	case Symmetric:
		if min(level, control) < 0 || level+control == 0 {
			return 0, errors.New("the symmetric transform needs levels that are not negative and not both 0; use the difference transform")
		}
		return 2 * (level - control) / (level + control), nil
	case Log:
		if min(level, control) <= 0 {
			return 0, errors.New("the log transform needs levels above 0; use the symmetric transform, which allows 0, or the difference")
		}
		return math.Log(level / control), nil
	default:
		return level - control, nil
	}
}

// LargestRise returns the largest ratio of a steady level to its control's. It is 0 unless the responses are
// linear in the levels, and the log transform could be used instead.
func (g *G) LargestRise() (largest float64) {
	isLinear := g.Transform == Relative || g.Transform == Difference && g.Control != nil
	if !isLinear || g.InCycles || len(g.Omega) > 0 {
		return 0
	}
	for _, m := range g.Matrices[0] {
		for i, row := range m.Re {
			unit := 1.0
			if g.Transform == Difference {
				unit = g.Control[i]
			}
			if !(unit > 0) || slices.Min(row) <= -unit {
				return 0
			}
			largest = max(largest, 1+slices.Max(row)/unit)
		}
	}
	return largest
}
