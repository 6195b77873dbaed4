package reading

import (
	"fmt"
	"maps"
	"slices"

	"github.com/dsfkit/dsf/internal/formats/table"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

// Reading is a frame as a steady-state table, or else as values over time or frequency.
type Reading struct {
	Table        *table.Table
	observations []observation
	file         string
	// OverTime tells the two kinds of series apart.
	OverTime bool
}

// Read works out a frame's layout. It adds to the frame's Notes what it leaves out.
func (s Settings) Read(f *table.Frame) (*Reading, error) {
	if len(s.Steps) > 0 {
		return s.readRun(f)
	}
	r, err := s.rolesOf(f)
	if err != nil {
		return nil, err
	}
	if !r.has(measuredRole) && !r.has(timeRole) && !r.has(frequencyRole) {
		t, err := s.wide(f, r)
		return &Reading{Table: t}, err
	}
	observations, err := s.observe(f, r)
	if err != nil {
		return nil, err
	}
	if r.has(timeRole) || r.has(frequencyRole) {
		return &Reading{observations: observations, file: f.File, OverTime: r.has(timeRole)}, nil
	}
	t, err := pivot(f.File, observations)
	return &Reading{Table: t}, err
}

// wide labels the rows with the text column that best matches the header.
func (s Settings) wide(f *table.Frame, r roles) (*table.Table, error) {
	if len(timeColumns(f)) > 0 && len(f.Body) > 4*len(f.Columns) && f.TextColumns() == nil {
		return nil, errNoSteps(f)
	}
	text, numbers := r.others(f)
	if r.has(perturbedRole) {
		text = slices.Insert(text, 0, r[perturbedRole])
	}
	var header []string
	for _, column := range numbers {
		header = append(header, f.Label(column))
	}
	labels, best := -1, -1
	for _, column := range text {
		score := weigh(f.IsText(column))
		if cells := f.Cells(column); len(text) > 1 || column > f.Columns[0] {
			score += 2 * max(newMatcher(cells).covered(header), newMatcher(header).covered(cells))
		}
		if score > best && (score > 1 || column <= slices.Min(append(numbers, len(f.Columns))) || !slices.Contains(f.Cells(column), "") && distinct(f.Cells(column)) == len(f.Body)) {
			labels, best = column, score
		}
	}
	if _, stated := s.Columns[perturbedRole]; stated {
		labels = r[perturbedRole]
	}
	t, err := f.Table(labels, slices.Concat(text, slices.Collect(maps.Values(r))))
	if err != nil {
		return nil, err
	}
	if r.has(replicateRole) {
		t.RowGroups = f.Cells(r[replicateRole])
	}
	return t, s.noteText(f, slices.DeleteFunc(text, func(column int) bool { return column == labels }), slices.Concat(t.RowLabels, t.ColumnLabels))
}

// noteText lists columns that are left out. One that is labelled like data must be data.
func (s Settings) noteText(f *table.Frame, columns []int, names []string) error {
	var labels []string
	for _, column := range columns {
		label := f.Label(column)
		nodes, _ := newMatcher(names).find(label)
		if label == "" {
			label = fmt.Sprint("number ", column+1)
		} else if nodes != nil || s.isControl(label) || newMatcher([]string{label}).covered(names) > 0 {
			if _, err := f.Numbers(column); err != nil {
				return err
			}
		}
		labels = append(labels, label)
	}
	if labels != nil {
		f.Notes = append(f.Notes, fmt.Sprintf("%s: columns left out: %s.", f.File, phrase.List(labels)))
	}
	return nil
}
