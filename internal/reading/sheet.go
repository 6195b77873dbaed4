package reading

import (
	"fmt"
	"slices"

	"github.com/dsfkit/dsf/dsfkit/linalg"
	"github.com/dsfkit/dsf/internal/formats/table"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

// sheet is one table, understood: its rows are readouts.
type sheet struct {
	file       string
	readouts   []string
	named      bool     // the readouts' names are the file's own
	conditions []string // nil if unlabelled
	groups     []string // nil unless the file numbers the replicates
	columns    [][]float64
	control    []float64 // nil if the table holds responses
	targets    []target  // by column
	byPosition bool

	description string
	doubts      []string
}

func (s Settings) readSheet(t *table.Table) (*sheet, error) {
	rows, err := s.rowsOf(t)
	if err != nil {
		return nil, err
	}
	sh := &sheet{file: t.File, description: "rows are measured nodes and columns are experiments", named: true}
	if rows == RowsAreExperiments {
		if t, sh.description = t.Transposed(), "rows are experiments and columns are measured nodes"; s.Design != nil {
			s.Design = s.Design.Transposed()
		}
	}
	if t.Long {
		sh.description = "a long table, with a value on each line"
	}
	if rows == "" && t.RowLabels == nil && t.ColumnLabels != nil {
		sh.doubts = append(sh.doubts, fmt.Sprintf("%s: only the columns are labelled, so rows were taken to be measured nodes. If each row is an experiment, every link is reversed; say which with %s.", t.File, rowsOption))
	}
	controlLabels, controls := s.takeColumns(sh, t)
	switch sh.readouts = t.RowLabels; {
	case sh.readouts != nil:
	case s.Design != nil && len(s.Design.RowLabels) == len(t.Values):
		sh.readouts = s.Design.RowLabels
	case s.Design == nil && len(sh.conditions) == len(t.Values) && (rows == "" ||
		controls == nil && s.Perturbs == nil && !looksLikeExperiments(sh.conditions)):
		sh.readouts = sh.conditions // the only names there are
	default:
		sh.readouts, sh.named = DefaultNames(len(t.Values)), false
	}
	if name, repeated := firstRepeat(sh.readouts); repeated {
		return nil, fmt.Errorf("%s: two nodes are called %q; give each its own name, or if these are experiments say so with %s", t.File, name, rowsOption)
	}
	if err := s.setControl(sh, controlLabels, controls); err != nil {
		return nil, err
	}
	if sh.control == nil && s.Design == nil && levelScore(t.Values) > 0 {
		sh.doubts = append(sh.doubts, fmt.Sprintf("%s: there is no control, so the numbers were taken to be responses, but they look like levels. If they are, name the control with %s or %s; the label %s uses each node's median.",
			t.File, phrase.Option("control FILE", "Control"), labelOption, medianControl))
	}
	return sh, s.setTargets(sh, t.Title)
}

// takeColumns gives the sheet its experiments, and returns the controls.
func (s Settings) takeColumns(sh *sheet, t *table.Table) (labels []string, controls [][]float64) {
	for k, column := range linalg.Transpose(t.Values) {
		if t.ColumnLabels != nil && s.Design == nil && s.isControl(t.ColumnLabels[k]) {
			labels, controls = append(labels, t.ColumnLabels[k]), append(controls, column)
			continue
		}
		if sh.columns = append(sh.columns, column); t.ColumnLabels != nil {
			sh.conditions = append(sh.conditions, t.ColumnLabels[k])
		}
		if t.ColumnGroups != nil {
			sh.groups = append(sh.groups, t.ColumnGroups[k])
		}
	}
	return labels, controls
}

func (sh *sheet) agreesWith(first *sheet) error {
	switch {
	case !SameSet(sh.readouts, first.readouts):
		return fmt.Errorf("%s: it measures %s, but %s measures %s; all files and sheets must name the same nodes, so correct them or leave some out with %s or %s",
			sh.file, phrase.List(sh.readouts), first.file, phrase.List(first.readouts), ignoreOption, table.SheetOption)
	case (sh.control == nil) != (first.control == nil):
		return fmt.Errorf("%s: only one of this file and %s has a control; give every file a control, or none", sh.file, first.file)
	case (sh.byPosition || first.byPosition) && !slices.Equal(sh.readouts, first.readouts):
		return fmt.Errorf("%s: its nodes are in another order than in %s, and the experiments do not name them; use one order, or say which condition perturbs which node with %s", sh.file, first.file, perturbOption)
	}
	return nil
}

// condition returns an experiment's label, or its number.
func (sh *sheet) condition(k int) string {
	if sh.conditions == nil {
		return fmt.Sprint("number ", k+1)
	}
	return sh.conditions[k]
}
