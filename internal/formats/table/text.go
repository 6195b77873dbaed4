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
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/transform"

	"github.com/dsfkit/dsf/internal/support/limit"
	"github.com/dsfkit/dsf/internal/support/list"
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
		g.Warnings = []string{file + " is not UTF-8, so it was read as Windows-1252. " +
			"The numbers are unaffected; if names look wrong, save it as CSV UTF-8."}
	}
	unwrap := unwrapperOf(text)
	if stated := separatorLine.FindSubmatch(text); unwrap != nil {
		g.separator = '\t'
	} else if stated != nil {
		g.separator = bytes.Runes(stated[1])[0]
		text = text[len(stated[0])-1:] // the line end stays, so that lines keep their numbers
	} else {
		g.separator = chooseSeparator(text)
	}
	if err := limit.CheckValues(float64(bytes.Count(text, []byte(string(g.separator))))); err != nil && g.separator != ' ' {
		return nil, fmt.Errorf("%s: %w", file, err)
	}
	err = g.split(text, false)
	if errors.Is(err, csv.ErrBareQuote) || unwrap != nil && errors.Is(err, csv.ErrQuote) { // such as an inch mark in a title
		err = g.split(text, true)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", file, err)
	}
	if unwrap != nil {
		return g, unwrap(g)
	}
	return g, nil
}

// TitleOf returns a file's name without its folder and ending.
func TitleOf(file string) string {
	file = strings.TrimSuffix(file, ".gz")
	return strings.TrimSuffix(filepath.Base(file), filepath.Ext(file))
}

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

// Text returns a file's text, whatever its encoding and line ends.
func Text(raw []byte) (string, error) {
	text, _, err := decode(raw)
	return string(text), err
}

// decode returns UTF-8 with \n for line ends, and says whether it had to guess a code page. A code
// page changes only labels, since all of them agree on digits.
func decode(raw []byte) (text []byte, guessed bool, err error) {
	scheme := encoding.Nop
	start := raw[:min(len(raw), 400)]
	switch {
	case bytes.HasPrefix(raw, []byte("\xff\xfe\x00\x00")) || bytes.HasPrefix(raw, []byte("\x00\x00\xfe\xff")):
		raw, err = utf32.UTF32(utf32.LittleEndian, utf32.ExpectBOM).NewDecoder().Bytes(raw)
	case mostlyZero(start, 1) && !mostlyZero(start, 0):
		scheme = unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case mostlyZero(start, 0) && !mostlyZero(start, 1):
		scheme = unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	if err == nil {
		text, _, err = transform.Bytes(unicode.BOMOverride(scheme.NewDecoder()), raw)
	}
	text = bytes.TrimRight(text, "\x00\x1a")
	if err != nil || bytes.IndexByte(text, 0) >= 0 {
		return nil, false, unsupported(raw)
	}
	if bytes.ContainsRune(text, '\r') {
		text = bytes.ReplaceAll(bytes.ReplaceAll(text, []byte("\r\n"), []byte("\n")), []byte("\r"), []byte("\n"))
	}
	if utf8.Valid(text) {
		return text, false, nil
	}
	text, err = charmap.Windows1252.NewDecoder().Bytes(text)
	return text, true, err
}

// mostlyZero tests every other byte, as Latin text in UTF-16 has them.
func mostlyZero(start []byte, offset int) bool {
	return len(list.Indices(len(start), func(k int) bool { return k%2 == offset && start[k] == 0 })) > len(start)/4
}

func unsupported(raw []byte) error {
	const remedy = "save it as CSV, TSV, xlsx, .npy, .npz or MAT version 7"
	for start, kind := range map[string]string{
		"\xd0\xcf\x11\xe0": "an old .xls or a password-protected workbook", "\x89HDF": "an HDF5 file", "%PDF": "a PDF",
		"RDX": "an .RData file", "X\n\x00\x00": "an .rds file", "PAR1": "a Parquet file",
	} {
		if bytes.HasPrefix(raw, []byte(start)) {
			return fmt.Errorf("this is %s, which is not supported; %s", kind, remedy)
		}
	}
	return errors.New("this is a binary file of a kind that is not supported; " + remedy)
}
