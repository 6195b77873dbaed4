package arrayfile

import (
	"encoding/json"
	"fmt"
	"math/cmplx"
	"slices"

	"github.com/dsfkit/dsf/internal/formats/jsonfile"
	"github.com/dsfkit/dsf/internal/support/list"
)

// ParseGeneSPIDER reads Y, P and names from a JSON data set, where they stand at
// the top or under obj_data. It returns none for any other JSON.
func ParseGeneSPIDER(file string, content []byte) (arrays []*Array, err error) {
	var probe struct {
		Y    json.RawMessage
		Data json.RawMessage `json:"obj_data"`
	}
	if err := jsonfile.Decode(file, content, &probe); err != nil || probe.Y == nil && probe.Data == nil {
		return nil, err
	}
	if probe.Data != nil {
		content = probe.Data
	}
	var set struct {
		Y, P  [][]*float64
		Names []string
	}
	if err := jsonfile.Decode(file, content, &set); err != nil {
		return nil, err
	}
	for k, rows := range [][][]*float64{set.Y, set.P} {
		name, entries := []string{"Y", "P"}[k], slices.Concat(rows...)
		if len(entries) == 0 || slices.ContainsFunc(rows, func(row []*float64) bool { return len(row) != len(rows[0]) }) {
			return nil, fmt.Errorf("%s: %s is missing or its rows differ in length; "+
				"a GeneSPIDER data set has Y and P, each with a row for each gene", file, name)
		}
		arrays = append(arrays, &Array{Name: name, Shape: []int{len(rows), len(rows[0])}, Values: list.Map(entries, valueOrNaN)})
	}
	if set.Names != nil {
		arrays = append(arrays, &Array{Name: "names", Text: set.Names})
	}
	return arrays, nil
}

func valueOrNaN(entry *float64) complex128 {
	if entry == nil {
		return cmplx.NaN()
	}
	return complex(*entry, 0)
}
