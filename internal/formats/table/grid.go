// Package table finds a table in CSV, TSV or xlsx files as people save them. It
// does not know what the numbers mean.
//
// A Grid is the cells of a file or a sheet. Its Frame is the table among them,
// without titles and footers. That frame's Table is its numbers with their labels.
package table

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/xuri/excelize/v2"

	"github.com/dsfkit/dsf/internal/support/list"
)

// Settings settle what a file leaves open.
type Settings struct {
	// Decimal is "point" or "comma".
	Decimal string
	// Sheets lists the sheets of a workbook to read; by default all with numbers.
	Sheets []string
	// Ignore lists the labels of rows and columns to leave out.
	Ignore []string
}

// Grid is rows of trimmed cells, without blank rows.
type Grid struct {
	// File is for messages. Title is the sheet's name, or the file's without its folder and ending.
	File, Title     string
	Rows            []Row
	Notes, Warnings []string
	separator       rune // 0 in a workbook, whose rows may end early
}

func (g *Grid) add(line int, cells []string) {
	for k, cell := range cells {
		cells[k] = strings.TrimFunc(cell, func(r rune) bool { return unicode.IsSpace(r) || r == '\u200b' || r == '\ufeff' })
	}
	if slices.ContainsFunc(cells, isFilled) {
		g.Rows = append(g.Rows, newRow(line, cells))
	}
}

// Place words where a cell is, with its column counted from 0.
func (g *Grid) Place(line, column int) string {
	if g.separator == 0 {
		name, _ := excelize.CoordinatesToCellName(column+1, line)
		return fmt.Sprintf("%s: cell %s", g.File, name)
	}
	return fmt.Sprintf("%s: line %d, column %d", g.File, line, column+1)
}

// FromColumns makes a grid of labelled lists of one length.
func FromColumns(file string, labels []string, columns [][]float64) *Grid {
	g := &Grid{File: file, Title: TitleOf(file), separator: ','}
	g.add(0, slices.Clone(labels))
	for k := range columns[0] {
		g.add(k+1, list.Map(columns, func(column []float64) string { return strconv.FormatFloat(column[k], 'g', -1, 64) }))
	}
	return g
}
