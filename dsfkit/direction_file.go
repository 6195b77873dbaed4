package dsfkit

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/dsfkit/dsf/internal/formats/table"
	"github.com/dsfkit/dsf/internal/reading"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

// LoadDirection reads Λ₀ from tables, one per replicate, or from arrays of
// shape (p, p), (replicates, p, p) or (frequencies, replicates, p, p). A table
// that is labelled with the nodes' names may have them in any order.
func LoadDirection(files ...string) (*Direction, error) {
	l, sources, err := openAll(LoadOptions{}, files)
	if err != nil {
		return nil, err
	}
	d := &Direction{Files: slices.Clone(files), Matrices: make([][]Matrix, 1)}
	var sets []*variables
	for _, s := range sources {
		if (s.arrays == nil) != (sources[0].arrays == nil) {
			return nil, fmt.Errorf("%s: tables and arrays cannot be mixed; save it in the format of %s", s.file, files[0])
		}
		if s.arrays != nil {
			set, err := l.sort(s, false)
			if err != nil {
				return nil, err
			}
			sets, d.Nodes = append(sets, set), set.names
		} else if err := d.addTables(l, s); err != nil {
			return nil, err
		}
	}
	if sets != nil {
		if d.Matrices, err = l.stack(sets, 0); err != nil {
			return nil, err
		}
	}
	return d.checked()
}

func (d *Direction) addTables(l *loader, s source) error {
	tables, err := l.plainTables(s)
	for _, t := range tables {
		err = cmp.Or(err, blame([]string{t.File}, d.addTable(t)))
	}
	return err
}

func (d *Direction) addTable(t *table.Table) error {
	if height, width := len(t.Values), len(t.Values[0]); height != width {
		return fmt.Errorf("the direction Λ₀ has %s and %s; it must be square, with a row and a column for each node and a file for each replicate", phrase.Count(height, "row"), phrase.Count(width, "column"))
	}
	rows, columns := t.RowLabels, t.ColumnLabels
	if rows == nil {
		rows = columns
	} else if columns == nil || !slices.ContainsFunc(columns, func(label string) bool { return slices.Contains(rows, label) }) {
		columns = rows // such as R's V1, V2…
	}
	if err := checkNames(rows); err != nil {
		return err
	}
	if len(d.Matrices[0]) == 0 {
		d.Nodes = rows
	}
	m := Matrix{Re: t.Values}
	if rows != nil || d.Nodes != nil {
		if !reading.SameSet(rows, d.Nodes) || !reading.SameSet(columns, d.Nodes) {
			return fmt.Errorf("the labels differ between rows and columns, or from those of %s; label both sides of every file with the nodes' names, or leave all labels out", d.Files[0])
		}
		m = m.reordered(rows, columns, d.Nodes)
	}
	d.Matrices[0] = append(d.Matrices[0], m)
	return nil
}
