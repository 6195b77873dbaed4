package reading

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"regexp"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/dsfkit/dsf/internal/experiment"
	"github.com/dsfkit/dsf/internal/support/estimate"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

// setting is an option that a sample sheet holds, in a column named like its flag.
type setting struct{ name, value string }

const (
	rowsSetting      = "rows"
	columnSetting    = "column"
	valuesSetting    = "values"
	transformSetting = "transform"
	referenceSetting = "reference"
	zerosSetting     = "zeros"
)

var settingColumns = []string{rowsSetting, columnSetting, valuesSetting, transformSetting, referenceSetting, zerosSetting}

// repeatMark and a number tell samples with one label apart, in the order of the files.
const repeatMark = "#"

var repeatNumber = regexp.MustCompile(repeatMark + `\d+$`)

func (s settings) isListed(label string) bool { return s.listed[label] }

// readSamples reads the sample sheet that the options name, and takes its settings where the options leave them open.
func (r *Reader) readSamples(sources []source) (err error) {
	if r.Samples == "" {
		return nil
	}
	if r.Design != "" || len(r.Steps) > 0 {
		return r.Errorf("a sample sheet says all that was done, so a design and steps do not apply; leave those out")
	}
	known := append(namesEndingInPlus(sources), list.Map(r.targets, func(t targetLine) string { return t.perturbation })...)
	if r.lines, err = r.readSampleSheet(r.Samples, known); err != nil {
		return err
	}
	r.listed = map[string]bool{}
	first := map[string]sheetLine{}
	for _, l := range r.lines {
		r.listed[l.name], r.listed[repeatNumber.ReplaceAllString(l.name, "")] = true, true
		for k, s := range l.settings {
			switch earlier, isSet := first[s.name]; {
			case s.value == "":
			case !isSet:
				first[s.name], err = l, cmp.Or(err, phrase.Blame(r.takeSetting(s), l.place))
			case earlier.settings[k] != s:
				return fmt.Errorf("%s: %s is %.40q, and an earlier line has %.40q; it holds for all samples, so give it once",
					l.place, s.name, s.value, earlier.settings[k].value)
			}
		}
	}
	return cmp.Or(err, r.checkSheet(list.Filter(r.lines, func(l sheetLine) bool { return !l.isLeftOut })))
}

// namesEndingInPlus finds labels such as Ca2+, which are no combinations.
func namesEndingInPlus(sources []source) (names []string) {
	for _, s := range sources {
		for _, f := range s.frames {
			labels := slices.Concat(list.Map(f.TextColumns(), func(column int) []string { return f.Factor(column).Levels })...)
			names = append(names, list.Filter(append(labels, f.Header...), func(label string) bool { return strings.HasSuffix(label, "+") })...)
		}
	}
	return names
}

func (r *Reader) takeSetting(s setting) error {
	choose := func(option *string, choices ...string) error {
		if !slices.Contains(choices, s.value) {
			return fmt.Errorf("%s is %.40q; write one of %s", s.name, s.value, phrase.List(choices))
		}
		*option = cmp.Or(*option, s.value)
		return nil
	}
	switch s.name {
	case rowsSetting:
		return choose(&r.Rows, RowsAreNodes, RowsAreExperiments)
	case valuesSetting:
		return choose(&r.Values, Scales...)
	case zerosSetting:
		return choose(&r.Zeros, ZerosAreMissing, ZerosAreMeasured)
	case transformSetting:
		return choose(&r.Transform, "difference", relative, "symmetric", "log")
	case referenceSetting:
		if r.Reference == nil {
			r.Reference = list.Map(strings.Split(s.value, "+"), strings.TrimSpace)
		}
		return nil
	}
	role, label, _ := strings.Cut(s.value, "=")
	if !slices.Contains(Roles, role) {
		return fmt.Errorf("%s is %.40q; write ROLE=LABEL, with one of the roles %s", s.name, s.value, phrase.List(Roles))
	}
	columns := map[string]string{role: label}
	maps.Copy(columns, r.Columns)
	r.Columns = columns
	return nil
}

// applySamples gives each run what its line says. A line with a bare label holds for all runs that have it and no line of their own.
func (r *Reader) applySamples(sheets []*sheet) (left []string, err error) {
	runs, lines, isUsed := runsOf(sheets), map[string]int{}, make([]bool, len(r.lines))
	for k, l := range r.lines {
		lines[l.name] = k + 1
	}
	for _, n := range runs {
		k := cmp.Or(lines[n.id], lines[n.label]) - 1
		if n.role = ignored; k < 0 {
			left = append(left, n.id)
		} else if isUsed[k] = true; !r.lines[k].isLeftOut {
			n.follow(r.lines[k])
		}
	}
	if k := slices.Index(isUsed, false); k >= 0 {
		return nil, fmt.Errorf("%s: no sample is labelled %.60q in %s; correct it to one of %s, or delete the line",
			r.lines[k].place, r.lines[k].name, phrase.List(r.Files), phrase.List(list.Map(runs, func(n *run) string { return n.id })))
	}
	r.Notef("%s: the samples are as %s describes them.", phrase.List(r.Files), r.Samples)
	if left != nil {
		r.Warnf("Samples left out, since %s has no line for them: %s.", r.Samples, phrase.List(left))
	}
	unused := list.Map(list.Filter(r.lines, func(l sheetLine) bool { return l.isLeftOut }), func(l sheetLine) string { return l.name })
	if unused != nil {
		r.Notef("Samples left out, as %s asks: %s.", r.Samples, phrase.List(unused))
	}
	if !slices.ContainsFunc(runs, (*run).isUsed) {
		return nil, fmt.Errorf("%s: it leaves out every sample; write yes under use for some", r.Samples)
	}
	return append(left, unused...), nil
}

