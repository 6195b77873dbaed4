package reading

import (
	"cmp"
	"fmt"

	"github.com/dsfkit/dsf/internal/experiment"
	"github.com/dsfkit/dsf/internal/formats/table"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/numeric"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

// Direction is a pattern of noise as read; see dsfkit.Direction.
type Direction struct {
	Nodes    []string
	Matrices [][]numeric.Matrix
}

// Direction reads tables, one per replicate, or arrays.
func (r *Reader) Direction(files []string) (d Direction, err error) {
	sources, err := r.openAll(files)
	if err != nil {
		return d, err
	}
	d.Matrices = make([][]numeric.Matrix, 1)
	var sets []*variables
	for _, s := range sources {
		if (s.arrays == nil) != (sources[0].arrays == nil) {
			return d, fmt.Errorf("%s: tables and arrays cannot be mixed; save it in the format of %s", s.file, files[0])
		}
		if s.arrays != nil {
			set, err := r.variablesOf(s, false)
			if err != nil {
				return d, err
			}
			sets, d.Nodes = append(sets, set), set.names
			continue
		}
		tables, err := r.plainTables(s)
		for _, t := range tables {
			err = cmp.Or(err, phrase.Blame(d.addTable(t, files[0]), t.File))
		}
		if err != nil {
			return d, err
		}
	}
	if sets != nil {
		d.Matrices, err = r.stack(sets, 0)
	}
	return d, err
}

func (d *Direction) addTable(t *table.Table, firstFile string) error {
	if height, width := len(t.Values), len(t.Values[0]); height != width {
		return fmt.Errorf("the direction Λ₀ has %s and %s; it must be square, "+
			"with a row and a column for each node and a file for each replicate", phrase.Count(height, "row"), phrase.Count(width, "column"))
	}
	rows, columns := t.RowLabels, t.ColumnLabels
	if rows == nil {
		rows = columns
	} else if len(list.Without(columns, rows)) == len(columns) {
		columns = rows // such as R's V1, V2…
	}
	if err := experiment.CheckNames(rows); err != nil {
		return err
	}
	if d.Matrices[0] == nil {
		d.Nodes = rows
	}
	values := t.Values
	if rows != nil || d.Nodes != nil {
		if !sameSet(rows, d.Nodes) || !sameSet(columns, d.Nodes) {
			return fmt.Errorf("the labels differ between rows and columns, or from those of %s; "+
				"label both sides of every file with the nodes' names, or leave all labels out", firstFile)
		}
		values = list.Submatrix(values, list.Find(d.Nodes, rows), list.Find(d.Nodes, columns))
	}
	d.Matrices[0] = append(d.Matrices[0], numeric.Matrix{Re: values})
	return nil
}
