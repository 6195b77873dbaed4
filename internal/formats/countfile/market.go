package countfile

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/dsfkit/dsf/internal/formats/table"
	"github.com/dsfkit/dsf/internal/support/limit"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

// Text is a file that can be read more than once.
type Text struct {
	File string
	Open func() io.Reader
}

// ReadMarket reads the labels of a Matrix Market file, which are in two further files without headers. It may be either way round.
func ReadMarket(matrix, features, barcodes Text) (m *Matrix, err error) {
	m = &Matrix{File: matrix.File}
	if err := m.readLabels(features, barcodes); err != nil {
		return nil, err
	}
	head, err := openMarket(matrix.Open())
	if err != nil {
		return nil, phrase.Blame(err, m.File)
	}
	shape := [2]int{len(m.Names), len(m.Barcodes)}
	isTurned := head.shape != shape
	if isTurned && head.shape != [2]int{shape[1], shape[0]} {
		return nil, fmt.Errorf("%s: line %d gives it %d rows and %d columns, but %s has %s and %s has %s; "+
			"take all three files from one run, and give the lists no header", m.File, head.line, head.shape[0], head.shape[1],
			features.File, phrase.Count(shape[0], "feature"), barcodes.File, phrase.Count(shape[1], "barcode"))
	}
	m.Stored = head.entries
	m.stream = func(use func([]Entry) error) error {
		body, err := openMarket(matrix.Open())
		if err != nil || body.shape != head.shape {
			return cmp.Or(err, errors.New("it changed while it was read; try again"))
		}
		return body.stream(isTurned, use)
	}
	return m, nil
}

func (m *Matrix) readLabels(features, barcodes Text) error {
	cells, err := readLines(barcodes)
	if err != nil {
		return err
	}
	m.Barcodes = list.Map(cells, func(line string) string { barcode, _, _ := strings.Cut(line, "\t"); return barcode })
	lines, err := readLines(features)
	if err != nil {
		return err
	}
	columns := make([][]string, max(3, strings.Count(lines[0], "\t")+1))
	for k, line := range lines {
		fields := strings.Split(line, "\t")
		if want := strings.Count(lines[0], "\t") + 1; min(len(fields), 3) != min(want, 3) {
			return fmt.Errorf("%s: line %d has %s, and the first has %d; give each feature's ID, name and type, with tabs between",
				features.File, k+1, phrase.Count(len(fields), "field"), want)
		}
		for c, field := range fields[:min(len(fields), 3)] {
			columns[c] = append(columns[c], field)
		}
	}
	if m.IDs, m.Names, m.Kinds = columns[0], columns[1], columns[2]; m.Names == nil {
		m.IDs, m.Names = nil, m.IDs
	}
	return nil
}

func readLines(source Text) ([]string, error) {
	content, err := io.ReadAll(source.Open())
	if err != nil {
		return nil, fmt.Errorf("%s: it is damaged or cut short (%w); save or download it again", source.File, err)
	}
	text, err := table.Text(content)
	if text = strings.TrimRight(text, "\n"); err != nil || text == "" {
		return nil, phrase.Blame(cmp.Or(err, errors.New("it is empty; save or download it again")), source.File)
	}
	return strings.Split(text, "\n"), nil
}

// market is a Matrix Market file that has been read up to its entries.
type market struct {
	lines         *bufio.Scanner
	shape         [2]int
	line, entries int
}

func openMarket(content io.Reader) (*market, error) {
	m := &market{lines: bufio.NewScanner(content), line: 1}
	m.lines.Buffer(make([]byte, 1<<18), limit.Line)
	m.lines.Scan()
	banner := strings.Fields(strings.ToLower(strings.TrimPrefix(m.lines.Text(), "\ufeff")))
	if len(banner) != 5 || banner[0] != "%%matrixmarket" || banner[2] != "coordinate" ||
		banner[3] != "integer" && banner[3] != "real" && banner[3] != "unsigned-integer" || banner[4] != "general" {
		return nil, cmp.Or(m.failure(), fmt.Errorf("line 1 is %.60q; save the counts as a sparse matrix, whose file starts with %s",
			m.lines.Text(), "%%MatrixMarket matrix coordinate integer general"))
	}
	line, _ := m.next()
	_, err := fmt.Sscan(string(line), &m.shape[0], &m.shape[1], &m.entries)
	if err != nil || min(m.shape[0], m.shape[1], m.entries) < 0 {
		return nil, cmp.Or(m.failure(),
			fmt.Errorf("line %d is %.60q, and should give the numbers of rows, columns and entries; save or download it again", m.line, line))
	}
	return m, nil
}

// next skips comments and blank lines.
func (m *market) next() (line []byte, found bool) {
	for m.lines.Scan() {
		m.line++
		if line = bytes.TrimSpace(m.lines.Bytes()); len(line) > 0 && line[0] != '%' {
			return line, true
		}
	}
	return nil, false
}

func (m *market) failure() error {
	if err := m.lines.Err(); err != nil {
		return fmt.Errorf("it is damaged or cut short at line %d (%w); save or download it again", m.line, err)
	}
	return nil
}

func (m *market) stream(isTurned bool, use func([]Entry) error) error {
	block, count := make([]Entry, 0, blockSize), 0
	for line, found := m.next(); found; line, found = m.next() {
		row, rest := cutWhole(line)
		column, rest := cutWhole(rest)
		value, isNumber := parseValue(rest)
		if !isNumber || row < 1 || row > m.shape[0] || column < 1 || column > m.shape[1] {
			return cmp.Or(m.failure(), fmt.Errorf("line %d is %.60q, and should give a row from 1 to %d, a column from 1 to %d and a count; "+
				"save or download it again", m.line, line, m.shape[0], m.shape[1]))
		}
		if isTurned {
			row, column = column, row
		}
		if block, count = append(block, Entry{int32(column - 1), int32(row - 1), value}), count+1; len(block) == blockSize {
			if err := use(block); err != nil {
				return err
			}
			block = block[:0]
		}
	}
	if err := m.failure(); err != nil || count != m.entries {
		return cmp.Or(err, fmt.Errorf("it ends at line %d with %d entries, and its header promises %d, so it is damaged or cut short; "+
			"save or download it again", m.line, count, m.entries))
	}
	return use(block)
}

// cutWhole takes digits, and the blanks after them, off the front. It gives −1 for anything else. Most of a screen's time is spent here.
func cutWhole(text []byte) (number int, rest []byte) {
	const mostDigits = 9
	end := 0
	for ; end < len(text) && end < mostDigits && text[end]-'0' <= 9; end++ {
		number = 10*number + int(text[end]-'0')
	}
	rest = text[end:]
	for len(rest) > 0 && (rest[0] == ' ' || rest[0] == '\t') {
		rest = rest[1:]
	}
	if end == 0 || len(rest) > 0 && len(rest) == len(text)-end {
		return -1, text
	}
	return number, rest
}

func parseValue(text []byte) (value float32, isNumber bool) {
	if whole, rest := cutWhole(text); whole >= 0 && len(rest) == 0 {
		return float32(whole), true
	}
	parsed, err := strconv.ParseFloat(string(text), 32)
	return float32(parsed), err == nil
}
