package reading

import (
	"fmt"
	"regexp"
	"slices"

	"github.com/dsfkit/dsf/dsfkit/linalg"
	"github.com/dsfkit/dsf/internal/support/list"
)

var (
	centreLabel = labelled(meanNames)
	// What pandas' describe adds to the usual statistics.
	extremeLabel = regexp.MustCompile(`(?i)^(n|count|min|max|\d+%)$`)
)

func namesStatistic(cell string) bool {
	return centreLabel.MatchString(cell) || statisticLabel.MatchString(cell) || extremeLabel.MatchString(cell)
}

// valueLevels returns the entries that mark values, in a column that says which statistic each row is: the replicates, or else the mean.
// For any other column it returns nil, since SD may also be a medium or a strain.
func (a annotation) valueLevels() []string {
	levels := list.Distinct(a.cells)
	centres := list.Filter(levels, centreLabel.MatchString)
	others := list.Filter(levels, func(level string) bool { return !namesStatistic(level) })
	switch isReplicates := a.role == replicateRole; {
	case len(levels) < 2:
		return nil
	case others == nil:
		return centres[:min(1, len(centres))]
	case centres != nil && (isReplicates || allOf(others, isReplicateMark)):
		return others
	case isReplicates && allOf(others, isReplicateMark) && slices.ContainsFunc(levels, statisticLabel.MatchString):
		return others
	}
	return nil
}

func isReplicateMark(cell string) bool { return withoutReplicate("_"+cell) == "" }

// takeStatisticRows takes out the rows that a further column calls a statistic.
func (m *matrix) takeStatisticRows() {
	k := slices.IndexFunc(m.annotations, func(a annotation) bool { return a.valueLevels() != nil })
	if k < 0 || m.RowLabels == nil {
		return
	}
	kinds, ofValues := m.annotations[k].cells, m.annotations[k].valueLevels()
	var values []int
	var stems []string
	var statistics []statisticColumn
	seen := map[[2]string]int{}
	for row, kind := range kinds {
		// A label's second deviation goes with its second mean, as in another cell line.
		key := [2]string{m.RowLabels[row], kind}
		seen[key]++
		stem := fmt.Sprintln(m.RowLabels[row], seen[key])
		if slices.Contains(ofValues, kind) {
			values, stems = append(values, row), append(stems, stem)
		} else {
			statistics = append(statistics, statisticColumn{row, kind, stem})
		}
	}
	if m.errors != nil {
		m.errors = list.Pick(m.errors, values)
	} else if centreLabel.MatchString(ofValues[0]) {
		turned := &matrix{Table: m.Transposed()}
		m.errors = linalg.Transpose(turned.standardErrorsOf(stems, statistics))
	}
	m.Values, m.RowLabels = list.Pick(m.Values, values), list.Pick(m.RowLabels, values)
	for k, a := range m.annotations {
		m.annotations[k].cells = list.Pick(a.cells, values)
	}
	m.noteStatistics(list.Without(kinds, ofValues))
}

// leaveOutStatistics is takeStatisticRows for runs over time or frequency, which have no use for errors.
func (sh *sheet) leaveOutStatistics() {
	for _, a := range list.Filter(sh.annotations, func(a annotation) bool { return a.valueLevels() != nil }) {
		statistics := list.Without(list.Distinct(a.cells), a.valueLevels())
		for k, kind := range a.cells {
			if slices.Contains(statistics, kind) {
				sh.runs[k].role = ignored
			}
		}
		sh.noteStatistics(statistics)
	}
}
