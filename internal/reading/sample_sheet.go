package reading

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/dsfkit/dsf/internal/formats/export"
	"github.com/dsfkit/dsf/internal/formats/table"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

var sheetColumns = []string{"sample", "perturbation", "dose", "batch", "context", "reagent", "time", "use", "note"}

// sheetLine is a line of a sample sheet. A dose that it does not give is NaN.
type sheetLine struct {
	entry
	reagent   string
	isLeftOut bool
	settings  []setting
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
	if others := list.Without(records.Header, slices.Concat(sheetColumns, settingColumns, []string{""})); others != nil {
		r.Warnf("%s: columns left out: %s. Those read are %s.", file, phrase.List(others), phrase.List(sheetColumns))
	}
	seen := map[string]int{}
	for _, row := range records.Body {
		field := func(label string) string { return export.Unguard(records.Field(row, label)) }
		l := sheetLine{entry: entry{place: grid.Line(row), name: field("sample"), batch: field("batch"), context: field("context")}}
		use := fold(field("use"))
		l.reagent, l.isLeftOut = field("reagent"), use == "no" || use == "false"
		l.settings = list.Map(settingColumns, func(name string) setting { return setting{name, field(name)} })
		time, isNumber := table.Number(field("time"))
		switch earlier := seen[l.name]; {
		case l.name == "":
			return nil, fmt.Errorf("%s: the sample has no name; give it its label among the values", l.place)
		case use != "" && !isYesOrNo([]string{use}):
			return nil, fmt.Errorf("%s: use is %.40q; write yes or no, or leave it empty", l.place, field("use"))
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
	for _, l := range list.Filter(lines, func(l sheetLine) bool { return !l.isLeftOut }) {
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
