package reading

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/dsfkit/dsf/dsfkit/linalg"
	"github.com/dsfkit/dsf/internal/formats/table"
	"github.com/dsfkit/dsf/internal/support/estimate"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

// medianControl, as the control's label, stands for each node's median over the experiments.
const medianControl = "median"

// The names of controls, from those that are handled most like a perturbed sample to those that are handled least so.
const (
	negativeNames = `((si|sh|sg)(rna)?|dsrna)[ _.-]?(nt|ntc|nc|scr|neg|con|luc|gfp|lacz)|` +
		`(si|sh|sg)?[ _.-]?(scramble|scrambled|(non|safe)[ _.-]?targeting|aavs1|rosa26)|ntc|vehicle|dmso|empty[ _.-]vector`
	plainNames     = `(si|sh|sg|neg(ative)?[ _.-]?)?[ _.-]?(control|ctrl|ctl)`
	untreatedNames = `basal|baseline|wild[ _.-]?type|\+/\+|untreated|unperturbed|mock|parental`
	controlNames   = `(` + negativeNames + `|` + plainNames + `|` + untreatedNames + `)([ _.-]?(si|sh|sg)rna)?([ _.-](pool|control|ctrl))?`
	controlNumber  = `(r|rep|replicate)?[ _.-]?\d+`
)

var (
	// A number may follow, but WT1 and NT3 are genes.
	controlLabel = regexp.MustCompile(`(?i)^(` + controlNames + `([ _.-]?` + controlNumber + `)?|(wt|nt|veh)([ _.-]` + controlNumber + `)?)$`)
	controlTitle = regexp.MustCompile(`(?i)(^|[ _.-])(` + controlNames + `|wt)s?$`)
	blankLabel   = regexp.MustCompile(`(?i)^(ntc|no[ _.-]?(template|rt)\D*|nrt|-rt|water|h2o|blank)([ _.-]?\d+)?$`)
)

func (s settings) isControl(label string) bool {
	if s.ControlLabel == "" {
		return !s.isStated(label) && controlLabel.MatchString(label)
	}
	stem, _ := cutNumbering(label)
	return label == s.ControlLabel || !s.isStated(label) &&
		(stem == s.ControlLabel || replicateMark.ReplaceAllString(label, "") == s.ControlLabel)
}

// holdsOnlyControls recognises a file or sheet of control levels among the others.
func (s settings) holdsOnlyControls(m *matrix) bool {
	if slices.ContainsFunc(slices.Concat(m.RowLabels, m.ColumnLabels, m.titles), s.isListed) {
		return false
	}
	isList := len(m.Values) == 1 || len(m.Values[0]) == 1
	isContrast := contrast.MatchString(m.Title) || newMatcher(slices.Concat(m.RowLabels, m.ColumnLabels)).covered([]string{m.Title}) > 0
	return allOf(m.RowLabels, s.isControl) || allOf(m.ColumnLabels, s.isControl) ||
		s.isControl(m.Title) && !sameSet(m.RowLabels, m.ColumnLabels) || isList && controlTitle.MatchString(m.Title) && !isContrast
}

// markControls goes by the labels. One that is a readout's name, as CTRL may be, perturbs that. So does siGFP where GFP is measured,
// unless there is no other control.
func (s settings) markControls(sh *sheet) {
	if !sh.isLabelled || sh.design != nil {
		return
	}
	nodes := newMatcher(sh.readouts)
	for _, n := range sh.withRole(stray) {
		if _, found := nodes.exact[n.condition]; s.isControl(n.condition) && (!found || s.ControlLabel != "") {
			n.role = control
		}
	}
	controls := sh.withRole(control)
	forNodes := list.Filter(controls, func(n *run) bool { return nodes.reagentsAmong([]string{n.condition}) > 0 })
	switch {
	case controls == nil && s.control == nil:
		s.markNumberedControls(sh, nodes)
	case len(forNodes) < len(controls) && s.ControlLabel == "":
		for _, n := range forNodes {
			n.role = stray
		}
	}
	s.markOwnControls(sh, nodes)
}

// markOwnControls finds a node's own, such as its line without the drug in KRAS_DMSO beside KRAS_dTAG. Where groups are marked in the
// labels, such a word names one of those.
func (s settings) markOwnControls(sh *sheet, nodes matcher) {
	if s.Perturbs != nil || s.control != nil || slices.ContainsFunc(sh.annotations, func(a annotation) bool { return a.label == inLabels }) {
		return
	}
	nodeOf := func(n *run) string {
		found, _ := nodes.find(n.condition)
		return strings.Join(list.Pick(sh.readouts, found), "+")
	}
	isOwnControl := func(n *run) bool {
		_, rest := nodes.find(n.condition)
		return !reagentMark.MatchString(rest) && !s.isStated(n.label) && s.isControl(strings.Trim(rest, " _.-"))
	}
	var paired []string
	for _, runs := range list.GroupBy(sh.withRole(stray), nodeOf) {
		node, controls := nodeOf(runs[0]), list.Filter(runs, isOwnControl)
		if node == "" || controls == nil || len(controls) == len(runs) {
			continue
		}
		for _, n := range runs {
			n.batch += ", " + node
		}
		for _, n := range controls {
			n.role = control
		}
		paired = append(paired, node)
	}
	if paired != nil {
		sh.sayf(note, "by their labels, the experiments on %s have controls of their own.", phrase.List(paired))
	}
}

