package dsfkit

import (
	"errors"
	"fmt"
	"slices"

	"github.com/dsfkit/dsf/internal/engines/noise"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

// Direction is Λ₀, the pattern of the noise in G = (I + εΛ₀)G_t. Entry [i][j] is
// how much of node j's response leaks into the reading of node i. Get one from
// [NewDirection], [NewFrequencyDirection] or [LoadDirection].
type Direction struct {
	// Nodes names the rows and columns. If it is nil they are in the model's order.
	Nodes []string `json:"nodes,omitempty"`
	// Matrices is indexed [frequency][replicate]. A single frequency stands for all.
	Matrices [][]Matrix `json:"matrices"`
	Files    []string   `json:"files,omitempty"`
}

// NewDirection makes a direction from one matrix per replicate, the same at all frequencies.
func NewDirection(replicates ...[][]float64) (*Direction, error) {
	return (&Direction{Matrices: mapMatrices([][][][]float64{replicates}, realMatrix)}).checked()
}

// NewFrequencyDirection makes a direction from matrices indexed
// [frequency][replicate][i][j], at the frequencies of the model.
func NewFrequencyDirection(matrices [][][][]complex128) (*Direction, error) {
	return (&Direction{Matrices: mapMatrices(matrices, complexMatrix)}).checked()
}

func (d *Direction) checked() (*Direction, error) {
	if d == nil || len(d.Matrices) == 0 || len(d.Matrices[0]) == 0 {
		return nil, errors.New("the direction Λ₀ is empty; get one from NewDirection or LoadDirection, or if you do not know it use SurveyBounds")
	}
	if err := d.check(); err != nil {
		return nil, blame(d.Files, err)
	}
	return d, nil
}

func (d *Direction) check() error {
	size := len(d.Matrices[0][0].Re)
	if d.Nodes != nil && len(d.Nodes) != size {
		return fmt.Errorf("the direction Λ₀ has %s and %s; give a name for each row, or none", phrase.Count(size, "row"), phrase.Count(len(d.Nodes), "name"))
	}
	for f, replicates := range d.Matrices {
		if len(replicates) != len(d.Matrices[0]) {
			return fmt.Errorf("the direction Λ₀ has %s at frequency %d and %d at the first; give each the same number", phrase.Count(len(replicates), "replicate"), f+1, len(d.Matrices[0]))
		}
		for k, m := range replicates {
			for part, rows := range [][][]float64{m.Re, m.Im} {
				if err := checkShape(rows, size, size); err != nil && (part == 0 || rows != nil) {
					return fmt.Errorf("the direction Λ₀, replicate %d: %w where %d are needed; every matrix must be square and of one size, with one matrix or file per replicate", k+1, err, size)
				}
				if i, j, found := firstUnusable(rows); found {
					return fmt.Errorf("the direction Λ₀, replicate %d: row %d, column %d is missing or %g; every entry must be a finite number below 1e300", k+1, i+1, j+1, rows[i][j])
				}
			}
		}
	}
	if d.entries().Peak() == 0 {
		return errors.New("the direction Λ₀ is zero, so no ε adds any noise; give it at least one entry that is not 0")
	}
	return checkNames(d.Nodes)
}

func (d *Direction) entries() noise.Direction { return mapMatrices(d.Matrices, Matrix.complexRows) }

// alignedWith returns the entries in the order of the model's nodes, with a
// warning if that rests on a guess.
func (d *Direction) alignedWith(model *Data) (entries noise.Direction, warnings []string, err error) {
	if _, err := d.checked(); err != nil {
		return nil, nil, err
	}
	if size := len(d.Matrices[0][0].Re); size != len(model.Nodes) {
		return nil, nil, blame(d.Files, fmt.Errorf("the direction Λ₀ is %[1]d × %[1]d and G_t has %[2]d nodes; Λ₀ needs a row and a column for each node", size, len(model.Nodes)))
	}
	if count := len(d.Matrices); count > 1 && count != len(model.Responses) {
		return nil, nil, blame(d.Files, fmt.Errorf("the direction Λ₀ has %d frequencies and G_t has %d; give it one for each, or a single one for all", count, len(model.Responses)))
	}
	unknown := slices.DeleteFunc(slices.Clone(d.Nodes), func(name string) bool { return slices.Contains(model.Nodes, name) })
	switch {
	case d.Nodes == nil:
		return d.entries(), nil, nil
	case len(unknown) == len(d.Nodes):
		return d.entries(), []string{fmt.Sprintf("The direction's labels (%s) are not the nodes' names, so its rows and columns were taken in the order %s.", phrase.List(d.Nodes), phrase.List(model.Nodes))}, nil
	case len(unknown) > 0:
		return nil, nil, blame(d.Files, fmt.Errorf("the direction Λ₀ names %s, which G_t does not have; label it with %s, or not at all", phrase.List(unknown), phrase.List(model.Nodes)))
	}
	return mapMatrices(d.Matrices, func(m Matrix) [][]complex128 { return m.reordered(d.Nodes, d.Nodes, model.Nodes).complexRows() }), nil, nil
}

// reordered takes rows and columns with the given names to the wanted order.
func (m Matrix) reordered(rows, columns, wanted []string) Matrix {
	row, column := list.Places(rows), list.Places(columns)
	return newMatrix(len(wanted), m.Im != nil, func(i, j int) complex128 { return m.at(row[wanted[i]], column[wanted[j]]) })
}
