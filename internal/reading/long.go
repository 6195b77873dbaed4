package reading

import (
	"fmt"
	"math"
	"regexp"
	"slices"

	"github.com/dsfkit/dsf/internal/formats/table"
	"github.com/dsfkit/dsf/internal/support/limit"
)

// run is one experiment of a long table.
type run struct{ condition, replicate string }

// observation is one value, at a time or a frequency if the table has those.
type observation struct {
	run
	measured string
	at       float64
	value    complex128
}

var inHertz = regexp.MustCompile(`(?i)hz\b`)

// observe lists the values of a long table, or of one with a line for each time.
func (s settings) observe(f *table.Frame, r roles) (all []observation, err error) {
	lines, err := r.lines(f)
	if err != nil {
		return nil, err
	}
	text, columns := r.others(f)
	if r.has(measuredRole) {
		if text, columns, err = s.valueColumns(f, r); err != nil {
			return nil, err
		}
	}
	for _, column := range columns {
		values, err := r.values(f, column)
		if err != nil {
			return nil, err
		}
		label := f.Label(column)
		isControl, isRepeat := s.isControl(label), isReplicate(label)
		for k, o := range lines {
			o.value = values[k]
			switch {
			case !r.has(measuredRole):
				o.measured = label
			case isControl:
				o.run = run{label, o.condition + " " + o.replicate}
			case isRepeat:
				o.replicate += label
			}
			all = append(all, o)
		}
	}
	if r.has(perturbedRole) {
		return all, s.noteText(f, text, f.Cells(r[perturbedRole]))
	}
	return all, s.noteText(f, text, nil)
}

// valueColumns picks a long table's value, or its columns for replicates and the control.
func (s settings) valueColumns(f *table.Frame, r roles) (unused, columns []int, err error) {
	unused, numbers := r.others(f)
	var plain []int
	for _, column := range numbers {
		if label := f.Label(column); isReplicate(label) && !r.has(valueRole) || s.isControl(label) {
			columns = append(columns, column)
		} else {
			plain = append(plain, column)
		}
	}
	switch {
	case r.has(valueRole):
		return append(unused, plain...), append(columns, r[valueRole]), nil
	case slices.ContainsFunc(columns, func(column int) bool { return isReplicate(f.Label(column)) }):
		return append(unused, plain...), columns, nil
	case len(plain) == 1:
		return unused, append(columns, plain[0]), nil
	}
	return nil, nil, fmt.Errorf("%s: this is a long table, but no one column holds the values; call it value, or say which with %s",
		f.File, columnOption)
}

// lines returns what each line says apart from its values. Without a column of
// conditions, the file's or sheet's name is the condition.
func (r roles) lines(f *table.Frame) ([]observation, error) {
	lines := make([]observation, len(f.Body))
	for k, row := range f.Body {
		cell := func(role, otherwise string) string {
			if r.has(role) {
				return row.Cell(r[role])
			}
			return otherwise
		}
		lines[k] = observation{run: run{cell(perturbedRole, f.Title), cell(replicateRole, "")}, measured: cell(measuredRole, "")}
		if r.has(perturbedRole) && lines[k].condition == "" || r.has(measuredRole) && lines[k].measured == "" {
			return nil, fmt.Errorf("%s: line %d does not say which node is perturbed and which is measured; fill both in on every line",
				f.File, row.Line)
		}
	}
	if r.has(timeRole) && r.has(frequencyRole) {
		return nil, fmt.Errorf("%s: there are both times and frequencies; leave one column out with %s", f.File, ignoreOption)
	}
	for _, role := range []string{timeRole, frequencyRole} {
		if !r.has(role) {
			continue
		}
		axis, err := axisOf(f, r[role])
		if err != nil {
			return nil, err
		}
		scale := 1.0
		if role == frequencyRole && inHertz.MatchString(f.Label(r[role])) {
			scale = 2 * math.Pi
			f.Notes = append(f.Notes, f.File+": frequencies in Hz were multiplied by 2π.")
		}
		for k, at := range axis {
			lines[k].at = scale * at
		}
	}
	return lines, nil
}

func axisOf(f *table.Frame, column int) ([]float64, error) {
	axis, err := f.Numbers(column)
	if k := slices.IndexFunc(axis, math.IsNaN); k >= 0 {
		return nil, fmt.Errorf("%s: the time or frequency is missing; fill it in, or delete the line", f.Place(f.Body[k].Line, column))
	}
	return axis, err
}

func (r roles) values(f *table.Frame, column int) ([]complex128, error) {
	if !r.has(frequencyRole) {
		if _, err := f.Numbers(column); err != nil {
			return nil, err
		}
	}
	values, err := f.Complexes(column)
	if err != nil || !r.has(imaginaryRole) {
		return values, err
	}
	if !r.has(frequencyRole) {
		return nil, fmt.Errorf("%s: there are imaginary parts but no frequencies; add a column called omega", f.File)
	}
	imaginary, err := f.Numbers(r[imaginaryRole])
	for k, part := range imaginary {
		values[k] += complex(0, part)
	}
	return values, err
}

// index numbers keys in the order that they are met.
type index[K comparable] struct {
	keys  []K
	place map[K]int
}

func (x *index[K]) of(key K) int {
	if _, known := x.place[key]; !known {
		if x.place == nil {
			x.place = map[K]int{}
		}
		x.place[key] = len(x.keys)
		x.keys = append(x.keys, key)
	}
	return x.place[key]
}

// repeat is a run, and how often its labels came before.
type repeat struct {
	run
	number int
}

// layout numbers the readouts and runs of a long table. A readout that comes twice in a run starts a further replicate.
type layout struct {
	readouts index[string]
	runs     index[repeat]
	seen     map[[2]int]int
}

func (l *layout) place(o observation) (readout, run int) {
	if l.seen == nil {
		l.seen = map[[2]int]int{}
	}
	first := [2]int{l.readouts.of(o.measured), l.runs.of(repeat{run: o.run})}
	l.seen[first]++
	return first[0], l.runs.of(repeat{o.run, l.seen[first] - 1})
}

func (l *layout) labels() (conditions, replicates []string) {
	for _, run := range l.runs.keys {
		conditions, replicates = append(conditions, run.condition), append(replicates, run.replicate)
	}
	return conditions, replicates
}

// pivot makes a table with a column for each run.
func pivot(file string, observations []observation) (*table.Table, error) {
	var layout layout
	places := make([][2]int, len(observations))
	for k, o := range observations {
		places[k][0], places[k][1] = layout.place(o)
	}
	t := &table.Table{File: file, RowLabels: layout.readouts.keys, Long: true}
	t.ColumnLabels, t.ColumnGroups = layout.labels()
	if err := limit.CheckValues(float64(len(t.RowLabels)) * float64(len(t.ColumnLabels))); err != nil {
		return nil, fmt.Errorf("%s: as a wide table %w", file, err)
	}
	for range t.RowLabels {
		t.Values = append(t.Values, slices.Repeat([]float64{math.NaN()}, len(t.ColumnLabels)))
	}
	for k, place := range places {
		t.Values[place[0]][place[1]] = real(observations[k].value)
	}
	return t, nil
}
