package reading

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/dsfkit/dsf/internal/formats"
	"github.com/dsfkit/dsf/internal/formats/countfile"
	"github.com/dsfkit/dsf/internal/formats/table"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

// Cell Ranger's files: each cell's guides, and each guide's gene.
const callsName, libraryName = "protospacer_calls_per_cell.csv", "feature_reference.csv"

var barcodeName = labelled(`(cell[ _.-]?)?barcode|cell`)

// callsBeside looks where Cell Ranger puts the calls for a matrix, and in and beside the matrix's folder.
func callsBeside(disk formats.Disk, matrix string) string {
	names := []string{callsName, "crispr_analysis/" + callsName}
	if formats.IsMarket(matrix) { // which has a folder to itself
		names = append(names, "../"+names[0], "../"+names[1])
	}
	return disk.Beside(matrix, names...)
}

func libraryBeside(disk formats.Disk, calls string) string {
	if !strings.HasPrefix(filepath.Base(calls), callsName) {
		return ""
	}
	return disk.Beside(calls, libraryName)
}

// addCalls gives a matrix's cells the columns of a table with a barcode on each line. A cell with several lines has several guides.
func (r *Reader) addCalls(c *capture, file string) error {
	grid, err := r.readGrid(file, "a barcode and a guide on each line")
	if err != nil {
		return err
	}
	if barcode, repeated := list.FirstRepeat(c.Barcodes); repeated {
		return fmt.Errorf("%s: two cells have the barcode %q, so %s cannot label them; give each its own", c.name, barcode, file)
	}
	cellOf, barcodes := findBarcodes(c.Barcodes, grid.Rows)
	if barcodes < 0 {
		return fmt.Errorf("%s: no column has barcodes of %s, such as %s; give the calls that belong to this matrix", file, c.name, c.Barcodes[0])
	}
	header, body := r.splitCalls(grid.Rows, func(row table.Row) bool { _, found := cellOf[row.Cell(barcodes)]; return found })
	if header == nil && len(body[0].Cells()) == 2 {
		header = []string{guideRole, guideRole}
	} else if header == nil {
		return fmt.Errorf("%s: it has no header; label the columns, such as barcode, guide and target_gene", grid.Line(body[0]))
	}
	hasOtherWidth := func(row table.Row) bool { return len(row.Cells()) != len(header)+1 }
	if barcodes == 0 && !slices.ContainsFunc(body, hasOtherWidth) && !barcodeName.MatchString(header[0]) {
		header = append([]string{""}, header...) // R leaves the names of rows without a label
	}
	columns := list.Map(header, func(string) *callColumn { return newCallColumn(len(c.Barcodes)) })
	var strangers []table.Row
	for _, row := range body {
		cells := row.Cells()
		if len(cells) > len(header) && cmp.Or(cells[len(header):]...) != "" {
			return fmt.Errorf("%s: it has %d cells, and the header %d; look for an extra separator", grid.Line(row), len(cells), len(header))
		}
		cell, found := cellOf[row.Cell(barcodes)]
		if !found {
			strangers = append(strangers, row)
			continue
		}
		for k, label := range cells[:min(len(cells), len(header))] {
			if k != barcodes {
				columns[k].add(cell, label)
			}
		}
	}
	var added []countfile.Annotation
	for k, column := range columns {
		if k != barcodes && header[k] != "" {
			added = append(added, countfile.Annotation{Name: header[k], Factor: table.Factor{Levels: column.labels.keys, Codes: column.codes}})
		}
	}
	if name, repeated := list.FirstRepeat(list.Map(added, func(a countfile.Annotation) string { return a.Name })); repeated {
		return fmt.Errorf("%s: two columns are called %q; keep one", file, name)
	}
	c.Annotations = append(added, c.Annotations...) // what the user adds comes before what the matrix has
	r.Notef("%s: %s label the cells of %s.", file, phrase.Count(len(body)-len(strangers), "line"), c.name)
	if say := r.Notef; strangers != nil {
		if 2*len(strangers) > len(body) {
			say = r.Warnf
		}
		say("%s: left out, since the matrix lacks the barcode: %s, of which the first is line %d (%.40q).",
			file, phrase.Count(len(strangers), "line"), strangers[0].Line, strangers[0].Cell(barcodes))
	}
	return r.readLibrary(libraryBeside(r.disk(), file))
}

// splitCalls finds the header above the first barcode: the last row there with a usual label, or else the first of the widest.
func (s settings) splitCalls(rows []table.Row, hasBarcode func(table.Row) bool) (header []string, body []table.Row) {
	names := slices.Concat(cellColumnNames[perturbedRole], cellColumnNames[guideRole])
	isKnown := func(label string) bool {
		return slices.Contains(slices.Collect(maps.Values(s.Columns)), label) ||
			slices.ContainsFunc(names, func(name *regexp.Regexp) bool { return name.MatchString(label) })
	}
	at, widest := -1, 0
	for k, row := range rows[:slices.IndexFunc(rows, hasBarcode)] {
		if width := len(list.Without(row.Cells(), []string{""})); slices.ContainsFunc(row.Cells(), isKnown) {
			at, widest = k, math.MaxInt
		} else if width > widest {
			at, widest = k, width
		}
	}
	if at < 0 {
		return nil, rows
	}
	return rows[at].Cells(), rows[at+1:]
}

// findBarcodes returns the column that has most of them, or −1. Either side may have lost Cell Ranger's ending.
func findBarcodes(barcodes []string, body []table.Row) (cellOf map[string]int, column int) {
	const ending = "-1"
	cellOf = make(map[string]int, len(barcodes))
	for _, spell := range []func(string) string{
		func(barcode string) string { return barcode },
		func(barcode string) string { return strings.TrimSuffix(barcode, ending) },
		func(barcode string) string { return barcode + ending },
	} {
		clear(cellOf)
		for cell, barcode := range barcodes {
			cellOf[spell(barcode)] = cell
		}
		var counts []float64
		for _, row := range body {
			for k, cell := range row.Cells() {
				if _, found := cellOf[cell]; found {
					counts = append(counts, make([]float64, max(k+1-len(counts), 0))...)
					counts[k]++
				}
			}
		}
		if counts != nil {
			return cellOf, floats.MaxIdx(counts)
		}
	}
	return nil, -1
}

// callColumn collects one column's labels by cell.
type callColumn struct {
	labels index[string]
	codes  []int32
}

func newCallColumn(cells int) *callColumn {
	c := &callColumn{codes: make([]int32, cells)}
	c.labels.of("")
	return c
}

func (c *callColumn) add(cell int, label string) {
	if earlier := c.labels.keys[c.codes[cell]]; earlier != "" {
		parts := list.Without(append(strings.Split(earlier, "|"), label), []string{""})
		label = strings.Join(slices.Compact(slices.Sorted(slices.Values(parts))), "|")
	}
	c.codes[cell] = int32(c.labels.of(label))
}

// readLibrary reads each guide's gene from Cell Ranger's feature reference, if there is one.
func (r *Reader) readLibrary(file string) error {
	if file == "" {
		return nil
	}
	grid, err := r.readGrid(file, "the columns id and target_gene_name")
	if err != nil {
		return err
	}
	records, err := grid.Records("id")
	if err != nil {
		return err
	}
	if r.library == nil {
		r.library = map[string]string{}
	}
	for _, row := range records.Body {
		r.library[records.Field(row, "id")] = records.Field(row, "target_gene_name")
	}
	r.Notef("%s: it gives the guides' genes.", file)
	return nil
}
