package reading

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strconv"

	"github.com/dsfkit/dsf/dsfkit/linalg"
	"github.com/dsfkit/dsf/internal/experiment"
	"github.com/dsfkit/dsf/internal/formats/table"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

// sheet is the runs of one table, with what they were taken to mean.
type sheet struct {
	statements
	file     string
	axis     experiment.Axis
	readouts []string
	// named says that the readouts' names are the file's own, and isLabelled that the runs' labels are.
	named, isLabelled bool
	runs              []*run
	annotations       []annotation // by run
	design            *table.Table // with a column for each run, or nil
	valueLabel        string
	// isPairedBlindly says that the runs were paired with the nodes by position, though they have names.
	byPosition, isPairedBlindly bool

	// These are what a sample sheet must repeat, for nothing to be guessed.
	sideSetting             setting
	scale, transform, zeros string
	reference               []string
}

// run is one sample at steady state, or one course over time or frequency.
type run struct {
	entry
	// label is as the file has it, and id is its name in a sample sheet, which no other run has.
	file, label, id string
	// condition is the part of the label that says what was done, and variant what that says besides the node.
	condition, variant string
	// treatment is the same for the runs that are taken for replicates, and replicate is their number, if the file has a column for it.
	treatment, replicate string
	role                 runRole
	// isReversed says that the values compare the control with the perturbation.
	isReversed bool
}

type runRole int

const (
	stray     runRole = iota // its label names no node
	perturbed                // it has doses
	control
	unlisted // the user or the design left it out, which the account lists
	ignored  // it is left out, and the account has said why
)

func (n *run) isControlRun() bool { return n.role == control }
func (n *run) isUsed() bool       { return n.role == control || n.role == perturbed }

func (sh *sheet) addRun(label string) *run {
	n := &run{file: sh.file, label: label, condition: label}
	n.name, n.place, n.batch, n.readouts = label, fmt.Sprintf("%s: experiment %q", sh.file, label), sh.file, sh.readouts
	sh.runs = append(sh.runs, n)
	return n
}

func (sh *sheet) addNumberedRun() *run {
	number := strconv.Itoa(len(sh.runs) + 1)
	n := sh.addRun("number " + number)
	n.label, n.condition = number, number
	return n
}

func (sh *sheet) withRole(roles ...runRole) []*run {
	return list.Filter(sh.runs, func(n *run) bool { return slices.Contains(roles, n.role) })
}

func labelsOf(runs []*run) []string { return list.Map(runs, func(n *run) string { return n.label }) }

func runsOf(sheets []*sheet) []*run {
	return slices.Concat(list.Map(sheets, func(sh *sheet) []*run { return sh.runs })...)
}

func entriesOf(sheets []*sheet) []entry {
	return list.Map(list.Filter(runsOf(sheets), (*run).isUsed), func(n *run) entry { return n.entry })
}

// understand keeps the sheets for the account, and names their runs for a sample sheet.
func (r *Reader) understand(sheets []*sheet) {
	r.understood = sheets
	for _, namesakes := range list.GroupBy(runsOf(sheets), func(n *run) string { return n.label }) {
		for k, n := range namesakes {
			if n.id = n.label; len(namesakes) > 1 {
				n.id += fmt.Sprint(repeatMark, k+1)
			}
		}
	}
}

// newSheet turns a table so that each run has a vector, and names its readouts.
func (s settings) newSheet(m *matrix) (sh *sheet, err error) {
	rows := m.rows
	if rows == "" {
		if rows, err = s.orient(m); err != nil {
			return nil, err
		}
		if m.RowLabels == nil || m.ColumnLabels == nil || len(list.Without(m.RowLabels, m.ColumnLabels)) < len(m.RowLabels) {
			m.sideSetting = setting{rowsSetting, cmp.Or(rows, RowsAreNodes)}
		}
	}
	sh = &sheet{statements: m.statements, file: m.File, design: s.design, valueLabel: m.valueLabel, sideSetting: m.sideSetting}
	t, errors := m.Table, m.errors
	if rows != RowsAreExperiments {
		t, errors = t.Transposed(), linalg.Transpose(errors)
		sh.noteLeftOut(m.annotations)
	} else if sh.annotations = m.annotations; s.design != nil && m.rows == "" {
		sh.design = s.design.Transposed()
	}
	if err := s.nameReadouts(sh, t, rows); err != nil {
		return nil, err
	}
	if len(t.Values) == 1 && m.titles != nil && s.design == nil {
		t.RowLabels = s.chooseTitle(sh.readouts, t.RowLabels, m.titles)
	}
	sh.isLabelled = t.RowLabels != nil
	for k, values := range t.Values {
		var n *run
		if sh.isLabelled {
			n = sh.addRun(t.RowLabels[k])
		} else {
			n = sh.addNumberedRun()
		}
		if n.values = values; errors != nil {
			n.errors = errors[k]
		}
	}
	if rows == RowsAreExperiments && m.rows == "" {
		s.takeGroupColumns(sh)
	}
	if name, repeated := list.FirstRepeat(sh.readouts); repeated {
		return nil, fmt.Errorf("%s: two nodes are called %q; give each its own name, or if these are experiments say so with %s",
			t.File, name, rowsOption)
	}
	if dates := list.Filter(slices.Concat(sh.readouts, t.RowLabels), table.IsDate); dates != nil {
		sh.sayf(doubt, "the labels %s are dates, which a spreadsheet may have made of names such as MARCH1 or SEPT2; type those in again.",
			phrase.List(list.Distinct(dates)))
	}
	return sh, nil
}

