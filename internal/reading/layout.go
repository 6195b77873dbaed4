package reading

import (
	"cmp"
	"fmt"
	"maps"
	"regexp"
	"slices"

	"github.com/dsfkit/dsf/internal/experiment"
	"github.com/dsfkit/dsf/internal/formats/table"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

// matrix is a steady-state table whose meaning is still open.
type matrix struct {
	*table.Table
	statements
	errors [][]float64 // standard errors, or nil
	// rows is set if the layout has settled what they are.
	rows string
	// annotations say more of each row than its label, and titles are other names for a table of one experiment.
	annotations []annotation
	titles      []string
	// valueLabel is what the file calls its numbers.
	valueLabel string
	// sideSetting is what a sample sheet must repeat for the same side to be the samples.
	sideSetting setting
}

// annotation is a column that says something of each sample. Its role is empty unless the user or its label gave one.
type annotation struct {
	label, role string
	cells       []string
}

func (r *Reader) fromFrames(frames []*table.Frame) ([]*experiment.Experiment, error) {
	if err := r.readSideTables(); err != nil {
		return nil, err
	}
	var matrices []*matrix
	var series []*sheet
	for _, frame := range frames {
		m, sh, err := r.layOut(frame)
		if err != nil {
			return nil, err
		}
		if m != nil {
			matrices = append(matrices, m)
		} else {
			series = append(series, sh)
		}
		if series != nil && (matrices != nil || series[0].axis != series[len(series)-1].axis) {
			return nil, fmt.Errorf("%s: this and %s are not both steady-state data, time courses or frequency responses; load one kind at a time",
				frame.File, frames[0].File)
		}
		r.takeAccount(frame)
		*frame = table.Frame{Grid: frame.Grid} // its text is the larger part of the memory
	}
	if series != nil {
		return r.fromSeries(series)
	}
	return r.fromMatrices(matrices)
}

// layOut returns a frame as a steady-state table, or else as runs over time or frequency.
func (r *Reader) layOut(f *table.Frame) (m *matrix, series *sheet, err error) {
	if len(r.Steps) > 0 {
		series, err = r.cutAtSteps(f)
		return nil, series, err
	}
	r.takeNumberedHeader(f)
	roles, err := r.statedRoles(f)
	if err != nil {
		return nil, nil, err
	}
	statistics := roles.takeStatistics(f)
	statistics.warnOfFlaggedLines(f)
	roles.addNumberRoles(f)
	l := &longTable{Frame: f, roles: roles, statistics: statistics, statements: statistics.statements}
	if err := r.findLabelColumns(l); err != nil {
		return nil, nil, err
	}
	switch {
	case roles.has(timeRole) || roles.has(frequencyRole):
		series, err = r.series(l)
	case roles.has(measuredRole):
		m, err = r.pivot(l)
	default:
		m, err = r.wide(f, roles, statistics)
	}
	return m, series, err
}

var flagLabel, yes = labelled(`omit(ted)?|excluded?|outlier|failed`), regexp.MustCompile(`(?i)^(true|yes|y|x|1)$`)

// warnOfFlaggedLines goes by a column such as the Omit of qPCR machines.
func (s *statements) warnOfFlaggedLines(f *table.Frame) {
	for _, column := range list.Filter(f.Columns, func(column int) bool { return flagLabel.MatchString(f.Label(column)) }) {
		if flagged := list.Count(f.Cells(column), yes.MatchString); flagged > 0 {
			s.sayf(doubt, "the column %q marks %s, but all were used; empty the values that are to be left out.",
				f.Label(column), phrase.Count(flagged, "line"))
		}
	}
}

// takeNumberedHeader takes the first row for labels if a sample sheet lists them, since samples that are numbered look like values.
func (s settings) takeNumberedHeader(f *table.Frame) {
	if first := f.Body[0].Cells(); f.Header == nil && len(f.Body) > 1 && f.IsText(0) && allOf(first[1:], s.isListed) {
		f.TakeHeader()
	}
}

// wide reads a table with a row or a column for each experiment.
func (s settings) wide(f *table.Frame, r roles, statistics statistics) (m *matrix, err error) {
	if len(timeColumns(f)) > 0 && !r.has("only "+timeRole) && len(f.Body) > 4*len(f.Columns) && f.TextColumns() == nil {
		return nil, fmt.Errorf("%s: this is one long recording, with no word of when each node was perturbed; "+
			"give each step with %s, and the end of the last with %s", f.File, stepOption, phrase.Option("until TIME", "Until"))
	}
	value, hasValue := r[valueRole]
	delete(r, valueRole)
	delete(r, imaginaryRole)
	text, numbers := r.others(f)
	if _, isStated := s.Columns[valueRole]; isStated || hasValue && statistics.columns != nil {
		text, numbers = append(text, list.Without(numbers, []int{value})...), []int{value}
	}
	labels, isStated := r[perturbedRole]
	if !isStated {
		named := list.Filter(numbers, func(column int) bool { return s.namesSamples(f, column) })
		text, numbers = append(text, named...), list.Without(numbers, named)
		labels = s.labelColumn(f, text, numbers)
	}
	if err := checkOneOrder(f, labels, text); err != nil {
		return nil, err
	}
	m = &matrix{statements: statistics.statements, titles: []string{f.Title, folderOf(f.File)}}
	if m.Table, err = f.Table(labels, list.Without(f.Columns, numbers)); err != nil {
		return nil, err
	}
	s.restoreNumberedLabels(m, f, labels, numbers)
	others := list.Without(text, []int{labels})
	m.addAnnotations(f, r, others)
	if m.valueLabel = commonValueLabel(m.ColumnLabels, m.Corner); len(numbers) == 1 {
		errors, err := statistics.standardErrors(f, r, numbers[0])
		if m.errors = list.Map(errors, func(e float64) []float64 { return []float64{e} }); err != nil {
			return nil, err
		}
	}
	m.separateStatistics()
	return m, s.checkText(f, others, slices.Concat(m.RowLabels, m.ColumnLabels))
}

// namesSamples reports whether a column of whole numbers labels the samples.
func (s settings) namesSamples(f *table.Frame, column int) bool {
	if !perturbedNames.MatchString(f.Label(column)) || !f.IsWhole(column) {
		return false
	}
	levels := f.Factor(column).Levels
	return len(f.Columns) > 2 && len(levels) < len(f.Body) || fold(f.Label(column)) == "sample"
}

// restoreNumberedLabels keeps labels that only count the rows or columns, if a sample sheet uses them.
func (s settings) restoreNumberedLabels(m *matrix, f *table.Frame, labels int, numbers []int) {
	if labels < 0 || s.listed == nil {
		return
	}
	if m.RowLabels == nil && allOf(f.Factor(labels).Levels, s.isListed) {
		m.RowLabels = f.Factor(labels).Cells()
	} else if header := list.Map(numbers, f.Label); m.ColumnLabels == nil && m.RowLabels != nil && allOf(header, s.isListed) {
		m.ColumnLabels = header
	}
}

func (m *matrix) addAnnotations(f *table.Frame, r roles, others []int) {
	for _, role := range []string{replicateRole, batchRole, contextRole} {
		if r.has(role) {
			m.annotations = append(m.annotations, annotation{f.Label(r[role]), role, f.Factor(r[role]).Cells()})
		}
	}
	for _, column := range others {
		m.annotations = append(m.annotations, annotation{label: labelOf(f, column), cells: f.Factor(column).Cells()})
		if levels := f.Factor(column).Levels; len(levels) == 1 {
			m.titles = append(levels[:1:1], m.titles...)
		}
	}
}

func labelOf(f *table.Frame, column int) string {
	return cmp.Or(f.Label(column), fmt.Sprint("number ", column+1))
}

// labelColumn returns the text column that best matches a sample sheet or else the header, or −1.
func (s settings) labelColumn(f *table.Frame, text, numbers []int) int {
	header, firstNumbers := list.Map(numbers, f.Label), slices.Min(append(slices.Clip(numbers), len(f.Columns)))
	labels, best, inHeader := -1, []int{-1}, list.Count(header, s.isListed)
	for _, column := range text {
		cells := f.Factor(column).Levels
		listed, matches := list.Count(cells, s.isListed), 0
		if len(text) > 1 || column > f.Columns[0] {
			matches = max(s.mentions(header, cells), s.mentions(cells, header))
		}
		listed *= oneIf(listed > inHeader)
		hasControl, isCalledSo := slices.ContainsFunc(cells, s.isControl), perturbedNames.MatchString(f.Label(column))
		isUnique := !slices.Contains(cells, "") && len(cells) == len(f.Body)
		score := []int{listed, matches, oneIf(len(cells) > 1), oneIf(hasControl), oneIf(f.IsText(column)), oneIf(isCalledSo)}
		if slices.Compare(score, best) > 0 && (listed+matches > 0 || column <= firstNumbers || isUnique || hasControl) {
			labels, best = column, score
		}
	}
	return labels
}

// checkOneOrder refuses tables side by side that each list the genes in an order of their own, as ranked lists do.
func checkOneOrder(f *table.Frame, labels int, text []int) error {
	if labels < 0 || len(f.Factor(labels).Levels) < len(f.Body) || !f.IsText(labels) {
		return nil
	}
	names := f.Factor(labels).Levels
	for _, column := range list.Filter(text, func(column int) bool { return f.IsText(column) && column != labels }) {
		if others := f.Factor(column).Levels; sameSet(names, others) && !slices.Equal(names, others) {
			return fmt.Errorf("%s: the columns %q and %q list the same names in different orders, so a line is not about one node; "+
				"save the tables one under another or in a file each (in Scanpy, with rank_genes_groups_df)",
				f.File, labelOf(f, labels), labelOf(f, column))
		}
	}
	return nil
}

// checkText refuses a column of text that is labelled like data.
func (s settings) checkText(f *table.Frame, columns []int, names []string) error {
	known := newMatcher(names)
	for _, column := range list.Filter(columns, f.IsText) {
		label := f.Label(column)
		if nodes, _ := known.find(label); label != "" && !slices.Contains(slices.Collect(maps.Values(s.Columns)), label) &&
			(nodes != nil || s.isControl(label) || newMatcher([]string{label}).covered(names) > 0) && !isYesOrNo(f.Factor(column).Levels) {
			if _, err := f.Numbers(column); err != nil {
				return err
			}
		}
	}
	return nil
}

func isYesOrNo(levels []string) bool {
	return allOf(levels, func(level string) bool { return slices.Contains([]string{"yes", "no", "true", "false"}, fold(level)) })
}
