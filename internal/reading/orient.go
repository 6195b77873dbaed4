package reading

import (
	"fmt"
	"math"
	"regexp"
	"slices"

	"github.com/dsfkit/dsf/dsfkit/linalg"
	"github.com/dsfkit/dsf/internal/formats/table"
	"github.com/dsfkit/dsf/internal/support/estimate"
	"github.com/dsfkit/dsf/internal/support/list"
)

// rowsOf decides what a table's rows are, from the strongest clue that points one way only. It returns "" if there is none.
func (s settings) rowsOf(t *table.Table) (string, error) {
	switch {
	case t.Long:
		return RowsAreNodes, nil
	case s.Rows != "":
		return s.Rows, nil
	case s.design != nil && !isDesign(s.design.Values) && isDesign(linalg.Transpose(s.design.Values)):
		return RowsAreExperiments, nil
	case s.design != nil && isMostlyEmpty(linalg.Transpose(s.design.Values)) && !isMostlyEmpty(s.design.Values):
		return RowsAreExperiments, nil
	case s.design != nil && len(s.design.Values[0]) != len(t.Values[0]) && len(s.design.Values) == len(t.Values):
		return RowsAreExperiments, nil
	case s.design != nil && !isDesign(s.design.Values) && (perturbedNames.MatchString(t.Corner) || looksLikeExperiments(t.RowLabels)):
		return RowsAreExperiments, nil
	case s.design != nil && !isDesign(s.design.Values) && len(t.Values) >= len(t.Values[0]) && !eitherNames.MatchString(t.Corner) &&
		!looksLikeExperiments(t.ColumnLabels):
		return "", nil // combinations look the same either way round
	case s.design != nil:
		return RowsAreNodes, nil
	case slices.ContainsFunc(t.RowLabels, s.isControl) && slices.ContainsFunc(t.ColumnLabels, s.isControl):
		return "", fmt.Errorf("%s: both a row and a column are labelled as a control; say what the rows are with %s", t.File, rowsOption)
	}
	turned := t.Transposed()
	for _, clue := range s.cluesThatRowsAreNodes() {
		if lead := clue(t) - clue(turned); lead > 0 {
			return RowsAreNodes, nil
		} else if lead < 0 {
			return RowsAreExperiments, nil
		}
	}
	if perturbedNames.MatchString(t.Corner) {
		return RowsAreExperiments, nil
	}
	return "", nil
}

// cluesThatRowsAreNodes lists the strongest first.
func (s settings) cluesThatRowsAreNodes() []func(t *table.Table) int {
	isStated := func(label string) bool {
		return s.Perturbs[label] != "" || s.Aliases[label] != "" || s.hasTargets(label)
	}
	return []func(t *table.Table) int{
		func(t *table.Table) int { return list.Count(t.ColumnLabels, s.isControl) },
		func(t *table.Table) int { return oneIf(slices.ContainsFunc(t.ColumnLabels, isStated)) },
		func(t *table.Table) int {
			return oneIf(s.control != nil && (sameSet(t.RowLabels, s.control.RowLabels) || sameSet(t.RowLabels, s.control.ColumnLabels)))
		},
		func(t *table.Table) int { return newMatcher(t.RowLabels).covered(t.ColumnLabels) },
		func(t *table.Table) int {
			return oneIf(distinct(t.ColumnLabels) < len(t.ColumnLabels) && t.RowLabels != nil)
		},
		func(t *table.Table) int { return oneIf(looksLikeExperiments(t.ColumnLabels) || t.ColumnGroups != nil) },
		func(t *table.Table) int { return oneIf(len(t.Values[0]) == 1 && t.RowLabels != nil) },
		// Levels with one set of names are of the nodes named.
		func(t *table.Table) int {
			return oneIf(s.control == nil && t.ColumnLabels == nil && levelScore(t.Values) > 0)
		},
		func(t *table.Table) int { return oneIf(s.control == nil) * levelScore(t.Values) },
	}
}

func oneIf(condition bool) int {
	if condition {
		return 1
	}
	return 0
}

var experimentLabel = regexp.MustCompile(`(?i)^(pert|perturbation|exp|experiment|cond|condition|input|sample)[ _.-]?\d+$`)

func looksLikeExperiments(labels []string) bool { return allOf(labels, experimentLabel.MatchString) }

// allOf reports whether there are labels, and all pass a test.
func allOf(labels []string, test func(string) bool) bool {
	return len(labels) > 0 && list.Count(labels, test) == len(labels)
}

// isDesign reports whether a matrix has exactly one entry other than 0 in each column, as a design of single perturbations has.
func isDesign(rows [][]float64) bool {
	return !slices.ContainsFunc(linalg.Transpose(rows), func(column []float64) bool { return len(nonZero(column)) != 1 })
}

// isMostlyEmpty reports whether most of the vectors are 0, as experiments would not be.
func isMostlyEmpty(vectors [][]float64) bool {
	return 2*list.Count(vectors, func(vector []float64) bool { return nonZero(vector) == nil }) > len(vectors)
}

func nonZero(values []float64) []int {
	return list.Indices(len(values), func(k int) bool { return values[k] != 0 })
}

// levelScore is above 0 if rows look like levels, and the higher the steadier they
// are. Levels are not negative, and most rows stay near one of their own or, as
// after knockouts, drop far below it on the diagonal. Responses would scatter
// round 0 or fall away from the diagonal.
func levelScore(rows [][]float64) int {
	steady, knockedOut, score := 0, 0, 1.0
	for i, row := range rows {
		if slices.ContainsFunc(row, func(value float64) bool { return value < 0 }) {
			return 0
		}
		level := estimate.Median(row)
		gaps := list.Map(row, func(value float64) float64 { return math.Abs(value - level) })
		if spread := estimate.Median(gaps) / level; spread < 1 {
			steady += oneIf(spread < 0.15)
			score += 100 * (1 - spread)
		}
		knockedOut += oneIf(len(row) == len(rows) && row[i] < level/4)
	}
	return int(score) * oneIf(len(rows[0]) > 3 && 2*max(steady, knockedOut) > len(rows))
}