func (n *run) follow(l sheetLine) {
	n.place, n.name, n.batch, n.context, n.time, n.role = l.place, l.name, l.batch, l.context, l.time, control
	if l.reagent != "" {
		n.name += " (" + l.reagent + ")"
	}
	n.perturb(list.Map(l.doses, func(dose Dose) Dose {
		if math.IsNaN(dose.Amount) {
			dose.Amount = 1
		}
		return dose
	}))
	n.treatment = fmt.Sprint(n.doses, n.time)
}

// fromSampleSheet reads tables of values whose samples a sheet describes.
func (r *Reader) fromSampleSheet(sheets []*sheet) ([]*experiment.Experiment, error) {
	unused, err := r.applySamples(sheets)
	if err != nil {
		return nil, err
	}
	if k := slices.IndexFunc(runsOf(sheets), (*run).isControlRun); k >= 0 && r.control != nil {
		return nil, fmt.Errorf("%s: this is a control, and %s was given as the control too; keep one of the two",
			runsOf(sheets)[k].place, r.control.File)
	}
	all := &sheet{file: phrase.List(list.Map(sheets, func(sh *sheet) string { return sh.file })), valueLabel: sheets[0].valueLabel}
	joinReadouts(sheets)
	all.readouts, all.named, all.runs = sheets[0].readouts, sheets[0].named, runsOf(sheets)
	r.understood = append(slices.Clip(sheets), all)
	err = inTurn([]*sheet{all}, each(r.addGivenControls), always(r.findZeros), r.findScales, each(r.useReference), r.checkPairing)
	if all.clauses = nil; err != nil {
		return nil, err
	}
	if r.isPapersDesign(all) {
		return alone(r.gather([]*sheet{all}))
	}
	return r.fromListed(all.runs, unused, r.pushedByName)
}

// isPapersDesign reports whether a sheet says no more than labels could: that each sample perturbs one node, and each node has some.
// It then gives what those labels would.
func (s settings) isPapersDesign(sh *sheet) bool {
	treated := sh.withRole(perturbed)
	saysMore := func(l sheetLine) bool {
		return !l.isLeftOut && (l.context != "" || l.reagent != "" || l.batch != s.lines[0].batch || l.time != 0)
	}
	isPlain := func(n *run) bool { return len(n.doses) == 1 && n.doses[0].Amount == 1 }
	if s.targets != nil || s.Readouts != nil || s.Perturbs != nil || slices.ContainsFunc(s.lines, saysMore) ||
		list.Count(treated, isPlain) < len(treated) {
		return false
	}
	byNode := list.GroupBy(treated, func(n *run) string { return n.doses[0].Perturbation })
	hasGap := func(runs []*run) bool {
		return floats.HasNaN(estimate.Means(list.Map(runs, func(n *run) []float64 { return n.values })))
	}
	return sameSet(list.Map(byNode, func(runs []*run) string { return runs[0].doses[0].Perturbation }), sh.readouts) &&
		!slices.ContainsFunc(byNode, hasGap)
}

// fromListed keeps the order of the sample sheet.
func (r *Reader) fromListed(runs []*run, unused []string, guess guesser) ([]*experiment.Experiment, error) {
	line := list.Places(list.Map(r.lines, func(l sheetLine) string { return l.place }))
	entries := entriesOf([]*sheet{{runs: runs}})
	slices.SortStableFunc(entries, func(a, b entry) int { return line[a.place] - line[b.place] })
	all, err := r.byContext(entries, guess)
	for _, e := range all {
		e.Unused = append(e.Unused, unused...)
	}
	return all, err
}

// applySamplesToSeries takes a line for each run. Its perturbation must be one of the nodes.
func (r *Reader) applySamplesToSeries(sheets []*sheet) error {
	if _, err := r.applySamples(sheets); err != nil {
		return err
	}
	readouts := newMatcher(sheets[0].readouts)
	for _, sh := range sheets {
		r.describeSeries(sh, "runs as in the sample sheet")
		for _, n := range sh.withRole(perturbed) {
			node := r.pushedByName(n.doses[0].Perturbation, readouts).node
			if len(n.doses) > 1 || n.doses[0].Amount != 1 || !slices.Contains(sh.readouts, node) {
				return fmt.Errorf("%s: a run over time or frequency must perturb one measured node, without a dose; write one of %s, or control",
					n.place, phrase.List(sh.readouts))
			}
			n.doses = unitDoses(node)
		}
	}
	return nil
}
