package reading

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/dsfkit/dsf/internal/experiment"
	"github.com/dsfkit/dsf/internal/formats/table"
	"github.com/dsfkit/dsf/internal/support/estimate"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

// MIDAS has a line for each sample, with columns of treatments (TR), times (DA) and values (DV). R writes a point for the colon.
// STASNet adds a column that marks controls and blanks, and has an older form with a stimulator and an inhibitor on each line.
var (
	midasLabel     = regexp.MustCompile(`^(?:((?i:TR|DA|DV|ID)):|(TR|DA|DV|ID)\.)(.+)$`)
	cellLineLabel  = regexp.MustCompile(`(?i)^(.+)[:.]cell.?line$`)
	inhibitorLabel = regexp.MustCompile(`^(.+?)(i?[:.](?i:inhibitors?|i)|i)$`)
	stimulusLabel  = regexp.MustCompile(`(?i)[:.]stimul(i|us)$`)
	noTreatment    = regexp.MustCompile(`(?i)^no[_-]?(cyto|lig|inhib)([:.].*)?$`)
)

// midasColumns lists the columns of a kind, with their labels less the prefix.
func midasColumns(f *table.Frame, kind string) (columns []int, names []string) {
	for _, column := range f.Columns {
		if parts := midasLabel.FindStringSubmatch(f.Label(column)); parts != nil && strings.EqualFold(parts[1]+parts[2], kind) {
			columns, names = append(columns, column), append(names, parts[3])
		}
	}
	return columns, names
}

func columnCalled(f *table.Frame, labels ...string) int {
	return slices.IndexFunc(f.Header, func(label string) bool { return slices.Contains(labels, fold(label)) })
}

func isMIDAS(f *table.Frame) bool {
	treatments, _ := midasColumns(f, "TR")
	values, _ := midasColumns(f, "DV")
	return treatments != nil && values != nil
}

// listsTreatments reports whether a frame says itself what was done to each sample.
func listsTreatments(f *table.Frame) bool {
	return isMIDAS(f) || min(columnCalled(f, "stimulator"), columnCalled(f, "inhibitor"), columnCalled(f, "type")) >= 0
}

// fromTreatmentTables reads files for which listsTreatments holds. Each is a batch.
func (r *Reader) fromTreatmentTables(sources []source) ([]*experiment.Experiment, error) {
	if cmp.Or(r.Design, r.Control, r.ControlLabel, r.Omega, r.Weights, r.Values, r.Zeros) != "" || len(r.Steps)+len(r.Reference) > 0 ||
		r.Rows == RowsAreNodes {
		return nil, r.Errorf("MIDAS says itself what was done to the sample on each line, so the options for rows, a design, a control, " +
			"values, zeros, a reference, frequencies and steps do not apply; leave them out")
	}
	var sheets []*sheet
	frames := map[string][]*table.Frame{} // by context
	inhibited := map[string]string{}      // the node that each inhibitor's name implies
	for _, s := range sources {
		if s.frames == nil || list.Count(s.frames, listsTreatments) < len(s.frames) {
			return nil, fmt.Errorf("%s: some of the tables are MIDAS, and one here is not; load one kind at a time", s.file)
		}
		for _, f := range s.frames {
			read := readStimulatorTable
			if isMIDAS(f) {
				read = readMIDAS
			}
			more, err := read(f, inhibited)
			if err == nil {
				more, err = withoutBlanks(f, more)
			}
			if err != nil {
				return nil, err
			}
			sheets = append(sheets, sheetOfEntries(f.File, more))
			for _, context := range list.Distinct(list.Map(more, func(n entry) string { return n.context })) {
				frames[context] = append(frames[context], f)
			}
		}
	}
	r.understand(sheets)
	all, err := r.fromStated(sheets, r.targetByConvention(inhibited))
	for _, e := range all {
		for _, f := range frames[e.Samples[0].Context] {
			e.Notes, e.Warnings = append(e.Notes, f.Notes...), append(e.Warnings, f.Warnings...)
		}
	}
	return all, err
}

func sheetOfEntries(file string, entries []entry) *sheet {
	sh := &sheet{file: file}
	for _, e := range entries {
		n := sh.addRun(e.name)
		n.entry, n.role = e, control
		n.perturb(e.doses)
	}
	return sh
}

