package table

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/dsfkit/dsf/internal/support/limit"
	"github.com/dsfkit/dsf/internal/support/list"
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
	contents       []content // by column
	factors        map[int]*Factor
	comma, grouped bool // the decimal mark is a comma, and points group thousands
}

// ErrNoNumbers is wrapped by the error for a grid that holds no table.
var ErrNoNumbers = errors.New("no numbers")

// Frame finds the table, and takes over the grid's rows. What it leaves out goes into the grid's Notes.
func (g *Grid) Frame(settings Settings) (*Frame, error) {
	if len(g.Rows) == 0 {
		return nil, fmt.Errorf("%s: the file is empty, with %w; "+
			"it should hold a table with a row for each node and a column for each perturbation", g.File, ErrNoNumbers)
	}
	first, usual := g.firstData()
	if first < 0 {
		return nil, g.errOnlyLabels()
	}
	f := &Frame{Grid: g, Body: g.Rows[first:], factors: map[int]*Factor{}}
	leftOut := f.takeHeader(g.Rows[:first], usual)
	leftOut, g.Rows = append(leftOut, f.dropOtherRows(settings.Ignore)...), nil
	if len(leftOut) > 0 {
		lines := list.Map(leftOut, func(row Row) string { return fmt.Sprintf("%d (%.30q)", row.Line, row.firstFilled()) })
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

func (g *Grid) errOnlyLabels() error {
	for _, row := range g.Rows {
		if cell, found := row.first(withError.MatchString); found {
			return fmt.Errorf("%s: line %d has %w, but %w", g.File, row.Line, ErrNoNumbers, errWithError(cell))
		}
	}
	return fmt.Errorf("%s: there are labels but %w; "+
		"add rows of values below the labels (formulas in a workbook need to have been computed and saved)", g.File, ErrNoNumbers)
}

// firstData returns the first row of values, or −1, and the usual end of such rows.
func (g *Grid) firstData() (first, usualEnd int) {
	votes, mostFilled := map[int]int{}, 0
	for _, row := range g.Rows {
		if !isData(row) {
			continue
		}
		end, filled := row.end(), row.filled()
		votes[end] += filled // so that short lines of metadata count for less
		if votes[end] > votes[usualEnd] || votes[end] == votes[usualEnd] && end > usualEnd {
			usualEnd = end
		}
		mostFilled = max(mostFilled, filled)
	}
	return slices.IndexFunc(g.Rows, func(row Row) bool {
		isMetadata := row.filled() <= 2 && row.end() < usualEnd && isText(row.Cell(0)) && mostFilled > 2
		return isData(row) && !isMetadata && (row.filled() > 1 || mostFilled == 1 || row.size() >= usualEnd && row.Line > 1)
	}), usualEnd
}

func isData(row Row) bool { return row.hasNumbers() && !isComment(row) }

func isComment(row Row) bool {
	rest, marked := strings.CutPrefix(row.Cell(0), "#")
	return marked && (rest == "" || rest[0] == ' ' || rest[0] == '#' || row.end() == 1 && !isMissing(row.Cell(0)))
}

// mentioned reports whether the header has a row's label in it, as it would a node's.
func (f *Frame) mentioned(row Row) bool {
	name, labels := row.Cell(0), f.Header[min(1, len(f.Header)):]
	return name != "" && slices.ContainsFunc(labels, func(label string) bool { return strings.Contains(label, name) })
}

var summaryLabels = []string{"total", "totals", "grand total", "sum", "mean", "average"}

func (f *Frame) isFooter(row Row) bool {
	label := row.firstFilled()
	isRemark := !row.hasNumbers() && 2*row.filled() <= max(f.Body[0].end(), 2) && isText(label)
	return !f.mentioned(row) && (isRemark || slices.Contains(summaryLabels, strings.ToLower(strings.TrimSuffix(label, ":"))))
}

// dropOtherRows removes comments, repeated headers, ignored rows, and a footer.
func (f *Frame) dropOtherRows(ignore []string) (dropped []Row) {
	last := len(f.Body)
	for last > 1 && f.isFooter(f.Body[last-1]) {
		last--
	}
	header, ignore := newRow(0, f.Header), list.Filter(ignore, isText)
	isIgnored := func(cell string) bool { return slices.Contains(ignore, cell) }
	isOther := func(row Row) bool {
		return isComment(row) || row.trimmed().text == header.text || ignore != nil && row.has(isIgnored)
	}
	dropped = append(list.Filter(f.Body[:last], isOther), f.Body[last:]...)
	f.Body = slices.DeleteFunc(f.Body[:last], isOther)
	return dropped
}

// findColumns checks that the rows line up, and lists the columns in use.
func (f *Frame) findColumns(usual int, ignore []string) error {
	f.contents = contentsOf(f.Body)
	if f.Header != nil && len(f.Header) == usual-1 && f.separator != 0 && f.Header[0] != "" && (f.IsText(0) || isCounter(f.Cells(0))) {
		f.Header = slices.Insert(f.Header, 0, "") // R leaves the corner out
	}
	width := max(len(f.Header), usual)
	firstFull := slices.IndexFunc(f.Body, func(row Row) bool { return row.end() >= usual })
	model := f.Body[max(firstFull, 0)]
	for _, row := range f.Body {
		if f.Header == nil && model.size() >= row.end() {
			width = max(width, row.end())
		}
	}
	for _, row := range f.Body {
		if row.end() > width || f.separator != 0 && row.size() < usual {
			return fmt.Errorf("%s: line %d has %s but line %d has %d; every row needs the same number, so look for a lost or extra separator",
				f.File, row.Line, phrase.Count(max(row.end(), min(row.size(), usual)), "cell"), model.Line, usual)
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
		case label != "" || f.content(column).filled > 0:
			f.Columns = append(f.Columns, column)
		}
	}
	return nil
}
