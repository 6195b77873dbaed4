package reading

import (
	"fmt"
	"math"
	"regexp"
	"slices"

	"github.com/dsfkit/dsf/dsfkit/linalg"
	"github.com/dsfkit/dsf/internal/formats/table"
	"github.com/dsfkit/dsf/internal/support/estimate"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

// medianControl, as the control's label, stands for each node's median over the experiments.
const medianControl = "median"

const controlNames = `basal|baseline|(si|sh|sg|neg(ative)?[ _.-]?)?[ _.-]?(control|ctrl|ctl|scramble|scrambled|non[ _.-]?targeting)|(si|sh|sg)[ _.-]?(nt|ntc|scr|neg)|ntc|` +
	`wild[ _.-]?type|untreated|unperturbed|mock|vehicle|dmso|empty[ _.-]vector`

var (
	// A number may follow, but WT1 is a gene.
	controlLabel = regexp.MustCompile(`(?i)^((` + controlNames + `)([ _.-]?(r|rep|replicate)?[ _.-]?\d+)?|wt([ _.-](r|rep|replicate)?[ _.-]?\d+)?)$`)
	controlTitle = regexp.MustCompile(`(?i)(^|[ _.-])(` + controlNames + `|wt)s?$`)
)

func (s Settings) isControl(label string) bool {
	if s.ControlLabel != "" {
		return label == s.ControlLabel || replicateMark.ReplaceAllString(label, "") == s.ControlLabel
	}
	_, perturbs := s.Perturbs[label]
	return !perturbs && s.Aliases[label] == "" && controlLabel.MatchString(label)
}

// controlsAmong returns the positions of the controls among labels.
func (s Settings) controlsAmong(labels []string) (found []int) {
	for k, label := range labels {
		if s.isControl(label) {
			found = append(found, k)
		}
	}
	return found
}

// holdsOnlyControls recognises a file or sheet of control levels among the others.
func (s Settings) holdsOnlyControls(t *table.Table) bool {
	all := func(labels []string) bool { return labels != nil && len(s.controlsAmong(labels)) == len(labels) }
	isList := len(t.Values) == 1 || len(t.Values[0]) == 1
	return all(t.RowLabels) || all(t.ColumnLabels) || s.isControl(t.Title) && !SameSet(t.RowLabels, t.ColumnLabels) || isList && controlTitle.MatchString(t.Title)
}

// setControl takes the levels of a table's controls, which are the given columns.
func (s Settings) setControl(sh *sheet, labels []string, columns [][]float64) error {
	switch {
	case s.Control != nil && columns != nil:
		return fmt.Errorf("%s: it has its own control, %q, and %s was given as the control too; keep one of the two", sh.file, labels[0], s.Control.File)
	case s.Control != nil:
		sh.description += "; levels, with the control from " + s.Control.File
		return sh.takeControl(s.Control)
	case len(columns) == 1:
		sh.control, sh.description = columns[0], sh.description+fmt.Sprintf("; levels, with the control %q", labels[0])
	case columns != nil:
		sh.control = mean(columns)
		sh.description += fmt.Sprintf("; levels, with the mean of %d controls (%s)", len(columns), phrase.List(slices.Compact(slices.Clone(labels))))
	case s.ControlLabel == medianControl && sh.columns != nil:
		for _, levels := range linalg.Transpose(sh.columns) {
			sh.control = append(sh.control, estimate.Median(levels))
		}
		sh.description += "; levels, with each node's median as its control"
	case s.ControlLabel != "":
		return fmt.Errorf("%s: no experiment is labelled %q; give %s one of %s", sh.file, s.ControlLabel, labelOption, phrase.List(slices.Concat(sh.conditions, sh.readouts)))
	default:
		sh.description += "; responses, since there is no control"
	}
	return nil
}

// takeControl reads control levels from a table of their own: by name if it
// names the readouts, and otherwise from its only row or column.
func (sh *sheet) takeControl(t *table.Table) error {
	hasAll := func(labels []string) bool {
		place := Places(labels)
		return labels != nil && !slices.ContainsFunc(sh.readouts, func(name string) bool { _, ok := place[name]; return !ok })
	}
	if !hasAll(t.RowLabels) && (hasAll(t.ColumnLabels) || len(t.Values) == 1) {
		t = t.Transposed()
	}
	levels := mean(linalg.Transpose(t.Values))
	if name, repeated := firstRepeat(t.RowLabels); repeated {
		return fmt.Errorf("%s: the control lists %q twice; give each node one row or column", t.File, name)
	}
	if hasAll(t.RowLabels) {
		place := Places(t.RowLabels)
		for _, name := range sh.readouts {
			sh.control = append(sh.control, levels[place[name]])
		}
		return nil
	}
	if sh.named && t.RowLabels != nil || len(t.Values) != len(sh.readouts) || len(t.Values[0]) != 1 {
		return fmt.Errorf("%s: the control does not fit %s; it needs one row or column with a level for each of %s", t.File, sh.file, phrase.List(sh.readouts))
	}
	sh.control = levels
	return nil
}

// mean skips missing values, and is NaN where all are.
func mean(vectors [][]float64) []float64 {
	average := make([]float64, len(vectors[0]))
	for i := range average {
		count := 0.0
		for _, vector := range vectors {
			if !math.IsNaN(vector[i]) {
				average[i], count = average[i]+vector[i], count+1
			}
		}
		average[i] /= count
	}
	return average
}
