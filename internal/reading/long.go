package reading

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/dsfkit/dsf/internal/formats/table"
	"github.com/dsfkit/dsf/internal/support/limit"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

// longTable is a frame with a line for each value, time or frequency.
type longTable struct {
	*table.Frame
	roles
	statements
	statistics  statistics
	sideSetting setting
	// annotated lists the columns that say more of a sample than its condition.
	annotated []int
	// sampleOf numbers each line's sample, and firstLines has the first line of each.
	sampleOf   []int32
	firstLines []int
}

// findSamples sorts the lines into samples, and returns the columns of values.
func (s settings) findSamples(l *longTable) (columns []int, err error) {
	text, columns := l.others(l.Frame)
	grouping := list.Filter(columns, func(column int) bool { return groupRole(l.Label(column)) != "" })
	if l.has(measuredRole) {
		var unused []int
		if unused, columns, err = s.valueColumns(l, columns); err != nil {
			return nil, err
		}
		text, grouping = append(text, unused...), slices.Concat(list.Without(grouping, columns), l.FewValued(unused, mostGroups))
	} else if text, columns = append(text, grouping...), list.Without(columns, grouping); l.has(valueRole) {
		columns = slices.Sorted(slices.Values(append(columns, l.roles[valueRole])))
	}
	for _, role := range []string{perturbedRole, measuredRole} {
		if l.has(role) && slices.Contains(l.Factor(l.roles[role]).Levels, "") {
			return nil, fmt.Errorf("%s: line %d does not say which node is perturbed and which is measured; fill both in on every line",
				l.File, l.Body[slices.Index(l.Cells(l.roles[role]), "")].Line)
		}
	}
	for _, role := range []string{replicateRole, batchRole, contextRole} {
		if l.has(role) {
			l.annotated = append(l.annotated, l.roles[role])
		}
	}
	described := list.Filter(text, func(column int) bool {
		return (l.IsText(column) || slices.Contains(grouping, column)) && l.describesSamples(column)
	})
	l.annotated = append(l.annotated, described...)
	l.numberSamples()
	if unused := list.Without(text, described); unused != nil {
		labels := list.Map(unused, func(column int) string { return labelOf(l.Frame, column) })
		l.sayf(note, "columns left out: %s.", phrase.List(labels))
	}
	return columns, s.checkText(l.Frame, text, l.labels(perturbedRole).Levels)
}

// labels returns the column that has a role. Without one, every line has the name of the file or sheet.
func (l *longTable) labels(role string) *table.Factor {
	if l.has(role) {
		return l.Factor(l.roles[role])
	}
	return &table.Factor{Levels: []string{l.Title}, Codes: make([]int32, len(l.Body))}
}

// describesSamples reports whether a column is about whole samples, and not about readouts or single values.
func (l *longTable) describesSamples(column int) bool {
	const complete = 0.9
	x, conditions := l.Factor(column), l.labels(perturbedRole)
	parts := []*table.Factor{l.labels(measuredRole)}
	for _, role := range []string{timeRole, frequencyRole} {
		if l.has(role) {
			parts = append(parts, l.labels(role))
		}
	}
	for _, part := range parts {
		if combinations(x, part) == len(part.Levels) && len(part.Levels) > 1 || len(x.Levels) == 1 {
			return false
		}
	}
	if role := groupRole(l.Label(column)); role == contextRole || role == doseRole {
		return true
	}
	perCondition := float64(combinations(append(parts, conditions)...)) / float64(len(conditions.Levels))
	return float64(combinations(append(parts, conditions, x)...)) >= complete*perCondition*float64(combinations(conditions, x))
}

// combinations counts those of the factors' labels that occur.
func combinations(factors ...*table.Factor) int {
	keys := make([]uint64, len(factors[0].Codes))
	for _, x := range factors {
		for k, code := range x.Codes {
			keys[k] = keys[k]*uint64(len(x.Levels)) + uint64(code) //nolint:gosec // codes are not negative, and an overflow only hashes
		}
	}
	slices.Sort(keys)
	return len(slices.Compact(keys))
}

func (l *longTable) numberSamples() {
	l.sampleOf = slices.Clone(l.labels(perturbedRole).Codes)
	for _, column := range l.annotated {
		var finer index[[2]int32]
		for k, code := range l.Factor(column).Codes {
			l.sampleOf[k] = int32(finer.of([2]int32{l.sampleOf[k], code})) //nolint:gosec // there are fewer lines than that
		}
	}
	for k, sample := range l.sampleOf {
		if int(sample) == len(l.firstLines) {
			l.firstLines = append(l.firstLines, k)
		}
	}
}

