package dsfkit

import (
	"fmt"
	"math"

	"github.com/dsfkit/dsf/internal/engines/noise"
)

// Outcome says what kind of answer a [Radius] is.
type Outcome string

// Only Found has a radius. The others have a reason.
const (
	Found     Outcome = "found"
	NoFailure Outcome = "no_failure" // up to the highest ε tried; it may fail beyond
	Infinite  Outcome = "infinite"   // no ε can make it fail
	Skipped   Outcome = "skipped"
)

// Radius is the first noise level at which a [Condition] fails.
type Radius struct {
	Outcome Outcome `json:"outcome"`
	// Reason says why there is no radius.
	Reason string `json:"reason,omitempty"`
	// Bracket holds the last ε at which the condition held and the first at which
	// it failed. With NoFailure both are the highest ε tried.
	Bracket [2]float64 `json:"bracket"`
	// Resolution is the widest gap between the levels tried below the radius. A
	// failure that passes again within less than that may have been missed.
	Resolution  float64 `json:"resolution"`
	Evaluations int     `json:"evaluations"`
	// Cause is set if the radius was found.
	Cause *Cause `json:"cause,omitempty"`
}

// Value returns the ε up to which the condition is known to hold: the radius if
// it was found, else the highest ε tried, +Inf if infinite, and 0 if skipped.
func (r Radius) Value() float64 {
	if r.Outcome == Infinite {
		return math.Inf(1)
	}
	return r.Bracket[0]
}

// Cause is what goes wrong at a radius.
type Cause struct {
	// Singular says that I + εΛ₀ loses rank there. No other field is then set.
	Singular bool `json:"singular,omitempty"`
	// Lost is the true link that goes first, and Displacing the false link that
	// takes its place.
	Lost       Link `json:"lost,omitzero"`
	Displacing Link `json:"displacing,omitzero"`
	// Allowable and Rival are the pair of structures that binds. They have equally
	// many links, and Rival lacks Lost. The certificate has no pair.
	Allowable []Link `json:"allowable,omitempty"`
	Rival     []Link `json:"rival,omitempty"`
	// Widened says that the pair's gap has doubled rather than closed. That ends
	// the theorem's guarantee, which is two-sided, though no link is in danger yet.
	Widened bool `json:"widened,omitempty"`
}

func (d *Data) radius(found noise.Radius) Radius {
	r := Radius{Outcome: Found, Bracket: [2]float64{found.Holds, found.Fails}, Resolution: found.Step, Evaluations: found.Evaluations}
	switch cause := found.Cause; {
	case found.Fails == 0:
		r.Outcome, r.Reason, r.Bracket[1] = NoFailure, fmt.Sprintf("no failure up to ε = %g", found.Holds), found.Holds
	case cause == nil:
		r.Cause = &Cause{Singular: true}
	default:
		r.Cause = &Cause{Lost: d.name(cause.Lost), Displacing: d.name(cause.Kept), Allowable: d.named(cause.Allowable), Rival: d.named(cause.Rival), Widened: cause.Widened}
	}
	return r
}