// fromStated lets a sample sheet overrule what the files say of their samples.
func (r *Reader) fromStated(sheets []*sheet, guess guesser) ([]*experiment.Experiment, error) {
	if r.Samples == "" {
		return r.byContext(entriesOf(sheets), guess)
	}
	unused, err := r.applySamples(sheets)
	if err != nil {
		return nil, err
	}
	return r.fromListed(runsOf(sheets), unused, guess)
}

// targetByConvention takes an inhibitor to block the node in its name, and a stimulus to push a readout only if it is called so.
func (s settings) targetByConvention(inhibited map[string]string) guesser {
	return func(perturbation string, readouts matcher) targetLine {
		node, isInhibitor := inhibited[perturbation]
		t := targetLine{place: aliasOption, perturbation: perturbation, action: experiment.Push}
		if isInhibitor {
			t.node, t.action = node, experiment.Block
		} else {
			node = stimulusLabel.ReplaceAllString(perturbation, "")
		}
		for _, name := range []string{"phospho." + node, "p." + node, "p" + node, node} {
			if k, found := readouts.folded[fold(name)]; found && k >= 0 {
				t.node = readouts.names[k]
			}
		}
		t.node = cmp.Or(s.Perturbs[perturbation], s.Aliases[perturbation], s.Aliases[node], t.node)
		return t
	}
}

// linesOf returns an entry for each line, with its values.
func linesOf(f *table.Frame, columns []int, readouts []string) ([]entry, error) {
	if name, repeated := list.FirstRepeat(readouts); repeated {
		return nil, fmt.Errorf("%s: two columns of values are called %q; give each its own name", f.File, name)
	}
	values, err := list.Try(columns, f.Numbers)
	if err != nil || values == nil {
		return nil, cmp.Or(err, fmt.Errorf("%s: there is no column of values; add one for each readout", f.File))
	}
	return list.Map(list.Range(len(f.Body)), func(k int) entry {
		row := list.Map(values, func(column []float64) float64 { return column[k] })
		return entry{place: f.Line(f.Body[k]), name: fmt.Sprint("line ", f.Body[k].Line), batch: f.File, readouts: readouts, values: row}
	}), nil
}

func readMIDAS(f *table.Frame, inhibited map[string]string) ([]entry, error) {
	used, readouts := midasColumns(f, "DV")
	entries, err := linesOf(f, used, readouts)
	if err != nil {
		return nil, err
	}
	treatments, names := midasColumns(f, "TR")
	if name, repeated := list.FirstRepeat(names); repeated {
		return nil, fmt.Errorf("%s: two columns are called TR:%s; keep one", f.File, name)
	}
	for k, name := range names {
		if err := addTreatment(f, entries, treatments[k], name); err != nil {
			return nil, err
		}
		if parts := inhibitorLabel.FindStringSubmatch(name); parts != nil && !stimulusLabel.MatchString(name) {
			inhibited[name] = parts[1]
		}
	}
	times, _ := midasColumns(f, "DA")
	if others := list.Without(f.Columns, slices.Concat(used, treatments, times, []int{typeColumn(f)})); others != nil {
		f.Notes = append(f.Notes, fmt.Sprintf("%s: columns left out: %s.", f.File, phrase.List(list.Map(others, f.Label))))
	}
	f.Notes = append(f.Notes, f.File+": MIDAS, with a sample on each line.")
	return splitByTime(f, entries)
}

func addTreatment(f *table.Frame, entries []entry, column int, name string) error {
	amounts, err := f.Numbers(column)
	cellLine := cellLineLabel.FindStringSubmatch(name)
	for k, amount := range amounts {
		switch n := &entries[k]; {
		case !(math.Abs(amount) <= 1e100):
			return fmt.Errorf("%s: the dose of %s is missing or too large; write 0 where it was not given", f.Place(f.Body[k].Line, column), name)
		case amount == 0 || noTreatment.MatchString(name):
		case cellLine == nil:
			n.doses = append(n.doses, Dose{name, amount})
		case n.context != "":
			return fmt.Errorf("%s: the sample is of both %s and %s; mark one cell line", n.place, n.context, cellLine[1])
		default:
			n.context = cellLine[1]
		}
	}
	return err
}

