package table

import (
	"archive/zip"
	"bytes"
	"fmt"
	"slices"

	"github.com/xuri/excelize/v2"

	"github.com/dsfkit/dsf/internal/support/limit"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

// IsWorkbook reports whether an archive is an xlsx file.
func IsWorkbook(archive *zip.Reader) bool {
	return slices.ContainsFunc(archive.File, func(member *zip.File) bool { return member.Name == "[Content_Types].xml" })
}

// ReadWorkbook returns the sheets that are asked for, or else the visible ones.
// Numbers are as stored, not as displayed.
func ReadWorkbook(file string, content []byte, wanted []string) (grids []*Grid, err error) {
	damaged := func(cause any) error {
		return fmt.Errorf("%s: the workbook cannot be read (%v); open it and save it again as xlsx or CSV", file, cause)
	}
	defer func() {
		if cause := recover(); cause != nil { // excelize trusts parts of the XML
			grids, err = nil, damaged(cause)
		}
	}()
	options := excelize.Options{RawCellValue: true, UnzipSizeLimit: limit.Bytes, UnzipXMLSizeLimit: limit.Bytes}
	book, err := excelize.OpenReader(bytes.NewReader(content), options)
	if err != nil {
		return nil, damaged(err)
	}
	defer book.Close() //nolint:errcheck // it holds no files
	names := book.GetSheetList()
	if unknown := list.Without(wanted, names); len(unknown) > 0 {
		return nil, fmt.Errorf("%s: there is no sheet %q; give %s one of %s", file, unknown[0], SheetOption, phrase.List(names))
	}
	var hidden []string
	for _, name := range names {
		if visible, _ := book.GetSheetVisible(name); len(wanted) == 0 && !visible {
			hidden = append(hidden, name)
		} else if len(wanted) == 0 || slices.Contains(wanted, name) {
			g := &Grid{File: fmt.Sprintf("%s, sheet %q", file, name), Title: name}
			if err := g.readSheet(book); err != nil {
				return nil, damaged(err)
			}
			grids = append(grids, g)
		}
	}
	if grids == nil {
		return nil, damaged("it has no visible sheet")
	}
	if hidden != nil {
		grids[0].Notes = []string{fmt.Sprintf("%s: hidden sheets left out: %s.", file, phrase.List(hidden))}
	}
	return grids, nil
}

// SheetOption is the setting that picks sheets.
var SheetOption = phrase.Option("sheet", "Sheets")
