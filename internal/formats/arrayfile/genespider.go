package arrayfile

import (
	"encoding/json"
	"fmt"
	"math/cmplx"

	"github.com/dsfkit/dsf/internal/formats/jsonfile"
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
		a := &Array{Name: []string{"Y", "P"}[k]}
		for _, row := range rows {
			if a.Shape = []int{len(rows), len(rows[0])}; len(row) != len(rows[0]) {
				a.Values = nil
				break
			}
			for _, entry := range row {
				if a.Values = append(a.Values, cmplx.NaN()); entry != nil {
					a.Values[len(a.Values)-1] = complex(*entry, 0)
				}
			}
		}
		if a.Values == nil {
			return nil, fmt.Errorf("%s: %s is missing or its rows differ in length; a GeneSPIDER data set has Y and P, each with a row for each gene", file, a.Name)
		}
		arrays = append(arrays, a)
	}
	if set.Names != nil {
		arrays = append(arrays, &Array{Name: "names", Text: set.Names})
	}
	return arrays, nil
}
