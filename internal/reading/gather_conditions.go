package reading

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/dsfkit/dsf/internal/experiment"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

// isStatedByName reports whether a sheet's perturbations have names of their own, in its labels or in a design, and are not its nodes.
func (s settings) isStatedByName(sh *sheet) bool {
	if sh.design == nil {
		return s.targets != nil && sh.conditions != nil
	}
	labels := sh.design.RowLabels
	areOthers := len(sh.design.Values) != len(sh.readouts) || s.targets != nil && labels != nil && !sameSet(labels, sh.readouts)
	return areOthers && labels != nil && len(sh.design.Values[0]) == len(sh.runs)
}

// needsConditions reports whether G, from the single perturbations, would lose what the user asked for or what the experiment rests on.
func (s settings) needsConditions(sheets []*sheet) bool {
	var alone, combined []int
	for _, sh := range sheets {
		for _, t := range sh.targets {
			nodes := list.Map(t.doses, func(dose experiment.Dose) int { return dose.Perturbation })
			if len(nodes) == 1 {
				alone = append(alone, nodes...)
			} else {
				combined = append(combined, nodes...)
			}
		}
	}
	isMostlyCombined := len(list.Distinct(list.Without(combined, alone))) > len(list.Distinct(alone))
	isAskedFor := s.Readouts != nil || s.targets != nil || s.isStatedByName(sheets[0])
	return isAskedFor || sheets[0].design != nil && combined != nil || isMostlyCombined
}

// gatherConditions is gather for any design. Each sheet is a batch.
func (s settings) gatherConditions(sheets []*sheet) (*experiment.Experiment, error) {
	var entries []entry
	var unused []string
	for _, sh := range sheets {
		sh.description = strings.Replace(sh.description, dividedByDesign, "", 1)
		doses, err := s.dosesOf(sh)
		if err != nil {
			return nil, err
		}
		n := entry{place: sh.file + ": the control", name: "the control", batch: sh.file, readouts: sh.readouts}
		for _, n.values = range sh.controls {
			entries = append(entries, n)
		}
		for k, run := range sh.runs {
			n.place, n.name, n.doses, n.values = fmt.Sprintf("%s: experiment %q", sh.file, sh.condition(k)), sh.condition(k), doses[k], run[0].Values
			if n.doses != nil || sh.controls == nil && s.isControl(n.name) {
				entries = append(entries, n)
			} else {
				unused = append(unused, n.name)
			}
		}
	}
	if entries == nil {
		return nil, fmt.Errorf("%s: no experiment perturbs anything; check the design", sheets[0].file)
	}
	warnings, err := s.checkTargets(entries)
	if err != nil {
		return nil, err
	}
	isLearnt := func(name string) bool {
		return s.pushedByName(name, newMatcher(sheets[0].readouts)).node == "" && !s.hasTargets(name)
	}
	strays := list.Filter(perturbationsOf(entries), isLearnt)
	if s.Readouts == nil && (strays != nil || slices.ContainsFunc(s.targets, func(t targetLine) bool { return t.node == "" })) {
		s.Readouts = []string{allReadouts} // any may be a target
	}
	e, err := s.assemble(entries, s.pushedByName, list.Map(sheets, func(sh *sheet) string { return sh.file }))
	if err != nil {
		return nil, err
	}
	told := e.Notes
	e.Notes, e.Warnings = nil, append(e.Warnings, warnings...)
	describeSheets(e, sheets)
	if e.Notes, e.Unused = append(e.Notes, told...), append(e.Unused, unused...); unused != nil {
		e.Notef("Conditions not used: %s.", phrase.List(list.Distinct(unused)))
	}
	if strays != nil && s.targets == nil && sheets[0].design == nil {
		e.Warnf("No measured node is named in %s, so each was taken for a perturbation with unknown targets. "+
			"If one is the control, say so with %s; state targets with %s.", phrase.List(strays), labelOption, targetsOption)
	}
	return e, nil
}

// dosesOf returns those of each run, or nil for one that is left out.
func (s settings) dosesOf(sh *sheet) (doses [][]Dose, err error) {
	if sh.design != nil && s.isStatedByName(sh) {
		sh.description += "; experiments follow the design in " + sh.design.File
		columns, err := sh.designColumns()
		return list.Map(columns, func(column []float64) []Dose {
			return list.Map(nonZero(column), func(row int) Dose { return Dose{sh.design.RowLabels[row], column[row]} })
		}), err
	}
	known := list.Map(s.targets, func(t targetLine) string { return t.perturbation })
	for k := range sh.runs {
		var given []Dose
		if sh.targets != nil {
			given = list.Map(sh.targets[k].doses, func(d experiment.Dose) Dose { return Dose{sh.readouts[d.Perturbation], d.Amount} })
		}
		if given == nil && (sh.targets == nil || !sh.targets[k].unlisted) {
			label := sh.condition(k)
			if !slices.Contains(known, label) {
				label = cmp.Or(replicateMark.ReplaceAllString(label, ""), label)
			}
			if given, err = s.parseDoses(label, "1", known); err != nil {
				return nil, fmt.Errorf("%s: %w", sh.file, err)
			}
		}
		doses = append(doses, given)
	}
	return doses, nil
}
