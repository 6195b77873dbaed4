package dsfkit

import (
	"errors"
	"fmt"
	"slices"

	"github.com/dsfkit/dsf/internal/npyfile"
	"github.com/dsfkit/dsf/internal/phrase"
)

func (d *Data) fillFromArrays(arrays []*npyfile.Array, o LoadOptions) error {
	if o.Control != "" || o.ControlLabel != "" || o.Transform != "" || o.Perturbs != nil || o.Average {
		return d.blame(errors.New("a .npy array holds finished responses, so a control, a transform, averaging and condition labels do not apply; leave those options out, or save the levels as CSV"))
	}
	var err error
	if d.Responses, err = stackArrays(d.Files, arrays, o.Rows == RowsAreExperiments); err != nil {
		return err
	}
	layout := "rows are measured nodes and column k perturbs node k"
	if o.Rows == RowsAreExperiments {
		layout = "columns are measured nodes and row k perturbs node k"
	}
	d.Notes = []string{fmt.Sprintf("%s: responses; %s.", phrase.List(d.Files), layout)}
	return d.readFrequencies(o)
}

// stackArrays joins the files' replicates, by frequency.
func stackArrays(files []string, arrays []*npyfile.Array, transposed bool) (matrices [][]Matrix, err error) {
	var first []int
	for k, array := range arrays {
		rank := len(array.Shape)
		if rank < 2 || rank > 4 || array.Shape[rank-1] != array.Shape[rank-2] {
			return nil, fmt.Errorf("%s: shape %v is not square; save (p, p), (replicates, p, p) or (frequencies, replicates, p, p)", files[k], array.Shape)
		}
		shape := slices.Concat(slices.Repeat([]int{1}, 4-rank), array.Shape)
		if first == nil {
			first, matrices = shape, make([][]Matrix, shape[0])
		}
		if shape[0] != first[0] || shape[3] != first[3] {
			return nil, fmt.Errorf("%s: shape %v does not fit shape %v of %s; all files need the same nodes and frequencies", files[k], array.Shape, arrays[0].Shape, files[0])
		}
		p := shape[3]
		for index, values := range slices.Collect(slices.Chunk(array.Values, p*p)) {
			f := index / shape[1]
			matrices[f] = append(matrices[f], newMatrix(p, array.Complex, func(i, j int) complex128 {
				if transposed {
					return values[j*p+i]
				}
				return values[i*p+j]
			}))
		}
	}
	return matrices, nil
}

func (d *Data) readFrequencies(o LoadOptions) (err error) {
	if o.Omega != "" {
		if d.Omega, err = o.readList(o.Omega); err != nil {
			return err
		}
		d.Files = append(d.Files, o.Omega)
	}
	if d.Weights = trapezoidWeights(d.Omega); o.Weights != "" {
		d.Weights, err = o.readList(o.Weights)
		d.Files, d.Notes = append(d.Files, o.Weights), append(d.Notes, "The frequencies have the weights in "+o.Weights+".")
	}
	return err
}

// readList reads one row or column of real numbers.
func (o LoadOptions) readList(file string) ([]float64, error) {
	t, array, err := o.read(file)
	switch {
	case err != nil:
		return nil, err
	case t != nil && (len(t.Values) == 1 || len(t.Values[0]) == 1):
		return slices.Concat(t.Values...), nil
	case array != nil && !array.Complex && slices.Contains(array.Shape, len(array.Values)):
		list := make([]float64, len(array.Values))
		for k, value := range array.Values {
			list[k] = real(value)
		}
		return list, nil
	}
	return nil, fmt.Errorf("%s: this is not a list; save one row or one column of real numbers, one per frequency", file)
}
