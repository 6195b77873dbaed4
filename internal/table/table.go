// Package table reads a rectangle of numbers, with optional labels along its
// top and left, from CSV or TSV text. It does not know what the numbers mean.
package table

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/dsfkit/dsf/internal/phrase"
)

// Table is a rectangle of finite numbers.
type Table struct {
	File         string
	RowLabels    []string // nil if the rows have none
	ColumnLabels []string // nil if the columns have none
	Values       [][]float64
}

// Parse reads a table. Errors name the file, and the line and column if any.
func Parse(file string, text []byte) (*Table, error) {
	records, err := split(file, text)
	if err != nil {
		return nil, err
	}
	if len(records) == 0 {
		return nil, fmt.Errorf("%s: the file is empty; it should hold a table with a row for each node and a column for each perturbation", file)
	}
	if first := records[0]; len(records) > 1 && len(records[1].cells) > 1 && isText(first.cells[0]) && strings.Join(first.cells[1:], "") == "" {
		return nil, fmt.Errorf("%s: line %d, %.40q, looks like a title; remove all lines above the table", file, first.line, first.cells[0])
	}
	header, body := takeHeader(records)
	if len(body) == 0 {
		return nil, fmt.Errorf("%s: there are labels but no numbers; add a row of values below the labels", file)
	}
	width := len(records[0].cells)
	if header != nil && len(body[0].cells) == width+1 && mostlyText(firstCells(body)) {
		header, width = slices.Insert(header, 0, ""), width+1 // R leaves the corner out
	}
	for _, r := range body {
		if len(r.cells) != width {
			return nil, fmt.Errorf("%s: line %d has %s but line %d has %d; every row needs the same number, so look for a lost or extra separator",
				file, r.line, phrase.Count(len(r.cells), "cell"), records[0].line, len(records[0].cells))
		}
	}

	t, skip := &Table{File: file, ColumnLabels: header}, 0
	if labels := firstCells(body); width > 1 && (mostlyText(labels) || header != nil && (header[0] == "" || repeatsNumbers(header, labels))) {
		skip = 1
		if header == nil || !isRowCount(labels) || repeatsNumbers(header, labels) {
			t.RowLabels = labels
		}
		if header != nil {
			t.ColumnLabels = header[1:]
		}
	}
	if k := slices.Index(t.ColumnLabels, ""); k >= 0 {
		return nil, fmt.Errorf("%s: line %d, column %d: the label is missing; label every column, in one row", file, records[0].line, k+skip+1)
	}
	if k := slices.Index(t.RowLabels, ""); k >= 0 {
		return nil, fmt.Errorf("%s: line %d, column 1: the label is missing; label every row", file, body[k].line)
	}
	for _, r := range body {
		row := make([]float64, width-skip)
		for k, cell := range r.cells[skip:] {
			if row[k], err = parseNumber(cell); err != nil {
				return nil, fmt.Errorf("%s: line %d, column %d: %w", file, r.line, k+skip+1, err)
			}
		}
		t.Values = append(t.Values, row)
	}
	return t, nil
}

// takeHeader separates a first row of labels from the rest. One stray word
// among numbers is a typing error, not a header.
func takeHeader(records []record) (header []string, body []record) {
	first := records[0].cells
	hasNumber := slices.ContainsFunc(first, parses)
	if !hasNumber && slices.ContainsFunc(first[min(1, len(first)-1):], isText) ||
		!parses(first[0]) && (mostlyText(first[1:]) || repeatsNumbers(first, firstCells(records[1:]))) {
		return first, records[1:]
	}
	return nil, records
}

func firstCells(records []record) []string {
	cells := make([]string, len(records))
	for k, r := range records {
		cells[k] = r.cells[0]
	}
	return cells
}

func mostlyText(cells []string) bool {
	count := 0
	for _, cell := range cells {
		if isText(cell) {
			count++
		}
	}
	return 2*count > len(cells)
}

// repeatsNumbers reports whether nodes are numbered alike down the left and
// along the top.
func repeatsNumbers(header, labels []string) bool {
	return len(labels) > 1 && !slices.ContainsFunc(labels, func(label string) bool {
		_, err := strconv.ParseUint(label, 10, 64)
		return err != nil || !slices.Contains(header[1:], label)
	})
}

// isRowCount recognises the row numbers that R and pandas write.
func isRowCount(labels []string) bool {
	first, err := strconv.Atoi(labels[0])
	for k, label := range labels {
		if label != strconv.Itoa(first+k) {
			return false
		}
	}
	return err == nil && first <= 1
}

// Transposed returns the table with rows and columns exchanged.
func (t *Table) Transposed() *Table {
	turned := &Table{File: t.File, RowLabels: t.ColumnLabels, ColumnLabels: t.RowLabels}
	for k := range t.Values[0] {
		turned.Values = append(turned.Values, t.Column(k))
	}
	return turned
}

// Column returns a copy of column k.
func (t *Table) Column(k int) []float64 {
	column := make([]float64, len(t.Values))
	for i, row := range t.Values {
		column[i] = row[k]
	}
	return column
}
