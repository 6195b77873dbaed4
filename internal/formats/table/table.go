package table

import (
	"fmt"
	"regexp"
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
	// Long says that the file had a line for each value. Rows are then nodes for certain.
	Long bool
	// RowGroups and ColumnGroups, if set, say which replicate each belongs to.
	RowGroups, ColumnGroups []string
}

// Label returns a column's label, or "".
func (f *Frame) Label(column int) string { return Row{Cells: f.Header}.Cell(column) }

// Cells returns a column as text.
func (f *Frame) Cells(column int) []string {
	return list.Map(f.Body, func(row Row) string { return row.Cell(column) })
}

// IsText reports whether a column holds labels or remarks. A few words among
// numbers are typing errors.
func (f *Frame) IsText(column int) bool {
	cells := list.Filter(f.Cells(column), func(cell string) bool { return !isMissing(cell) })
	return 2*list.Count(cells, looksNumeric) < len(cells)
}

// cornerLabel is what stands above row labels, even if those are numbers.
var cornerLabel = regexp.MustCompile(`(?i)^(|unnamed: 0|x|\.\.\.1|index|row|no\.?|id|(gene|node|protein|entrez)([ _.]?id)?|name)$`)

// TextColumns lists the columns that hold no values: labels, row numbers and remarks.
func (f *Frame) TextColumns() []int {
	return list.Filter(f.Columns, func(column int) bool { return f.isIndex(column) || f.IsText(column) })
}

// isIndex recognises a first column that labels the rows, even with numbers.
func (f *Frame) isIndex(column int) bool {
	if column != f.Columns[0] || len(f.Columns) == 1 || f.Header == nil {
		return false
	}
	label, cells := f.Label(column), f.Cells(column)
	return label == "" || repeatsNumbers(f.Header[column:], cells) ||
		label != "x" && cornerLabel.MatchString(label) && !slices.ContainsFunc(cells, notWhole.MatchString)
}

var notWhole = regexp.MustCompile(`^$|\D`)

// Table returns the numbers of all columns but those in skip. The column labels,
// unless it is −1, labels the rows.
func (f *Frame) Table(labels int, skip []int) (*Table, error) {
	t := &Table{File: f.File, Title: f.Title}
	var columns [][]float64
	for _, column := range list.Without(f.Columns, skip) {
		values, err := f.Numbers(column)
		if err != nil {
			return nil, err
		}
		columns = append(columns, values)
		if f.Header == nil {
			continue
		}
		if f.Header[column] == "" {
			return nil, fmt.Errorf("%s: column %d has numbers but no label; label every column, in one row", f.File, column+1)
		}
		t.ColumnLabels = append(t.ColumnLabels, f.Header[column])
	}
	if columns == nil {
		return nil, fmt.Errorf("%s: there are labels but %w in any column; check the file", f.File, ErrNoNumbers)
	}
	t.Values = linalg.Transpose(columns)
	if labels >= 0 {
		t.RowLabels, t.Corner = f.Cells(labels), f.Label(labels)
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
		Values: linalg.Transpose(t.Values), RowGroups: t.ColumnGroups, ColumnGroups: t.RowGroups,
	}
}
