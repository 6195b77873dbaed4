package reading

import (
	"fmt"
	"maps"
	"regexp"
	"slices"

	"github.com/dsfkit/dsf/internal/formats/table"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

// The roles that a column can have.
const (
	perturbedRole = "perturbed"
	measuredRole  = "measured"
	valueRole     = "value"
	imaginaryRole = "imaginary"
	replicateRole = "replicate"
	timeRole      = "time"
	frequencyRole = "frequency"
)

// Roles lists the keys of Options.Columns.
var Roles = []string{perturbedRole, measuredRole, valueRole, imaginaryRole, replicateRole, timeRole, frequencyRole}

func labelled(names string) *regexp.Regexp {
	return regexp.MustCompile(`(?i)^(` + names + `)([ _.-]?(node|gene|protein|name|id|no|number))?\s*([(\[].*)?$`)
}

var (
	perturbedNames = labelled(`perturb\w*|pert|knock(ed)?[ _.-]?(down|out)|ko|kd|sirna|shrna|guide|overexpress\w*|inhibit\w*|` +
		`condition|experiment|treatment|sample|strain|input|stimulus|regulator|source|from`)
	roleNames = map[string]*regexp.Regexp{
		perturbedRole: perturbedNames,
		measuredRole:  labelled(`measured|readout|observed|output|responder|analyte|reporter|variable|to`),
		valueRole:     labelled(`value|level|response|expression|measurement|signal|abundance|intensity|change|log2?[ _.]?fc|real`),
		imaginaryRole: labelled(`imag|imaginary`),
		replicateRole: labelled(`rep|replicate|repeat|run|bio(logical)?[ _.-]?rep(licate)?`),
		timeRole:      labelled(`time([ _.-]\w+|point)?|(?-i:t)|seconds|minutes|hours|days`),
		frequencyRole: labelled(`(omega|ω|freq|frequency)([ _.-][\w/]+)?|hz`),
	}
	// These name a node without saying whether it is perturbed or measured.
	eitherNames = labelled(`gene|node|protein|target|species`)
)

// roles maps each role that a frame has to its column.
type roles map[string]int

func (r roles) has(role string) bool { _, ok := r[role]; return ok }

// others lists the frame's columns that have no role: the text, and the numbers.
func (r roles) others(f *table.Frame) (text, numbers []int) {
	free, labels := list.Without(f.Columns, slices.Collect(maps.Values(r))), f.TextColumns()
	numbers = list.Without(free, labels)
	return list.Without(free, numbers), numbers
}

// rolesOf finds the roles from the user's word, and then from the labels.
func (s settings) rolesOf(f *table.Frame) (roles, error) {
	r := roles{}
	for _, role := range Roles {
		if label, given := s.Columns[role]; given && slices.Contains(f.Header, label) {
			r[role] = slices.Index(f.Header, label)
		} else if given {
			return nil, fmt.Errorf("%s: no column is labelled %q; give %s one of %s", f.File, label, columnOption, phrase.List(f.Header))
		}
	}
	for _, role := range Roles {
		k := slices.IndexFunc(f.Columns, func(column int) bool {
			return fits(f, column, role) && !slices.Contains(slices.Collect(maps.Values(r)), column)
		})
		if k >= 0 && !r.has(role) {
			r[role] = f.Columns[k]
		}
	}
	if r.has(imaginaryRole) || r.has(frequencyRole) {
		for role, label := range map[string]string{valueRole: "re", imaginaryRole: "im"} {
			if k := slices.IndexFunc(f.Header, func(other string) bool { return fold(other) == label }); k >= 0 && !r.has(role) {
				r[role] = k
			}
		}
	}
	if _, numbers := r.others(f); numbers == nil && !r.has(valueRole) && r.has(frequencyRole) && f.Label(r[frequencyRole]) == "Freq" {
		r[valueRole] = r[frequencyRole] // R calls the values of a melted table so
		delete(r, frequencyRole)
	}
	for _, role := range []string{timeRole, frequencyRole} {
		if r.has(role) && distinct(f.Cells(r[role])) == 1 && !r.has(imaginaryRole) {
			r["only "+role] = r[role] // one time point is a steady state
			delete(r, role)
		}
	}
	return r, r.settleLong(f, s)
}

// fits reports whether a column's label gives it a role. A node's own name never does.
func fits(f *table.Frame, column int, role string) bool {
	label := f.Label(column)
	if !roleNames[role].MatchString(label) || slices.Contains(f.Cells(f.Columns[0]), label) {
		return false
	}
	switch role {
	case perturbedRole, measuredRole: // numbers there are names only if they repeat, as in a long table
		cells := f.Cells(column)
		return f.IsText(column) || len(f.Columns) > 2 && distinct(cells) < len(f.Body) && !slices.ContainsFunc(cells, notWhole.MatchString)
	case replicateRole:
		return true
	}
	return !f.IsText(column)
}

var notWhole = regexp.MustCompile(`\D`)

func distinct(cells []string) int { return len(list.Places(cells)) }

// settleLong decides whether a table is long: whether two columns of repeating
// labels say what each value is. It then gives both their roles.
func (r roles) settleLong(f *table.Frame, s settings) error {
	text, numbers := r.others(f)
	numbers = slices.DeleteFunc(numbers, func(column int) bool { return isReplicate(f.Label(column)) || s.isControl(f.Label(column)) })
	repeating := slices.DeleteFunc(text, func(column int) bool {
		return distinct(f.Cells(column)) == 1 || 2*distinct(f.Cells(column)) > len(f.Body)+1
	})
	_, stated := s.Columns[measuredRole]
	labelColumns := len(repeating) + oneIf(r.has(perturbedRole)) + oneIf(r.has(measuredRole))
	if !stated && !r.has(valueRole) && len(numbers) > 1 || labelColumns < 2 && !r.has(timeRole) {
		for _, role := range []string{measuredRole, valueRole, imaginaryRole} {
			delete(r, role)
		}
		return nil
	}
	slices.SortStableFunc(repeating, func(a, b int) int {
		return oneIf(eitherNames.MatchString(f.Label(b))) - oneIf(eitherNames.MatchString(f.Label(a)))
	})
	switch {
	case r.has(perturbedRole) && r.has(measuredRole):
	case r.has(measuredRole) && len(repeating) > 0:
		r[perturbedRole] = repeating[0]
	case r.has(perturbedRole) && len(repeating) > 0, len(repeating) == 1 && !r.has(measuredRole):
		r[measuredRole] = repeating[0]
	case len(repeating) > 1:
		return r.tellApart(f, s, repeating[0], repeating[1])
	}
	return nil
}

// tellApart takes the conditions to be the column with a control, or with labels like siA.
func (r roles) tellApart(f *table.Frame, s settings, a, b int) error {
	labels := func(column int) []string { return slices.Sorted(maps.Keys(list.Places(f.Cells(column)))) }
	s.Rows, s.design = "", nil // those are about wide tables
	rows, err := s.rowsOf(&table.Table{File: f.File, RowLabels: labels(a), ColumnLabels: labels(b), Values: [][]float64{{0, 0}, {0, 0}}})
	if rows == "" || err != nil {
		return fmt.Errorf("%s: this is a long table, but its labels do not say whether column %d (%q) or column %d (%q) is the perturbed node; "+
			"call them perturbed and measured, or say so with %s", f.File, a+1, f.Label(a), b+1, f.Label(b), columnOption)
	}
	if rows == RowsAreExperiments {
		a, b = b, a
	}
	r[measuredRole], r[perturbedRole] = a, b
	return nil
}

func isReplicate(label string) bool {
	return label != "" && replicateMark.ReplaceAllString(label, "") == ""
}
