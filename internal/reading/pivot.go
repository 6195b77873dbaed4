package reading

import (
	"fmt"
	"math"
	"slices"

	"github.com/dsfkit/dsf/internal/formats/table"
	"github.com/dsfkit/dsf/internal/support/limit"
)

// index numbers keys in the order that they are met.
type index[K comparable] struct {
	keys  []K
	place map[K]int
}

func (x *index[K]) of(key K) int {
	if _, known := x.place[key]; !known {
		if x.place == nil {
			x.place = map[K]int{}
		}
		x.place[key], x.keys = len(x.keys), append(x.keys, key)
	}
	return x.place[key]
}

// pivot makes a table with a column for each run. A value that is there twice
// starts a further replicate.
func pivot(file string, observations []observation) (*table.Table, error) {
	type repeat struct {
		run
		number int
	}
	var rows index[string]
	var columns index[repeat]
	seen, places := map[[2]int]int{}, make([][2]int, len(observations))
	for k, o := range observations {
		first := [2]int{rows.of(o.measured), columns.of(repeat{run: o.run})}
		places[k] = [2]int{first[0], columns.of(repeat{o.run, seen[first]})}
		seen[first]++
	}
	if err := limit.CheckValues(float64(len(rows.keys)) * float64(len(columns.keys))); err != nil {
		return nil, fmt.Errorf("%s: as a wide table %w", file, err)
	}
	t := &table.Table{File: file, RowLabels: rows.keys, Long: true}
	for _, column := range columns.keys {
		t.ColumnLabels, t.ColumnGroups = append(t.ColumnLabels, column.condition), append(t.ColumnGroups, column.replicate)
	}
	for range rows.keys {
		t.Values = append(t.Values, slices.Repeat([]float64{math.NaN()}, len(columns.keys)))
	}
	for k, place := range places {
		t.Values[place[0]][place[1]] = real(observations[k].value)
	}
	return t, nil
}
