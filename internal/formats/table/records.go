package table

import (
	"fmt"
	"slices"
	"strings"

	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

// Records is a grid of text under a header of known labels.
type Records struct {
	*Grid
	// Header is in lower case.
	Header []string
	Body   []Row
}

// Records finds the first row that has all the required labels, in any case. Comments and repeats of that row are left out.
func (g *Grid) Records(required ...string) (*Records, error) {
	lower := func(row Row) []string { return list.Map(row.trimmed().Cells(), strings.ToLower) }
	at := slices.IndexFunc(g.Rows, func(row Row) bool { return list.Without(required, lower(row)) == nil })
	if at < 0 {
		return nil, fmt.Errorf("%s: line %d has the labels %s; a header must have %s", g.File, g.Rows[0].Line,
			phrase.List(list.Map(g.Rows[0].Cells(), func(cell string) string { return fmt.Sprintf("%.30q", cell) })), phrase.List(required))
	}
	r := &Records{Grid: g, Header: lower(g.Rows[at])}
	if label, repeated := list.FirstRepeat(list.Filter(r.Header, isFilled)); repeated {
		return nil, fmt.Errorf("%s: line %d has two columns called %q; keep one", g.File, g.Rows[at].Line, label)
	}
	r.Body = list.Filter(g.Rows[at+1:], func(row Row) bool { return !isComment(row) && !slices.Equal(lower(row), r.Header) })
	for _, row := range r.Body {
		if row.end() > len(r.Header) {
			return nil, fmt.Errorf("%s: line %d has %d cells, and the header %d; look for an extra separator",
				g.File, row.Line, row.end(), len(r.Header))
		}
	}
	if r.Body == nil {
		return nil, fmt.Errorf("%s: there is nothing below the header; add a line for each %s", g.File, required[0])
	}
	return r, nil
}

// Field returns a row's cell under a label, which is empty if there is no such column.
func (r *Records) Field(row Row, label string) string {
	if column := slices.Index(r.Header, label); column >= 0 {
		return row.Cell(column)
	}
	return ""
}

// Line words where a row is.
func (g *Grid) Line(row Row) string { return fmt.Sprintf("%s: line %d", g.File, row.Line) }

// IsMissing reports whether a cell stands for no value.
func IsMissing(cell string) bool { return isMissing(cell) }
