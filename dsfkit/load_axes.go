package dsfkit

import (
	"fmt"
	"math/cmplx"
	"slices"

	"github.com/dsfkit/dsf/internal/formats/arrayfile"
	"github.com/dsfkit/dsf/internal/support/limit"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

// stack joins the files' replicates, by frequency.
func (l *loader) stack(sets []*variables, frequencies int) (all [][]Matrix, err error) {
	for _, v := range sets {
		for _, a := range v.responses {
			matrices, err := l.matrices(describeArray(v.file, a), a, frequencies)
			if err != nil {
				return nil, err
			}
			if all == nil {
				all = make([][]Matrix, len(matrices))
			} else if len(matrices) != len(all) || len(matrices[0][0].Re) != len(all[0][0].Re) {
				return nil, fmt.Errorf("%s: shape %v does not fit that of %s; all files need the same nodes and frequencies", describeArray(v.file, a), a.Shape, sets[0].file)
			}
			for f := range all {
				all[f] = append(all[f], matrices[f]...)
			}
		}
	}
	if all == nil {
		return nil, fmt.Errorf("%s: it holds no responses; save them in a variable called G", sets[0].file)
	}
	return all, nil
}

// matrices reads an array by frequency and replicate. NumPy users put those axes
// first, and MATLAB users last.
func (l *loader) matrices(place string, a *arrayfile.Array, frequencies int) ([][]Matrix, error) {
	rank := len(a.Shape)
	leading, trailing := rank >= 2 && a.Shape[rank-1] == a.Shape[rank-2], rank > 2 && a.Shape[0] == a.Shape[1] && a.FromMATLAB
	if rank > 4 || !leading && !trailing {
		return nil, fmt.Errorf("%s: shape %v is not square; save (p, p), (replicates, p, p) or (frequencies, replicates, p, p), or for more experiments than nodes give the design with %s",
			place, a.Shape, phrase.Option("design FILE", "Design"))
	}
	if leading && trailing {
		first, last := scatter(a), scatter(a.MatricesFirst())
		if trailing = last < first; max(first, last) <= 2*min(first, last) {
			return nil, fmt.Errorf("%s: shape %v does not show whether replicates lie along the first axis or the last; save each as a variable of its own, G1, G2…", place, a.Shape)
		}
	}
	if trailing {
		a = a.MatricesFirst()
		l.notes = append(l.notes, place+": the first two axes are the nodes, as is usual in MATLAB.")
	}
	p, shape := a.Shape[rank-1], slices.Concat(slices.Repeat([]int{1}, 4-rank), a.Shape)
	if err := limit.CheckResponses(p, 1); err != nil {
		return nil, fmt.Errorf("%s: %w", place, err)
	}
	byFrequency := frequencies > 1 && shape[0] != frequencies && shape[1] == frequencies
	matrices := make([][]Matrix, map[bool]int{false: shape[0], true: shape[1]}[byFrequency])
	for index, values := range slices.Collect(slices.Chunk(a.Values, p*p)) {
		f := index / shape[1]
		if byFrequency {
			f = index % shape[1]
		}
		matrices[f] = append(matrices[f], newMatrix(p, a.Complex, func(i, j int) complex128 {
			if l.Rows == RowsAreExperiments {
				return values[j*p+i]
			}
			return values[i*p+j]
		}))
	}
	return matrices, nil
}

// scatter is how much the last two axes' matrices differ in magnitude from one to the next.
func scatter(a *arrayfile.Array) (sum float64) {
	size := a.Shape[len(a.Shape)-1] * a.Shape[len(a.Shape)-2]
	for k := size; k < len(a.Values); k++ {
		if gap := cmplx.Abs(a.Values[k]) - cmplx.Abs(a.Values[k-size]); isFinite(gap) {
			sum += gap * gap
		}
	}
	return sum
}
