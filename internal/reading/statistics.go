package reading

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/dsfkit/dsf/internal/formats/table"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

// What DESeq2, edgeR, limma, Scanpy, Seurat and spreadsheets put beside an estimate.
const (
	errorNames     = `lfc[ _.]?se|se|sem|s\.e\.(m\.?)?|std[ _.]*err(or)?|standard[ _.]error|err(or)?`
	deviationNames = `sd|s\.d\.|std|st(d|andard)?[ _.]?dev(iation)?`
	pValueNames    = `(adj(usted)?[ _.]?|raw[ _.]?)?[pq][ _.-]?val(ue)?s?([ _.]adj)?|p[ _.]?adj(ust(ed)?)?|adj[ _.]?p|fdr|fwer|svalue`
	testNames      = pValueNames + `|(-|neg|minus)[ _.]?log(10)?[ _.(]*(p|q|` + pValueNames + `)\)?`
	limitNames     = `(ci|conf)[ _.]?(l|r|low(er)?|high|upper)|(lower|upper)[ _.]?c[il]`
	summaryNames   = `base[ _.]?mean|log[ _.]?cpm|ave[ _.]?expr|stat(istic)?|scores?|pct[ _.]\w+|%?cv%?|var(iance)?|` + limitNames
	// These may be nodes too, so they count only beside a p-value.
	letterNames = `t|b|f|lr|z|p|q|n|df`
)

var (
	errorLabel     = labelled(errorNames)
	deviationLabel = labelled(deviationNames)
	testLabel      = labelled(testNames)
	statisticLabel = labelled(errorNames + `|` + deviationNames + `|` + testNames + `|` + summaryNames)
	letterLabel    = labelled(letterNames)
	countLabel     = labelled(`n`)
	meanLabel      = labelled(`mean|average|estimate|effect`)
)

// statistics is the columns that describe a table's one column of values, by their labels in lower case.
type statistics struct {
	columns map[string]int
	statements
}

// takeStatistics takes them out of a frame, if one column holds the values.
func (r roles) takeStatistics(f *table.Frame) (s statistics) {
	matching := func(names ...*regexp.Regexp) []int {
		return list.Filter(f.Columns, func(column int) bool {
			matches := func(name *regexp.Regexp) bool { return name.MatchString(f.Label(column)) }
			return slices.ContainsFunc(names, matches) && !f.IsText(column) && !r.isTaken(column)
		})
	}
	found := matching(statisticLabel)
	if found == nil {
		return s
	}
	values := slices.Concat(matching(logRatioLabel), matching(roleNames[valueRole], meanLabel))
	if values == nil { // the only other numbers are the values, whatever their label
		_, numbers := r.others(f)
		if rest := list.Without(numbers, slices.Concat(found, matching(countLabel))); len(rest) == 1 {
			values = rest
		}
	}
	kindOf := func(column int) string { return statisticLabel.ReplaceAllString(f.Label(column), "$1") } // without what is in brackets
	if _, repeats := list.FirstRepeat(list.Map(found, kindOf)); values == nil && !r.has(valueRole) || repeats {
		return s
	}
	if !r.has(valueRole) {
		r[valueRole] = values[0]
	}
	if found = append(found, matching(countLabel)...); matching(testLabel) != nil {
		found = list.Distinct(append(found, matching(letterLabel)...))
	}
	s.columns = map[string]int{}
	for _, column := range found {
		s.columns[strings.ToLower(f.Label(column))] = column
	}
	f.Columns = list.Without(f.Columns, found)
	s.sayf(note, "%q holds the values, and these are statistics of it and no replicates: %s.",
		f.Label(r[valueRole]), phrase.List(list.Map(found, f.Label)))
	return s
}

func (s statistics) find(names *regexp.Regexp) (column int, found bool) {
	for label, other := range s.columns {
		if names.MatchString(label) && (!found || other < column) {
			column, found = other, true
		}
	}
	return column, found
}

// standardErrors returns those of a column of values, as given or as they follow from a test statistic. Without either it returns nil.
func (s statistics) standardErrors(f *table.Frame, r roles, value int) ([]float64, error) {
	combine := func(a, b int, errorOf func(a, b float64) float64) ([]float64, error) {
		first, firstErr := f.Numbers(a)
		second, secondErr := f.Numbers(b)
		if err := cmp.Or(firstErr, secondErr); err != nil {
			return nil, err
		}
		for k := range first {
			if first[k] = errorOf(first[k], second[k]); first[k] < 0 {
				return nil, fmt.Errorf("%s: an error cannot be negative; correct it, or leave the column out with %s",
					f.Place(f.Body[k].Line, a), ignoreOption)
			}
		}
		return first, nil
	}
	given, isGiven := s.find(errorLabel)
	if r.has(errorRole) {
		given, isGiven = r[errorRole], true
	}
	deviation, hasDeviation := s.find(deviationLabel)
	count, hasCount := s.columns["n"]
	ratio, hasRatio := s.find(labelled(`t|z`))
	square, hasSquare := s.find(labelled(`f|lr`))
	switch {
	case isGiven:
		return combine(given, given, func(e, _ float64) float64 { return e })
	case hasDeviation && hasCount:
		return combine(deviation, count, func(sd, n float64) float64 { return sd / math.Sqrt(n) })
	case hasRatio:
		return combine(value, ratio, func(estimate, t float64) float64 { return math.Abs(estimate / t) })
	case hasSquare:
		return combine(value, square, func(estimate, f float64) float64 { return math.Abs(estimate) / math.Sqrt(f) })
	}
	return nil, nil
}
