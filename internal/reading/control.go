package reading

import (
	"fmt"
	"regexp"
	"slices"

	"github.com/dsfkit/dsf/dsfkit/linalg"
	"github.com/dsfkit/dsf/internal/experiment"
	"github.com/dsfkit/dsf/internal/formats/table"
	"github.com/dsfkit/dsf/internal/support/estimate"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

// medianControl, as the control's label, stands for each node's median over the experiments.
const medianControl = "median"

const controlNames = `basal|baseline|(si|sh|sg|neg(ative)?[ _.-]?)?[ _.-]?(control|ctrl|ctl|scramble|scrambled|non[ _.-]?targeting)|` +
	`(si|sh|sg)[ _.-]?(nt|ntc|scr|neg)|ntc|wild[ _.-]?type|untreated|unperturbed|mock|vehicle|dmso|empty[ _.-]vector`

const controlNumber = `(r|rep|replicate)?[ _.-]?\d+`

var (
	// A number may follow, but WT1 is a gene.
	controlLabel = regexp.MustCompile(`(?i)^((` + controlNames + `)([ _.-]?` + controlNumber + `)?|wt([ _.-]` + controlNumber + `)?)$`)
	controlTitle = regexp.MustCompile(`(?i)(^|[ _.-])(` + controlNames + `|wt)s?$`)
)

func (s settings) isControl(label string) bool {
	if s.ControlLabel != "" {
		return label == s.ControlLabel || replicateMark.ReplaceAllString(label, "") == s.ControlLabel
	}
	_, perturbs := s.Perturbs[label]
	return !perturbs && s.Aliases[label] == "" && !s.hasTargets(label) && controlLabel.MatchString(label)
}

// holdsOnlyControls recognises a file or sheet of control levels among the others.
func (s settings) holdsOnlyControls(t *table.Table) bool {
	isList := len(t.Values) == 1 || len(t.Values[0]) == 1
	return allOf(t.RowLabels, s.isControl) || allOf(t.ColumnLabels, s.isControl) ||
		s.isControl(t.Title) && !sameSet(t.RowLabels, t.ColumnLabels) || isList && controlTitle.MatchString(t.Title)
}

// setControl settles a table's control, given the labels of those that it has itself.
func (s settings) setControl(sh *sheet, labels []string) error {
	switch {
	case s.control != nil && labels != nil:
		return fmt.Errorf("%s: it has its own control, %q, and %s was given as the control too; keep one of the two",
			sh.file, labels[0], s.control.File)
	case s.control != nil:
		sh.description += "; levels, with the control from " + s.control.File
		return sh.takeControl(s.control)
	case len(labels) == 1:
		sh.description += fmt.Sprintf("; levels, with the control %q", labels[0])
	case labels != nil:
		sh.description += fmt.Sprintf("; levels, with the mean of %d controls (%s)", len(labels), phrase.List(slices.Compact(labels)))
	case s.ControlLabel == medianControl && sh.runs != nil:
		columns := list.Map(sh.runs, func(run []experiment.Sample) []float64 { return run[0].Values })
		sh.controls = [][]float64{list.Map(linalg.Transpose(columns), estimate.Median)}
		sh.description += "; levels, with each node's median as its control"
	case s.ControlLabel != "":
		return fmt.Errorf("%s: no experiment is labelled %q; give %s one of %s",
			sh.file, s.ControlLabel, labelOption, phrase.List(slices.Concat(sh.conditions, sh.readouts)))
	default:
		sh.description += "; responses, since there is no control"
	}
	return nil
}

// takeControl reads control levels from a table of their own: by name if it
// names the readouts, and otherwise from its only row or column.
func (sh *sheet) takeControl(t *table.Table) error {
	hasAll := func(labels []string) bool { return list.Without(sh.readouts, labels) == nil }
	if !hasAll(t.RowLabels) && (hasAll(t.ColumnLabels) || len(t.Values) == 1) {
		t = t.Transposed()
	}
	levels := t.Values
	switch name, repeated := list.FirstRepeat(t.RowLabels); {
	case repeated:
		return fmt.Errorf("%s: the control lists %q twice; give each node one row or column", t.File, name)
	case hasAll(t.RowLabels):
		levels = list.Pick(levels, list.Find(sh.readouts, t.RowLabels))
	case sh.named && t.RowLabels != nil || len(levels) != len(sh.readouts) || len(levels[0]) != 1:
		return fmt.Errorf("%s: the control does not fit %s; it needs one row or column with a level for each of %s",
			t.File, sh.file, phrase.List(sh.readouts))
	}
	sh.controls = linalg.Transpose(levels)
	return nil
}
