package table

import (
	"fmt"
	"slices"

	"github.com/dsfkit/dsf/dsfkit/linalg"
	"github.com/dsfkit/dsf/internal/support/list"
)

// Table is a rectangle of numbers, with NaN where one is missing.
type Table struct {
	File, Title  string
	RowLabels    []string // nil if the rows have none
	ColumnLabels []string // nil if the columns have none
	// Corner is the label above the row labels.
	Corner string
	Values [][]float64
}

// Table returns the numbers of all columns but those in skip. The column labels,
// unless it is −1, labels the rows.
func (f *Frame) Table(labels int, skip []int) (t *Table, err error) {
	t = &Table{File: f.File, Title: f.Title}
	columns := list.Without(f.Columns, skip)
	if columns == nil {
		return nil, fmt.Errorf("%s: there are labels but %w in any column; check the file", f.File, ErrNoNumbers)
	}
	if t.Values, err = f.Matrix(columns); err != nil {
		return nil, err
	}
	if f.Header != nil {
		t.ColumnLabels = list.Pick(f.Header, columns)
	}
	if k := slices.Index(t.ColumnLabels, ""); k >= 0 {
		return nil, fmt.Errorf("%s: column %d has numbers but no label; label every column, in one row", f.File, columns[k]+1)
	}
	if labels >= 0 {
		t.RowLabels, t.Corner = f.Factor(labels).Cells(), f.Label(labels)
	}
	if k := slices.Index(t.RowLabels, ""); k >= 0 {
		return nil, fmt.Errorf("%s: the label is missing; label every row", f.Place(f.Body[k].Line, labels))
	}
	t.dropCounters()
	return t, nil
}

// dropCounters removes the labels that R and pandas give to rows and columns that have none.
func (t *Table) dropCounters() {
	named := countsFrom(t.RowLabels, "", 1) && repeatsNumbers(append([]string{""}, t.ColumnLabels...), t.RowLabels)
	if isCounter(t.RowLabels) && !named {
		t.RowLabels = nil
	}
	if isCounter(t.ColumnLabels) && !named || countsFrom(t.ColumnLabels, "V", 1) && !slices.Contains(t.RowLabels, "V1") {
		t.ColumnLabels = nil
	}
}

// Plain is Table for a frame whose first text column, if any, labels the rows.
func (f *Frame) Plain() (*Table, error) {
	text := f.TextColumns()
	return f.Table(append(text, -1)[0], text)
}

// Transposed returns the table with rows and columns exchanged.
func (t *Table) Transposed() *Table {
	return &Table{
		File: t.File, Title: t.Title, RowLabels: t.ColumnLabels, ColumnLabels: t.RowLabels,
		Values: linalg.Transpose(t.Values),
	}
}
