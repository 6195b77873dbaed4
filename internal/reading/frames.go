package reading

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/dsfkit/dsf/internal/experiment"
	"github.com/dsfkit/dsf/internal/formats/table"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

// content is a frame as a steady-state table, or else as values over time or frequency.
type content struct {
	file         string
	axis         experiment.Axis
	table        *table.Table
	observations []observation
}

func (r *Reader) fromFrames(frames []*table.Frame) (*experiment.Experiment, error) {
	if err := r.readSideTables(); err != nil {
		return nil, err
	}
	var contents []content
	for _, frame := range frames {
		c, err := r.contentOf(frame)
		if err != nil {
			return nil, err
		}
		if contents != nil && c.axis != contents[0].axis {
			return nil, fmt.Errorf("%s: this and %s are not both steady-state data, time courses or frequency responses; load one kind at a time",
				frame.File, frames[0].File)
		}
		contents = append(contents, c)
		r.takeAccount(frame)
	}
	if contents[0].axis != experiment.SteadyState {
		return r.fromSeries(contents)
	}
	return r.fromTables(list.Map(contents, func(c content) *table.Table { return c.table }))
}

// contentOf works out a frame's layout. It adds to the frame's Notes what it leaves out.
func (s settings) contentOf(f *table.Frame) (c content, err error) {
	c.file = f.File
	if len(s.Steps) > 0 {
		c.axis = experiment.Time
		c.observations, err = s.cutAtSteps(f)
		return c, err
	}
	r, err := s.rolesOf(f)
	switch {
	case err != nil:
		return c, err
	case r.has(timeRole):
		c.axis = experiment.Time
	case r.has(frequencyRole):
		c.axis = experiment.Frequency
	case !r.has(measuredRole):
		c.table, err = s.wide(f, r)
		return c, err
	}
	if c.observations, err = s.observe(f, r); err == nil && c.axis == experiment.SteadyState {
		c.table, err = pivot(f.File, c.observations)
	}
	return c, err
}

// wide reads a table with a row or a column for each experiment.
func (s settings) wide(f *table.Frame, r roles) (*table.Table, error) {
	if len(timeColumns(f)) > 0 && len(f.Body) > 4*len(f.Columns) && f.TextColumns() == nil {
		return nil, fmt.Errorf("%s: this is one long recording, with no word of when each node was perturbed; "+
			"give each step with %s, and the end of the last with %s", f.File, stepOption, phrase.Option("until TIME", "Until"))
	}
	text, numbers := r.others(f)
	if r.has(perturbedRole) {
		text = slices.Insert(text, 0, r[perturbedRole])
	}
	labels := r[perturbedRole]
	if _, stated := s.Columns[perturbedRole]; !stated {
		labels = labelColumn(f, text, numbers)
	}
	t, err := f.Table(labels, slices.Concat(text, slices.Collect(maps.Values(r))))
	if err != nil {
		return nil, err
	}
	if r.has(replicateRole) {
		t.RowGroups = f.Cells(r[replicateRole])
	}
	return t, s.noteText(f, list.Without(text, []int{labels}), slices.Concat(t.RowLabels, t.ColumnLabels))
}

// labelColumn returns the text column that best matches the header, or −1.
func labelColumn(f *table.Frame, text, numbers []int) int {
	header, firstNumbers := list.Map(numbers, f.Label), slices.Min(append(numbers, len(f.Columns)))
	labels, best := -1, -1
	for _, column := range text {
		score, cells := oneIf(f.IsText(column)), f.Cells(column)
		if len(text) > 1 || column > f.Columns[0] {
			score += 2 * max(newMatcher(cells).covered(header), newMatcher(header).covered(cells))
		}
		if score > best && (score > 1 || column <= firstNumbers || !slices.Contains(cells, "") && distinct(cells) == len(f.Body)) {
			labels, best = column, score
		}
	}
	return labels
}

// noteText lists columns that are left out. One that is labelled like data must be data.
func (s settings) noteText(f *table.Frame, columns []int, names []string) error {
	var labels []string
	for _, column := range columns {
		label := f.Label(column)
		nodes, _ := newMatcher(names).find(label)
		if label != "" && (nodes != nil || s.isControl(label) || newMatcher([]string{label}).covered(names) > 0) {
			if _, err := f.Numbers(column); err != nil {
				return err
			}
		}
		labels = append(labels, cmp.Or(label, fmt.Sprint("number ", column+1)))
	}
	if labels != nil {
		f.Notes = append(f.Notes, fmt.Sprintf("%s: columns left out: %s.", f.File, phrase.List(labels)))
	}
	return nil
}
