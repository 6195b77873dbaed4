package reading

import (
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"github.com/dsfkit/dsf/internal/experiment"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

// series reads a table over time or frequency.
func (r *Reader) series(l *longTable) (*sheet, error) {
	if l.has(timeRole) && l.has(frequencyRole) {
		return nil, fmt.Errorf("%s: there are both times and frequencies; leave one column out with %s", l.File, ignoreOption)
	}
	sh, role := &sheet{file: l.File, axis: experiment.Time, named: true, isLabelled: true, sideSetting: l.sideSetting}, timeRole
	if l.has(frequencyRole) {
		sh.axis, role = experiment.Frequency, frequencyRole
	}
	columns, err := r.findSamples(l)
	if err != nil {
		return nil, err
	}
	at, err := r.axisOf(l.Frame, l.roles[role], role)
	if err != nil {
		return nil, err
	}
	if at.areStamps {
		r.countFromFirstStamps(l, at.points)
	}
	var runs courses
	for _, column := range columns {
		if err := runs.addColumn(l, column, at.points, sh.axis); err != nil {
			return nil, err
		}
	}
	labels, annotations := r.runsFrom(l, list.Map(runs.runs.keys, func(p pass) origin { return p.origin }))
	sh.statements, sh.readouts, sh.annotations = l.statements, runs.readouts.keys, annotations
	sh.addCourses(labels, runs.points, runs.missing)
	sh.leaveOutStatistics()
	return sh, nil
}

func (sh *sheet) addCourses(labels []string, points [][]experiment.Point, missing int) {
	for k, label := range labels {
		sh.addRun(label).points = points[k]
	}
	if missing > 0 {
		sh.sayf(note, "%s missing, and skipped.", phrase.Count(missing, "value"))
	}
}

func (s settings) countFromFirstStamps(l *longTable, times []float64) {
	first := list.Pick(times, l.firstLines)
	for k, sample := range l.sampleOf {
		first[sample] = min(first[sample], times[k])
	}
	for k, sample := range l.sampleOf {
		times[k] = math.Round(1e6*(times[k]-first[sample])) / 1e6 // the digits beyond are the rounding of a large number
	}
	if l.sayf(note, "the times are dates or times of day, and count from each run's first."); s.StepAt == 0 {
		l.sayf(guess, "time stamps do not say when the step was, so it is a guess that it was at each run's first. "+
			"Give the time after that with %s.", phrase.Option("step-at", "StepAt"))
	}
}

// pass is a run, and how often its labels came before.
type pass struct {
	origin
	number int
}

// courses gathers the points of a table's runs.
type courses struct {
	readouts index[string]
	runs     index[pass]
	points   [][]experiment.Point // by run
	missing  int
}

func (c *courses) addColumn(l *longTable, column int, at []float64, axis experiment.Axis) error {
	values, err := l.valuesOver(column, axis)
	if err != nil {
		return err
	}
	measured, from := l.labels(measuredRole), origin{column: column}
	if !l.has(measuredRole) {
		measured.Levels, from.column = []string{l.Label(column)}, -1
	}
	lines := list.Indices(len(values), func(k int) bool { return !cmplx.IsNaN(values[k]) })
	c.missing += len(values) - len(lines)
	for _, course := range list.GroupBy(lines, func(k int) [2]int32 { return [2]int32{l.sampleOf[k], measured.Codes[k]} }) {
		from.line = l.firstLines[l.sampleOf[course[0]]]
		readout := c.readouts.of(measured.At(course[0]))
		for number, lines := range splitPasses(course, at, axis) {
			run := c.runs.of(pass{from, number})
			if run == len(c.points) {
				c.points = append(c.points, nil)
			}
			c.points[run] = slices.Grow(c.points[run], len(lines))
			for _, k := range lines {
				c.points[run] = append(c.points[run], experiment.Point{Readout: readout, At: at[k], Value: values[k]})
			}
		}
	}
	return nil
}

func (l *longTable) valuesOver(column int, axis experiment.Axis) ([]complex128, error) {
	if axis == experiment.Frequency {
		return l.complexValues(column)
	} else if l.has(imaginaryRole) || l.has(phaseRole) {
		return nil, fmt.Errorf("%s: there are imaginary parts or phases but no frequencies; add a column called omega", l.File)
	}
	values, err := l.Numbers(column)
	return list.Map(values, func(value float64) complex128 { return complex(value, 0) }), err
}

// splitPasses takes each pass for a replicate where the whole grid comes again and again. Other repeated times stay in one course.
func splitPasses(lines []int, at []float64, axis experiment.Axis) [][]int {
	seen := map[float64]int{}
	passes := list.GroupBy(lines, func(k int) int { seen[at[k]]++; return seen[at[k]] })
	if axis == experiment.Time && 2*len(passes[len(passes)-1]) <= len(passes[0]) {
		return [][]int{lines}
	}
	return passes
}
