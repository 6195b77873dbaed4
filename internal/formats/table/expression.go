package table

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

// These formats wrap a table of genes and samples in lines of their own. Both have tabs between their cells.
var gctStart = regexp.MustCompile(`^#1\.[23][ \t]*\n`)

const seriesStart, seriesEnd = "!series_matrix_table_begin", "!series_matrix_table_end"

// unwrapperOf returns what reduces the text's grid to its table, or nil if the text is no such format.
func unwrapperOf(text string) func(*Grid) error {
	switch {
	case gctStart.MatchString(text):
		return (*Grid).unwrapGCT
	case strings.HasPrefix(text, "!Series_") || strings.HasPrefix(text, "!Sample_"):
		return (*Grid).unwrapSeriesMatrix
	}
	return nil
}

// unwrapGCT reads version 1.2, with a description of each gene, or 1.3, whose second line also counts the annotations of genes and samples.
func (g *Grid) unwrapGCT() error {
	damaged := func(cause string) error {
		return fmt.Errorf("%s: this GCT file is damaged or cut short: %s; save or download it again", g.File, cause)
	}
	if len(g.Rows) < 3 {
		return damaged("it has no table")
	}
	counts, err := list.Try(g.Rows[1].trimmed().Cells(), strconv.Atoi)
	if g.Rows[0].Cell(0) == "#1.2" {
		counts = append(counts, 1, 0)
	}
	if err != nil || len(counts) != 4 || slices.Min(counts) < 0 {
		return damaged("its second line does not count its rows and columns")
	}
	genes, samples, byGene, bySample := counts[0], counts[1], counts[2], counts[3]
	header, rest := g.Rows[2], g.Rows[3:]
	if len(rest)-bySample != genes || header.end()-1-byGene != samples {
		return damaged(fmt.Sprintf("line %d says %d rows and %d columns, and there are %d and %d",
			g.Rows[1].Line, genes, samples, len(rest)-bySample, header.end()-1-byGene))
	}
	annotations := slices.Concat(header.Cells()[1:1+byGene], list.Map(rest[:bySample], func(row Row) string { return row.Cell(0) }))
	if g.Notes = append(g.Notes, g.File+": a GCT file."); annotations != nil {
		g.Notes[len(g.Notes)-1] += " Its annotations were left out: " + phrase.List(annotations) + "."
	}
	g.Rows = slices.Insert(rest[bySample:], 0, header)
	for k, row := range g.Rows {
		g.Rows[k] = row.without(list.Range(1 + byGene)[1:])
	}
	return nil
}

// unwrapSeriesMatrix labels GEO's samples by their titles, which say more than their accessions.
func (g *Grid) unwrapSeriesMatrix() error {
	find := func(first string) int {
		return slices.IndexFunc(g.Rows, func(row Row) bool { return strings.EqualFold(row.Cell(0), first) })
	}
	start, end, titles := find(seriesStart), find(seriesEnd), find("!Sample_title")
	switch {
	case start < 0 || end < start:
		return fmt.Errorf("%s: this GEO series matrix is cut short, with no %s; download it again", g.File, seriesEnd)
	case end-start < 3:
		return fmt.Errorf("%s: this GEO series matrix has no values, as is usual for sequencing; take them from the series' supplementary files",
			g.File)
	}
	header, labels := g.Rows[start+1], "accessions"
	if titles >= 0 && g.Rows[titles].end() == header.end() {
		g.Rows[start+1] = newRow(header.Line, append([]string{header.Cell(0)}, g.Rows[titles].Cells()[1:]...))
		labels = "titles"
	}
	g.Rows = g.Rows[start+1 : end]
	g.Notes = append(g.Notes, fmt.Sprintf("%s: a GEO series matrix, with the samples labelled by their %s.", g.File, labels))
	return nil
}
