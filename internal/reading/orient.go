package reading

import (
	"math"
	"regexp"
	"slices"

	"github.com/dsfkit/dsf/dsfkit/linalg"
	"github.com/dsfkit/dsf/internal/formats/table"
	"github.com/dsfkit/dsf/internal/support/estimate"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

// side is the rows or the columns of a wide table, or a column of labels in a long one.
type side struct {
	labels []string
	header string
	// size counts its rows or columns, and values returns a vector for each. They are for wide tables.
	size          int
	values        func() [][]float64
	hasReplicates bool
}

// clue scores one side as the experiments, and the other as the nodes.
type clue struct {
	evidence string
	score    func(experiments, nodes side) int
}

// decision favours the first of two sides if its lead is above 0, and the second if it is below.
type decision struct {
	lead     int
	evidence string
}

// decide goes by the first clue that points one way only.
func decide(a, b side, clues ...[]clue) decision {
	for _, c := range slices.Concat(clues...) {
		if lead := c.score(a, b) - c.score(b, a); lead != 0 {
			return decision{lead, c.evidence}
		}
	}
	return decision{}
}

// namingClues leave little doubt.
func (s settings) namingClues() []clue {
	return []clue{
		{"the sample sheet lists those labels", func(e, _ side) int { return list.Count(list.Distinct(e.labels), s.isListed) }},
		{"the experiments are labelled as reagents for the nodes", func(e, n side) int { return newMatcher(n.labels).reagentsAmong(e.labels) }},
	}
}

func (s settings) controlClues() []clue {
	return []clue{
		{"the control is among the experiments", func(e, n side) int { return list.Count(list.Without(e.labels, n.labels), s.isControl) }},
		{"the conditions that were given are among the experiments", func(e, _ side) int {
			return oneIf(slices.ContainsFunc(e.labels, s.isStated))
		}},
		{"the control's file names the nodes", func(_, n side) int {
			return oneIf(s.control != nil && (sameSet(n.labels, s.control.RowLabels) || sameSet(n.labels, s.control.ColumnLabels)))
		}},
	}
}

var labelClues = []clue{
	{"the experiments' labels mention the nodes", func(e, n side) int { return newMatcher(n.labels).covered(e.labels) }},
	{"the experiments' labels repeat", func(e, n side) int { return oneIf(distinct(e.labels) < len(e.labels) && n.labels != nil) }},
	{"the experiments are numbered", func(e, _ side) int { return oneIf(looksLikeExperiments(e.labels) || e.hasReplicates) }},
}

var headerClues = []clue{{"a header says so", func(e, n side) int {
	return oneIf(perturbedNames.MatchString(e.header)) + oneIf(measuredNames.MatchString(n.header))
}}}

func (s settings) valueClues() []clue {
	const steady = "each node stays near a level of its own"
	return []clue{
		{"there is one value for each node", func(e, n side) int { return oneIf(e.size == 1 && n.labels != nil) }},
		// Levels with one set of names are of the nodes named.
		{steady, func(e, n side) int { return oneIf(s.control == nil && e.labels == nil && levelScore(n.values()) > 0) }},
		{steady, func(_, n side) int {
			if s.control != nil || looksLikeRatios(n.values()) {
				return 0
			}
			return levelScore(n.values())
		}},
	}
}

func (s settings) whichColumnIsPerturbed(f *table.Frame, a, b int) decision {
	sideOf := func(column int) side { return side{labels: f.Factor(column).Levels, header: f.Label(column)} }
	return decide(sideOf(a), sideOf(b), s.namingClues(), s.controlClues(), headerClues, labelClues)
}

// orient decides what a wide table's rows are, and says why. It returns "" if nothing tells.
func (s settings) orient(m *matrix) (string, error) {
	hasReplicates := slices.ContainsFunc(m.annotations, func(a annotation) bool { return a.role == replicateRole })
	columns := side{labels: m.ColumnLabels, size: len(m.Values[0]), values: func() [][]float64 { return linalg.Transpose(m.Values) }}
	rows := side{m.RowLabels, m.Corner, len(m.Values), func() [][]float64 { return m.Values }, hasReplicates}
	choice := decide(columns, rows, s.namingClues())
	hasControl := func(a, b side) bool { return slices.ContainsFunc(list.Without(a.labels, b.labels), s.isControl) }
	switch {
	case s.Rows != "":
		choice = decision{1 - 2*oneIf(s.Rows == RowsAreExperiments), "that was given"}
	case s.design != nil:
		choice = s.orientByDesign(m.Table)
	case choice.lead != 0:
	case s.listed != nil && (m.RowLabels == nil || m.ColumnLabels == nil):
		choice = decide(columns, rows, s.numberingClues())
		if choice.lead == 0 {
			return "", refusef(m.File, "it has no labels, and its shape does not say whether rows or columns are the samples of %s; "+
				"say which with %s", s.Samples, rowsOption)
		}
	case hasControl(rows, columns) && hasControl(columns, rows) && !s.isDraft:
		return "", refusef(m.File, "both a row and a column are labelled as a control; say what the rows are with %s", rowsOption)
	default:
		choice = decide(columns, rows, s.controlClues(), labelClues, s.valueClues(), headerClues)
		if choice.lead == 0 && calledG.MatchString(m.Title) {
			choice = decision{1, "it is called G"}
		}
	}
	switch {
	case choice.lead > 0:
		m.describef("rows are measured nodes and columns are experiments, since %s", choice.evidence)
		return RowsAreNodes, nil
	case choice.lead < 0:
		m.describef("rows are experiments and columns are measured nodes, since %s", choice.evidence)
		return RowsAreExperiments, nil
	}
	m.describef("rows are measured nodes and columns are experiments")
	m.sayf(guess, guessedSide, rowsOption)
	return "", nil
}

const guessedSide = "nothing says which way round this is, so it is a guess that rows are measured nodes. " +
	"If each row is an experiment, every link is reversed; say which with %s."

// numberingClues find the samples of a sheet that only numbers them.
func (s settings) numberingClues() []clue {
	return []clue{
		{"only the nodes are labelled", func(e, _ side) int { return oneIf(e.labels == nil) }},
		{"the sample sheet has a line for each experiment", func(e, _ side) int { return oneIf(e.size == len(s.listed)) }},
	}
}

func (s settings) orientByDesign(t *table.Table) decision {
	const fits = "the design fits only so"
	design, turned := s.design.Values, linalg.Transpose(s.design.Values)
	switch {
	case !isDesign(design) && isDesign(turned), isMostlyEmpty(turned) && !isMostlyEmpty(design),
		len(design[0]) != len(t.Values[0]) && len(design) == len(t.Values):
		return decision{-1, fits}
	case !isDesign(design) && (perturbedNames.MatchString(t.Corner) || looksLikeExperiments(t.RowLabels)):
		return decision{-1, "the rows are labelled as experiments"}
	case !isDesign(design) && len(t.Values) >= len(t.Values[0]) && !eitherNames.MatchString(t.Corner) && !looksLikeExperiments(t.ColumnLabels):
		return decision{} // combinations look the same either way round
	}
	return decision{1, "a design has a column for each experiment"}
}

func phraseColumn(role string) string { return phrase.Option("column "+role+"=LABEL", "Columns") }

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
