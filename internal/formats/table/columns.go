package table

import (
	"regexp"
	"strings"

	"github.com/dsfkit/dsf/internal/support/list"
)

// content counts a column's cells of each kind.
type content struct{ filled, present, numeric, whole int }

func contentsOf(rows []Row) (columns []content) {
	for _, row := range rows {
		for column, cell := range row.all() {
			if column == len(columns) {
				columns = append(columns, content{})
			}
			columns[column].add(cell)
		}
	}
	return columns
}

func (c *content) add(cell string) {
	if cell == "" {
		return
	}
	c.filled++
	switch {
	case isWhole(cell):
		c.whole++
		fallthrough
	case looksNumeric(cell):
		c.numeric++
		fallthrough
	case !isMissing(cell):
		c.present++
	}
}

func (f *Frame) content(column int) content {
	if column < len(f.contents) {
		return f.contents[column]
	}
	return content{}
}

// Label returns a column's label, or "".
func (f *Frame) Label(column int) string { return cellOf(f.Header, column) }

// Cells returns a column as text.
func (f *Frame) Cells(column int) []string {
	return list.Map(f.Body, func(row Row) string { return row.Cell(column) })
}

// IsText reports whether a column holds labels or remarks. A few words among
// numbers are typing errors.
func (f *Frame) IsText(column int) bool {
	return 2*f.content(column).numeric < f.content(column).present
}

// IsWhole reports whether a column holds only digits, wherever it is filled.
func (f *Frame) IsWhole(column int) bool { return f.content(column).whole == f.content(column).filled }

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
	label := f.Label(column)
	return label == "" || f.content(column).whole == len(f.Body) &&
		(label != "x" && cornerLabel.MatchString(label) || repeatsNumbers(f.Header[column:], f.Cells(column)))
}

// Factor is a column of labels: the different ones in the order met, and which of them each row has.
type Factor struct {
	Levels []string
	Codes  []int32
}

// At returns a row's label.
func (x *Factor) At(row int) string { return x.Levels[x.Codes[row]] }

// Cells returns every row's.
func (x *Factor) Cells() []string {
	return list.Map(x.Codes, func(code int32) string { return x.Levels[code] })
}

// Factor returns a column as labels.
func (f *Frame) Factor(column int) *Factor {
	if f.factors[column] == nil {
		x, codes := &Factor{Codes: make([]int32, len(f.Body))}, map[string]int32{}
		for k, row := range f.Body {
			cell := row.Cell(column)
			code, isKnown := codes[cell]
			if !isKnown {
				code, cell = int32(len(x.Levels)), strings.Clone(cell) // or the label would keep its whole row in memory
				codes[cell], x.Levels = code, append(x.Levels, cell)
			}
			x.Codes[k] = code
		}
		f.factors[column] = x
	}
	return f.factors[column]
}

// FewValued lists the columns, among the first hundred, with at least two and at most so many different cells.
func (f *Frame) FewValued(columns []int, most int) []int {
	return list.Filter(columns[:min(len(columns), 100)], func(column int) bool {
		seen := map[string]bool{}
		for k := 0; k < len(f.Body) && len(seen) <= most; k++ {
			seen[f.Body[k].Cell(column)] = true
		}
		return len(seen) > 1 && len(seen) <= most
	})
}
