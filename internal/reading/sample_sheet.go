package reading

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/dsfkit/dsf/dsfkit/linalg"
	"github.com/dsfkit/dsf/internal/experiment"
	"github.com/dsfkit/dsf/internal/formats/table"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

var sheetColumns = []string{"sample", "perturbation", "dose", "batch", "context", "reagent", "time"}

// sheetLine is a line of a sample sheet. A dose that it does not give is NaN.
type sheetLine struct {
	entry
	reagent string
}

// readSampleSheet splits a perturbation at + unless the whole is among the known names.
func (r *Reader) readSampleSheet(file string, known []string) (lines []sheetLine, err error) {
	grid, err := r.readGrid(file, "the columns sample and perturbation")
	if err != nil {
		return nil, err
	}
	records, err := grid.Records("sample", "perturbation")
	if err != nil {
		return nil, err
	}
	if others := list.Without(records.Header, append(sheetColumns, "")); others != nil {
		r.Warnf("%s: columns left out: %s. Those read are %s.", file, phrase.List(others), phrase.List(sheetColumns))
	}
	seen := map[string]int{}
	for _, row := range records.Body {
		field := func(label string) string { return records.Field(row, label) }
		l := sheetLine{entry{place: grid.Line(row), name: field("sample"), batch: field("batch"), context: field("context")}, field("reagent")}
		time, isNumber := table.Number(field("time"))
		switch earlier := seen[l.name]; {
		case l.name == "":
			return nil, fmt.Errorf("%s: the sample has no name; give it its label among the values", l.place)
		case earlier > 0:
			return nil, fmt.Errorf("%s: the sample %.60q is on line %d too; give each sample one line", l.place, l.name, earlier)
		case !isNumber && !table.IsMissing(field("time")) || math.IsInf(time, 0):
			return nil, fmt.Errorf("%s: the time %.40q is not a number; write one without a unit", l.place, field("time"))
		}
		if seen[l.name] = row.Line; isNumber {
			l.time = time
		}
		if l.doses, err = r.parseDoses(field("perturbation"), field("dose"), known); err != nil {
			return nil, fmt.Errorf("%s: %w", l.place, err)
		}
		lines = append(lines, l)
	}
	return lines, nil
}

// plus is one that joins two doses, and is no sign or exponent.
var plus = regexp.MustCompile(`([\d.])\s*\+`)

var ambiguousComma = regexp.MustCompile(`^-?[1-9]\d{0,2},\d{3}$`)

// parseDoses reads names joined by +, with no dose, one for all, or one each.
func (s settings) parseDoses(perturbation, dose string, known []string) (doses []Dose, err error) {
	names := list.Map(strings.Split(perturbation, "+"), strings.TrimSpace)
	if slices.Contains(known, perturbation) {
		names = []string{perturbation}
	}
	amounts := strings.Split(plus.ReplaceAllString(dose, "$1\n"), "\n")
	if len(amounts) != 1 && len(amounts) != len(names) {
		return nil, fmt.Errorf("there are %d doses for %s; give one each, joined by +", len(amounts), phrase.Count(len(names), "perturbation"))
	}
	if name, repeated := list.FirstRepeat(names); repeated || len(names) > 1 && slices.Contains(names, "") {
		return nil, fmt.Errorf("the perturbation %.60q has %.40q twice, or an empty name; join different names by +", perturbation, name)
	}
	if strings.ContainsFunc(perturbation, unicode.IsControl) {
		return nil, fmt.Errorf("the perturbation is called %.60q; give it a name of printable characters on one line", perturbation)
	}
	for k, name := range names {
		text := strings.TrimSpace(amounts[k%len(amounts)])
		amount, isNumber := table.Number(text)
		switch {
		case name == "" || strings.EqualFold(name, "control") || name == s.ControlLabel:
		case table.IsMissing(text):
			doses = append(doses, Dose{name, math.NaN()})
		case ambiguousComma.MatchString(text):
			return nil, fmt.Errorf("the dose %q may have a decimal comma or a thousands separator; write it with a point or with neither", text)
		case !isNumber || math.Abs(amount) > 1e100 || amount != 0 && math.Abs(amount) < 1e-100:
			return nil, fmt.Errorf("the dose %.40q is not a number of a usable size; write one without a unit, or several joined by +", text)
		case amount != 0:
			doses = append(doses, Dose{name, amount})
		}
	}
	return doses, nil
}

// Planned is a line of a sheet of samples to predict. A dose that it does not give is NaN.
type Planned struct {
	Name, Place string
	Doses       []Dose
}

// Plan reads a sheet of samples that need not have been made, and leaves out those of another context. Each perturbation must be
// among those given. If they are nodes, it may instead mention one, as siTP53 does.
func (r *Reader) Plan(file string, perturbations []string, areNodes bool, context string) (plan []Planned, err error) {
	lines, err := r.readSampleSheet(file, perturbations)
	names := newMatcher(perturbations)
	for _, l := range lines {
		if context != "" && l.context != "" && l.context != context {
			r.Warnf("%s: left out, since it is of the context %s and the result of %s.", l.place, l.context, context)
			continue
		}
		for k, dose := range l.doses {
			found, _ := names.find(dose.Perturbation)
			if len(found) != 1 || !areNodes && perturbations[found[0]] != dose.Perturbation {
				return nil, fmt.Errorf("%s: the data had no perturbation %.60q, so it cannot be predicted; choose from %s",
					l.place, dose.Perturbation, phrase.List(perturbations))
			}
			l.doses[k].Perturbation = perturbations[found[0]]
		}
		plan = append(plan, Planned{l.name, l.place, l.doses})
	}
	if plan == nil && err == nil {
		err = fmt.Errorf("%s: no line is of the context %s; correct them, or predict from another result", file, context)
	}
	return plan, err
}

