// Package words turns what the engines found into sentences, warnings and tables.
package words

import (
	"fmt"
	"strconv"
	"strings"
	"text/tabwriter"

	"github.com/dsfkit/dsf/internal/experiment"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

// Limits that keep tables readable. The numbers themselves are never cut.
const (
	deltaTableRows = 31 // all of six nodes' path
	matrixNodes    = 12
	runnersUpShown = 3
)

// Table is numbers and names laid out for reading; see dsfkit.Table.
type Table struct {
	Title    string
	Header   []string
	Rows     [][]string
	Marked   []int
	Note     string
	Warnings []string
}

// add appends a row. Numbers get four digits.
func (t *Table) add(cells ...any) {
	var row []string
	for _, cell := range cells {
		switch cell := cell.(type) {
		case []string:
			row = append(row, cell...)
		case float64:
			row = append(row, phrase.Number(cell))
		default:
			row = append(row, fmt.Sprint(cell))
		}
	}
	t.Rows = append(t.Rows, row)
}

// markNext marks the row that will be added next, if the condition holds.
func (t *Table) markNext(condition bool) {
	if condition {
		t.Marked = append(t.Marked, len(t.Rows))
	}
}

// orElse leaves only a note in a table without rows.
func (t Table) orElse(note string) Table {
	if t.Rows == nil {
		t.Header, t.Note = nil, note
	}
	return t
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
	return WithWarnings(strings.Join(lines, "\n"), t.Warnings)
}

// Paragraphs joins the parts of a result as plain text, with each warning once, at the end.
func Paragraphs(summary string, tables []Table, warnings []string) string {
	text := strings.Join(append([]string{summary}, list.Map(tables, Table.String)...), "\n\n")
	return strings.Join(append([]string{WithoutWarnings(text, warnings)}, marked(warnings)...), "\n\n")
}

const warningMark = "Warning: "

func marked(warnings []string) []string {
	return list.Map(warnings, func(warning string) string { return warningMark + warning })
}

// WithWarnings adds a line for each to a summary or a note that may be shown alone.
func WithWarnings(text string, warnings []string) string {
	return strings.TrimPrefix(strings.Join(append([]string{text}, marked(warnings)...), "\n"), "\n")
}

// SplitWarnings undoes WithWarnings.
func SplitWarnings(text string) (rest string, warnings []string) {
	parts := strings.Split(text, "\n"+warningMark)
	return parts[0], parts[1:]
}

// WithoutWarnings takes out those that are shown elsewhere.
func WithoutWarnings(text string, warnings []string) string {
	text += "\n"
	for _, line := range marked(warnings) {
		text = strings.NewReplacer("\n\n"+line+"\n", "\n", "\n"+line+"\n", "\n").Replace(text)
	}
	return strings.TrimSuffix(text, "\n")
}

// sentences is a summary, with a sentence or two to a line, or a list of warnings.
type sentences []string

func (s *sentences) addf(format string, args ...any) { *s = append(*s, fmt.Sprintf(format, args...)) }

func (s sentences) String() string { return strings.Join(s, "\n") }

func share(x float64) string { return strconv.FormatFloat(x, 'f', 3, 64) }

func percent(share float64) string { return fmt.Sprintf("%.0f%%", 100*share) }

func interval(low, high float64) string { return phrase.Number(low) + " to " + phrase.Number(high) }

// changes words the way from one structure to another.
func changes(from, to []experiment.Link) (text string) {
	if added := list.Without(to, from); added != nil {
		text += " with " + experiment.ListLinks(added)
	}
	if lost := list.Without(from, to); lost != nil {
		text += " without " + experiment.ListLinks(lost)
	}
	return text
}
