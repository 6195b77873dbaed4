package table

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/dsfkit/dsf/internal/support/list"
)

// takeHeader finds the labels among the rows above the values, or in the first
// row of values if they are numbers. It returns the rows that are neither.
func (f *Frame) takeHeader(above []Row, usualEnd int) (leftOut []Row) {
	if len(f.Body) > 1 && f.startsWithLabels() {
		above, f.Body = slices.Concat(above, f.Body[:1]), f.Body[1:]
	}
	main, fewestLabels := -1, min(max(2, f.Body[0].filled()/2), usualEnd)
	for k, row := range above {
		cells := f.uncommented(row)
		// Where spaces separate cells, a long title must not pass for a header.
		isTitle := f.separator == ' ' && len(cells) > max(len(f.Body[0].Cells), usualEnd)
		if list.Count(cells, isFilled) >= fewestLabels && !isTitle && !isUnits(cells) && distinct(cells) >= distinct(f.Header) {
			main, f.Header = k, cells
		}
	}
	if main < 0 {
		return above
	}
	leftOut = slices.Clone(above[:main])
	if main > 0 && f.join(above[main-1], true) {
		leftOut = leftOut[:main-1]
	}
	var sparse []Row
	for k, row := range above[main+1:] {
		switch {
		case row.hasNumbers() || f.mentioned(row):
			sparse = append(sparse, row) // values, most of them missing
		case k > 0 || !f.join(row, false):
			leftOut = append(leftOut, row)
		}
	}
	f.Body = append(sparse, f.Body...)
	return leftOut
}

// uncommented drops the # with which numpy.savetxt starts a header.
func (f *Frame) uncommented(row Row) []string {
	cells := slices.Clone(row.Cells[:row.end()])
	if cells[0] == "#" && f.separator == ' ' {
		return cells[1:]
	}
	cells[0] = strings.TrimPrefix(cells[0], "# ")
	return cells
}

func distinct(cells []string) int {
	return list.Count(slices.Compact(slices.Sorted(slices.Values(cells))), isFilled)
}

var unit = regexp.MustCompile(`^(\(.*\)|\[.*\]|(?i:units?|a\.?u\.?)|%)?$`)

func isUnits(cells []string) bool { return list.Count(cells, unit.MatchString) == len(cells) }

// join adds a second row of labels, such as replicate numbers, if the header
// repeats itself or has gaps without it. A label spans the blanks after it.
func (f *Frame) join(row Row, before bool) bool {
	width := max(len(f.Header), row.end())
	if distinct(f.Header[1:]) >= width-1 || list.Count(row.Cells[1:], isFilled) == 0 || isUnits(row.Cells) {
		return false
	}
	upper, lower := Row{Cells: f.Header}, row
	if before {
		upper, lower = lower, upper
	}
	joined, spanning := []string{cmp.Or(lower.Cell(0), upper.Cell(0))}, ""
	for column := 1; column < width; column++ {
		if upper.Cell(column) != "" || lower.Cell(column) == "" {
			spanning = upper.Cell(column)
		}
		joined = append(joined, strings.TrimSpace(spanning+" "+lower.Cell(column)))
	}
	if distinct(joined) <= distinct(f.Header) {
		return false
	}
	f.Header = joined
	return true
}

// startsWithLabels recognises a header that has numbers in it: mostly words
// over columns of numbers, numbered nodes, or pandas' 0, 1, 2…
func (f *Frame) startsWithLabels() bool {
	first, rest := f.Body[0].Cells[:f.Body[0].end()], &Frame{Grid: f.Grid, Body: f.Body[1:]}
	words := list.Indices(len(first), func(column int) bool { return isText(first[column]) && !rest.IsText(column) })
	switch {
	case len(words) > list.Count(first, looksNumeric):
		return true
	case looksNumeric(first[0]):
		return first[0] == "0" && isCounter(first) && len(first) == len(rest.Body) && len(first) > 1
	}
	counted := isCounter(first[1:]) && len(first) > 2 && (first[0] == "" || len(first) == len(rest.Body)+1)
	return counted || repeatsNumbers(first, rest.Cells(0))
}

// repeatsNumbers reports whether nodes are numbered alike down the left and
// along the top.
func repeatsNumbers(header, labels []string) bool {
	return len(labels) > 1 && len(list.Without(labels, header[1:])) == 0 && !slices.ContainsFunc(labels, func(label string) bool {
		_, err := strconv.ParseUint(label, 10, 64)
		return err != nil
	})
}

// isCounter recognises the 0, 1, 2… or 1, 2, 3… that pandas and R write.
func isCounter(labels []string) bool {
	return len(labels) > 0 && (countsFrom(labels, "", 0) || countsFrom(labels, "", 1))
}

func countsFrom(labels []string, prefix string, first int) bool {
	for k, label := range labels {
		if label != prefix+strconv.Itoa(first+k) {
			return false
		}
	}
	return true
}