// valueColumns picks a long table's value, or its columns for replicates and the control.
func (s settings) valueColumns(l *longTable, numbers []int) (unused, columns []int, err error) {
	for _, column := range numbers {
		if label := l.Label(column); isReplicate(label) && !l.has(valueRole) || s.isControl(label) {
			columns = append(columns, column)
		} else {
			unused = append(unused, column)
		}
	}
	plain := list.Filter(unused, func(column int) bool { return groupRole(l.Label(column)) == "" || len(unused) == 1 })
	switch {
	case l.has(valueRole):
		return unused, append(columns, l.roles[valueRole]), nil
	case slices.ContainsFunc(columns, func(column int) bool { return isReplicate(l.Label(column)) }):
		return unused, columns, nil
	case len(plain) == 1:
		return list.Without(unused, plain), append(columns, plain[0]), nil
	}
	if allOf(list.Map(numbers, l.Label), timeWord.MatchString) {
		return nil, nil, fmt.Errorf("%s: each time has a column of its own; put the times into one column called time, "+
			"and the values into one called value, as pandas' melt and tidyr's pivot_longer do", l.File)
	}
	return nil, nil, fmt.Errorf("%s: this is a long table, but no one column holds the values (numbers are in %s); call it value, "+
		"or say which with %s", l.File, cmp.Or(phrase.List(list.Map(numbers, l.Label)), "none"), phraseColumn(valueRole))
}

// origin is where a run comes from: a sample's first line, and its column if there are several for the values.
type origin struct{ line, column int }

// runsFrom labels runs, and returns what the table says of each.
func (s settings) runsFrom(l *longTable, origins []origin) (labels []string, annotations []annotation) {
	conditions := l.labels(perturbedRole)
	replicates := annotation{label: replicateRole, role: replicateRole, cells: make([]string, len(origins))}
	for _, column := range l.annotated {
		a := annotation{label: labelOf(l.Frame, column), cells: list.Map(origins, func(o origin) string { return l.Factor(column).At(o.line) })}
		if k := slices.IndexFunc(Roles, func(role string) bool { return l.has(role) && l.roles[role] == column }); k >= 0 {
			a.role = Roles[k]
		}
		if a.role == replicateRole {
			replicates = a
		} else {
			annotations = append(annotations, a)
		}
	}
	for k, o := range origins {
		labels = append(labels, conditions.At(o.line))
		if header := l.Label(o.column); s.isControl(header) {
			labels[k], replicates.cells[k] = header, labels[k]+" "+replicates.cells[k]
		} else if isReplicate(header) {
			replicates.cells[k] += header
		}
	}
	if slices.ContainsFunc(replicates.cells, func(cell string) bool { return cell != "" }) {
		annotations = append(annotations, replicates)
	}
	return labels, annotations
}

// pivot makes a table with a row for each run. A readout that comes twice in a sample starts a further replicate.
func (s settings) pivot(l *longTable) (*matrix, error) {
	columns, err := s.findSamples(l)
	if err != nil {
		return nil, err
	}
	if l.has(imaginaryRole) || l.has(phaseRole) {
		return nil, fmt.Errorf("%s: there are imaginary parts or phases but no frequencies; add a column called omega", l.File)
	}
	m := &matrix{statements: l.statements, rows: RowsAreExperiments, sideSetting: l.sideSetting}
	m.Table = &table.Table{File: l.File, Title: l.Title, ColumnLabels: l.labels(measuredRole).Levels}
	m.valueLabel = l.Label(columns[len(columns)-1])
	var origins []origin
	for _, column := range columns {
		if origins, err = l.addRuns(m, column, origins); err != nil {
			return nil, err
		}
	}
	m.RowLabels, m.annotations = s.runsFrom(l, origins)
	m.takeStatisticRows()
	return m, nil
}

func (l *longTable) addRuns(m *matrix, column int, origins []origin) (_ []origin, err error) {
	var errors []float64
	if origins == nil && column == l.roles[valueRole] {
		errors, err = l.statistics.standardErrors(l.Frame, l.roles, column)
	}
	width := len(m.ColumnLabels)
	checkRoom := func(runs int) error {
		return phrase.Blame(limit.CheckValues(float64(width)*float64(runs)), l.File+", as a wide table")
	}
	if err != nil {
		return nil, err
	} else if err := checkRoom(len(origins) + len(l.firstLines)); err != nil {
		return nil, err
	}
	seen, runs := make([]int32, width*len(l.firstLines)), make([][]int, len(l.firstLines))
	for k, readout := range l.labels(measuredRole).Codes {
		sample := int(l.sampleOf[k])
		count := &seen[sample*width+int(readout)]
		if int(*count) == len(runs[sample]) {
			if err := checkRoom(len(origins) + 1); err != nil {
				return nil, err
			}
			runs[sample], origins = append(runs[sample], len(origins)), append(origins, origin{l.firstLines[sample], column})
			m.Values = append(m.Values, unmeasured(width))
			if errors != nil || m.errors != nil {
				m.errors = append(m.errors, unmeasured(width))
			}
		}
		run := runs[sample][*count]
		if m.Values[run][readout], err = l.NumberAt(k, column); err != nil {
			return nil, err
		} else if errors != nil {
			m.errors[run][readout] = errors[k]
		}
		*count++
	}
	return origins, nil
}

func unmeasured(count int) []float64 { return slices.Repeat([]float64{math.NaN()}, count) }
