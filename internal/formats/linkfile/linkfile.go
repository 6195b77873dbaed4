// Package linkfile reads lists of links.
package linkfile

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/dsfkit/dsf/internal/formats/export"
	"github.com/dsfkit/dsf/internal/formats/table"
	"github.com/dsfkit/dsf/internal/support/list"
)

// Entry is what one line says of a link.
type Entry struct {
	From, To string
	Sign     int
	// Size is that of a weight, or 0 if the line has none.
	Size   float64
	Absent bool
	Line   int
}

var (
	fromLabel = regexp.MustCompile(`(?i)^(from|source|regulator|tf|parent|cause|(gene|node)[ _.]?(1|a))([ _.]?(node|gene|name))?$`)
	toLabel   = regexp.MustCompile(`(?i)^(to|target|regulated|child|(gene|node)[ _.]?(2|b))([ _.]?(node|gene|name))?$`)
	signLabel = regexp.MustCompile(`(?i)^(selected|sign|effect|type|interaction|mode|weight|value|link|present|edge)$`)

	activation = regexp.MustCompile(`(?i)^(\+|->|→|activat.*|induc.*|stimul.*|promot.*|positive|up.*)$`)
	inhibition = regexp.MustCompile(`(?i)^(-|−|-\||⊣|inhibit.*|repress.*|suppress.*|negative|down.*)$`)
	absence    = regexp.MustCompile(`(?i)^(false|no|absent|none)$`)
	presence   = regexp.MustCompile(`(?i)^(|true|yes|present|\?|unknown|na|regulat.*|p[pd])$`)
)

// ParseList reads a table of from, to and perhaps more. Without a header, a third
// column gives the sign.
func ParseList(g *table.Grid) (entries []Entry, err error) {
	rows := list.Filter(g.Rows, func(row table.Row) bool { return !strings.HasPrefix(row.Cells[0], "# ") })
	from, to, signs := 0, 1, []int{2}
	if k := slices.IndexFunc(rows[:min(len(rows), 20)], isHeader); k >= 0 {
		header := rows[k].Cells
		from, to = slices.IndexFunc(header, fromLabel.MatchString), slices.IndexFunc(header, toLabel.MatchString)
		signs = list.Indices(len(header), func(column int) bool { return signLabel.MatchString(header[column]) })
		rows = rows[k+1:]
	} else if len(rows) == 0 {
		return nil, fmt.Errorf("%s: the file is empty; list a link on each line, as from and to", g.File)
	} else if rows[0].Cell(3) != "" {
		return nil, fmt.Errorf("%s: line %d has over three cells, and there is no header; list a link on each line, "+
			"and call two columns from and to (a matrix is not read, since tools differ on its direction)", g.File, rows[0].Line)
	}
	// A gold standard has only 0 and 1, which says nothing of signs.
	unsigned := len(signs) == 1 &&
		!slices.ContainsFunc(rows, func(row table.Row) bool { return row.Cell(signs[0]) != "0" && row.Cell(signs[0]) != "1" })
	for _, row := range rows {
		e := Entry{From: export.Unguard(row.Cell(from)), To: export.Unguard(row.Cell(to)), Line: row.Line}
		if e.From == "" || e.To == "" {
			return nil, fmt.Errorf("%s: line %d does not name two nodes; list a link on each line, as from and to", g.File, row.Line)
		}
		for _, column := range signs {
			if !e.read(row.Cell(column)) {
				return nil, fmt.Errorf("%s: %.40q is no sign or weight; write a number, + or -, "+
					"or if this line is a header call its columns from and to", g.Place(row.Line, column), row.Cell(column))
			}
		}
		if unsigned {
			e.Sign = 0
		}
		entries = append(entries, e)
	}
	return entries, nil
}

func isHeader(row table.Row) bool {
	// Nodes may be called gene1 and gene2 too, but then a sign follows or nothing does.
	named := slices.ContainsFunc(row.Cells, fromLabel.MatchString) && slices.ContainsFunc(row.Cells, toLabel.MatchString)
	numbered := strings.HasPrefix(strings.ToLower(row.Cell(0)), "gene") || strings.HasPrefix(strings.ToLower(row.Cell(0)), "node")
	return named && (!numbered || !new(Entry).read(row.Cell(2)))
}

// read takes in a sign, a weight or a truth value, and reports whether it was one.
func (e *Entry) read(cell string) bool {
	weight, isNumber := table.Number(cell)
	if isNumber && math.Abs(weight) != 1 && !math.IsInf(weight, 0) {
		e.Size = math.Abs(weight)
	}
	switch {
	case isNumber && weight == 0 || absence.MatchString(cell):
		e.Absent = true
	case isNumber && weight > 0 || activation.MatchString(cell):
		e.Sign = 1
	case isNumber && weight < 0 || inhibition.MatchString(cell):
		e.Sign = -1
	default:
		return presence.MatchString(cell)
	}
	return true
}

// ParseSIF reads Cytoscape's lines of a source, a relation and targets. Tabs
// separate them if the file has any, and otherwise spaces.
func ParseSIF(file string, content []byte) (entries []Entry, err error) {
	text, err := table.Text(content)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", file, err)
	}
	if strings.TrimSpace(text) == "" {
		return nil, fmt.Errorf("%s: the file is empty; list a source, a relation and targets on each line", file)
	}
	separator := ' '
	if strings.Contains(text, "\t") {
		separator = '\t'
	}
	for k, line := range strings.Split(text, "\n") {
		fields := strings.FieldsFunc(strings.TrimSpace(line), func(r rune) bool { return r == separator })
		if len(fields) == 2 {
			return nil, fmt.Errorf("%s: line %d has two fields; SIF has a source, a relation and targets, or a node alone", file, k+1)
		}
		for _, target := range fields[min(2, len(fields)):] {
			e := Entry{From: strings.TrimSpace(fields[0]), To: strings.TrimSpace(target), Line: k + 1}
			e.read(strings.TrimSpace(fields[1])) // any other relation is a link without a sign
			entries = append(entries, e)
		}
	}
	return entries, nil
}
