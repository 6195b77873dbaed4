package dsfkit

import (
	"cmp"
	"encoding/json"
	"maps"
	"slices"

	"github.com/dsfkit/dsf/dsfkit/linalg"
	"github.com/dsfkit/dsf/internal/formats"
	"github.com/dsfkit/dsf/internal/formats/export"
	"github.com/dsfkit/dsf/internal/formats/jsonfile"
	"github.com/dsfkit/dsf/internal/support/atomicfile"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/numeric"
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
		content, err = write(result.Export(r.Version))
	} else {
		content, err = r.MarshalJSON() // json.Marshal would copy it twice more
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
	content, err := newReader(LoadOptions{}).Saved(file)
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

// Save writes the system with its A, B, C and D, as .json or .mat, and returns the file's name. [LoadSystem] reads both,
// and so do MATLAB and Python; docs/dynamics.md has the lines.
func (s *System) Save(file string) (string, error) {
	if _, err := s.checked(); err != nil {
		return "", err
	}
	c, d := numeric.Identity[float64](len(s.Nodes), len(s.A)), linalg.NewMatrix[float64](len(s.Nodes), len(s.Nodes))
	var content []byte
	switch formats.Ending(file) {
	case ".json":
		content, _ = json.Marshal(map[string]any{"nodes": s.Nodes, "hidden": append([]string{}, s.Hidden...), "A": s.A, "B": s.B, "C": c, "D": d})
	case ".mat":
		content = export.MAT([]export.Variable{
			{Name: "A", Rows: s.A}, {Name: "B", Rows: s.B}, {Name: "C", Rows: c}, {Name: "D", Rows: d}, {Name: "nodes", Names: s.Nodes},
		}...)
	default:
		return "", option.Errorf("%s has no known ending; a system is saved as .json or .mat", file)
	}
	return file, atomicfile.Write(file, content, 0o644)
}

// Save writes the simulated courses as .csv or .tsv, with a line for each time, and returns the file's name.
func (s *Simulation) Save(file string) (string, error) {
	separator, isKnown := map[string]rune{".csv": ',', ".tsv": '\t'}[formats.Ending(file)]
	if !isKnown {
		return "", option.Errorf("%s has no known ending; a simulation is saved as .csv or .tsv", file)
	}
	if _, err := s.checked(); err != nil {
		return "", err
	}
	var rows [][]any
	for k, run := range s.Runs {
		for n, time := range run.Times {
			rows = append(rows, append([]any{k + 1, time}, list.Map(s.Nodes, func(node string) any { return s.Courses[k][node][n] })...))
		}
	}
	content, err := export.Delimited(append([]string{"run", "time"}, s.Nodes...), len(rows), separator, func(k int) []any { return rows[k] })
	if err != nil {
		return "", phrase.Blame(err, file)
	}
	return file, atomicfile.Write(file, content, 0o644)
}
