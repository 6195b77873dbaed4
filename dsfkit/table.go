package dsfkit

import (
	"fmt"
	"strings"
	"text/tabwriter"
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
}

// String aligns the table as plain text, with marked rows starred.
func (t Table) String() string {
	var text strings.Builder
	columns := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	marks := map[int]string{}
	for _, k := range t.Marked {
		marks[k] = "*"
	}
	// Writes to a strings.Builder cannot fail.
	if t.Header != nil {
		_, _ = fmt.Fprintf(columns, "  %s\n", strings.Join(t.Header, "\t"))
	}
	for k, row := range t.Rows {
		_, _ = fmt.Fprintf(columns, "%1s %s\n", marks[k], strings.Join(row, "\t"))
	}
	_ = columns.Flush()
	lines := []string{t.Title}
	for line := range strings.Lines(text.String() + t.Note) {
		lines = append(lines, strings.TrimRight(line, " \n"))
	}
	return strings.Join(lines, "\n")
}
