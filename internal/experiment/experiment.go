// Package experiment works out what tables of numbers mean: which way round
// they are, what the control is, and which condition perturbs which node.
package experiment

import (
	"fmt"
	"maps"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/dsfkit/dsf/internal/phrase"
	"github.com/dsfkit/dsf/internal/table"
)

// Settings are what the user has said about the tables.
type Settings struct {
	Rows         string
	Control      *table.Table
	ControlLabel string
	Perturbs     map[string]string // condition → node
}

// Experiment is one perturbation of one node, with a value per node.
type Experiment struct {
	Place   string // for messages
	Values  []float64
	Control []float64 // nil if Values are responses already
}

// Set holds the experiments of all tables.
type Set struct {
	Nodes []string
	// Replicates lists, for each node, the experiments that perturb it.
	Replicates      [][]Experiment
	HasControl      bool
	Notes, Warnings []string
}

// Gather reads tables as replicates or further experiments on the same nodes.
func Gather(tables []*table.Table, settings Settings) (*Set, error) {
	var sheets []*sheet
	for _, t := range tables {
		sh, err := settings.readSheet(t)
		if err != nil {
			return nil, err
		}
		sheets = append(sheets, sh)
		if err := sh.agreesWith(sheets[0]); err != nil {
			return nil, err
		}
	}
	set := &Set{HasControl: sheets[0].control != nil}
	set.describe(sheets)
	if err := set.chooseNodes(sheets, settings.Perturbs); err != nil {
		return nil, err
	}
	set.Replicates = make([][]Experiment, len(set.Nodes))
	var unused []string
	for _, sh := range sheets {
		unused = append(unused, set.add(sh)...)
	}
	if unused != nil {
		slices.Sort(unused)
		set.Notes = append(set.Notes, "Conditions not used: "+phrase.List(slices.Compact(unused))+".")
	}
	for j, replicates := range set.Replicates {
		if replicates == nil {
			return nil, fmt.Errorf("%s: the data are not square: no experiment perturbs %q, and each node needs one; add it, or list the perturbed nodes with %s to treat the rest as hidden",
				sheets[0].file, set.Nodes[j], perturbOption)
		}
	}
	return set, nil
}

func (sh *sheet) agreesWith(first *sheet) error {
	switch {
	case !SameSet(sh.readouts, first.readouts):
		return fmt.Errorf("%s: it measures %s, but %s measures %s; all files must name the same nodes", sh.file, phrase.List(sh.readouts), first.file, phrase.List(first.readouts))
	case (sh.control == nil) != (first.control == nil):
		return fmt.Errorf("%s: only one of this file and %s has a control; give every file a control, or none", sh.file, first.file)
	case (sh.byPosition || first.byPosition) && !slices.Equal(sh.readouts, first.readouts):
		return fmt.Errorf("%s: its nodes are in another order than in %s, and the experiments do not name them; use one order, or say which condition perturbs which node with %s", sh.file, first.file, perturbOption)
	}
	return nil
}

// describe notes how the files were read, once for all that were read alike.
func (s *Set) describe(sheets []*sheet) {
	var files []string
	for k, sh := range sheets {
		if sh.doubt != "" {
			s.Warnings = append(s.Warnings, sh.doubt)
		}
		if files = append(files, sh.file); k+1 == len(sheets) || sheets[k+1].description != sh.description {
			s.Notes, files = append(s.Notes, phrase.List(files)+": "+sh.description+"."), nil
		}
	}
}

// chooseNodes keeps every readout, unless the user listed the perturbed ones.
func (s *Set) chooseNodes(sheets []*sheet, perturbs map[string]string) error {
	for _, condition := range slices.Sorted(maps.Keys(perturbs)) {
		if !slices.ContainsFunc(sheets, func(sh *sheet) bool { return slices.Contains(sh.conditions, condition) }) {
			return fmt.Errorf("%s: no experiment is labelled %q; give %s one of %s", sheets[0].file, condition, perturbOption, phrase.List(sheets[0].conditions))
		}
	}
	perturbed := slices.Collect(maps.Values(perturbs))
	var hidden []string
	for _, name := range sheets[0].readouts {
		if perturbs == nil || slices.Contains(perturbed, name) {
			s.Nodes = append(s.Nodes, name)
		} else {
			hidden = append(hidden, name)
		}
	}
	if hidden != nil {
		s.Notes = append(s.Notes, "Measured but never perturbed, so treated as hidden states: "+phrase.List(hidden)+".")
	}
	return nil
}

// add files a sheet's experiments under their nodes, and returns the labels of
// those that perturb none.
func (s *Set) add(sh *sheet) (unused []string) {
	rows := make([]int, len(s.Nodes))
	for i, name := range s.Nodes {
		rows[i] = slices.Index(sh.readouts, name)
	}
	inNodeOrder := func(column []float64) (values []float64) {
		if column != nil {
			for _, row := range rows {
				values = append(values, column[row])
			}
		}
		return values
	}
	control := inNodeOrder(sh.control)
	for k, target := range sh.targets {
		if target < 0 {
			unused = append(unused, sh.conditions[k])
			continue
		}
		place := fmt.Sprintf("%s: experiment %d", sh.file, k+1)
		if sh.conditions != nil {
			place = fmt.Sprintf("%s: experiment %q", sh.file, sh.conditions[k])
		}
		j := slices.Index(rows, target)
		s.Replicates[j] = append(s.Replicates[j], Experiment{place, inNodeOrder(sh.columns[k]), control})
	}
	return unused
}

// Average replaces each node's experiments by their mean, and their controls
// by the mean control.
func (s *Set) Average() {
	for j, replicates := range s.Replicates {
		var values, controls [][]float64
		for _, e := range replicates {
			values, controls = append(values, e.Values), append(controls, e.Control)
		}
		average := Experiment{Place: replicates[0].Place + " averaged with its replicates", Values: mean(values)}
		if s.HasControl {
			average.Control = mean(controls)
		}
		s.Replicates[j] = []Experiment{average}
	}
	s.Notes = append(s.Notes, "The replicates of each experiment were averaged first.")
}

func mean(vectors [][]float64) []float64 {
	average := make([]float64, len(vectors[0]))
	for _, vector := range vectors {
		floats.AddScaled(average, 1/float64(len(vectors)), vector)
	}
	return average
}
