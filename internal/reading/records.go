package reading

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"reflect"
	"regexp"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/dsfkit/dsf/internal/experiment"
	"github.com/dsfkit/dsf/internal/formats/table"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

var (
	inputOption = phrase.Option("input COLUMN=NODE", "Inputs")
	endingUnit  = regexp.MustCompile(`\s*[(\[][^()\[\]]*[)\]]$`)
)

// Records reads runs whose inputs are columns, as Options.Signals says. Without needsReadings, a node need not have a column.
func (r *Reader) Records(files []string, needsReadings bool) (*experiment.Experiment, error) {
	o := r.Options
	o.Signals, o.Columns, o.Ignore, o.Sheets, o.Decimal, o.Until, o.FS, o.Opened = nil, nil, nil, nil, "", 0, nil, nil
	o.Progress = nil
	if len(o.Aliases)+len(o.Steps) == 0 {
		o.Aliases, o.Steps, o.Variables = nil, nil, list.Copy(o.Variables)
	}
	if !reflect.DeepEqual(o, Options{}) {
		return nil, fmt.Errorf("%s: with %s, only the options for columns, sheets, the decimal mark and the last time apply; "+
			"leave out the others", phrase.List(files), inputOption)
	}
	sources, err := r.openAll(files)
	if err != nil {
		return nil, err
	}
	r.Files = append(r.Files, files...)
	var e *experiment.Experiment
	for _, s := range sources {
		if s.frames == nil {
			return nil, fmt.Errorf("%s: a record needs labelled columns; save it as CSV or xlsx", s.file)
		}
		for _, f := range s.frames {
			if e == nil {
				e = experiment.Classic(r.inputNodes(f))
			}
			records, err := r.recordsIn(f, e.Readouts, needsReadings)
			if err != nil {
				return nil, err
			}
			e.Records = append(e.Records, records...)
			r.takeAccount(f)
		}
	}
	if node, repeated := list.FirstRepeat(e.Readouts); repeated {
		return nil, r.Errorf("two inputs act on %s; give each node one, adding them up in the file if need be", node)
	}
	r.addAccount(e)
	if !needsReadings {
		return e, nil
	}
	return e, e.Check()
}

// inputNodes lists the nodes in the order of their columns, and of their inputs' where they have none.
func (s settings) inputNodes(f *table.Frame) []string {
	inputs := slices.Sorted(maps.Keys(s.Signals))
	slices.SortStableFunc(inputs, func(a, b string) int {
		return cmp.Or(findColumn(f, s.Signals[a])-findColumn(f, s.Signals[b]), findColumn(f, a)-findColumn(f, b))
	})
	return list.Map(inputs, func(input string) string { return s.Signals[input] })
}

// findColumn returns the only column with a label, or else with that label in any case and with any unit, or −1.
func findColumn(f *table.Frame, label string) int {
	bare := func(label string) string {
		return strings.ToLower(endingUnit.ReplaceAllString(strings.TrimSpace(label), ""))
	}
	found := list.Filter(f.Columns, func(column int) bool { return f.Label(column) == label })
	if found == nil {
		found = list.Filter(f.Columns, func(column int) bool { return bare(f.Label(column)) == bare(label) })
	}
	if len(found) != 1 {
		return -1
	}
	return found[0]
}

// signal is an input or a reading of a node, with its column and that of its times.
type signal struct {
	node, column, clock int
	isInput             bool
}

func (r *Reader) recordsIn(f *table.Frame, nodes []string, needsReadings bool) (records []experiment.Record, err error) {
	signals, err := r.signalsIn(f, nodes, needsReadings)
	if err != nil {
		return nil, err
	}
	used, columns := list.Map(signals, func(s signal) int { return s.column }), map[int][]float64{}
	if column, repeated := list.FirstRepeat(used); repeated {
		return nil, fmt.Errorf("%s: the column %q is named twice in %s; name each input and each node once", f.File, f.Label(column), inputOption)
	}
	for _, s := range signals {
		if columns[s.column], err = f.Numbers(s.column); err == nil && columns[s.clock] == nil {
			columns[s.clock], err = r.timesOf(f, s.clock)
		}
		if err != nil {
			return nil, err
		}
	}
	unused := list.Without(f.Columns, slices.Collect(maps.Keys(columns)))
	runs := &table.Factor{Levels: []string{""}, Codes: make([]int32, len(f.Body))}
	if k := slices.IndexFunc(unused, func(column int) bool { return r.hasRole(f, column, replicateRole) }); k >= 0 {
		runs, unused = f.Factor(unused[k]), slices.Delete(unused, k, k+1)
	}
	for _, lines := range list.GroupBy(list.Range(len(f.Body)), func(k int) int32 { return runs.Codes[k] }) {
		record, err := r.recordOf(f, len(nodes), signals, columns, lines)
		if err != nil {
			return nil, err
		}
		if record.Name = f.File; len(runs.Levels) > 1 {
			record.Name += ", run " + runs.At(lines[0])
		}
		records = append(records, record)
	}
	if unused != nil {
		labels := phrase.List(list.Map(unused, f.Label))
		f.Notes = append(f.Notes, fmt.Sprintf("%s: left out, as neither an input nor its node: %s.", f.File, labels))
	}
	return records, nil
}

