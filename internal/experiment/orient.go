package experiment

import (
	"fmt"
	"slices"

	"github.com/dsfkit/dsf/internal/phrase"
	"github.com/dsfkit/dsf/internal/table"
)

// The values of Settings.Rows.
const (
	RowsAreNodes       = "nodes"
	RowsAreExperiments = "experiments"
)

var rowsOption = phrase.Option("rows", "Rows")

// rowsOf decides what a table's rows are, from the strongest clue that points
// one way only. It returns "" if there is none.
func (s Settings) rowsOf(t *table.Table) (string, error) {
	if s.Rows != "" {
		return s.Rows, nil
	}
	if len(s.controlsAmong(t.RowLabels)) > 0 && len(s.controlsAmong(t.ColumnLabels)) > 0 {
		return "", fmt.Errorf("%s: both a row and a column are labelled as a control; say what the rows are with %s", t.File, rowsOption)
	}
	clues := []func(conditions, nodes []string) bool{
		func(conditions, _ []string) bool { return len(s.controlsAmong(conditions)) > 0 },
		func(conditions, _ []string) bool {
			return slices.ContainsFunc(conditions, func(label string) bool { return s.Perturbs[label] != "" })
		},
		func(_, nodes []string) bool {
			return s.Control != nil && (SameSet(nodes, s.Control.RowLabels) || SameSet(nodes, s.Control.ColumnLabels))
		},
		func(conditions, nodes []string) bool { return matchNames(conditions, nodes) != nil },
		func(conditions, _ []string) bool { return looksLikeExperiments(conditions) },
	}
	for _, fits := range clues {
		asGiven, turned := fits(t.ColumnLabels, t.RowLabels), fits(t.RowLabels, t.ColumnLabels)
		if asGiven && !turned {
			return RowsAreNodes, nil
		}
		if turned && !asGiven {
			return RowsAreExperiments, nil
		}
	}
	return "", nil
}
