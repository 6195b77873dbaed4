package table

import (
	"fmt"
	"math"
	"regexp"
	"strings"
	"time"

	"github.com/xuri/excelize/v2"
)

const months = `(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)`

var date = regexp.MustCompile(`(?i)^(\d{4}-\d\d-\d\d([ T].*)?|\d\d?[-. ]+` + months + `|` + months +
	`-\d\d|\d\d?[./]\d\d?[./](19|20)\d\d)$`)

// IsDate reports whether a cell is one, as spreadsheets make of 1.5 or of MARCH1.
func IsDate(cell string) bool { return date.MatchString(cell) }

// literals are the parts of a number format that stand for no digit: text, colours and conditions.
var literals = regexp.MustCompile(`"[^"]*"|[\\_*].|\[[^hms][^\]]*\]|\[magenta\]`)

// dateStyles maps the styles that show a number as a date or a time to whether they show the date.
func dateStyles(book *excelize.File) map[int]bool {
	styles := map[int]bool{}
	for id := 0; ; id++ {
		style, err := book.GetStyle(id)
		if err != nil {
			return styles
		}
		custom := ""
		if style.CustomNumFmt != nil {
			custom = literals.ReplaceAllString(strings.ToLower(*style.CustomNumFmt), "")
		}
		switch n := style.NumFmt; { // the numbers are those of ECMA-376, 18.8.30
		case n >= 18 && n <= 21 || n >= 45 && n <= 47:
			styles[id] = false
		case n >= 14 && n <= 22 || n >= 27 && n <= 36 || n >= 50 && n <= 58 || strings.ContainsAny(custom, "yd"):
			styles[id] = true
		case strings.ContainsAny(custom, "hms"):
			styles[id] = strings.Contains(custom, "mmm")
		}
	}
}

// spellDates writes out the dates and times that a workbook stores as numbers of days.
func (g *Grid) spellDates(book *excelize.File, styles map[int]bool) error {
	properties, err := book.GetWorkbookProps()
	if err != nil {
		return err
	}
	for k, row := range g.Rows {
		cells := row.Cells()
		for column, cell := range cells {
			days, isNumber := parsePlain(cell)
			if !isNumber || !(days >= 0 && days < 3e6) {
				continue
			}
			name, _ := excelize.CoordinatesToCellName(column+1, row.Line)
			style, err := book.GetCellStyle(g.Title, name)
			if err != nil {
				return err
			}
			if hasDate, found := styles[style]; found {
				cells[column] = spell(days, hasDate, properties.Date1904 != nil && *properties.Date1904)
			}
		}
		g.Rows[k] = newRow(row.Line, cells)
	}
	return nil
}

func spell(days float64, hasDate, from1904 bool) string {
	milliseconds := int64(math.Round(days * 24 * 3600 * 1000))
	if !hasDate {
		return fmt.Sprintf("%d:%02d:%02g", milliseconds/3600000, milliseconds/60000%60, float64(milliseconds%60000)/1000)
	}
	epoch := time.Date(1899, 12, 30, 0, 0, 0, 0, time.UTC)
	if from1904 {
		epoch = time.Date(1904, 1, 1, 0, 0, 0, 0, time.UTC)
	}
	return strings.TrimSuffix(time.UnixMilli(epoch.UnixMilli()+milliseconds).UTC().Format(stampLayout), " 00:00:00")
}

const stampLayout = "2006-01-02 15:04:05.999"

// Stamp reads a date, perhaps with a time, in the order of ISO 8601.
func Stamp(cell string) (time.Time, bool) {
	for _, layout := range []string{stampLayout, stampLayout + "Z07:00", "2006-01-02 15:04", time.DateOnly} {
		if stamp, err := time.Parse(layout, strings.Replace(cell, "T", " ", 1)); err == nil {
			return stamp, true
		}
	}
	return time.Time{}, false
}