// splitByTime gives the entries their times. Readouts of one line that were taken at different times become entries of their own.
func splitByTime(f *table.Frame, entries []entry) (split []entry, err error) {
	columns, names := midasColumns(f, "DA")
	if columns == nil {
		return entries, nil
	}
	times, err := list.Try(entries[0].readouts, func(readout string) ([]float64, error) {
		k := slices.Index(names, readout)
		if k < 0 {
			k = slices.IndexFunc(names, func(name string) bool { return strings.EqualFold(name, "all") })
		}
		if k < 0 {
			return nil, fmt.Errorf("%s: DV:%s has no time; add the column DA:%[2]s, or DA:ALL", f.File, readout)
		}
		return f.Numbers(columns[k])
	})
	for k := 0; k < len(entries) && err == nil; k++ {
		own := list.Map(times, func(column []float64) float64 { return column[k] })
		for i, value := range entries[k].values {
			if math.IsNaN(own[i]) && !math.IsNaN(value) {
				return nil, fmt.Errorf("%s: the time of %s is missing; fill it in", entries[k].place, entries[k].readouts[i])
			}
		}
		for _, time := range list.Distinct(list.Filter(own, func(time float64) bool { return !math.IsNaN(time) })) {
			n := entries[k]
			n.time, n.values = time, slices.Clone(n.values)
			for _, i := range list.Indices(len(own), func(i int) bool { return own[i] != time }) {
				n.values[i] = math.NaN()
			}
			split = append(split, n)
		}
	}
	return split, err
}

// readStimulatorTable takes what the controls were given, such as a solvent, for no treatment.
func readStimulatorTable(f *table.Frame, inhibited map[string]string) ([]entry, error) {
	treatments := []int{columnCalled(f, "stimulator"), columnCalled(f, "inhibitor")}
	columns := list.Without(f.Columns, append(treatments, typeColumn(f)))
	entries, err := linesOf(f, columns, list.Map(columns, f.Label))
	if err != nil {
		return nil, err
	}
	solvents := []string{""}
	for _, row := range list.Filter(f.Body, func(row table.Row) bool { return isControlType(row.Cell(typeColumn(f))) }) {
		solvents = append(solvents, list.Map(treatments, row.Cell)...)
	}
	for k, row := range f.Body {
		if name := row.Cell(treatments[0]); !slices.Contains(solvents, name) {
			entries[k].doses = append(entries[k].doses, Dose{name, 1})
		}
		if node := row.Cell(treatments[1]); !slices.Contains(solvents, node) {
			entries[k].doses, inhibited[node+"i"] = append(entries[k].doses, Dose{node + "i", 1}), node
		}
	}
	f.Notes = append(f.Notes, fmt.Sprintf("%s: a stimulus and an inhibitor on each line, of which %s stand for none.",
		f.File, cmp.Or(phrase.List(list.Distinct(solvents)[1:]), "empty cells")))
	return entries, nil
}

func typeColumn(f *table.Frame) int { return columnCalled(f, "id.type", "type") }

func isControlType(cell string) bool {
	return slices.Contains([]string{"c", "control"}, strings.ToLower(cell))
}

// withoutBlanks leaves out the wells without a sample, and warns of readouts that are no higher than those.
func withoutBlanks(f *table.Frame, entries []entry) (samples []entry, err error) {
	types := map[string]string{}
	for _, row := range f.Body {
		if column := typeColumn(f); column >= 0 {
			types[f.Line(row)] = row.Cell(column)
		}
	}
	var blanks [][]float64
	for _, n := range entries {
		switch kind := types[n.place]; {
		case strings.EqualFold(kind, "blank"):
			blanks = append(blanks, n.values)
		case isControlType(kind) && !n.isControl():
			return nil, fmt.Errorf("%s: the sample is marked as a control, but was given %s; correct the type or the treatment",
				n.place, n.doses[0].Perturbation)
		default:
			samples = append(samples, n)
		}
	}
	if samples == nil {
		return nil, fmt.Errorf("%s: every line is a blank, or has no time; add the samples", f.File)
	}
	if blanks == nil {
		return samples, nil
	}
	f.Notes = append(f.Notes, fmt.Sprintf("%s: %s left out, and not subtracted.", f.File, phrase.Count(len(blanks), "blank")))
	background := estimate.Means(blanks)
	silent := list.Indices(len(background), func(i int) bool {
		return !math.IsNaN(background[i]) && !slices.ContainsFunc(samples, func(n entry) bool { return n.values[i] > 1.5*background[i] })
	})
	if silent != nil {
		f.Warnings = append(f.Warnings, fmt.Sprintf("%s: the readings of %s never rise clearly above the blanks, so they may be only background.",
			f.File, phrase.List(list.Pick(samples[0].readouts, silent))))
	}
	return samples, nil
}
