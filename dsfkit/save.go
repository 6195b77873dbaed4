package dsfkit

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"slices"

	"github.com/dsfkit/dsf/internal/engines/bound"
	"github.com/dsfkit/dsf/internal/formats"
	"github.com/dsfkit/dsf/internal/formats/export"
	"github.com/dsfkit/dsf/internal/formats/jsonfile"
	"github.com/dsfkit/dsf/internal/support/atomicfile"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/option"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

// Save writes the result in the format that the file's ending names, and returns
// the file's name:
//
//   - .json is the whole result, for [LoadResult];
//   - .csv, .tsv and .xlsx list every candidate link, most credible first;
//   - .graphml, .sif and .dot (or .gv) hold the selected network.
//
// The file appears whole or not at all. An input of the result is never replaced.
func (r *Result) Save(file string) (string, error) {
	result, err := r.checked()
	if err = cmp.Or(err, CheckOutput(file)); err != nil {
		return "", err
	}
	for _, input := range r.Data.Inputs {
		if err := formats.CheckNotInput(file, input.File, input.SHA256); err != nil {
			return "", err
		}
	}
	var content []byte
	if write := export.Writers[formats.Ending(file)]; write != nil {
		content, err = write(result.Export(r.Warnings, r.Version))
	} else {
		content, err = json.Marshal(r)
	}
	if err != nil {
		return "", phrase.Blame(err, file)
	}
	return file, atomicfile.Write(file, content, 0o644)
}

// CheckOutput returns the error that [Result.Save] would give for a file's
// ending, so that long work need not be done first.
func CheckOutput(file string) error {
	if endings := append(slices.Sorted(maps.Keys(export.Writers)), ".json"); !slices.Contains(endings, formats.Ending(file)) {
		return option.Errorf("%s has no known ending; use one of %s", file, phrase.List(endings))
	}
	return nil
}

// LoadResult reads a result that [Result.Save] or "dsfkit reconstruct --json" wrote as JSON.
func LoadResult(file string) (*Result, error) {
	content, err := newReader(LoadOptions{}).Bytes(file)
	if err != nil {
		return nil, err
	}
	return decodeResult(file, content)
}

func decodeResult(file string, content []byte) (*Result, error) {
	result := &Result{}
	err := jsonfile.Decode(file, content, result)
	return orNil(result, cmp.Or(err, phrase.Blame(result.check(), file))) // the file may say null
}

// The versions of the JSON forms. A result has designFormat only if its data have a design, so that earlier releases read the others.
const (
	resultFormat, designFormat             = 1, 2
	boundFormat, surveyFormat, studyFormat = 1, 1, 1
	predictionsFormat, contextsFormat      = 1, 1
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
	return r.check()
}

// MarshalJSON adds "radii", with null where there is none, and the "reasons" for those.
func (b Bound) MarshalJSON() ([]byte, error) {
	type plain Bound
	b.Warnings = append([]string{}, b.Warnings...)
	written := struct {
		Format  int                 `json:"format"`
		Radii   map[string]*float64 `json:"radii"`
		Reasons map[string]string   `json:"reasons"`
		plain
	}{b.Format, map[string]*float64{}, map[string]string{}, plain(b)}
	for c, r := range b.radii() {
		if name := bound.Names[c]; r.Outcome == Found {
			written.Radii[name] = new(r.Value())
		} else {
			written.Radii[name], written.Reasons[name] = nil, r.Reason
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
