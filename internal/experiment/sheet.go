package experiment

import (
	"fmt"
	"slices"

	"github.com/dsfkit/dsf/internal/phrase"
	"github.com/dsfkit/dsf/internal/table"
)

var (
	perturbOption = phrase.Option("perturb", "Perturbs")
	labelOption   = phrase.Option("control-label", "ControlLabel")
)

// sheet is one table, understood: its rows are readouts.
type sheet struct {
	file        string
	readouts    []string
	conditions  []string // nil if unlabelled
	columns     [][]float64
	control     []float64 // nil if the table holds responses
	targets     []int     // the readout that each column perturbs, or -1
	byPosition  bool
	description string
	doubt       string
}

func (s Settings) readSheet(t *table.Table) (*sheet, error) {
	rows, err := s.rowsOf(t)
	if err != nil {
		return nil, err
	}
	sh := &sheet{file: t.File, description: "rows are measured nodes and columns are experiments"}
	if rows == RowsAreExperiments {
		t, sh.description = t.Transposed(), "rows are experiments and columns are measured nodes"
	}
	if rows == "" && t.RowLabels == nil && t.ColumnLabels != nil {
		sh.doubt = fmt.Sprintf("%s: only the columns are labelled, so rows were taken to be measured nodes. If each row is an experiment, every link is reversed; say which with %s.", t.File, rowsOption)
	}
	controls := s.controlsAmong(t.ColumnLabels)
	for k := range t.Values[0] {
		if slices.Contains(controls, k) {
			continue
		}
		sh.columns = append(sh.columns, t.Column(k))
		if t.ColumnLabels != nil {
			sh.conditions = append(sh.conditions, t.ColumnLabels[k])
		}
	}

	switch sh.readouts = t.RowLabels; {
	case sh.readouts != nil:
	case rows == "" && len(sh.conditions) == len(t.Values),
		s.Rows != "" && controls == nil && s.Perturbs == nil && len(sh.conditions) == len(t.Values) && !looksLikeExperiments(sh.conditions):
		sh.readouts = sh.conditions // the only names there are
	default:
		sh.readouts = DefaultNames(len(t.Values))
	}
	if name, repeated := firstRepeat(sh.readouts); repeated {
		return nil, fmt.Errorf("%s: two nodes are called %q; give each its own name, or if these are experiments say so with %s", t.File, name, rowsOption)
	}
	if err := s.setControl(sh, t, controls); err != nil {
		return nil, err
	}
	return sh, s.setTargets(sh)
}

func (s Settings) setControl(sh *sheet, t *table.Table, controls []int) error {
	switch {
	case s.Control != nil && controls != nil:
		return fmt.Errorf("%s: it has its own control, %q, and %s was given as the control too; keep one of the two", t.File, t.ColumnLabels[controls[0]], s.Control.File)
	case s.Control != nil:
		sh.description += "; levels, with the control from " + s.Control.File
		return sh.takeControl(s.Control, !slices.Equal(sh.readouts, DefaultNames(len(sh.readouts))))
	case controls != nil:
		var labels []string
		var columns [][]float64
		for _, k := range controls {
			labels, columns = append(labels, fmt.Sprintf("%q", t.ColumnLabels[k])), append(columns, t.Column(k))
		}
		sh.control = mean(columns)
		sh.description += "; levels, with the control " + meanOf(labels)
	case s.ControlLabel != "":
		return fmt.Errorf("%s: no experiment is labelled %q; give %s one of %s", t.File, s.ControlLabel, labelOption, phrase.List(slices.Concat(t.ColumnLabels, t.RowLabels)))
	default:
		sh.description += "; responses, since there is no control"
	}
	return nil
}

func meanOf(labels []string) string {
	if len(labels) == 1 {
		return labels[0]
	}
	return "as the mean of " + phrase.List(labels)
}

// takeControl reads control levels from a table of their own: by name if it
// names the readouts, and otherwise from its only row or column.
func (sh *sheet) takeControl(t *table.Table, named bool) error {
	if !SameSet(t.RowLabels, sh.readouts) && (SameSet(t.ColumnLabels, sh.readouts) || len(t.Values) == 1) {
		t = t.Transposed()
	}
	if SameSet(t.RowLabels, sh.readouts) {
		levels := mean(t.Transposed().Values)
		for _, name := range sh.readouts {
			sh.control = append(sh.control, levels[slices.Index(t.RowLabels, name)])
		}
		return nil
	}
	if named && t.RowLabels != nil || len(t.Values) != len(sh.readouts) || len(t.Values[0]) != 1 {
		return fmt.Errorf("%s: the control does not fit %s; it needs one row or column with a level for each of %s", t.File, sh.file, phrase.List(sh.readouts))
	}
	sh.control = t.Column(0)
	return nil
}

func (s Settings) setTargets(sh *sheet) error {
	if s.Perturbs != nil {
		return sh.assign(s.Perturbs)
	}
	if sh.targets = matchNames(sh.conditions, sh.readouts); sh.targets != nil {
		sh.description += "; experiments matched to nodes by name"
		return nil
	}
	if len(sh.columns) != len(sh.readouts) {
		return fmt.Errorf("%s: the table is not square: it has %s and %s, and each node needs one experiment that perturbs it alone; name a control with %s, or say which condition perturbs which node with %s",
			sh.file, phrase.Count(len(sh.readouts), "measured node"), phrase.Count(len(sh.columns), "experiment"), labelOption, perturbOption)
	}
	// Position decides only if no label says otherwise.
	for k, label := range sh.conditions {
		if node, asWord := nodeIn(label, sh.readouts); asWord && node != k {
			return fmt.Errorf("%s: some experiments, such as %q, mention nodes, but not each one mentions a single node; correct the labels, or say which condition perturbs which node with %s", sh.file, label, perturbOption)
		}
	}
	sh.byPosition = true
	if sh.targets = matchNumbers(sh.conditions); sh.targets != nil {
		sh.description += "; the experiment numbered k perturbs the k-th node"
		return nil
	}
	for k := range sh.columns {
		sh.targets = append(sh.targets, k)
	}
	sh.description += "; the k-th experiment perturbs the k-th node"
	return nil
}

func (sh *sheet) assign(perturbs map[string]string) error {
	var used []string
	for _, label := range sh.conditions {
		target := -1
		if node, given := perturbs[label]; given {
			if target = slices.Index(sh.readouts, node); target < 0 {
				return fmt.Errorf("%s: condition %q is said to perturb %q, which is not measured; give %s one of %s", sh.file, label, node, perturbOption, phrase.List(sh.readouts))
			}
			used = append(used, fmt.Sprintf("%q perturbs %s", label, node))
		}
		sh.targets = append(sh.targets, target)
	}
	if used == nil {
		return fmt.Errorf("%s: none of the conditions given to %s is in this file; check the spelling against its labels: %s", sh.file, perturbOption, phrase.List(sh.conditions))
	}
	sh.description += "; " + phrase.List(used)
	return nil
}
