package reading

import (
	"fmt"
	"math"
	"regexp"
	"slices"

	"github.com/dsfkit/dsf/internal/formats/table"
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
func (s Settings) observe(f *table.Frame, r roles) (all []observation, err error) {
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
			switch o.value = values[k]; {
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
func (s Settings) valueColumns(f *table.Frame, r roles) (spare, columns []int, err error) {
	spare, numbers := r.others(f)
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
		return append(spare, plain...), append(columns, r[valueRole]), nil
	case slices.ContainsFunc(columns, func(column int) bool { return isReplicate(f.Label(column)) }):
		return append(spare, plain...), columns, nil
	case len(plain) == 1:
		return spare, append(columns, plain[0]), nil
	}
	return nil, nil, fmt.Errorf("%s: this is a long table, but no one column holds the values; call it value, or say which with %s", f.File, columnOption)
}

// lines returns what each line says apart from its values. Without a column of
// conditions, the file's or sheet's name is the condition.
func (r roles) lines(f *table.Frame) ([]observation, error) {
	lines := slices.Repeat([]observation{{run: run{condition: f.Title}}}, len(f.Body))
	for role, field := range map[string]func(*observation) *string{
		perturbedRole: func(o *observation) *string { return &o.condition },
		replicateRole: func(o *observation) *string { return &o.replicate },
		measuredRole:  func(o *observation) *string { return &o.measured },
	} {
		for k := 0; k < len(lines) && r.has(role); k++ {
			*field(&lines[k]) = f.Body[k].Cell(r[role])
		}
	}
	for k, line := range lines {
		if r.has(perturbedRole) && line.condition == "" || r.has(measuredRole) && line.measured == "" {
			return nil, fmt.Errorf("%s: line %d does not say which node is perturbed and which is measured; fill both in on every line", f.File, f.Body[k].Line)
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
			scale, f.Notes = 2*math.Pi, append(f.Notes, f.File+": frequencies in Hz were multiplied by 2π.")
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
