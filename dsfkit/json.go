package dsfkit

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math"

	"github.com/dsfkit/dsf/internal/engines/bound"
	"github.com/dsfkit/dsf/internal/support/list"
)

// The versions of the JSON forms. A result has designFormat only if its data have a design, so that earlier releases read the others.
const (
	resultFormat, designFormat             = 1, 2
	boundFormat, surveyFormat, studyFormat = 1, 1, 1
	predictionsFormat, contextsFormat      = 1, 1
	guaranteeFormat, planFormat            = 1, 1
	simulationFormat                       = 1
)

// decode reads JSON into a type that has no UnmarshalJSON, and refuses a format beyond the latest.
func decode[T any](what string, text []byte, value *T, format *int, latest int) error {
	*value = *new(T)
	if err := json.Unmarshal(text, value); err != nil || *format >= 1 && *format <= latest {
		return err
	}
	return fmt.Errorf("the %s has format %d and this dsfkit reads format %d; use the release that wrote it, or a later one", what, *format,
		latest)
}

// MarshalJSON writes no warnings as an empty list, never as null.
func (r Result) MarshalJSON() ([]byte, error) {
	type plain Result
	r.Warnings, r.Delta = append([]string{}, r.Warnings...), append([]float64{}, r.Delta...)
	if r.Links == nil {
		r.Links = []Candidate{}
	}
	return json.Marshal(plain(r))
}

// UnmarshalJSON reads a result, and refuses one that is damaged or of another format.
func (r *Result) UnmarshalJSON(text []byte) error {
	type plain Result
	if err := decode("result", text, (*plain)(r), &r.Format, designFormat); err != nil {
		return err
	}
	r.Warnings, r.Delta = list.Copy(r.Warnings), list.Copy(r.Delta)
	if len(r.Links) == 0 {
		r.Links = nil
	}
	if r.Format == designFormat && (r.Data == nil || r.Data.Design == nil) {
		return fmt.Errorf("the result has format %d, but not the design that goes with it; get it again from Reconstruct", r.Format)
	}
	if r.Data.g().Check() != nil {
		return errDamaged("result", "Reconstruct")
	}
	if err := r.check(); err != nil {
		return err
	}
	r.annotateNetwork()
	return nil
}

// MarshalJSON adds "radii" and "proved", with null where there is none, and the "reasons" for those.
func (b Bound) MarshalJSON() ([]byte, error) {
	type plain Bound
	b.Warnings = append([]string{}, b.Warnings...)
	written := struct {
		Format  int                 `json:"format"`
		Radii   map[string]*float64 `json:"radii"`
		Proved  map[string]*float64 `json:"proved"`
		Reasons map[string]string   `json:"reasons"`
		plain
	}{b.Format, map[string]*float64{}, map[string]*float64{}, map[string]string{}, plain(b)}
	for c, r := range b.radii() {
		if name := bound.Names[c]; r.Outcome == Found {
			written.Radii[name] = new(r.Value())
		} else {
			written.Radii[name], written.Reasons[name] = nil, r.Reason
		}
		if name := bound.Names[c]; c != int(bound.Greedy) {
			if written.Proved[name] = nil; r.Proved > 0 {
				written.Proved[name] = &r.Proved
			}
		}
	}
	return json.Marshal(written)
}

// UnmarshalJSON reads a bound, and refuses one that is damaged or of another format.
func (b *Bound) UnmarshalJSON(text []byte) error {
	type plain Bound
	err := decode("bound", text, (*plain)(b), &b.Format, boundFormat)
	b.Warnings = list.Copy(b.Warnings)
	_, damage := b.checked()
	return cmp.Or(err, damage)
}

// guaranteed is the "guaranteed" of a Guarantee's JSON. It has null for a radius that is infinite and a failure that was not found.
type guaranteed struct {
	Radius     *float64 `json:"radius"`
	Reason     string   `json:"reason,omitempty"`
	FailsAt    *float64 `json:"fails_at"`
	Lost       Link     `json:"lost,omitzero"`
	Displacing Link     `json:"displacing,omitzero"`
	// A direction that is one real matrix is written as such.
	Direction   [][]float64 `json:"direction"`
	ByFrequency []Matrix    `json:"direction_by_frequency,omitempty"`
}

