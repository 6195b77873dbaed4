package reading

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/dsfkit/dsf/internal/formats"
	"github.com/dsfkit/dsf/internal/formats/export"
	"github.com/dsfkit/dsf/internal/support/atomicfile"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/option"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

// WriteDraft writes a sample sheet that says how files are understood. It does so even for files that are refused for their meaning,
// since it is the way to correct that.
func (r *Reader) WriteDraft(name string, files []string) error {
	separator, isKnown := map[string]rune{".csv": ',', ".tsv": '\t', ".txt": '\t'}[formats.Ending(name)]
	if !isKnown {
		return option.Errorf("%s: a sample sheet is written as text; end its name with .csv or .tsv", name)
	}
	columns, err := r.draft(files)
	for _, input := range r.Inputs {
		err = cmp.Or(err, formats.CheckNotInput(name, input.File, input.SHA256))
	}
	if err != nil {
		return err
	}
	content, err := export.Delimited(list.Map(columns, func(cells []string) string { return cells[0] }), len(columns[0])-1, separator,
		func(k int) []any { return list.Map(columns, func(cells []string) any { return cells[k+1] }) })
	if err != nil {
		return phrase.Blame(err, name)
	}
	return atomicfile.Write(name, content, 0o644)
}

// draft returns the sheet's columns, each with its label first.
func (r *Reader) draft(files []string) (columns [][]string, err error) {
	if slices.ContainsFunc(files, r.disk().HoldsCounts) {
		return nil, fmt.Errorf("%s: single cells have no sample sheet; correct their labels with %s or %s",
			phrase.List(files), columnOption, targetsOption)
	}
	r.isDraft = true
	if _, err = r.Experiments(files); err != nil && (!errors.Is(err, errMeaning) || r.understood == nil) {
		return nil, err
	}
	if r.understood == nil || len(r.Steps) > 0 {
		return nil, r.Errorf("arrays over frequency and single recordings have no samples to list; inspect them without a sample sheet")
	}
	runs := list.Distinct(list.Filter(runsOf(r.understood), func(n *run) bool { return n.id != "" }))
	columns = [][]string{
		column("sample", runs, func(n *run) string { return n.id }),
		column("perturbation", runs, (*run).perturbationText),
	}
	if slices.ContainsFunc(runs, func(n *run) bool { return slices.ContainsFunc(n.doses, func(d Dose) bool { return d.Amount != 1 }) }) {
		columns = append(columns, column("dose", runs, (*run).doseText))
	}
	notes := notesOf(r.understood)
	for _, optional := range [][]string{
		column("batch", runs, batchNamer(runs)),
		column("context", runs, func(n *run) string { return n.context }),
		column("time", runs, func(n *run) string { return number(n.time) }),
		column("use", runs, func(n *run) string {
			return map[bool]string{true: "no", false: "yes"}[n.role == ignored || n.role == unlisted]
		}),
	} {
		if cells := list.Distinct(optional[1:]); len(cells) > 1 || !slices.Contains([]string{"", "0", "yes"}, cells[0]) {
			columns = append(columns, optional)
		}
	}
	for _, s := range r.settingsUsed() {
		columns = append(columns, column(s.name, runs, func(*run) string { return s.value }))
	}
	if said := column("note", runs, func(n *run) string { return notes[n] }); strings.Join(said[1:], "") != "" {
		columns = append(columns, said)
	}
	return columns, nil
}

func column(label string, runs []*run, cell func(*run) string) []string {
	return append([]string{label}, list.Map(runs, cell)...)
}

func number(x float64) string { return strconv.FormatFloat(x, 'g', -1, 64) }

func (n *run) perturbationText() string {
	switch {
	case n.role == control:
		return "control"
	case n.doses == nil:
		stem, _ := cutNumbering(n.condition)
		return cmp.Or(stem, n.condition)
	}
	return strings.Join(list.Map(n.doses, func(d Dose) string { return d.Perturbation }), "+")
}

func (n *run) doseText() string {
	return strings.Join(list.Map(n.doses, func(d Dose) string { return number(d.Amount) }), "+")
}

// batchNamer leaves out the file's name where all batches have the same.
func batchNamer(runs []*run) func(*run) string {
	file := runs[0].file
	isOneFile := !slices.ContainsFunc(runs, func(n *run) bool { return n.file != file })
	hasControls := slices.ContainsFunc(runs, (*run).isControlRun)
	return func(n *run) string {
		switch {
		case !hasControls:
			return ""
		case !isOneFile:
			return n.batch
		}
		return strings.TrimPrefix(strings.TrimPrefix(n.batch, file), ", ")
	}
}

// settingsUsed lists those that were guessed, or that the samples' names do not imply.
func (r *Reader) settingsUsed() (used []setting) {
	for _, sh := range r.understood {
		used = append(used, sh.sideSetting, setting{valuesSetting, sh.scale}, setting{transformSetting, cmp.Or(r.Transform, sh.transform)},
			setting{referenceSetting, strings.Join(sh.reference, "+")}, setting{zerosSetting, sh.zeros})
	}
	used = list.Distinct(list.Filter(used, func(s setting) bool { return s.value != "" }))
	sets := list.GroupBy(used, func(s setting) string { return s.name })
	return slices.Concat(list.Filter(sets, func(set []setting) bool { return len(set) == 1 })...)
}

// notesOf says what else the files say of each run, which tells runs with one label apart.
func notesOf(sheets []*sheet) map[*run]string {
	notes := map[*run]string{}
	for _, sh := range sheets {
		for k, n := range sh.runs {
			if n.id == "" || notes[n] != "" {
				continue
			}
			var parts []string
			if n.file != sheets[0].file || n.file != sheets[len(sheets)-1].file {
				parts = []string{n.file}
			}
			for _, a := range list.Filter(sh.annotations, func(a annotation) bool { return a.label != inLabels }) {
				parts = append(parts, fmt.Sprintf("%s: %s", a.label, a.cells[k]))
			}
			notes[n] = strings.Join(parts, "; ")
		}
	}
	return notes
}
