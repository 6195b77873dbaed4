package table

import (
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
)

// Excel obeys a first line like this.
var separatorLine = regexp.MustCompile(`^"?sep=(.)"?[ \t,;]*\n`)

// ReadText cuts text into cells, at tabs, semicolons, commas, bars or spaces.
func ReadText(file string, raw []byte) (*Grid, error) {
	text, guessed, err := decode(raw)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", file, err)
	}
	g := &Grid{File: file, Title: TitleOf(file)}
	if guessed {
		g.Warnings = []string{file + " is not UTF-8, so it was read as Windows-1252. The numbers are unaffected; if names look wrong, save it as CSV UTF-8."}
	}
	if stated := separatorLine.FindSubmatch(text); stated != nil {
		g.separator, text = bytes.Runes(stated[1])[0], text[len(stated[0])-1:]
	} else {
		g.separator = chooseSeparator(text)
	}
	if err := limit.CheckValues(float64(bytes.Count(text, []byte(string(g.separator))))); err != nil && g.separator != ' ' {
		return nil, fmt.Errorf("%s: %w", file, err)
	}
	err = g.split(text, false)
	if errors.Is(err, csv.ErrBareQuote) { // such as an inch mark in a title
		err = g.split(text, true)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", file, err)
	}
	return g, nil
}

// TitleOf returns a file's name without its folder and ending.
func TitleOf(file string) string { return strings.TrimSuffix(filepath.Base(file), filepath.Ext(file)) }

func (g *Grid) split(text []byte, lazy bool) error {
	reader := csv.NewReader(bytes.NewReader(text))
	reader.Comma, reader.FieldsPerRecord, reader.LazyQuotes = g.separator, -1, lazy
	reader.TrimLeadingSpace = g.separator != '\t' // it would swallow empty cells
	g.Rows = nil
	for total := 0; ; {
		cells, err := reader.Read()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return fmt.Errorf("%w; put quotes round the whole cell, and double any inside it", err)
		}
		if total += len(cells); total > limit.Values {
			return limit.CheckValues(float64(total))
		}
		if g.separator == ' ' {
			cells = cells[:Row{Cells: cells}.end()]
		}
		line, _ := reader.FieldPos(0)
		g.add(line, cells)
	}
}

var quoted = regexp.MustCompile(`"[^"]*"`)

// chooseSeparator takes the one that yields the most numbers, and failing that
// the most cells, in lines from both ends.
func chooseSeparator(text []byte) rune {
	const sampleBytes = 1 << 16
	sample := string(text)
	if len(sample) > 2*sampleBytes {
		sample = sample[:sampleBytes] + "\n" + sample[len(sample)-sampleBytes:]
	}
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
				if cells = strings.Fields(line); slices.ContainsFunc(cells, func(cell string) bool { return strings.ContainsAny(cell, ",;|") && !looksNumeric(cell) }) || strings.ContainsRune(line, '\t') {
					continue
				}
			}
			if len(cells) > 1 {
				score[0] += count(cells, func(cell string) bool { return looksNumeric(strings.TrimSpace(cell)) })
				score[1]++
			}
		}
		if slices.Compare(score, bestScore) > 0 {
			best, bestScore = separator, score
		}
	}
	return best
}
