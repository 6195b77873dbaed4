package table

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/dsfkit/dsf/internal/support/limit"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

// Frame is the table within a grid.
type Frame struct {
	*Grid
	// Header has a label for each column, or is nil.
	Header []string
	Body   []Row
	// Columns lists the columns that hold anything and are not ignored.
	Columns        []int
	comma, grouped bool // the decimal mark is a comma, and points group thousands
}

// ErrNoNumbers is wrapped by the error for a grid that holds no table.
var ErrNoNumbers = errors.New("no numbers")

// Frame finds the table. What it leaves out goes into the grid's Notes.
func (g *Grid) Frame(settings Settings) (*Frame, error) {
	if len(g.Rows) == 0 {
		return nil, fmt.Errorf("%s: the file is empty, with %w; it should hold a table with a row for each node and a column for each perturbation", g.File, ErrNoNumbers)
	}
	first, usual := g.firstData()
	if first < 0 {
		return nil, fmt.Errorf("%s: there are labels but %w; add rows of values below the labels (formulas in a workbook need to have been computed and saved)", g.File, ErrNoNumbers)
	}
	f := &Frame{Grid: g, Body: slices.Clone(g.Rows[first:])}
	leftOut := f.takeHeader(g.Rows[:first], usual)
	leftOut = append(leftOut, f.dropOtherRows(settings.Ignore)...)
	if len(leftOut) > 0 {
		var lines []string
		for _, row := range leftOut {
			lines = append(lines, fmt.Sprintf("%d (%.30q)", row.Line, row.Cells[slices.IndexFunc(row.Cells, isFilled)]))
		}
		g.Notes = append(g.Notes, fmt.Sprintf("%s: lines left out: %s.", g.File, phrase.List(lines)))
	}
	if len(f.Body) == 0 {
		return nil, fmt.Errorf("%s: there are %w apart from those left out; add rows of values below the labels", g.File, ErrNoNumbers)
	}
	if err := f.findColumns(usual, settings.Ignore); err != nil {
		return nil, err
	}
	return f, f.chooseDecimal(settings.Decimal)
}

// firstData returns the first row of values, or −1, and the usual end of such rows.
func (g *Grid) firstData() (first, usualEnd int) {
	ends, most := map[int]int{}, 0
	for _, row := range g.Rows {
		if slices.ContainsFunc(row.Cells, looksNumeric) && !isComment(row) {
			ends[row.end()] += count(row.Cells, isFilled) // so that short lines of metadata count for less
			if end := row.end(); ends[end] > ends[usualEnd] || ends[end] == ends[usualEnd] && end > usualEnd {
				usualEnd = end
			}
			most = max(most, count(row.Cells, isFilled))
		}
	}
	return slices.IndexFunc(g.Rows, func(row Row) bool {
		filled, numbers := count(row.Cells, isFilled), count(row.Cells, looksNumeric)
		isMetadata := filled <= 2 && row.end() < usualEnd && isText(row.Cells[0]) && most > 2
		return numbers > 0 && !isComment(row) && !isMetadata && (filled > 1 || most == 1 || len(row.Cells) >= usualEnd && row.Line > 1)
	}), usualEnd
}

func isComment(row Row) bool {
	first := row.Cells[0]
	return first == "#" || strings.HasPrefix(first, "# ") || strings.HasPrefix(first, "##") || strings.HasPrefix(first, "#") && row.end() == 1 && !isMissing(first)
}

// mentioned reports whether the header has a row's label in it, as it would a node's.
func (f *Frame) mentioned(row Row) bool {
	return row.Cells[0] != "" && slices.ContainsFunc(f.Header[min(1, len(f.Header)):], func(label string) bool { return strings.Contains(label, row.Cells[0]) })
}

var summaryLabels = []string{"total", "totals", "grand total", "sum", "mean", "average"}

// dropOtherRows removes comments, repeated headers, ignored rows, and a footer.
func (f *Frame) dropOtherRows(ignore []string) (dropped []Row) {
	last := len(f.Body)
	for ; last > 1; last-- {
		row := f.Body[last-1]
		label := row.Cells[slices.IndexFunc(row.Cells, isFilled)]
		isRemark := !slices.ContainsFunc(row.Cells, looksNumeric) && 2*count(row.Cells, isFilled) <= max(f.Body[0].end(), 2) && isText(label)
		if f.mentioned(row) || !isRemark && !slices.Contains(summaryLabels, strings.ToLower(strings.TrimSuffix(label, ":"))) {
			break
		}
	}
	footer := slices.Clone(f.Body[last:])
	f.Body = slices.DeleteFunc(f.Body[:last], func(row Row) bool {
		drop := isComment(row) || f.Header != nil && slices.Equal(row.Cells[:row.end()], f.Header) ||
			len(ignore) > 0 && slices.ContainsFunc(row.Cells, func(cell string) bool { return slices.Contains(ignore, cell) && isText(cell) })
		if drop {
			dropped = append(dropped, row)
		}
		return drop
	})
	return append(dropped, footer...)
}

// findColumns checks that the rows line up, and lists the columns in use.
func (f *Frame) findColumns(usual int, ignore []string) error {
	if f.Header != nil && len(f.Header) == usual-1 && f.separator != 0 && f.Header[0] != "" && (f.IsText(0) || isCounter(f.Cells(0))) {
		f.Header = slices.Insert(f.Header, 0, "") // R leaves the corner out
	}
	width, model := max(len(f.Header), usual), f.Body[0]
	if k := slices.IndexFunc(f.Body, func(row Row) bool { return row.end() >= usual }); k >= 0 {
		model = f.Body[k]
	}
	for _, row := range f.Body {
		if f.Header == nil && len(model.Cells) >= row.end() {
			width = max(width, row.end())
		}
	}
	for _, row := range f.Body {
		if row.end() > width || f.separator != 0 && len(row.Cells) < usual {
			return fmt.Errorf("%s: line %d has %s but line %d has %d; every row needs the same number, so look for a lost or extra separator",
				f.File, row.Line, phrase.Count(max(row.end(), min(len(row.Cells), usual)), "cell"), model.Line, usual)
		}
	}
	if err := limit.CheckValues(float64(width) * float64(len(f.Body))); err != nil {
		return fmt.Errorf("%s: %w", f.File, err)
	}
	if f.Header != nil {
		f.Header = append(f.Header, make([]string, width-len(f.Header))...)
	}
	for column := range width {
		switch label := f.Label(column); {
		case label != "" && slices.Contains(ignore, label):
			f.Notes = append(f.Notes, fmt.Sprintf("%s: column %q left out, as asked.", f.File, label))
		case label != "" || slices.ContainsFunc(f.Body, func(row Row) bool { return row.Cell(column) != "" }):
			f.Columns = append(f.Columns, column)
		}
	}
	return nil
}
