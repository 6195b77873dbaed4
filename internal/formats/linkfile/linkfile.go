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
	fromLabel = regexp.MustCompile(`(?i)^(from|source|regulator|regulatory|tf|parent|cause|(gene|node)[ _.]?(1|a))([ _.]?(node|gene|name))?$`)
	toLabel   = regexp.MustCompile(`(?i)^(to|target|regulated|child|(gene|node)[ _.]?(2|b))([ _.]?(node|gene|name))?$`)
	signLabel = regexp.MustCompile(`(?i)^(selected|sign|effect|type|interaction|mode|weight|value|link|present|edge|mor)$`)
	// OmniPath has accessions beside the symbols, and a column for each sign. GENIE3's weights rank its links, and have no sign.
	symbolLabels = []string{"source_genesymbol", "target_genesymbol"}
	signedLabels = []string{"is_stimulation", "is_inhibition"}
	rankedLabel  = "regulatoryGene"

	activation = regexp.MustCompile(`(?i)^(\+|->|→|activat.*|induc.*|stimul.*|promot.*|positive|up.*)$`)
	inhibition = regexp.MustCompile(`(?i)^(-|−|-\||⊣|inhibit.*|repress.*|suppress.*|negative|down.*)$`)
	absence    = regexp.MustCompile(`(?i)^(false|no|absent|none)$`)
	isTrue     = regexp.MustCompile(`(?i)^(1|true)$`)
	presence   = regexp.MustCompile(`(?i)^(|true|yes|present|\?|unknown|na|regulat.*|p[pd])$`)
)

// ParseList reads a table of from, to and perhaps more. Without a header, a third
// column gives the sign.
func ParseList(g *table.Grid) (entries []Entry, err error) {
	rows := uncommented(g)
	from, to, signs := 0, 1, []int{2}
	var header []string
	if k := slices.IndexFunc(rows[:min(len(rows), 20)], isHeader); k >= 0 {
		header = rows[k].Cells()
		from, to = slices.IndexFunc(header, fromLabel.MatchString), slices.IndexFunc(header, toLabel.MatchString)
		if list.Without(symbolLabels, header) == nil {
			from, to = slices.Index(header, symbolLabels[0]), slices.Index(header, symbolLabels[1])
		}
		signs = list.Indices(len(header), func(column int) bool { return signLabel.MatchString(header[column]) })
		if list.Without(signedLabels, header) == nil {
			signs = nil
		}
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
		if list.Without(signedLabels, header) == nil {
			marks := list.Map(list.Find(signedLabels, header), func(column int) bool { return isTrue.MatchString(row.Cell(column)) })
			e.Sign = map[[2]bool]int{{true, false}: 1, {false, true}: -1}[[2]bool(marks)]
		} else if unsigned || slices.Contains(header, rankedLabel) {
			e.Sign = 0
		}
		entries = append(entries, e)
	}
	return entries, nil
}

func uncommented(g *table.Grid) []table.Row {
	return list.Filter(g.Rows, func(row table.Row) bool { return row.Cell(0) != "#" && !strings.HasPrefix(row.Cell(0), "# ") })
}

// IsSIF reports whether a table has no header, and its signs between its nodes and not after them.
func IsSIF(g *table.Grid) bool {
	rows := uncommented(g)
	isSign := func(cell string) bool { return new(Entry).read(cell) }
	return rows != nil && !slices.ContainsFunc(rows, isHeader) &&
		!slices.ContainsFunc(rows, func(row table.Row) bool { return row.Cell(2) == "" || !isSign(row.Cell(1)) }) &&
		slices.ContainsFunc(rows, func(row table.Row) bool { return !isSign(row.Cell(2)) })
}

// SIFEntries reads a table for which IsSIF holds.
func SIFEntries(g *table.Grid) (entries []Entry) {
	for _, row := range uncommented(g) {
		entries = append(entries, relations(list.Without(row.Cells(), []string{""}), row.Line)...)
	}
	return entries
}

// relations reads a source, a relation and targets. A relation that is no sign gives links without one.
func relations(fields []string, line int) []Entry {
	return list.Map(fields[min(2, len(fields)):], func(target string) Entry {
		e := Entry{From: strings.TrimSpace(fields[0]), To: strings.TrimSpace(target), Line: line}
		e.read(strings.TrimSpace(fields[1]))
		return e
	})
}

func isHeader(row table.Row) bool {
	if list.Without(symbolLabels, row.Cells()) == nil {
		return true
	}
	// Nodes may be called gene1 and gene2 too, but then a sign follows or nothing does.
	named := slices.ContainsFunc(row.Cells(), fromLabel.MatchString) && slices.ContainsFunc(row.Cells(), toLabel.MatchString)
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
		entries = append(entries, relations(fields, k+1)...)
	}
	return entries, nil
}
