package dsfkit

import (
	"fmt"
	"math"
	"slices"

	"github.com/dsfkit/dsf/internal/formats/table"
)

// readTable reads a file of one plain table or matrix, such as a control.
func (l *loader) readTable(file string) (*table.Table, error) {
	defer func(sheets []string) { l.Sheets = sheets }(l.Sheets) // those are sheets of the measurements
	l.Sheets = nil
	s, err := l.open(file)
	if err != nil {
		return nil, err
	}
	tables, err := l.plainTables(s)
	if err == nil && len(tables) != 1 {
		err = fmt.Errorf("%s: it holds %d tables, and one is needed here; save that one alone", file, len(tables))
	}
	if err != nil {
		return nil, err
	}
	return tables[0], nil
}

func (l *loader) plainTables(s source) (tables []*table.Table, err error) {
	for _, frame := range s.frames {
		t, err := frame.Plain()
		if err != nil {
			return nil, err
		}
		tables = append(tables, t)
		l.account(frame)
	}
	for _, array := range s.arrays {
		if array.Text == nil {
			t, err := arrayTable(s.file, array)
			if err != nil {
				return nil, err
			}
			tables = append(tables, t)
		}
	}
	return tables, nil
}

// readList reads one row or column of real numbers.
func (l *loader) readList(file string) ([]float64, error) {
	t, err := l.readTable(file)
	if err != nil {
		return nil, err
	}
	list := slices.Concat(t.Values...)
	if len(t.Values) > 1 && len(t.Values[0]) > 1 || slices.ContainsFunc(list, math.IsNaN) {
		return nil, fmt.Errorf("%s: this is not a list; save one row or one column of real numbers, one per frequency", file)
	}
	return list, nil
}