func (s settings) hasRole(f *table.Frame, column int, role string) bool {
	if label, stated := s.Columns[role]; stated {
		return column == findColumn(f, label)
	}
	return roleNames[role].MatchString(f.Label(column)) || role == timeRole && ownTime.MatchString(f.Label(column))
}

func (r *Reader) timesOf(f *table.Frame, column int) ([]float64, error) {
	at, err := r.axisOf(f, column, timeRole)
	if err == nil && at.areStamps {
		floats.AddConst(-at.points[0], at.points)
	}
	return at.points, err
}

// signalsIn finds the columns. Each takes the nearest times to its left, since an instrument may read its channels one after another.
func (s settings) signalsIn(f *table.Frame, nodes []string, needsReadings bool) (signals []signal, err error) {
	for _, input := range slices.Sorted(maps.Keys(s.Signals)) {
		node := s.Signals[input]
		for k, label := range []string{input, node} {
			if column := findColumn(f, label); column >= 0 {
				signals = append(signals, signal{node: slices.Index(nodes, node), column: column, isInput: k == 0})
			} else if k == 0 || needsReadings {
				return nil, fmt.Errorf("%s: no one column is called %q; give %s two of %s", f.File, label, inputOption, phrase.List(f.Header))
			}
		}
	}
	clocks := list.Without(f.Columns, list.Map(signals, func(each signal) int { return each.column }))
	if clocks = list.Filter(clocks, func(column int) bool { return s.hasRole(f, column, timeRole) }); clocks == nil {
		return nil, fmt.Errorf("%s: inputs were given, but no column holds times; call it time, or say which with %s", f.File, columnOption)
	}
	for k, each := range signals {
		after, _ := slices.BinarySearch(clocks, each.column)
		signals[k].clock = clocks[max(after-1, 0)]
	}
	return signals, nil
}

// recordOf puts the signals of some lines on the times of all their clocks. An input holds its value until it has another.
func (s settings) recordOf(
	f *table.Frame, nodes int, signals []signal, columns map[int][]float64, lines []int,
) (r experiment.Record, err error) {
	clocks := list.Distinct(list.Map(signals, func(each signal) int { return each.clock }))
	for _, clock := range clocks {
		times := list.Pick(columns[clock], lines)
		for k := 1; k < len(times); k++ {
			if times[k] < times[k-1] {
				return r, fmt.Errorf("%s: time runs backwards, from %g to %g; sort the lines, or if another run starts here add a column called run",
					f.Place(f.Body[lines[k]].Line, clock), times[k-1], times[k])
			}
		}
		r.Times = append(r.Times, list.Filter(times, func(time float64) bool { return s.Until == 0 || time <= s.Until })...)
	}
	if slices.Sort(r.Times); len(clocks) > 1 {
		r.Times = slices.Compact(r.Times)
	}
	r.Inputs, r.Readings = make([][]float64, nodes), make([][]float64, nodes)
	for _, each := range signals {
		values := slices.Repeat([]float64{math.NaN()}, len(r.Times))
		for k, line := range lines {
			if len(clocks) > 1 {
				k, _ = slices.BinarySearch(r.Times, columns[each.clock][line])
			}
			if k < len(values) {
				values[k] = columns[each.column][line]
			}
		}
		if gaps := list.Count(list.Pick(columns[each.column], lines), math.IsNaN); gaps > 0 {
			f.Notes = append(f.Notes, fmt.Sprintf("%s: %s of %s missing.", f.File, phrase.Count(gaps, "value"), f.Label(each.column)))
		}
		if each.isInput {
			r.Inputs[each.node] = held(values)
		} else {
			r.Readings[each.node] = values
		}
	}
	return r, nil
}

// held fills each gap with the value before it, and one at the start with the first value.
func held(values []float64) []float64 {
	first := slices.IndexFunc(values, func(x float64) bool { return !math.IsNaN(x) })
	for k := 0; k < len(values) && first >= 0; k++ {
		if math.IsNaN(values[k]) {
			values[k] = values[max(k-1, first)]
		}
	}
	return values
}
