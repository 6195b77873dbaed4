package dsfkit

import (
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/words"
)

// Table is numbers and names laid out for reading. fmt.Println prints it, and
// viz.Show shows it in a notebook.
type Table struct {
	Title  string
	Header []string
	Rows   [][]string
	// Marked lists the rows to draw attention to.
	Marked []int
	// Note explains the columns, and says what was left out.
	Note string
	// Warnings are those of the result that the table is from.
	Warnings []string
}

// String aligns the table as plain text, with marked rows starred.
func (t Table) String() string { return words.Table(t).String() }

// tabulate gives a checked value's tables, or none if it is invalid. It asks only a valid one for its warnings.
func tabulate[T any](check func() (T, error), tables func(T) []words.Table, warnings func() []string) []Table {
	value, err := check()
	if err != nil {
		return nil
	}
	return newTables(tables(value), warnings())
}

func newTables(tables []words.Table, warnings []string) []Table {
	return list.Map(tables, func(t words.Table) Table { return newTable(t, warnings) })
}

func newTable(t words.Table, warnings []string) Table {
	t.Warnings = list.Copy(warnings)
	return Table(t)
}

func paragraphs(summary string, tables []Table, warnings []string) string {
	return words.Paragraphs(summary, list.Map(tables, func(t Table) words.Table { return words.Table(t) }), warnings)
}

// inBrief words a result whose answer is in its first table, and the detail in the rest.
func inBrief(result interface {
	Summary() string
	Tables() []Table
},
) string {
	if tables := result.Tables(); tables != nil {
		return paragraphs(result.Summary(), tables[:1], tables[0].Warnings)
	}
	return result.Summary()
}
