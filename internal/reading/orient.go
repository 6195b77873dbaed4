package reading

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/dsfkit/dsf/dsfkit/linalg"
	"github.com/dsfkit/dsf/internal/formats/table"
)

// rowsOf decides what a table's rows are, from the strongest clue that points
// one way only. It returns "" if there is none.
func (s Settings) rowsOf(t *table.Table) (string, error) {
	if t.Long {
		return RowsAreNodes, nil
	}
	if s.Rows != "" {
		return s.Rows, nil
	}
	if s.Design != nil {
		return designRows(s.Design), nil
	}
	if len(s.controlsAmong(t.RowLabels)) > 0 && len(s.controlsAmong(t.ColumnLabels)) > 0 {
		return "", fmt.Errorf("%s: both a row and a column are labelled as a control; say what the rows are with %s", t.File, rowsOption)
	}
	turned := t.Transposed()
	for _, clue := range []func(t *table.Table) int{
		func(t *table.Table) int { return len(s.controlsAmong(t.ColumnLabels)) },
		func(t *table.Table) int {
			return weigh(slices.ContainsFunc(t.ColumnLabels, func(label string) bool { return s.Perturbs[label] != "" || s.Aliases[label] != "" }))
		},
		func(t *table.Table) int {
			return weigh(s.Control != nil && (SameSet(t.RowLabels, s.Control.RowLabels) || SameSet(t.RowLabels, s.Control.ColumnLabels)))
		},
		func(t *table.Table) int { return newMatcher(t.RowLabels).covered(t.ColumnLabels) },
		func(t *table.Table) int {
			_, repeated := firstRepeat(t.ColumnLabels)
			return weigh(repeated && t.RowLabels != nil)
		},
		func(t *table.Table) int { return weigh(looksLikeExperiments(t.ColumnLabels) || t.ColumnGroups != nil) },
		func(t *table.Table) int { return weigh(len(t.Values[0]) == 1 && t.RowLabels != nil) },
		func(t *table.Table) int { // levels with one set of names are of the nodes named
			return weigh(s.Control == nil && t.ColumnLabels == nil && levelScore(t.Values) > 0)
		},
		func(t *table.Table) int { return weigh(s.Control == nil) * levelScore(t.Values) },
	} {
		if lead := cmp.Compare(clue(t), clue(turned)); lead != 0 {
			return map[int]string{1: RowsAreNodes, -1: RowsAreExperiments}[lead], nil
		}
	}
	if perturbedNames.MatchString(t.Corner) {
		return RowsAreExperiments, nil
	}
	return "", nil
}

func weigh(clue bool) int {
	if clue {
		return 1
	}
	return 0
}

// designRows takes experiments to be along the side where each has one target.
func designRows(design *table.Table) string {
	if !IsDesign(design.Values) && IsDesign(linalg.Transpose(design.Values)) {
		return RowsAreExperiments
	}
	return RowsAreNodes
}

// IsDesign reports whether a matrix has exactly one entry other than 0 in each
// column, as a design of single perturbations has.
func IsDesign(rows [][]float64) bool {
	return !slices.ContainsFunc(linalg.Transpose(rows), func(column []float64) bool { return len(nonZero(column)) != 1 })
}

func nonZero(values []float64) (places []int) {
	for k, value := range values {
		if value != 0 {
			places = append(places, k)
		}
	}
	return places
}
