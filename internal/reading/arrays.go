package reading

import (
	"cmp"
	"fmt"
	"math/cmplx"
	"regexp"
	"slices"

	"github.com/dsfkit/dsf/dsfkit/linalg"
	"github.com/dsfkit/dsf/internal/experiment"
	"github.com/dsfkit/dsf/internal/formats/arrayfile"
	"github.com/dsfkit/dsf/internal/formats/table"
	"github.com/dsfkit/dsf/internal/support/limit"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/numeric"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

// calledG is a name that says which way round a matrix is, by the paper's convention.
var calledG = regexp.MustCompile(`^G([\d_ {].*|t|true)?$`)

func (r *Reader) fromArrays(sets []*variables) ([]*experiment.Experiment, error) {
	names, places := r.names, []string(nil)
	asTables := r.Control != "" || r.ControlLabel != "" || r.Design != "" || r.Targets != "" || r.Samples != "" ||
		r.Values != "" || r.Zeros != "" || r.Reference != nil
	for _, v := range sets {
		if v.names != nil && names != nil && !slices.Equal(v.names, names) {
			return nil, fmt.Errorf("%s: its names are not those of %s, in that order; give all files the same nodes", v.file, sets[0].file)
		}
		if v.names != nil {
			names = v.names
		}
		places = append(places, list.Map(v.responses, func(a *arrayfile.Array) string { return placeOf(v.file, a) })...)
		hasDesign := v.design != nil && v.omega == nil && r.Omega == ""
		asTables = asTables || hasDesign || v.control != nil || len(sets) == 2 && isOblong(v.responses)
	}
	if asTables {
		return r.fromArrayTables(names, sets)
	}
	if r.Transform != "" || len(r.Perturbs)+len(r.Aliases) > 0 || r.Average {
		return nil, r.Errorf("an array without a control holds finished responses, so a transform, averaging and condition labels " +
			"do not apply; leave those options out, or give a control")
	}
	grid, err := r.gridOf(sets)
	if err != nil {
		return nil, err
	}
	matrices, err := r.stack(sets, len(grid.Omega))
	if err != nil {
		return nil, err
	}
	if size := len(matrices[0][0].Re); names == nil {
		names = experiment.DefaultNames(size)
	} else if len(names) != size {
		return nil, r.Errorf("there are %s for %d nodes; give one for each row", phrase.Count(len(names), "name"), size)
	}
	if len(matrices) != max(len(grid.Omega), 1) {
		return nil, r.Blame(experiment.CheckFrequencies(len(matrices), grid.Omega, grid.Weights))
	}
	e := experiment.Classic(names)
	e.Omega, e.Weights = grid.Omega, grid.Weights
	r.addMatrices(e, phrase.List(places), matrices)
	isOther := func(v *variables) bool { return v.responses != nil && !calledG.MatchString(shortName(v.responses[0])) }
	if r.Rows == "" && slices.ContainsFunc(sets, isOther) {
		e.Guessf("%s: "+guessedSide, phrase.List(places), rowsOption)
	}
	if e.Notes = append(e.Notes, grid.Notes...); r.isDraft && e.Omega == nil {
		r.listColumns(e, len(names))
	}
	return alone(e, nil)
}

// listColumns numbers each matrix's experiments, as a sample sheet would.
func (r *Reader) listColumns(e *experiment.Experiment, width int) {
	sh := &sheet{file: r.Files[0], sideSetting: setting{rowsSetting, cmp.Or(r.Rows, RowsAreNodes)}}
	for k := range e.Samples {
		sh.addRun(fmt.Sprint(k%width + 1)).perturb(unitDoses(e.Readouts[k%width]))
	}
	r.understand([]*sheet{sh})
}

func isOblong(arrays []*arrayfile.Array) bool {
	return len(arrays) == 1 && len(arrays[0].Shape) == 2 && arrays[0].Shape[0] != arrays[0].Shape[1]
}

// addMatrices makes a sample of each experiment in matrices indexed [frequency][replicate].
func (r *Reader) addMatrices(e *experiment.Experiment, place string, matrices [][]numeric.Matrix) {
	if r.Rows == RowsAreExperiments {
		e.Notef("%s: responses; columns are measured nodes and row k perturbs node k.", place)
	} else {
		e.Notef("%s: responses; rows are measured nodes and column k perturbs node k.", place)
	}
	for f, replicates := range matrices {
		for k, m := range replicates {
			if r.Rows != RowsAreExperiments {
				m = numeric.Matrix{Re: linalg.Transpose(m.Re), Im: linalg.Transpose(m.Im)}
			}
			for j, values := range m.Re {
				s := experiment.Sample{Doses: []experiment.Dose{{Perturbation: j, Amount: 1}}, Replicate: k + 1, Values: values}
				s.Place = fmt.Sprintf("%s: replicate %d, perturbing %s", place, k+1, e.Readouts[j])
				if m.Im != nil {
					s.Imaginary = m.Im[j]
				}
				if e.Omega != nil {
					e.Axis, s.At = experiment.Frequency, e.Omega[f]
				}
				e.Samples = append(e.Samples, s)
			}
		}
	}
}

// gridOf returns an experiment that holds only the frequencies and their weights.
func (r *Reader) gridOf(sets []*variables) (grid *experiment.Experiment, err error) {
	grid = &experiment.Experiment{}
	take := func(numbers *[]float64, file string, a *arrayfile.Array) error {
		if a == nil {
			return nil
		}
		given, ok := a.Reals()
		if !ok || *numbers != nil && !slices.Equal(*numbers, given) {
			return fmt.Errorf("%s: this is not a list of real numbers, or differs between the files; all need one grid of frequencies",
				placeOf(file, a))
		}
		*numbers = given
		return nil
	}
	for _, v := range sets {
		if err := cmp.Or(take(&grid.Omega, v.file, v.omega), take(&grid.Weights, v.file, v.weights)); err != nil {
			return nil, err
		}
	}
	return grid, r.ReadGrid(grid)
}

// fromArrayTables reads matrices that come with a design or a control as tables.
func (r *Reader) fromArrayTables(names []string, sets []*variables) ([]*experiment.Experiment, error) {
	var tables []*table.Table
	err := r.readSideTables()
	for _, v := range sets {
		if v.design != nil && r.design == nil && err == nil {
			r.design, err = arrayTable(v.file, v.design)
		}
		if v.control != nil && r.control == nil && err == nil {
			r.control, err = arrayTable(v.file, v.control)
		}
		more, tableErr := list.Try(slices.Concat(list.Map(v.responses, replicatesOf)...), func(a *arrayfile.Array) (*table.Table, error) {
			return arrayTable(v.file, a)
		})
		tables, err = append(tables, more...), cmp.Or(err, tableErr)
	}
	if err != nil || tables == nil {
		return nil, cmp.Or(err, r.Errorf("there is a design but no measurements; give the file with Y too"))
	}
	for _, t := range tables {
		switch {
		case len(names) == len(t.Values) && r.Rows != RowsAreExperiments:
			t.RowLabels = names
		case names != nil && len(names) != len(t.Values[0]):
			return nil, fmt.Errorf("%s: there are %s for %d rows; give one for each node", t.File, phrase.Count(len(names), "name"), len(t.Values))
		default:
			t.ColumnLabels = names
		}
	}
	return r.fromMatrices(list.Map(tables, func(t *table.Table) *matrix { return &matrix{Table: t, titles: []string{t.Title}} }))
}

// replicatesOf splits (replicates, p, p) into its replicates.
func replicatesOf(a *arrayfile.Array) (matrices []*arrayfile.Array) {
	if len(a.Shape) != 3 || a.Shape[1] != a.Shape[2] {
		return []*arrayfile.Array{a}
	}
	for values := range slices.Chunk(a.Values, a.Shape[1]*a.Shape[2]) {
		matrices = append(matrices, &arrayfile.Array{Name: a.Name, Shape: a.Shape[1:], Values: values, Complex: a.Complex})
	}
	return matrices
}

// stack joins the files' replicates, by frequency.
func (r *Reader) stack(sets []*variables, frequencies int) (all [][]numeric.Matrix, err error) {
	for _, v := range sets {
		for _, a := range v.responses {
			matrices, err := r.matrices(placeOf(v.file, a), a, frequencies)
			if err != nil {
				return nil, err
			}
			if all == nil {
				all = make([][]numeric.Matrix, len(matrices))
			} else if len(matrices) != len(all) || len(matrices[0][0].Re) != len(all[0][0].Re) {
				return nil, fmt.Errorf("%s: shape %v does not fit that of %s; all files need the same nodes and frequencies",
					placeOf(v.file, a), a.Shape, sets[0].file)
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

// matrices reads an array by frequency and replicate. NumPy users put those axes first, and MATLAB users last.
func (r *Reader) matrices(place string, a *arrayfile.Array, frequencies int) ([][]numeric.Matrix, error) {
	rank := len(a.Shape)
	leading := rank >= 2 && a.Shape[rank-1] == a.Shape[rank-2]
	trailing := rank > 2 && a.Shape[0] == a.Shape[1] && a.FromMATLAB
	if rank > 4 || !leading && !trailing {
		return nil, fmt.Errorf("%s: shape %v is not square; save (p, p), (replicates, p, p) or (frequencies, replicates, p, p), "+
			"or for more experiments than nodes give the design with %s", place, a.Shape, designOption)
	}
	if leading && trailing {
		first, last := unsteadiness(a), unsteadiness(a.MatricesFirst())
		if max(first, last) <= 2*min(first, last) {
			return nil, fmt.Errorf("%s: shape %v does not show whether replicates lie along the first axis or the last; "+
				"save each as a variable of its own, G1, G2…", place, a.Shape)
		}
		trailing = last < first
	}
	if trailing {
		a = a.MatricesFirst()
		r.Notef("%s: the first two axes are the nodes, as is usual in MATLAB.", place)
	}
	p, shape := a.Shape[rank-1], slices.Concat(slices.Repeat([]int{1}, 4-rank), a.Shape)
	if err := limit.CheckResponses(p, 1); err != nil {
		return nil, fmt.Errorf("%s: %w", place, err)
	}
	var all []numeric.Matrix
	for values := range slices.Chunk(a.Values, p*p) {
		all = append(all, matrixOf(values, p, a.Complex))
	}
	matrices := slices.Collect(slices.Chunk(all, shape[1]))
	if frequencies > 1 && shape[0] != frequencies && shape[1] == frequencies {
		return linalg.Transpose(matrices), nil
	}
	return matrices, nil
}

// unsteadiness is how much the last two axes' matrices differ in magnitude from one to the next.
func unsteadiness(a *arrayfile.Array) (sum float64) {
	size := a.Shape[len(a.Shape)-1] * a.Shape[len(a.Shape)-2]
	for k := size; k < len(a.Values); k++ {
		if gap := cmplx.Abs(a.Values[k]) - cmplx.Abs(a.Values[k-size]); numeric.IsFinite(gap) {
			sum += gap * gap
		}
	}
	return sum
}
