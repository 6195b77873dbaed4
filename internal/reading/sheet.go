package reading

import (
	"fmt"
	"slices"

	"github.com/dsfkit/dsf/dsfkit/linalg"
	"github.com/dsfkit/dsf/internal/experiment"
	"github.com/dsfkit/dsf/internal/formats/table"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

// sheet is the runs of one table or series, with what their labels were taken to mean.
type sheet struct {
	file       string
	readouts   []string
	named      bool     // the readouts' names are the file's own
	conditions []string // by run; nil if unlabelled
	groups     []string // by run; nil unless the file numbers the replicates
	targets    []target // by run
	runs       [][]experiment.Sample
	controls   [][]float64 // levels at steady state; nil if the table holds responses
	byPosition bool
	design     *table.Table // with a column for each run, or nil

	description string
	doubts      []string
}

const averaged = "The replicates of each experiment were averaged first."

// fromTables reads steady-state tables.
func (r *Reader) fromTables(tables []*table.Table) (*experiment.Experiment, error) {
	if r.Omega != "" || r.Weights != "" {
		return nil, r.Errorf("this is steady-state data, so frequencies and weights do not apply; " +
			"give frequency responses as an array, or as a long table with a column called omega")
	}
	s := r.settings
	if s.design == nil {
		tables, s.design = takeDesign(tables)
	}
	if k := slices.IndexFunc(tables, s.holdsOnlyControls); k >= 0 && len(tables) > 1 && s.control == nil {
		s.control, s.ControlLabel = tables[k], ""
		tables = slices.Delete(tables, k, k+1)
	}
	var sheets []*sheet
	for _, t := range tables {
		sh, err := s.readSheet(t)
		if err != nil {
			return nil, err
		}
		sheets = append(sheets, sh)
		if err := sh.agreesWith(sheets[0]); err != nil {
			return nil, err
		}
		sh.reorder(sheets[0].readouts)
	}
	gather := s.gather
	if s.needsConditions(sheets) {
		gather = s.gatherConditions
	}
	e, err := gather(sheets)
	if err == nil && r.Average {
		e.Notef(averaged)
	}
	return e, err
}

// takeDesign finds a design beside one table of measurements.
func takeDesign(tables []*table.Table) (rest []*table.Table, design *table.Table) {
	if len(tables) != 2 {
		return tables, nil
	}
	for k, t := range tables {
		height, width := len(t.Values), len(t.Values[0])
		isCalledSo := designName.MatchString(t.Title) && !designName.MatchString(tables[1-k].Title)
		if isCalledSo && 2*len(nonZero(slices.Concat(t.Values...))) <= height*width || height != width && isDesign(t.Values) {
			return tables[1-k : 2-k], t
		}
	}
	return tables, nil
}

func (s settings) readSheet(t *table.Table) (*sheet, error) {
	rows, err := s.rowsOf(t)
	if err != nil {
		return nil, err
	}
	sh := &sheet{file: t.File, description: "rows are measured nodes and columns are experiments", named: true}
	switch {
	case t.Long:
		sh.description = "a long table, with a value on each line"
	case rows == RowsAreExperiments:
		t, sh.description = t.Transposed(), "rows are experiments and columns are measured nodes"
		if s.design != nil {
			s.design = s.design.Transposed()
		}
	case rows == "" && s.design != nil:
		sh.doubt("neither the labels nor the design say which way round this is, so rows were taken to be measured nodes; "+
			"say which with %s.", rowsOption)
	case rows == "" && t.RowLabels == nil && t.ColumnLabels != nil:
		sh.doubt("only the columns are labelled, so rows were taken to be measured nodes. "+
			"If each row is an experiment, every link is reversed; say which with %s.", rowsOption)
	}
	controlLabels := s.takeColumns(sh, t)
	sh.design = s.design
	mayNameNodes := rows == "" || controlLabels == nil && s.Perturbs == nil && !looksLikeExperiments(sh.conditions)
	switch {
	case t.RowLabels != nil:
		sh.readouts = t.RowLabels
	case s.names != nil:
		if sh.readouts = s.names; len(s.names) != len(t.Values) {
			return nil, s.errNames(t.File, len(t.Values))
		}
	case s.design != nil && len(s.design.RowLabels) == len(t.Values):
		sh.readouts = s.design.RowLabels
	case s.design == nil && s.targets == nil && len(sh.conditions) == len(t.Values) && mayNameNodes:
		sh.readouts = sh.conditions // the only names there are
	default:
		sh.readouts, sh.named = experiment.DefaultNames(len(t.Values)), false
	}
	if name, repeated := list.FirstRepeat(sh.readouts); repeated {
		return nil, fmt.Errorf("%s: two nodes are called %q; give each its own name, or if these are experiments say so with %s",
			t.File, name, rowsOption)
	}
	if err := s.setControl(sh, controlLabels); err != nil {
		return nil, err
	}
	if sh.controls == nil && s.design == nil && levelScore(t.Values) > 0 {
		sh.doubt("there is no control, so the numbers were taken to be responses, but they look like levels. "+
			"If they are, name the control with %s or %s; the label %s uses each node's median.",
			phrase.Option("control FILE", "Control"), labelOption, medianControl)
	}
	if s.isStatedByName(sh) {
		return sh, nil
	}
	return sh, s.setTargets(sh, t.Title)
}

func (sh *sheet) doubt(format string, args ...any) {
	sh.doubts = append(sh.doubts, sh.file+": "+fmt.Sprintf(format, args...))
}

// takeColumns gives the sheet its runs and its controls, and returns the labels of those.
func (s settings) takeColumns(sh *sheet, t *table.Table) (controlLabels []string) {
	for k, column := range linalg.Transpose(t.Values) {
		if t.ColumnLabels != nil && s.design == nil && s.isControl(t.ColumnLabels[k]) {
			controlLabels, sh.controls = append(controlLabels, t.ColumnLabels[k]), append(sh.controls, column)
			continue
		}
		sh.runs = append(sh.runs, []experiment.Sample{{Values: column}})
		if t.ColumnLabels != nil {
			sh.conditions = append(sh.conditions, t.ColumnLabels[k])
		}
		if t.ColumnGroups != nil {
			sh.groups = append(sh.groups, t.ColumnGroups[k])
		}
	}
	return controlLabels
}

func (sh *sheet) agreesWith(first *sheet) error {
	switch {
	case !sameSet(sh.readouts, first.readouts):
		return fmt.Errorf("%s: it measures %s, but %s measures %s; all files and sheets must name the same nodes, "+
			"so correct them or leave some out with %s or %s",
			sh.file, phrase.List(sh.readouts), first.file, phrase.List(first.readouts), ignoreOption, table.SheetOption)
	case (sh.controls == nil) != (first.controls == nil):
		return fmt.Errorf("%s: only one of this file and %s has a control; give every file a control, or none", sh.file, first.file)
	case (sh.byPosition || first.byPosition) && !slices.Equal(sh.readouts, first.readouts):
		return fmt.Errorf("%s: its nodes are in another order than in %s, and the experiments do not name them; "+
			"use one order, or say which condition perturbs which node with %s", sh.file, first.file, perturbOption)
	}
	return nil
}

// reorder puts a steady-state sheet's readouts in the given order.
func (sh *sheet) reorder(readouts []string) {
	rows, moved := list.Find(readouts, sh.readouts), list.Find(sh.readouts, readouts)
	for _, run := range sh.runs {
		run[0].Values = list.Pick(run[0].Values, rows)
	}
	for _, t := range sh.targets {
		for n, dose := range t.doses {
			t.doses[n].Perturbation = moved[dose.Perturbation]
		}
	}
	sh.controls = list.Map(sh.controls, func(levels []float64) []float64 { return list.Pick(levels, rows) })
	sh.readouts = readouts
}

// condition returns a run's label, or its number.
func (sh *sheet) condition(k int) string {
	if sh.conditions == nil {
		return fmt.Sprint("number ", k+1)
	}
	return sh.conditions[k]
}