// fromSampleSheet reads values whose samples a sheet describes.
func (r *Reader) fromSampleSheet(sources []source) ([]*experiment.Experiment, error) {
	if r.Design != "" || r.Omega != "" || r.Weights != "" || len(r.Steps) > 0 {
		return nil, r.Errorf("a sample sheet says all that was done, so a design, frequencies and steps do not apply; leave those out")
	}
	lines, err := r.readSampleSheet(r.Samples, list.Map(r.targets, func(t targetLine) string { return t.perturbation }))
	if err = cmp.Or(err, r.checkSheet(lines), r.readSideTables()); err != nil {
		return nil, err
	}
	names := list.Map(lines, func(l sheetLine) string { return l.name })
	tables, err := r.tablesOfSamples(sources, names)
	if err != nil {
		return nil, err
	}
	found := map[string][]entry{}
	var labels []string
	for _, t := range tables {
		labels = append(labels, t.ColumnLabels...)
		for k, values := range linalg.Transpose(t.Values) {
			found[t.ColumnLabels[k]] = append(found[t.ColumnLabels[k]], entry{readouts: t.RowLabels, values: values})
		}
	}
	var entries []entry
	for _, l := range lines {
		if found[l.name] == nil {
			return nil, fmt.Errorf("%s: no sample is labelled %.60q in %s; correct it to one of %s, or delete the line",
				l.place, l.name, phrase.List(r.Files), phrase.List(labels))
		}
		entries = append(entries, list.Map(found[l.name], l.withValues)...)
	}
	r.Notef("%s: the samples are as %s describes them.", phrase.List(r.Files), r.Samples)
	unlisted := list.Distinct(list.Without(labels, names))
	if unlisted != nil {
		r.Warnf("Samples left out, since %s has no line for them: %s.", r.Samples, phrase.List(unlisted))
	}
	if entries, err = r.withControlFile(entries); err != nil {
		return nil, err
	}
	all, err := r.byContext(entries, r.pushedByName)
	for _, e := range all {
		e.Unused = append(e.Unused, unlisted...)
	}
	return all, err
}

// checkSheet refuses a dose that is missing where others are given, and warns of names that may not be what they seem.
func (r *Reader) checkSheet(lines []sheetLine) error {
	entries, dosed := list.Map(lines, func(l sheetLine) entry { return l.entry }), map[string]bool{}
	for _, dose := range slices.Concat(list.Map(entries, func(n entry) []Dose { return n.doses })...) {
		dosed[dose.Perturbation] = dosed[dose.Perturbation] || !math.IsNaN(dose.Amount) && dose.Amount != 1
	}
	for _, n := range entries {
		if k := slices.IndexFunc(n.doses, func(d Dose) bool { return math.IsNaN(d.Amount) && dosed[d.Perturbation] }); k >= 0 {
			return fmt.Errorf("%s: the dose of %s is missing, and other lines give one; fill it in", n.place, n.doses[k].Perturbation)
		}
	}
	seen := map[string]string{}
	for _, name := range perturbationsOf(entries) {
		key := fold(norm.NFKC.String(name))
		if other, isAlike := seen[key]; isAlike {
			r.Warnf("%s: %q and %q were taken for two perturbations. If they are one, spell them alike.", r.Samples, other, name)
		}
		if seen[key] = name; controlLabel.MatchString(key) && !r.hasTargets(name) {
			r.Warnf("%s: %q was taken for a perturbation. If it is the control, write control, or give it to %s.", r.Samples, name, labelOption)
		}
	}
	return nil
}

func (l sheetLine) withValues(measured entry) entry {
	n := l.entry
	n.readouts, n.values = measured.readouts, measured.values
	if n.doses = slices.Clone(n.doses); l.reagent != "" {
		n.name += " (" + l.reagent + ")"
	}
	for k, dose := range n.doses {
		if math.IsNaN(dose.Amount) {
			n.doses[k].Amount = 1
		}
	}
	return n
}

// withControlFile adds the controls from a file of their own to each context.
func (s settings) withControlFile(entries []entry) ([]entry, error) {
	if s.control == nil {
		return entries, nil
	}
	if k := slices.IndexFunc(entries, entry.isControl); k >= 0 {
		return nil, fmt.Errorf("%s: this is a control, and %s was given as the control too; keep one of the two",
			entries[k].place, s.control.File)
	}
	sh := &sheet{file: s.Samples, readouts: entries[0].readouts, named: true}
	err := sh.takeControl(s.control)
	for _, context := range list.Distinct(list.Map(entries, func(n entry) string { return n.context })) {
		for _, levels := range sh.controls {
			entries = append(entries, entry{place: s.control.File, context: context, readouts: sh.readouts, values: levels})
		}
	}
	return entries, err
}
