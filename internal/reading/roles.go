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
	errorRole     = "error"
	imaginaryRole = "imaginary"
	phaseRole     = "phase"
	replicateRole = "replicate"
	batchRole     = "batch"
	contextRole   = "context"
	timeRole      = "time"
	frequencyRole = "frequency"
)

// Roles lists the keys of Options.Columns.
var Roles = []string{
	perturbedRole, measuredRole, valueRole, errorRole, imaginaryRole, phaseRole, replicateRole, batchRole, contextRole, timeRole,
	frequencyRole, guideRole,
}

func labelled(names string) *regexp.Regexp {
	return regexp.MustCompile(`(?i)^(` + names + `)([ _.-]?(node|gene|protein|name|id|no|number))?\s*([(\[].*)?$`)
}

const timeNames = `time([ _.-]\w+|point|stamp)?|(?-i:t)([ _](s|sec|min|h|hr))?|seconds|minutes|hours|days|elapsed([ _.]time)?|[hd]pi`

var (
	perturbedNames = labelled(`perturb\w*|pert|knock(ed)?[ _.-]?(down|out)|ko|kd|sirna|shrna|(s?grna|guide)([ _.]target)?|` +
		`overexpress\w*|inhibit\w*|drug|condition|experiment|treatment|sample|strain|input|stimulus|` +
		`regulator|source|from|contrast|comparison|group|cluster`)
	measuredNames = labelled(`measured|readout|observed|output|responder|analyte|reporter|detector|antibody|assay|names|to`)
	// These name a node without saying whether it is perturbed or measured. A melted table's variable may be either side.
	eitherNames = labelled(`gene|node|protein|target|species`)
	meltedNames = labelled(`variable`)

	roleNames = map[string]*regexp.Regexp{
		valueRole: labelled(`value|level|response|expression|measurement|signal|abundance|intensity|change|real|` +
			logRatioNames + `|` + ratioNames + `|` + cycleNames),
		imaginaryRole: labelled(`imag|imaginary`),
		replicateRole: labelled(`rep|replicate|repeat|run|bio(logical)?[ _.-]?rep(licate)?`),
		timeRole:      labelled(timeNames),
		frequencyRole: labelled(`(omega|ω|freq|frequency)([ _.-][\w/]+)?|(f[ _])?[mk]?hz`),
	}
	// These labels count only beside a column of frequencies.
	spectrumNames = map[string]*regexp.Regexp{
		valueRole:     labelled(`re|(response|` + magnitudeNames + `)([ _.-]db)?|db`),
		imaginaryRole: labelled(`im`),
		phaseRole:     labelled(`(phase|angle|arg|phi|φ)([ _.-]\w+)?|deg(rees)?`),
	}
)

// roles maps each role that a frame has to its column.
type roles map[string]int

func (r roles) has(role string) bool { _, ok := r[role]; return ok }

func (r roles) isTaken(column int) bool {
	return slices.Contains(slices.Collect(maps.Values(r)), column)
}

// others lists the frame's columns that have no role: the text, and the numbers.
func (r roles) others(f *table.Frame) (text, numbers []int) {
	free, labels := list.Without(f.Columns, slices.Collect(maps.Values(r))), f.TextColumns()
	numbers = list.Without(free, labels)
	return list.Without(free, numbers), numbers
}

// statedRoles returns those that the user has given.
func (s settings) statedRoles(f *table.Frame) (roles, error) {
	r := roles{}
	for _, role := range Roles {
		label, isStated := s.Columns[role]
		switch column := slices.Index(f.Header, label); {
		case !isStated:
		case role == guideRole:
			return nil, fmt.Errorf("%s: the role guide is for single cells; in a table, give %s the role replicate", f.File, columnOption)
		case column < 0 || !slices.Contains(f.Columns, column):
			return nil, fmt.Errorf("%s: no column is labelled %q; give %s one of %s", f.File, label, columnOption, phrase.List(f.Header))
		case r.isTaken(column):
			return nil, fmt.Errorf("%s: the column %q is given two roles; give %s each column once", f.File, label, columnOption)
		default:
			r[role] = column
		}
	}
	return r, nil
}

// addByLabel gives the roles that are still open to the first column with a fitting label. A node's own name never has a role.
func (r roles) addByLabel(f *table.Frame, names map[string]*regexp.Regexp) {
	for _, role := range Roles {
		k := slices.IndexFunc(f.Columns, func(column int) bool {
			label := f.Label(column)
			return names[role] != nil && names[role].MatchString(label) && !r.isTaken(column) &&
				!slices.Contains(f.Factor(f.Columns[0]).Levels, label) && canHold(f, column, role)
		})
		if k >= 0 && !r.has(role) {
			r[role] = f.Columns[k]
		}
	}
}

func canHold(f *table.Frame, column int, role string) bool {
	if role == replicateRole || !f.IsText(column) {
		return true
	}
	return (role == timeRole || role == frequencyRole) && holdsQuantities(f.Factor(column).Levels, role)
}

// addNumberRoles finds the columns of values, times and frequencies.
func (r roles) addNumberRoles(f *table.Frame) {
	if r.addByLabel(f, roleNames); r.has(imaginaryRole) || r.has(frequencyRole) {
		r.addByLabel(f, spectrumNames)
	}
	day := slices.IndexFunc(f.Columns, func(column int) bool {
		return fold(f.Label(column)) == "day" && !r.isTaken(column) && slices.Contains(f.Factor(column).Levels, "0")
	})
	if day >= 0 && !r.has(timeRole) { // batches do not start on day 0
		r[timeRole] = f.Columns[day]
	}
	if _, numbers := r.others(f); numbers == nil && !r.has(valueRole) && r.has(frequencyRole) && f.Label(r[frequencyRole]) == "Freq" {
		r[valueRole] = r[frequencyRole] // R calls the values of a melted table so
		delete(r, frequencyRole)
	}
	for _, role := range []string{timeRole, frequencyRole} {
		if r.has(role) && isConstant(f, r[role]) && !r.has(imaginaryRole) && !r.has(phaseRole) {
			r["only "+role] = r[role] // one time point is a steady state
			delete(r, role)
		}
	}
}

func isConstant(f *table.Frame, column int) bool {
	first := f.Body[0].Cell(column)
	return !slices.ContainsFunc(f.Body, func(row table.Row) bool { return row.Cell(column) != first })
}

func distinct(cells []string) int { return len(list.Places(cells)) }

func isReplicate(label string) bool {
	return label != "" && replicateMark.ReplaceAllString(label, "") == ""
}
