// Package countfile streams large sparse matrices of counts, with the labels of their rows and columns: AnnData, and Cell Ranger's
// Matrix Market and HDF5 files.
package countfile

import (
	"fmt"

	"github.com/dsfkit/dsf/internal/formats/table"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

// Matrix is counts of features in cells. The counts stay in the file.
type Matrix struct {
	// File is for messages. Layer names the matrix that is read, in a file that may have several.
	File, Layer string
	Barcodes    []string
	// Names labels the features. IDs and Kinds are nil if the file has none.
	Names, IDs, Kinds []string
	// Annotations holds the columns of labels that the file has for the cells.
	Annotations []Annotation
	// Stored counts the values in the file, of which Each may leave out the zeros.
	Stored int
	// stream gives the entries in the file's order, within the matrix's bounds.
	stream func(use func([]Entry) error) error
}

// Annotation is a label for each cell, which is empty where it has none.
type Annotation struct {
	Name string
	table.Factor
}

// Entry is a count, at a place that is numbered from 0.
type Entry struct {
	Cell, Feature int32
	Count         float32
}

const (
	// blockSize is how many entries are handed on at once.
	blockSize = 1 << 14
	// mostCounts lies far beyond any one gene's in a cell.
	mostCounts = 1e9
)

const needCounts = "depth and errors follow only from raw counts"

// Each reads the file again, and gives all entries to use, a block at a time and in no promised order. The block is reused.
func (m *Matrix) Each(use func([]Entry)) error {
	return phrase.Blame(m.stream(func(block []Entry) error {
		for _, e := range block {
			if !(e.Count >= 0 && e.Count <= mostCounts) || e.Count != float32(int32(e.Count)) {
				return fmt.Errorf("%s has the value %g in the cell %s, which is no count; %s, so save those, before any normalisation",
					m.Names[e.Feature], e.Count, m.Barcodes[e.Cell], needCounts)
			}
		}
		use(block)
		return nil
	}), m.File)
}
