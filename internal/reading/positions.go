package reading

import (
	"fmt"

	"github.com/dsfkit/dsf/internal/formats/table"
)

// Positions reads where to draw each node, as x and y.
func (r *Reader) Positions(file string) (map[string][2]float64, error) {
	grid, err := r.readGrid(file, "the columns node, x and y")
	if err != nil {
		return nil, err
	}
	records, err := grid.Records("node", "x", "y")
	if err != nil {
		return nil, err
	}
	positions := map[string][2]float64{}
	for _, row := range records.Body {
		node := records.Field(row, "node")
		x, hasX := table.Number(records.Field(row, "x"))
		y, hasY := table.Number(records.Field(row, "y"))
		if _, isRepeat := positions[node]; isRepeat || node == "" || !hasX || !hasY {
			return nil, fmt.Errorf("%s: %q needs a name that no other line has, and numbers for x and y", grid.Line(row), node)
		}
		positions[node] = [2]float64{x, y}
	}
	return positions, nil
}
