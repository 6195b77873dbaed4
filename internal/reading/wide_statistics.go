package reading

import (
	"cmp"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/dsfkit/dsf/dsfkit/linalg"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

// cutStatistic splits a label such as siA_padj or SE.siA into what it is of, and the statistic. A node's name is none.
func cutStatistic(label string, nodes matcher, names *regexp.Regexp) (of, statistic string) {
	isStatistic := func(part string) bool {
		_, isNode := nodes.folded[fold(part)]
		return !isNode && names.MatchString(part)
	}
	if isStatistic(label) {
		return "", label
	}
	for at, r := range label {
		if strings.ContainsRune(" _.:-(", r) && len(label)-at < 24 && isStatistic(strings.TrimSuffix(label[at+1:], ")")) {
			return label[:at], strings.TrimSuffix(label[at+1:], ")")
		}
	}
	for at := min(len(label)-1, 24); at > 0; at-- {
		if strings.ContainsRune(" _.:-", rune(label[at])) && isStatistic(label[:at]) {
			return label[at+1:], label[:at]
		}
	}
	return label, ""
}

// separateStatistics takes the errors and p-values out of a wide table that has them for each experiment or node.
func (m *matrix) separateStatistics() {
	m.takeStatisticRows()
	if m.takeStatisticColumns() || m.annotations != nil || m.errors != nil {
		return
	}
	turned := &matrix{Table: m.Transposed()}
	if turned.takeStatisticColumns() {
		turned.Table, turned.errors = turned.Transposed(), linalg.Transpose(turned.errors)
		m.Values, m.RowLabels, m.errors, m.valueLabel = turned.Values, turned.RowLabels, turned.errors, turned.valueLabel
		m.said = append(m.said, turned.said...)
	}
}

// statisticColumn is a wide table's column that describes another, whose label has the same stem.
type statisticColumn struct {
	place      int
	kind, stem string
}

func stemOf(label string) string { return fold(valueWords.ReplaceAllString(label, " ")) }

// sortColumns tells those of values from those of statistics. One that does not say what it is of describes the values before it.
func (m *matrix) sortColumns() (values []int, statistics []statisticColumn) {
	nodes := newMatcher(m.RowLabels)
	has := func(names *regexp.Regexp) bool {
		return slices.ContainsFunc(m.ColumnLabels, func(label string) bool {
			_, kind := cutStatistic(label, nodes, names)
			return kind != ""
		})
	}
	// Some labels may be nodes too, so they count only in the right company.
	var doubtful []string
	hasEstimates := slices.ContainsFunc(m.ColumnLabels, valueWords.MatchString)
	if hasEstimates {
		doubtful = append(doubtful, `lower|upper`)
	}
	if hasEstimates && has(testLabel) {
		doubtful = append(doubtful, letterNames)
	}
	if has(deviationLabel) || has(errorLabel) {
		doubtful = append(doubtful, `n`)
	}
	doubtfulLabel, previous := labelled(strings.Join(doubtful, `|`)), ""
	for k, label := range m.ColumnLabels {
		of, kind := cutStatistic(label, nodes, statisticLabel)
		if kind == "" && doubtful != nil && !valueWords.MatchString(label) {
			of, kind = cutStatistic(label, nodes, doubtfulLabel)
		}
		if kind == "" {
			values, previous = append(values, k), label
		} else {
			statistics = append(statistics, statisticColumn{k, kind, stemOf(cmp.Or(of, previous))})
		}
	}
	return values, statistics
}

var replicateEnding = regexp.MustCompile(`(?i)[ _.#-]+\(?([a-z]|(` + replicateWords + `)?[ _.-]?\d+)\)?$`)

// findSummaries takes a mean or a fold change that stands beside its replicates for one more statistic. It returns the other values, and
// the stems that have replicates.
func (m *matrix) findSummaries(columns []int) (values []int, summaries []statisticColumn, replicated map[string]bool) {
	replicated = map[string]bool{}
	groups := list.GroupBy(columns, func(k int) string { return withoutReplicate(m.ColumnLabels[k]) })
	for _, replicates := range list.Filter(groups, func(group []int) bool { return len(group) > 1 }) {
		replicated[stemOf(withoutReplicate(m.ColumnLabels[replicates[0]]))] = true
	}
	for _, group := range groups {
		label := m.ColumnLabels[group[0]]
		if word := valueWords.FindStringSubmatch(label); len(group) == 1 && word != nil && replicated[stemOf(label)] {
			summaries = append(summaries, statisticColumn{group[0], word[2], stemOf(label)})
		} else {
			values = append(values, group...)
		}
	}
	slices.Sort(values)
	return values, summaries, replicated
}

func withoutReplicate(label string) string { return replicateEnding.ReplaceAllString(label, "") }

// takeStatisticColumns does so if they describe half of the values, since a few nodes may be named like statistics.
func (m *matrix) takeStatisticColumns() bool {
	values, statistics := m.sortColumns()
	values, summaries, replicated := m.findSummaries(values)
	statistics = append(summaries, statistics...)
	labels := list.Pick(m.ColumnLabels, values)
	if len(statistics) < 2 || values == nil || max(len(statistics), countDescribed(labels, statistics)) < len(values)/2 {
		return false
	}
	ofSingles := list.Filter(statistics, func(s statisticColumn) bool { return !replicated[s.stem] })
	m.errors = m.standardErrorsOf(list.Map(labels, stemOf), ofSingles)
	m.Values, m.valueLabel = list.Submatrix(m.Values, list.Range(len(m.Values)), values), commonValueLabel(labels, m.Corner)
	m.ColumnLabels = list.Map(labels, func(label string) string {
		return cmp.Or(strings.Trim(valueWords.ReplaceAllString(label, " "), " "), label)
	})
	m.noteStatistics(list.Map(statistics, func(s statisticColumn) string { return s.kind }))
	return true
}

func countDescribed(labels []string, statistics []statisticColumn) int {
	stems := list.Places(list.Map(statistics, func(s statisticColumn) string { return s.stem }))
	return list.Count(labels, func(label string) bool { _, found := stems[stemOf(withoutReplicate(label))]; return found })
}

func (s *statements) noteStatistics(kinds []string) {
	s.sayf(note, "by their labels, these are statistics and no replicates: %s.", phrase.List(list.Distinct(kinds)))
}

// standardErrorsOf returns a column for each stem: as given, or from a deviation and its n. Without either it returns nil.
func (m *matrix) standardErrorsOf(stems []string, statistics []statisticColumn) [][]float64 {
	byStem := func(names *regexp.Regexp) map[string]int {
		places := map[string]int{}
		for _, s := range list.Filter(statistics, func(s statisticColumn) bool { return names.MatchString(s.kind) }) {
			places[s.stem] = s.place
		}
		return places
	}
	errors, deviations, counts := byStem(errorLabel), byStem(deviationLabel), byStem(countLabel)
	if len(errors) == 0 && (len(deviations) == 0 || len(counts) == 0) {
		return nil
	}
	return list.Map(m.Values, func(row []float64) []float64 {
		return list.Map(stems, func(stem string) float64 {
			given, isGiven := errors[stem]
			deviation, hasDeviation := deviations[stem]
			count, hasCount := counts[stem]
			switch {
			case isGiven:
				return math.Abs(row[given])
			case hasDeviation && hasCount && row[count] >= 1:
				return math.Abs(row[deviation]) / math.Sqrt(row[count])
			}
			return math.NaN()
		})
	})
}
