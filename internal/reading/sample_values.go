package reading

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"

	"github.com/dsfkit/dsf/internal/experiment"
	"github.com/dsfkit/dsf/internal/formats/table"
	"github.com/dsfkit/dsf/internal/support/list"
)

// tablesOfSamples returns the values with a labelled row for each readout and a labelled column for each sample.
func (r *Reader) tablesOfSamples(sources []source, samples []string) (tables []*table.Table, err error) {
	for _, s := range sources {
		more, err := list.Try(s.frames, func(f *table.Frame) (*table.Table, error) {
			defer r.takeAccount(f)
			return r.tableOfSamples(f, samples)
		})
		if s.frames == nil {
			if more, err = r.plainTables(s); err == nil {
				more, err = list.Try(more, func(t *table.Table) (*table.Table, error) { return r.numbered(t, samples) })
			}
		}
		if err != nil {
			return nil, err
		}
		tables = append(tables, more...)
	}
	if tables == nil {
		return nil, r.Errorf("there is no table of values; save one with a row or a column for each sample")
	}
	for _, t := range tables {
		if t.RowLabels == nil && r.names != nil && len(r.names) != len(t.Values) {
			return nil, r.errNames(t.File, len(t.Values))
		} else if t.RowLabels == nil {
			t.RowLabels = append(slices.Clip(r.names), experiment.DefaultNames(len(t.Values))[len(r.names):]...)
		}
		if name, repeated := list.FirstRepeat(t.RowLabels); repeated {
			return nil, fmt.Errorf("%s: two nodes are called %q; give each its own name", t.File, name)
		}
	}
	return tables, nil
}

// tableOfSamples looks for the samples' names in the header and in each column of text.
func (s settings) tableOfSamples(f *table.Frame, samples []string) (*table.Table, error) {
	matches := func(labels []string) int { return len(samples) - len(list.Without(samples, labels)) }
	if first := f.Body[0]; f.Header == nil && len(f.Body) > 1 && matches(first.Cells[1:]) == len(first.Cells)-1 && f.IsText(0) {
		f.Header, f.Body = first.Cells, f.Body[1:] // samples that are numbered look like values
	}
	text, names, best := f.TextColumns(), -1, 0
	for _, column := range f.Columns {
		mayName := slices.Contains(text, column) || fold(f.Label(column)) == "sample"
		if count := matches(f.Cells(column)); mayName && count > best {
			names, best = column, count
		}
	}
	inHeader := matches(f.Header)
	if inHeader > 0 && inHeader == best && s.Rows == "" {
		f.Warnings = append(f.Warnings, fmt.Sprintf("%s: both rows and columns have the samples' names, and columns were taken to be "+
			"the samples. If rows are, every link is reversed; say which with %s.", f.File, rowsOption))
	}
	switch {
	case inHeader > 0 && s.Rows != RowsAreExperiments && (inHeader >= best || s.Rows == RowsAreNodes):
		return s.labelled(f, append(text, -1)[0], text)
	case best == 0:
		labels := append(text, -1)[0]
		if labels >= 0 && distinct(f.Cells(labels)) < len(f.Body) {
			labels = -1
		}
		t, err := s.labelled(f, labels, text)
		if err != nil {
			return nil, err
		}
		return s.numbered(t, samples)
	}
	// A column of readouts beside one of values makes a long table, in which names repeat.
	if distinct(f.Cells(names)) < len(f.Body) && len(f.Columns)-len(text) <= 2 {
		s.Columns = map[string]string{perturbedRole: f.Label(names), measuredRole: s.Columns[measuredRole], valueRole: s.Columns[valueRole]}
		maps.DeleteFunc(s.Columns, func(_, label string) bool { return label == "" })
		if c, err := s.contentOf(f); err != nil || c.table != nil && c.table.Long {
			return c.table, err
		}
	}
	t, err := s.labelled(f, names, append(text, names))
	if err != nil {
		return nil, err
	}
	t.RowLabels = f.Cells(names) // even if they only count the rows
	return t.Transposed(), nil
}

// labelled returns a frame's numbers, and lists the text left out.
func (s settings) labelled(f *table.Frame, labels int, text []int) (*table.Table, error) {
	t, err := f.Table(labels, text)
	if err != nil {
		return nil, err
	}
	if numbers := list.Without(f.Columns, text); t.ColumnLabels == nil && f.Header != nil && labels >= 0 {
		t.ColumnLabels = list.Map(numbers, f.Label) // samples may be called 1, 2, 3
	}
	return t, s.noteText(f, list.Without(text, []int{labels}), slices.Concat(t.RowLabels, t.ColumnLabels))
}

// numbered calls samples that have no labels 1, 2 and so on. They lie along the side that has no labels, or has their number.
func (s settings) numbered(t *table.Table, samples []string) (*table.Table, error) {
	rows, inRows, inColumns := RowsAreNodes, len(t.Values) == len(samples), len(t.Values[0]) == len(samples)
	if s.Rows == "" && t.RowLabels == nil && t.ColumnLabels == nil && inRows == inColumns {
		return nil, fmt.Errorf("%s: it has no labels, and its shape does not say whether rows or columns are the samples of %s; "+
			"say which with %s", t.File, s.Samples, rowsOption)
	}
	if t.RowLabels == nil && (t.ColumnLabels != nil || inRows) {
		rows = RowsAreExperiments
	}
	if cmp.Or(s.Rows, rows) == RowsAreExperiments {
		t = t.Transposed()
	}
	if t.ColumnLabels == nil {
		t.ColumnLabels = list.Map(list.Range(len(t.Values[0])), func(k int) string { return strconv.Itoa(k + 1) })
	}
	return t, nil
}