// MarshalJSON puts the radius and the failure under "guaranteed".
func (g Guarantee) MarshalJSON() ([]byte, error) {
	type plain Guarantee
	g.Warnings = append([]string{}, g.Warnings...)
	bracket := guaranteed{Reason: g.Reason, Lost: g.Lost, Displacing: g.Displacing, ByFrequency: g.Direction}
	if !math.IsInf(g.Radius, 1) {
		bracket.Radius = &g.Radius
	}
	if g.FailsAt > 0 {
		bracket.FailsAt = &g.FailsAt
	}
	if len(g.Direction) == 1 && g.Direction[0].Im == nil {
		bracket.Direction, bracket.ByFrequency = g.Direction[0].Re, nil
	}
	return json.Marshal(struct {
		Format     int        `json:"format"`
		Guaranteed guaranteed `json:"guaranteed"`
		plain
	}{g.Format, bracket, plain(g)})
}

// UnmarshalJSON reads a guarantee, and refuses one that is damaged or of another format.
func (g *Guarantee) UnmarshalJSON(text []byte) error {
	type plain Guarantee
	var outer struct{ Guaranteed guaranteed }
	err := cmp.Or(decode("guarantee", text, (*plain)(g), &g.Format, guaranteeFormat), json.Unmarshal(text, &outer))
	bracket := outer.Guaranteed
	g.Radius, g.FailsAt = *cmp.Or(bracket.Radius, new(math.Inf(1))), *cmp.Or(bracket.FailsAt, new(0.0))
	g.Reason, g.Lost, g.Displacing, g.Direction = bracket.Reason, bracket.Lost, bracket.Displacing, bracket.ByFrequency
	if g.Warnings = list.Copy(g.Warnings); bracket.Direction != nil {
		g.Direction = []Matrix{{Re: bracket.Direction}}
	}
	_, damage := g.checked()
	return cmp.Or(err, damage)
}

// UnmarshalJSON reads a plan, and refuses one that is damaged or of another format.
func (p *Plan) UnmarshalJSON(text []byte) error {
	type plain Plan
	err := decode("plan", text, (*plain)(p), &p.Format, planFormat)
	p.Warnings = list.Copy(p.Warnings)
	_, damage := p.checked()
	return cmp.Or(err, damage)
}

// MarshalJSON writes no warnings as an empty list, never as null.
func (p Plan) MarshalJSON() ([]byte, error) {
	type plain Plan
	p.Warnings = append([]string{}, p.Warnings...)
	return json.Marshal(plain(p))
}

// MarshalJSON writes no warnings as an empty list, never as null.
func (s Survey) MarshalJSON() ([]byte, error) {
	type plain Survey
	s.Warnings = append([]string{}, s.Warnings...)
	return json.Marshal(plain(s))
}

// UnmarshalJSON reads a survey, and refuses one that is damaged or of another format.
func (s *Survey) UnmarshalJSON(text []byte) error {
	type plain Survey
	err := decode("survey", text, (*plain)(s), &s.Format, surveyFormat)
	s.Warnings = list.Copy(s.Warnings)
	_, damage := s.checked()
	return cmp.Or(err, damage)
}

// UnmarshalJSON reads a study, and refuses one that is damaged or of another format.
func (s *Study) UnmarshalJSON(text []byte) error {
	type plain Study
	err := decode("study", text, (*plain)(s), &s.Format, studyFormat)
	_, damage := s.checked()
	return cmp.Or(err, damage)
}

type spectrumParts struct {
	Re []float64 `json:"re"`
	Im []float64 `json:"im"`
}

// MarshalJSON writes {"re": […], "im": […]}.
func (s Spectrum) MarshalJSON() ([]byte, error) {
	var parts spectrumParts
	for _, z := range s {
		parts.Re, parts.Im = append(parts.Re, real(z)), append(parts.Im, imag(z))
	}
	return json.Marshal(parts)
}

// UnmarshalJSON reads what MarshalJSON writes.
func (s *Spectrum) UnmarshalJSON(text []byte) error {
	var parts spectrumParts
	if err := json.Unmarshal(text, &parts); err != nil {
		return err
	}
	if len(parts.Re) != len(parts.Im) {
		return fmt.Errorf("a spectrum has %d real and %d imaginary parts; they must pair up", len(parts.Re), len(parts.Im))
	}
	*s = nil
	for f, re := range parts.Re {
		*s = append(*s, complex(re, parts.Im[f]))
	}
	return nil
}
