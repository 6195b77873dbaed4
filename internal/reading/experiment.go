// Package reading works out what tables of numbers mean: which way round
// they are, what the control is, and which condition perturbs which node.
package reading

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/dsfkit/dsf/internal/formats/table"
	"github.com/dsfkit/dsf/internal/support/limit"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

// Experiment is one perturbation of one node, with a value or NaN per node.
type Experiment struct {
	Place    string // for messages
	Values   []float64
	Control  []float64 // nil if Values are responses already
	Strength float64   // of the perturbation, where a design gives it, and otherwise 1
}

// Set holds the experiments of all tables.
type Set struct {
	Account
	// Replicates lists, for each node, the experiments that perturb it.
	Replicates [][]Experiment
	HasControl bool
}

// Gather reads tables as replicates or further experiments on the same nodes.
func Gather(tables []*table.Table, settings Settings) (*Set, error) {
	if k := slices.IndexFunc(tables, settings.holdsOnlyControls); k >= 0 && len(tables) > 1 && settings.Control == nil {
		settings.Control, tables = tables[k], slices.Delete(slices.Clone(tables), k, k+1)
		settings.ControlLabel = ""
	}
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
	if err := cmp.Or(settings.checkLabels(sheets), set.chooseNodes(sheets), set.leaveOut(sheets), set.checkSize(sheets)); err != nil {
		return nil, err
	}
	set.Replicates = make([][]Experiment, len(set.Nodes))
	for _, sh := range sheets {
		set.add(sh)
	}
	return set, nil
}

func (s Settings) checkLabels(sheets []*sheet) error {
	for _, condition := range slices.Sorted(maps.Keys(s.Perturbs)) {
		if !slices.ContainsFunc(sheets, func(sh *sheet) bool { return slices.Contains(sh.conditions, condition) }) {
			return fmt.Errorf("%s: no experiment is labelled %q; give %s one of %s", sheets[0].file, condition, perturbOption, phrase.List(sheets[0].conditions))
		}
	}
	return nil
}

// chooseNodes keeps the readouts that some experiment perturbs.
func (s *Set) chooseNodes(sheets []*sheet) error {
	perturbed := map[string]bool{}
	for _, sh := range sheets {
		for _, t := range sh.targets {
			if t.node >= 0 {
				perturbed[sh.readouts[t.node]] = true
			}
		}
	}
	for _, name := range sheets[0].readouts {
		if perturbed[name] {
			s.Nodes = append(s.Nodes, name)
		} else {
			s.Hidden = append(s.Hidden, name)
		}
	}
	if s.Hidden != nil {
		s.Notes = append(s.Notes, "Measured but never perturbed, so treated as hidden states: "+phrase.List(s.Hidden)+".")
		s.doubtSpellings()
	}
	if s.Nodes == nil {
		return fmt.Errorf("%s: no experiment perturbs one measured node alone; say which condition perturbs which node with %s", sheets[0].file, perturbOption)
	}
	return nil
}

func (s *Set) checkSize(sheets []*sheet) error {
	counts, most := map[string]int{}, 0
	for _, sh := range sheets {
		for _, t := range sh.targets {
			if t.node >= 0 {
				counts[sh.readouts[t.node]]++
				most = max(most, counts[sh.readouts[t.node]])
			}
		}
	}
	if err := limit.CheckResponses(len(s.Nodes), most); err != nil {
		return fmt.Errorf("%s: %w", sheets[0].file, err)
	}
	return nil
}

// add files a sheet's experiments under their nodes, in the order of their replicate marks.
func (s *Set) add(sh *sheet) {
	row, node := Places(sh.readouts), Places(s.Nodes)
	inNodeOrder := func(column []float64) (values []float64) {
		for k := 0; k < len(s.Nodes) && column != nil; k++ {
			values = append(values, column[row[s.Nodes[k]]])
		}
		return values
	}
	var order []int
	for k, t := range sh.targets {
		if t.node >= 0 {
			order = append(order, k)
		}
	}
	slices.SortStableFunc(order, func(a, b int) int {
		if c := inNaturalOrder(sh.targets[a].variant, sh.targets[b].variant); c != 0 || sh.groups == nil {
			return c
		}
		return inNaturalOrder(sh.groups[a], sh.groups[b])
	})
	control := inNodeOrder(sh.control)
	for _, k := range order {
		e := Experiment{fmt.Sprintf("%s: experiment %q", sh.file, sh.condition(k)), inNodeOrder(sh.columns[k]), control, sh.targets[k].strength}
		if j := node[sh.readouts[sh.targets[k].node]]; slices.ContainsFunc(e.Values, func(x float64) bool { return !math.IsNaN(x) }) {
			s.Replicates[j] = append(s.Replicates[j], e)
		} else {
			s.Unused, s.Warnings = append(s.Unused, sh.condition(k)), append(s.Warnings, e.Place+" has no values, so it was left out.")
		}
	}
}

// Average replaces each node's experiments by their mean, and their controls
// by the mean control.
func (s *Set) Average() {
	for j, replicates := range s.Replicates {
		var values, controls, strengths [][]float64
		for _, e := range replicates {
			values, controls, strengths = append(values, e.Values), append(controls, e.Control), append(strengths, []float64{e.Strength})
		}
		if replicates == nil {
			continue
		}
		average := Experiment{Place: replicates[0].Place + " averaged with its replicates", Values: mean(values), Strength: mean(strengths)[0]}
		if s.HasControl {
			average.Control = mean(controls)
		}
		s.Replicates[j] = []Experiment{average}
	}
	s.Notes = append(s.Notes, "The replicates of each experiment were averaged first.")
}
