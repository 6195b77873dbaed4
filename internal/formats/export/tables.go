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
	var text bytes.Buffer
	if strings.ContainsFunc(strings.Join(n.Nodes, ""), func(r rune) bool { return r > 127 }) {
		text.WriteString("\ufeff") // or Excel would assume a code page
	}
	writer := csv.NewWriter(&text)
	writer.Comma = separator
	_ = writer.Write(n.header()) // Error reports it below
	for _, link := range n.Links {
		values := list.Map(link.Values, func(value any) string { return fmt.Sprint(value) })
		_ = writer.Write(append([]string{guard(link.From), guard(link.To)}, values...))
	}
	writer.Flush()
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
