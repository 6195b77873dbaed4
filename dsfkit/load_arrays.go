package dsfkit

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/dsfkit/dsf/internal/formats/arrayfile"
	"github.com/dsfkit/dsf/internal/formats/table"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

func (l *loader) fromArrays(d *Data, sets []*variables) error {
	asTables := l.Control != "" || l.ControlLabel != "" || l.Design != ""
	for _, v := range sets {
		if v.names != nil && d.Nodes != nil && !slices.Equal(v.names, d.Nodes) {
			return fmt.Errorf("%s: its names are not those of %s, in that order; give all files the same nodes", v.file, sets[0].file)
		}
		if v.names != nil {
			d.Nodes = v.names
		}
		asTables = asTables || v.design != nil && v.omega == nil && l.Omega == "" || v.control != nil || len(sets) == 2 && isOblong(v.responses)
	}
	if asTables {
		return l.fromArrayTables(d, sets)
	}
	if l.Transform != "" || len(l.Perturbs)+len(l.Aliases) > 0 || l.Average {
		return d.blame(errors.New("an array without a control holds finished responses, so a transform, averaging and condition labels do not apply; leave those options out, or give a control"))
	}
	if err := l.takeGrid(d, sets); err != nil {
		return err
	}
	var err error
	if d.Responses, err = l.stack(sets, len(d.Omega)); err != nil {
		return err
	}
	if size := len(d.Responses[0][0].Re); d.Nodes != nil && len(d.Nodes) != size {
		return d.blame(fmt.Errorf("there are %s for %d nodes; give one for each row", phrase.Count(len(d.Nodes), "name"), size))
	}
	layout := "rows are measured nodes and column k perturbs node k"
	if l.Rows == RowsAreExperiments {
		layout = "columns are measured nodes and row k perturbs node k"
	}
	var files []string
	for _, v := range sets {
		for _, a := range v.responses {
			files = append(files, describeArray(v.file, a))
		}
	}
	d.Notes = slices.Insert(d.Notes, 0, fmt.Sprintf("%s: responses; %s.", phrase.List(files), layout))
	return nil
}

func isOblong(arrays []*arrayfile.Array) bool {
	return len(arrays) == 1 && len(arrays[0].Shape) == 2 && arrays[0].Shape[0] != arrays[0].Shape[1]
}

func (l *loader) takeGrid(d *Data, sets []*variables) error {
	for _, v := range sets {
		for target, a := range map[*[]float64]*arrayfile.Array{&d.Omega: v.omega, &d.Weights: v.weights} {
			if a == nil {
				continue
			}
			list, ok := a.Reals()
			if !ok || *target != nil && !slices.Equal(*target, list) {
				return fmt.Errorf("%s: this is not a list of real numbers, or differs between the files; all need one grid of frequencies", describeArray(v.file, a))
			}
			*target = list
		}
	}
	return l.readGrid(d)
}

// fromArrayTables reads matrices that come with a design or a control as tables.
func (l *loader) fromArrayTables(d *Data, sets []*variables) error {
	settings, err := l.settings()
	var tables []*table.Table
	for _, v := range sets {
		for target, a := range map[**table.Table]*arrayfile.Array{&settings.Design: v.design, &settings.Control: v.control} {
			if a != nil && *target == nil && err == nil {
				*target, err = arrayTable(v.file, a)
			}
		}
		for _, a := range v.responses {
			for _, matrix := range matricesOf(a) {
				t, tableErr := arrayTable(v.file, matrix)
				if err = cmp.Or(err, tableErr); err != nil {
					return err
				}
				switch {
				case len(d.Nodes) == len(t.Values) && l.Rows != RowsAreExperiments:
					t.RowLabels = d.Nodes
				case d.Nodes != nil && len(d.Nodes) != len(t.Values[0]):
					return fmt.Errorf("%s: there are %s for %d rows; give one for each node", t.File, phrase.Count(len(d.Nodes), "name"), len(t.Values))
				default:
					t.ColumnLabels = d.Nodes
				}
				tables = append(tables, t)
			}
		}
	}
	if err == nil && tables == nil {
		err = d.blame(errors.New("there is a design but no measurements; give the file with Y too"))
	}
	if err != nil {
		return err
	}
	return l.fromTables(d, tables, settings)
}

// matricesOf splits (replicates, p, p) into its replicates.
func matricesOf(a *arrayfile.Array) (matrices []*arrayfile.Array) {
	if len(a.Shape) != 3 || a.Shape[1] != a.Shape[2] {
		return []*arrayfile.Array{a}
	}
	for values := range slices.Chunk(a.Values, a.Shape[1]*a.Shape[2]) {
		matrices = append(matrices, &arrayfile.Array{Name: a.Name, Shape: a.Shape[1:], Values: values, Complex: a.Complex})
	}
	return matrices
}
