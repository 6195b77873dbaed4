package table

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/dsfkit/dsf/internal/support/limit"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

// readSheet takes what a spreadsheet would show.
func (g *Grid) readSheet(book *excelize.File) error {
	rows, err := book.Rows(g.Title)
	if err != nil {
		return err
	}
	total, hidden := 0, []string(nil)
	for line := 1; err == nil && rows.Next(); line++ {
		var cells []string
		cells, err = rows.Columns(excelize.Options{RawCellValue: true})
		total += len(cells)
		err = errors.Join(err, limit.CheckValues(float64(total)))
		if !rows.GetRowOpts().Hidden {
			g.add(line, list.Map(cells, func(cell string) string { return strings.ReplaceAll(cell, cellBreak, "\ufffd") }))
		} else if slices.ContainsFunc(cells, isFilled) {
			hidden = append(hidden, strconv.Itoa(line))
		}
	}
	if hidden != nil {
		g.warnf("rows that are hidden or filtered out were left out: %s. To use them, show them and save again.", phrase.List(hidden))
	}
	if err = errors.Join(err, rows.Error(), rows.Close()); err != nil {
		return err
	}
	// These load the whole sheet, which most workbooks can be spared.
	if anySheetHolds(book, "<f>", "<f ", ":f>") {
		err = g.findUncomputed(book)
	}
	if err == nil && anySheetHolds(book, "hidden=") {
		err = g.dropHiddenColumns(book)
	}
	if styles := dateStyles(book); err == nil && len(styles) > 0 {
		err = g.spellDates(book, styles)
	}
	return err
}

// anySheetHolds searches the sheets' XML.
func anySheetHolds(book *excelize.File, texts ...string) (found bool) {
	book.Pkg.Range(func(name, part any) bool {
		xml, _ := part.([]byte)
		holds := func(text string) bool { return bytes.Contains(xml, []byte(text)) }
		found = strings.Contains(fmt.Sprint(name), "worksheets/") && slices.ContainsFunc(texts, holds)
		return !found
	})
	return found
}

func (g *Grid) warnf(format string, args ...any) {
	g.Warnings = append(g.Warnings, g.File+": "+fmt.Sprintf(format, args...))
}

func (g *Grid) width() (width int) {
	for _, row := range g.Rows {
		width = max(width, row.size())
	}
	return width
}

func (g *Grid) dropHiddenColumns(book *excelize.File) error {
	var hidden []string
	var columns []int
	for column := range g.width() {
		name, _ := excelize.ColumnNumberToName(column + 1) // the workbook has it
		visible, err := book.GetColVisible(g.Title, name)
		if err != nil {
			return err
		}
		first := slices.IndexFunc(g.Rows, func(row Row) bool { return row.Cell(column) != "" })
		if visible || first < 0 {
			continue
		}
		hidden = append(hidden, fmt.Sprintf("%s (%.30q)", name, g.Rows[first].Cell(column)))
		columns = append(columns, column)
	}
	g.Rows = list.Map(g.Rows, func(row Row) Row { return row.without(columns) })
	if g.Rows = list.Filter(g.Rows, func(row Row) bool { return row.filled() > 0 }); hidden != nil {
		g.warnf("hidden columns were left out: %s. To use them, show them and save again.", phrase.List(hidden))
	}
	return nil
}

// findUncomputed warns of empty cells that hold a formula, as programs that write workbooks leave them.
func (g *Grid) findUncomputed(book *excelize.File) error {
	const mostLooks = 2000 // each searches the sheet
	var cells []string
	looks, width := 0, g.width()
	for _, row := range g.Rows {
		filled := row.Cells()
		for column := 0; column < width && looks < mostLooks; column++ {
			if cellOf(filled, column) != "" {
				continue
			}
			name, _ := excelize.CoordinatesToCellName(column+1, row.Line)
			formula, err := book.GetCellFormula(g.Title, name)
			if looks++; err != nil {
				return err
			} else if formula != "" {
				cells = append(cells, name)
			}
		}
	}
	if cells != nil {
		g.warnf("the formulas in %s have no value, and count as missing. If they were never computed, open the workbook and save it.",
			phrase.List(cells))
	}
	return nil
}