func (sh *sheet) noteLeftOut(annotations []annotation) {
	if annotations != nil {
		sh.sayf(note, "columns left out: %s.", phrase.List(list.Map(annotations, func(a annotation) string { return a.label })))
	}
}

// nameReadouts takes a table with a row for each run.
func (s settings) nameReadouts(sh *sheet, t *table.Table, rows string) error {
	count, conditions := len(t.Values[0]), list.Filter(t.RowLabels, func(label string) bool { return !s.isControl(label) })
	mayNameNodes := rows == "" || len(conditions) == len(t.RowLabels) && s.Perturbs == nil && !looksLikeExperiments(conditions)
	switch sh.named = true; {
	case t.ColumnLabels != nil:
		sh.readouts = t.ColumnLabels
	case s.names != nil:
		if sh.readouts = s.names; len(s.names) != count {
			return s.errNames(t.File, count)
		}
	case sh.design != nil && len(sh.design.RowLabels) == count:
		sh.readouts = sh.design.RowLabels
	case sh.design == nil && s.targets == nil && len(conditions) == count && mayNameNodes:
		sh.readouts = conditions // the only names there are
	default:
		sh.readouts, sh.named = experiment.DefaultNames(count), false
	}
	return nil
}

// chooseTitle labels a table of one experiment: by the first of its names that means something, or else by its file.
func (s settings) chooseTitle(readouts, label, titles []string) []string {
	names := slices.Concat(label, titles)
	for _, isTelling := range []func(string) bool{
		s.isListed,
		func(name string) bool { return s.isControl(name) || s.mentions([]string{name}, readouts) > 0 },
		func(name string) bool {
			return name != "" && !valueWords.MatchString(name) && !roleNames[valueRole].MatchString(name)
		},
	} {
		if k := slices.IndexFunc(names, isTelling); k >= 0 {
			return names[k : k+1]
		}
	}
	return label
}

func folderOf(file string) string {
	if folder := filepath.Base(filepath.Dir(file)); folder != "." {
		return folder
	}
	return ""
}

// alignSheets gives all sheets the readouts of the first, in its order. Tables of one experiment each may lack some, as filtered lists do.
func alignSheets(sheets []*sheet) error {
	first := sheets[0]
	isPartial := func(sh *sheet) bool {
		return len(sh.runs) == 1 && sh.named && 2*len(list.Without(sh.readouts, first.readouts)) <= len(sh.readouts)
	}
	for _, sh := range sheets {
		if !sameSet(sh.readouts, first.readouts) && (!isPartial(sh) || !isPartial(first)) {
			return fmt.Errorf("%s: it measures %s, but %s measures %s; all files and sheets must name the same nodes, "+
				"so correct them or leave some out with %s or %s",
				sh.file, phrase.List(sh.readouts), first.file, phrase.List(first.readouts), ignoreOption, table.SheetOption)
		}
		if (sh.byPosition || first.byPosition) && !slices.Equal(sh.readouts, first.readouts) {
			return refusef(sh.file, "its nodes are in another order than in %s, and the experiments do not name them; "+
				"use one order, or say which condition perturbs which node with %s", first.file, perturbOption)
		}
	}
	joinReadouts(sheets)
	return nil
}

// joinReadouts gives each sheet the readouts of all.
func joinReadouts(sheets []*sheet) {
	all := list.Distinct(slices.Concat(list.Map(sheets, func(sh *sheet) []string { return sh.readouts })...))
	for _, sh := range sheets {
		sh.setReadouts(all)
	}
}

// setReadouts reorders, adds and drops them.
func (sh *sheet) setReadouts(readouts []string) {
	if slices.Equal(readouts, sh.readouts) {
		return
	}
	before, after := list.Places(sh.readouts), list.Places(readouts)
	for _, n := range sh.runs {
		n.entry = n.withReadouts(readouts, before)
		for k, point := range n.points {
			n.points[k].Readout = after[sh.readouts[point.Readout]]
		}
	}
	sh.readouts = readouts
}

// readings returns a readout's value in each of the runs.
func readings(runs []*run, readout int) []float64 {
	return list.Map(runs, func(n *run) float64 { return n.values[readout] })
}