var serialNumber = regexp.MustCompile(`(?i)^(rep(licate)?|[a-z])?\d+$`)

// markNumberedControls looks past the numbers that sequencers and R add, as in ctrl_rep1_S7. Beside a plain control, such a label may
// be a treatment, as ctrl_E2 is.
func (s settings) markNumberedControls(sh *sheet, nodes matcher) {
	for _, n := range sh.withRole(stray) {
		name := list.Filter(words(n.condition), func(word string) bool { return !serialNumber.MatchString(word) })
		if s.isControl(strings.Join(name, " ")) && !s.isStated(n.label) && nodes.covered([]string{n.condition}) == 0 {
			n.role = control
		}
	}
}

// findControls takes them from the labels, or from where the user said.
func (s settings) findControls(sh *sheet) error {
	s.markControls(sh)
	s.leaveOutBlanks(sh)
	own := sh.withRole(control)
	switch {
	case s.control != nil && own != nil:
		return fmt.Errorf("%s: it has its own control, %q, and %s was given as the control too; keep one of the two",
			sh.file, own[0].label, s.control.File)
	case own == nil && s.ControlLabel != "" && s.ControlLabel != medianControl:
		return refusef(sh.file, "no experiment is labelled %q; give %s one of %s",
			s.ControlLabel, labelOption, phrase.List(list.Distinct(slices.Concat(labelsOf(sh.runs), sh.readouts))))
	case own == nil:
		return s.addGivenControls(sh)
	}
	for _, n := range sh.withRole(stray) {
		if s.ControlLabel != "" && controlLabel.MatchString(n.condition) && !s.isStated(n.label) && !slices.Contains(sh.readouts, n.label) {
			n.role = unlisted // another kind of control
		}
	}
	return nil
}

// addGivenControls adds those of a file of their own, or the median.
func (s settings) addGivenControls(sh *sheet) error {
	if s.control != nil {
		sh.describef("levels, with the control from %s", s.control.File)
		return sh.takeControl(s.control)
	}
	if runs := sh.withRole(stray, perturbed); s.ControlLabel == medianControl && runs != nil {
		sh.describef("levels, with each node's median as its control")
		sh.addControl(list.Map(list.Range(len(sh.readouts)), func(i int) float64 { return estimate.Median(readings(runs, i)) }))
	}
	return nil
}

// addControl adds one that is no sample of the table, to each of its contexts.
func (sh *sheet) addControl(levels []float64) {
	for _, context := range list.Distinct(list.Map(sh.withRole(stray, perturbed), func(n *run) string { return n.context })) {
		n := sh.addRun("")
		n.name, n.place, n.role, n.values, n.context = "the control", sh.file+": the control", control, levels, context
	}
}

// leaveOutBlanks finds qPCR's wells without a template. In a screen NTC is a non-targeting control, so the values must be cycles.
func (s settings) leaveOutBlanks(sh *sheet) {
	const lateCycle, lastCycle = 32, 50
	blanks := list.Filter(sh.runs, func(n *run) bool { return blankLabel.MatchString(n.condition) && !s.isStated(n.label) })
	if blanks == nil || sh.design != nil || s.ControlLabel != "" && slices.ContainsFunc(blanks, (*run).isControlRun) {
		return
	}
	middle := func(runs []*run) float64 {
		return estimate.Median(slices.Concat(list.Map(runs, func(n *run) []float64 { return n.values })...))
	}
	blank, other := middle(blanks), middle(list.Without(sh.runs, blanks))
	if s.statedScale(sh) != Cycles && (blank < lateCycle || blank > lastCycle || other > blank-4) {
		return
	}
	for _, n := range blanks {
		n.role = ignored
	}
	sh.sayf(note, "left out, since in qPCR these are wells without a template and no controls: %s.",
		phrase.List(list.Distinct(labelsOf(blanks))))
}

func checkAllHaveControls(sheets []*sheet) error {
	for _, sh := range sheets {
		if (sh.withRole(control) == nil) != (sheets[0].withRole(control) == nil) {
			return refusef(sh.file, "only one of this file and %s has a control; give every file a control, or none", sheets[0].file)
		}
	}
	return nil
}

// takeControl reads control levels from a table of their own: by name if it
// names the readouts, and otherwise from its only row or column.
func (sh *sheet) takeControl(t *table.Table) error {
	hasAll := func(labels []string) bool { return list.Without(sh.readouts, labels) == nil }
	if !hasAll(t.RowLabels) && (hasAll(t.ColumnLabels) || len(t.Values) == 1) {
		t = t.Transposed()
	}
	levels := t.Values
	switch name, repeated := list.FirstRepeat(t.RowLabels); {
	case repeated:
		return fmt.Errorf("%s: the control lists %q twice; give each node one row or column", t.File, name)
	case hasAll(t.RowLabels):
		levels = list.Pick(levels, list.Find(sh.readouts, t.RowLabels))
	case sh.named && t.RowLabels != nil || len(levels) != len(sh.readouts) || len(levels[0]) != 1:
		return fmt.Errorf("%s: the control does not fit %s; it needs one row or column with a level for each of %s",
			t.File, sh.file, phrase.List(sh.readouts))
	}
	for _, values := range linalg.Transpose(levels) {
		sh.addControl(values)
	}
	return nil
}
