package table

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// record is a line of cells, trimmed, with its line number.
type record struct {
	line  int
	cells []string
}

// split cuts text into records and leaves out blank ones.
func split(name string, text []byte) ([]record, error) {
	text, err := decode(name, text)
	if err != nil {
		return nil, err
	}
	if !bytes.ContainsRune(text, '\n') {
		text = bytes.ReplaceAll(text, []byte("\r"), []byte("\n"))
	}
	reader := csv.NewReader(bytes.NewReader(text))
	reader.Comma, reader.FieldsPerRecord = separator(text), -1
	reader.TrimLeadingSpace = reader.Comma != '\t' // it would swallow empty cells
	var records []record
	for {
		cells, err := reader.Read()
		if errors.Is(err, io.EOF) {
			return dropEmptyLastColumns(records), nil
		}
		if err != nil {
			return nil, fmt.Errorf("%s: %w; put quotes round the whole cell, and double any inside it", name, err)
		}
		for k, cell := range cells {
			cells[k] = strings.TrimSpace(cell)
		}
		if slices.ContainsFunc(cells, func(cell string) bool { return cell != "" }) {
			line, _ := reader.FieldPos(0)
			records = append(records, record{line, cells})
		}
	}
}

// decode returns UTF-8. It follows a byte-order mark, and guesses no other encoding.
func decode(name string, raw []byte) ([]byte, error) {
	const remedy = "save it as CSV in UTF-8"
	text, _, err := transform.Bytes(unicode.BOMOverride(transform.Nop), raw)
	switch {
	case bytes.HasPrefix(text, []byte("PK\x03\x04")):
		return nil, fmt.Errorf("%s: this is a workbook or an archive, and only CSV, TSV and .npy files are supported; %s", name, remedy)
	case err != nil || bytes.IndexByte(text, 0) >= 0:
		return nil, fmt.Errorf("%s: this is a binary file, or UTF-16 without a byte-order mark, which is not supported; %s", name, remedy)
	case !utf8.Valid(text):
		line := slices.IndexFunc(bytes.Split(text, []byte("\n")), func(line []byte) bool { return !utf8.Valid(line) })
		return nil, fmt.Errorf("%s: line %d: the text encoding is not UTF-8; %s", name, line+1, remedy)
	}
	return text, nil
}

var quoted = regexp.MustCompile(`"[^"]*"`)

// separator judges by the last line, which holds numbers and at most one label.
func separator(text []byte) rune {
	text = bytes.TrimRight(text, " \r\n")
	last := quoted.ReplaceAll(text[bytes.LastIndexByte(text, '\n')+1:], nil)
	switch {
	case bytes.ContainsRune(last, '\t'):
		return '\t'
	case bytes.ContainsRune(last, ';') && bytes.Count(last, []byte(";"))+1 >= bytes.Count(last, []byte(",")):
		return ';'
	}
	return ','
}

// dropEmptyLastColumns undoes a separator at the end of every line.
func dropEmptyLastColumns(records []record) []record {
	endsFilled := func(r record) bool { return r.cells[len(r.cells)-1] != "" }
	for len(records) > 0 && !slices.ContainsFunc(records, endsFilled) {
		for k, r := range records {
			records[k].cells = r.cells[:len(r.cells)-1]
		}
	}
	return records
}
