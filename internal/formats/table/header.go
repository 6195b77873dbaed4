package table

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/dsfkit/dsf/internal/support/list"
)

// takeHeader finds the labels among the rows above the values, or in the first
// row of values if they are numbers. It returns the rows that are neither.
func (f *Frame) takeHeader(above []Row, usualEnd int) (leftOut []Row) {
	if len(f.Body) > 1 && f.startsWithLabels(above) {
		above, f.Body = slices.Concat(above, f.Body[:1]), f.Body[1:]
	}
	main, fewestLabels := -1, min(max(2, f.Body[0].filled()/2), usualEnd)
	for k, row := range above {
		cells := f.uncommented(row)
		// Where spaces separate cells, a long title must not pass for a header.
		isTitle := f.separator == ' ' && len(cells) > max(f.Body[0].size(), usualEnd) || main >= 0 && isComment(row) && !isComment(above[main])
		hasLabels := list.Count(cells, isFilled) >= fewestLabels || spanOf(cells, usualEnd) > 1
		if hasLabels && !isTitle && !isUnits(cells) && distinct(cells) >= distinct(f.Header) {
			main, f.Header = k, cells
		}
	}
	if main < 0 {
		return above
	}
	leftOut = slices.Clone(above[:main])
	if main > 0 && f.join(above[main-1].trimmed().Cells(), true) {
		leftOut = leftOut[:main-1]
	}
	var sparse []Row
	for k, row := range above[main+1:] {
		switch {
		case row.hasNumbers() || f.mentioned(row):
			sparse = append(sparse, row) // values, most of them missing
		case k > 0 || isComment(row) || !f.join(row.trimmed().Cells(), false):
			leftOut = append(leftOut, row)
		}
	}
	f.Body = slices.Insert(f.Body, 0, sparse...)
	f.spreadLabels(usualEnd)
	return append(leftOut, f.takeNumbering()...)
}

// takeNumbering takes off a row that only numbers the header's replicates, as a second level of labels in pandas does.
// The name of pandas' index may follow on a row of its own.
func (f *Frame) takeNumbering() (taken []Row) {
	const fewestColumns = 4
	if len(f.Header) <= fewestColumns || len(f.Body) < 2 || f.mentioned(f.Body[0]) {
		return nil
	}
	numbers, cells := map[string][]string{}, f.Body[0].Cells()
	for k, label := range f.Header[1:] {
		numbers[label] = append(numbers[label], cellOf(cells, k+1))
	}
	for _, ofLabel := range numbers {
		if !isCounter(ofLabel) || len(numbers) == len(f.Header)-1 {
			return nil
		}
	}
	count := 1
	if next := f.Body[1]; next.end() == 1 && !f.mentioned(next) {
		count++
	}
	taken, f.Body = f.Body[:count], f.Body[count:]
	return taken
}

// spanOf returns how many columns each label stands over, if they share them out evenly, as Prism's groups and merged cells do.
// It is 1 otherwise.
func spanOf(header []string, width int) int {
	labelled := list.Indices(len(header)-1, func(k int) bool { return isFilled(header[k+1]) })
	if len(labelled) < 2 || (width-1)%len(labelled) != 0 {
		return 1
	}
	span := (width - 1) / len(labelled)
	for k, column := range labelled {
		if column != k*span {
			return 1
		}
	}
	return span
}

// spreadLabels gives each such label to all its columns.
func (f *Frame) spreadLabels(width int) {
	span := spanOf(f.Header, width)
	if span == 1 {
		return
	}
	labels := list.Filter(f.Header[1:], isFilled)
	f.Header = f.Header[:1]
	for _, label := range labels {
		f.Header = append(f.Header, slices.Repeat([]string{label}, span)...)
	}
	f.Warnings = append(f.Warnings, fmt.Sprintf("%s: each label stands over %d columns, which are taken for its replicates. "+
		"If some are errors or counts, add a second row of labels that says so.", f.File, span))
}

// uncommented drops the # with which numpy.savetxt starts a header.
func (f *Frame) uncommented(row Row) []string {
	cells := row.trimmed().Cells()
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
func (f *Frame) join(row []string, before bool) bool {
	width := max(len(f.Header), len(row))
	if distinct(f.Header[1:]) >= width-1 || list.Count(row[1:], isFilled) == 0 || isUnits(row) {
		return false
	}
	upper, lower := f.Header, row
	if before {
		upper, lower = lower, upper
	}
	joined, spanning := []string{cmp.Or(lower[0], upper[0])}, ""
	for column := 1; column < width; column++ {
		if cellOf(upper, column) != "" || cellOf(lower, column) == "" {
			spanning = cellOf(upper, column)
		}
		joined = append(joined, strings.TrimSpace(spanning+" "+cellOf(lower, column)))
	}
	if distinct(joined) <= distinct(f.Header) {
		return false
	}
	f.Header = joined
	return true
}

// startsWithLabels recognises a header that has numbers in it: mostly words
// over columns of numbers, numbered nodes, or pandas' 0, 1, 2…
func (f *Frame) startsWithLabels(above []Row) bool {
	const enough = 1000 // rows to tell words from numbers
	first, rest := f.Body[0].trimmed().Cells(), &Frame{Grid: f.Grid, Body: f.Body[1:]}
	rest.contents = contentsOf(rest.Body[:min(len(rest.Body), enough)])
	words := list.Indices(len(first), func(column int) bool { return isText(first[column]) && !rest.IsText(column) })
	switch {
	case len(words) > list.Count(first, looksNumeric), len(above) == 0 && rest.isStackedUnder(first):
		return true
	case looksNumeric(first[0]):
		return first[0] == "0" && isCounter(first) && len(first) == len(rest.Body) && len(first) > 1
	}
	isLabelled := len(above) > 0 && distinct(above[len(above)-1].Cells()[1:]) == len(first)-1
	counted := isCounter(first[1:]) && len(first) > 2 && (first[0] == "" || len(first) == len(rest.Body)+1 && !isLabelled)
	return counted || rest.content(0).whole == min(len(rest.Body), enough) && repeatsNumbers(first, rest.Cells(0))
}

// isStackedUnder recognises what pandas' stack leaves: a 0 above the values, and above each column of repeated labels one that it lacks.
func (f *Frame) isStackedUnder(header []string) bool {
	last := len(header) - 1
	if last < 2 || header[last] != "0" {
		return false
	}
	for column, label := range header[:last] {
		if !f.IsText(column) {
			return false
		}
		if cells := f.Cells(column); slices.Contains(cells, label) || 2*distinct(cells) > len(cells) {
			return false
		}
	}
	return true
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

// TakeHeader makes the first row of a frame without labels its header.
func (f *Frame) TakeHeader() {
	header := f.Body[0].Cells()
	f.Header, f.Body = slices.Concat(header, make([]string, max(0, f.Columns[len(f.Columns)-1]+1-len(header)))), f.Body[1:]
	f.contents, f.factors = contentsOf(f.Body), map[int]*Factor{}
}
