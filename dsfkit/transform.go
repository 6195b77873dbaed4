package dsfkit

import (
	"errors"
	"math"
)

// Transform turns a level x and its control level x₀ into a response.
type Transform string

// The transforms. All but Difference remove each node's units.
const (
	Difference Transform = "difference" // x − x₀, the default
	Relative   Transform = "relative"   // (x − x₀)/x₀
	Symmetric  Transform = "symmetric"  // 2(x − x₀)/(x + x₀)
	Log        Transform = "log"        // ln(x/x₀)
)

var formulas = map[Transform]string{
	Difference: "x − x₀", Relative: "(x − x₀)/x₀", Symmetric: "2(x − x₀)/(x + x₀)", Log: "ln(x/x₀)",
}

func (t Transform) check() error {
	return checkChoice("transform", t, Difference, Relative, Symmetric, Log)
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
