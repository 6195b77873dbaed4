package dsfkit

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/dsfkit/dsf/internal/formats/export"
	"github.com/dsfkit/dsf/internal/formats/jsonfile"
	"github.com/dsfkit/dsf/internal/support/atomicfile"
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
	if err := cmp.Or(r.check(), CheckOutput(file)); err != nil {
		return "", err
	}
	if err := checkNotInput(file, r.Data.Inputs); err != nil {
		return "", err
	}
	var content []byte
	var err error
	if write := export.Writers[endingOf(file)]; write != nil {
		content, err = write(r.forExport())
	} else {
		content, err = json.Marshal(r)
	}
	if err != nil {
		return "", fmt.Errorf("%s: %w", file, err)
	}
	return file, atomicfile.Write(file, content, 0o644)
}

func endingOf(file string) string { return strings.ToLower(filepath.Ext(file)) }

// CheckOutput returns the error that [Result.Save] would give for a file's
// ending, so that long work need not be done first.
func CheckOutput(file string) error {
	if endings := append(slices.Sorted(maps.Keys(export.Writers)), ".json"); !slices.Contains(endings, endingOf(file)) {
		return fmt.Errorf("%w: %s has no known ending; use one of %s", ErrOption, file, phrase.List(endings))
	}
	return nil
}

// checkNotInput compares contents too, since the current folder may have changed.
func checkNotInput(file string, inputs []Input) error {
	target, err := os.Stat(file)
	if err != nil || !target.Mode().IsRegular() {
		return nil //nolint:nilerr // nothing is there to lose, and writing reports any other trouble
	}
	content, _ := (&loader{}).readWithin(file)
	hash := hashOf(content)
	for _, input := range inputs {
		if source, err := os.Stat(input.File); input.SHA256 == hash || err == nil && os.SameFile(source, target) {
			return fmt.Errorf("%s: this is the input %s, and would be lost; choose another name", file, input.File)
		}
	}
	return nil
}

func (r *Result) forExport() export.Network {
	n := export.Network{Nodes: r.Nodes, Columns: []string{"selected", "effect", "weight", "score", "full_weight"}}
	if r.Verdict != nil {
		n.Columns = append(n.Columns, "low", "high")
	}
	for _, c := range r.Links {
		effect := ""
		if c.Selected {
			effect = export.Effect(c.Weight)
		}
		n.Links = append(n.Links, export.Link{From: c.From, To: c.To, Selected: c.Selected, Weight: c.Weight, Values: []any{c.Selected, effect, c.Weight, c.Score, c.FullWeight, c.Low, c.High}[:len(n.Columns)]})
	}
	n.About = slices.Concat(strings.Split(r.Summary()+"\n"+r.Data.Summary(), "\n"), r.Warnings, []string{"Made by dsfkit " + r.Version + "."})
	return n
}

// LoadResult reads a result that [Result.Save] or "dsfkit reconstruct --json" wrote as JSON.
func LoadResult(file string) (*Result, error) {
	content, err := (&loader{}).readFile(file)
	if err != nil {
		return nil, err
	}
	result := &Result{}
	if err := jsonfile.Decode(file, content, result); err != nil {
		return nil, err
	}
	if err := result.check(); err != nil { // the file said null
		return nil, fmt.Errorf("%s: %w", file, err)
	}
	return result, nil
}
