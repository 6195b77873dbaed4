package export

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/dsfkit/dsf/internal/support/list"
)

// formulaStarts are the characters at which a spreadsheet would compute a cell.
const formulaStarts = "=+-@"

// guard puts an apostrophe before a name that would be computed, or that Unguard would change.
func guard(name string) string {
	if rest := strings.TrimLeft(name, "' "); rest != "" && strings.ContainsRune(formulaStarts, rune(rest[0])) {
		return "'" + name
	}
	return name
}

// Unguard restores a name that a CSV or TSV file has an apostrophe before.
func Unguard(cell string) string {
	if name := strings.TrimPrefix(cell, "'"); guard(name) == cell {
		return name
	}
	return cell
}

func (n Network) header() []string { return slices.Concat([]string{"from", "to"}, n.Columns) }

func delimited(n Network, separator rune) ([]byte, error) {
	return Delimited(n.header(), len(n.Links), separator, func(k int) []any {
		return append([]any{n.Links[k].From, n.Links[k].To}, n.Links[k].Values...)
	})
}

// Delimited writes a table of so many rows. Its strings stay text in a spreadsheet.
func Delimited(header []string, count int, separator rune, row func(k int) []any) ([]byte, error) {
	var text bytes.Buffer
	writer := csv.NewWriter(&text)
	writer.Comma = separator
	_ = writer.Write(header) // Error reports it below
	for k := range count {
		_ = writer.Write(list.Map(row(k), func(value any) string {
			if name, isText := value.(string); isText {
				return guard(name)
			}
			return fmt.Sprint(value)
		}))
	}
	if writer.Flush(); bytes.ContainsFunc(text.Bytes(), func(r rune) bool { return r > 127 }) {
		return append([]byte("\ufeff"), text.Bytes()...), writer.Error() // or Excel would assume a code page
	}
	return text.Bytes(), writer.Error()
}

// workbook stores names as strings, which Excel never computes.
func workbook(n Network) ([]byte, error) {
	book := excelize.NewFile()
	defer book.Close() //nolint:errcheck // only its temporary files
	if len(n.Links) >= excelize.TotalRows {
		const cut = "A sheet has room for only the first %d of the %d candidate links; a CSV file holds all."
		n.About = append(slices.Clone(n.About), fmt.Sprintf(cut, excelize.TotalRows-1, len(n.Links)))
		n.Links = n.Links[:excelize.TotalRows-1]
	}
	_, err := book.NewSheet("about")
	err = errors.Join(err, book.SetSheetName("Sheet1", "links"),
		writeSheet(book, "links", 1+len(n.Links), func(k int) []any {
			if k == 0 {
				return list.Map(n.header(), func(label string) any { return label })
			}
			return append([]any{n.Links[k-1].From, n.Links[k-1].To}, n.Links[k-1].Values...)
		}),
		writeSheet(book, "about", len(n.About), func(k int) []any { return []any{n.About[k]} }),
	)
	var content bytes.Buffer
	err = errors.Join(err, book.Write(&content))
	return content.Bytes(), err
}

func writeSheet(book *excelize.File, name string, count int, row func(k int) []any) error {
	stream, err := book.NewStreamWriter(name)
	if err != nil {
		return err
	}
	for k := range count {
		if err := stream.SetRow(fmt.Sprint("A", k+1), row(k)); err != nil {
			return err
		}
	}
	return stream.Flush()
}
