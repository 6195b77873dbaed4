package dsfkit

import (
	"cmp"
	"encoding/json"
)

const (
	boundFormat  = 1
	surveyFormat = 1
	studyFormat  = 1
)

// MarshalJSON adds "radii", with null where there is none, and the "reasons" for those.
func (b Bound) MarshalJSON() ([]byte, error) {
	type plain Bound
	written := struct {
		Format  int                    `json:"format"`
		Radii   map[Condition]*float64 `json:"radii"`
		Reasons map[Condition]string   `json:"reasons"`
		plain
	}{b.Format, map[Condition]*float64{}, map[Condition]string{}, plain(b)}
	written.Warnings = append([]string{}, b.Warnings...)
	for _, c := range conditions {
		if r := b.radius(c); r.Outcome == Found {
			written.Radii[c] = new(r.Value())
		} else {
			written.Radii[c], written.Reasons[c] = nil, r.Reason
		}
	}
	return json.Marshal(written)
}

// UnmarshalJSON reads a bound, and refuses one that is damaged or of another format.
func (b *Bound) UnmarshalJSON(text []byte) error {
	type plain Bound
	*b = Bound{}
	if err := json.Unmarshal(text, (*plain)(b)); err != nil {
		return err
	}
	b.Warnings = append([]string(nil), b.Warnings...)
	return cmp.Or(checkFormat("bound", b.Format, boundFormat), b.check())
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
	*s = Survey{}
	if err := json.Unmarshal(text, (*plain)(s)); err != nil {
		return err
	}
	s.Warnings = append([]string(nil), s.Warnings...)
	return cmp.Or(checkFormat("survey", s.Format, surveyFormat), s.check())
}

// UnmarshalJSON reads a study, and refuses one that is damaged or of another format.
func (s *Study) UnmarshalJSON(text []byte) error {
	type plain Study
	*s = Study{}
	if err := json.Unmarshal(text, (*plain)(s)); err != nil {
		return err
	}
	return cmp.Or(checkFormat("study", s.Format, studyFormat), s.check())
}
