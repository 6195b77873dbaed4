package table

import (
	"iter"
	"slices"
	"strings"
)

// cellBreak stands between a row's cells. No text file has it.
const cellBreak = "\x00"

// Row is a line of cells with its number, counted from 1. The cells are one string, since a string for each would take many times the file.
type Row struct {
	Line int
	text string
}

func newRow(line int, cells []string) Row { return Row{line, strings.Join(cells, cellBreak)} }

// Cells returns them all.
func (r Row) Cells() []string { return strings.Split(r.text, cellBreak) }

// Cell returns a cell, which past the row's end is empty. It takes time in proportion to the column.
func (r Row) Cell(column int) string {
	for k, cell := range r.all() {
		if k == column {
			return cell
		}
	}
	return ""
}

func (r Row) all() iter.Seq2[int, string] {
	return func(yield func(int, string) bool) {
		rest := r.text
		for column := 0; ; column++ {
			end := strings.IndexByte(rest, cellBreak[0])
			if end < 0 {
				yield(column, rest)
				return
			}
			if !yield(column, rest[:end]) {
				return
			}
			rest = rest[end+1:]
		}
	}
}

func (r Row) first(test func(string) bool) (cell string, found bool) {
	for _, cell := range r.all() {
		if test(cell) {
			return cell, true
		}
	}
	return "", false
}

func (r Row) has(test func(string) bool) bool { _, found := r.first(test); return found }

func (r Row) size() int { return strings.Count(r.text, cellBreak) + 1 }

// trimmed ends with the last cell that is filled.
func (r Row) trimmed() Row { return Row{r.Line, strings.TrimRight(r.text, cellBreak)} }

// end is the number of cells up to the last that is filled.
func (r Row) end() int { return r.trimmed().size() }

func isFilled(cell string) bool { return cell != "" }

func (r Row) filled() (count int) {
	for _, cell := range r.all() {
		if isFilled(cell) {
			count++
		}
	}
	return count
}

func (r Row) firstFilled() string { cell, _ := r.first(isFilled); return cell }

func (r Row) hasNumbers() bool { return r.has(looksNumeric) }

// without empties cells, so that the others keep their places.
func (r Row) without(columns []int) Row {
	cells := r.Cells()
	for column := range cells {
		if _, found := slices.BinarySearch(columns, column); found {
			cells[column] = ""
		}
	}
	return newRow(r.Line, cells)
}

func cellOf(cells []string, column int) string {
	if column >= 0 && column < len(cells) {
		return cells[column]
	}
	return ""
}
