package table

import (
	"bufio"
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/dsfkit/dsf/internal/support/limit"
	"github.com/dsfkit/dsf/internal/support/list"
)

// Excel obeys a first line like this.
var separatorLine = regexp.MustCompile(`^"?sep=(.)"?[ \t,;]*\n`)

// ReadText cuts text into cells, at tabs, semicolons, commas, bars or spaces. It reads it as a stream, once to measure it and
// refuse too much, and once more for the cells. If it is large enough for too many nodes, any check sees its labels first.
func ReadText(file string, open func() io.Reader, check CheckLabels) (*Grid, error) {
	g := &Grid{File: file, Title: TitleOf(file)}
	text, err := measure(open)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", file, err)
	}
	unwrap, skipped := unwrapperOf(text.ends), 0
	if stated := separatorLine.FindStringSubmatch(text.ends); unwrap != nil {
		g.separator = '\t'
	} else if stated != nil {
		g.separator, skipped = []rune(stated[1])[0], len(stated[0])-1 // the line end stays, so that lines keep their numbers
	} else {
		g.separator = chooseSeparator(text.ends)
	}
	if err = text.checkSize(g.separator); err == nil && check != nil && text.cells(g.separator) > limit.Nodes*limit.Nodes {
		err = check(text.labels(g.separator))
	}
	if err == nil {
		err = g.split(text, skipped, false)
	}
	if errors.Is(err, csv.ErrBareQuote) || unwrap != nil && errors.Is(err, csv.ErrQuote) { // such as an inch mark in a title
		err = g.split(text, skipped, true)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", file, err)
	}
	if !text.isUTF8 {
		g.Warnings = []string{file + " is not UTF-8, so it was read as Windows-1252. " +
			"The numbers are unaffected; if names look wrong, save it as CSV UTF-8."}
	}
	if unwrap != nil {
		return g, unwrap(g)
	}
	return g, nil
}

// CheckLabels judges a table by its first wide line, and by the first cell of each further one.
type CheckLabels func(top, left []string) error

func (t *text) labels(separator rune) (top, left []string) {
	lines, mark := bufio.NewScanner(t.reader()), []byte(string(separator))
	lines.Buffer(nil, 4*limit.Line)
	trim := func(cell []byte) string { return strings.Trim(string(cell), `" `) }
	for lines.Scan() {
		if line := lines.Bytes(); top != nil {
			first, _, _ := bytes.Cut(line, mark)
			left = append(left, trim(first))
		} else if bytes.Count(line, mark) >= limit.Nodes {
			top = list.Map(bytes.Split(line, mark), trim)
		}
	}
	return top, left
}

// TitleOf returns a file's name without its folder and ending.
func TitleOf(file string) string {
	file = strings.TrimSuffix(file, ".gz")
	return strings.TrimSuffix(filepath.Base(file), filepath.Ext(file))
}

func (g *Grid) split(text *text, skipped int, lazy bool) error {
	stream := bufio.NewReaderSize(text.reader(), chunkBytes)
	if _, err := stream.Discard(skipped); err != nil {
		return err
	}
	reader := csv.NewReader(stream)
	reader.Comma, reader.FieldsPerRecord, reader.LazyQuotes, reader.ReuseRecord = g.separator, -1, lazy, true
	reader.TrimLeadingSpace = g.separator != '\t' // it would swallow empty cells
	g.Rows = make([]Row, 0, text.lines)
	for {
		cells, err := reader.Read()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return fmt.Errorf("%w; put quotes round the whole cell, and double any inside it", err)
		}
		for g.separator == ' ' && len(cells) > 0 && cells[len(cells)-1] == "" {
			cells = cells[:len(cells)-1]
		}
		line, _ := reader.FieldPos(0)
		g.add(line, cells)
	}
}

var quoted = regexp.MustCompile(`"[^"]*"`)

// chooseSeparator takes the one that yields the most numbers, and failing that
// the most cells, in lines from both ends.
func chooseSeparator(sample string) rune {
	lines := strings.Split(quoted.ReplaceAllStringFunc(sample, func(cell string) string {
		if looksNumeric(strings.TrimSpace(strings.Trim(cell, `"`))) {
			return "0"
		}
		return "x"
	}), "\n")
	best, bestScore := ',', []int{0, 0}
	for _, separator := range "\t;,| " {
		score := []int{0, 0}
		for _, line := range lines {
			cells := strings.Split(line, string(separator))
			if separator == ' ' {
				cells = strings.Fields(line)
			}
			hasOther := separator == ' ' && (strings.ContainsRune(line, '\t') || slices.ContainsFunc(cells, hasSeparator))
			if len(cells) > 1 && !hasOther {
				score[0] += list.Count(cells, func(cell string) bool { return looksNumeric(strings.TrimSpace(cell)) })
				score[1]++
			}
		}
		if slices.Compare(score, bestScore) > 0 {
			best, bestScore = separator, score
		}
	}
	return best
}

func hasSeparator(cell string) bool { return strings.ContainsAny(cell, ",;|") && !looksNumeric(cell) }
