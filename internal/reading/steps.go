package reading

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"math/cmplx"
	"regexp"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/dsfkit/dsf/internal/experiment"
	"github.com/dsfkit/dsf/internal/formats/table"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

var ownTime = regexp.MustCompile(`^(?:(?i:time).*|t|t[\d_ ].*)$`)

// timeColumns lists the columns of times. Each holds for the columns after it,
// since an instrument may read its channels one after another.
func timeColumns(f *table.Frame) []int {
	return list.Filter(f.Columns, func(column int) bool { return ownTime.MatchString(f.Label(column)) })
}

// cutAtSteps cuts one recording, in which each step stays on, into a run for each step.
func (r *Reader) cutAtSteps(f *table.Frame) (*sheet, error) {
	s := r.settings
	clocks := timeColumns(f)
	if label, stated := s.Columns[timeRole]; stated && slices.Contains(f.Header, label) {
		clocks = []int{slices.Index(f.Header, label)}
	}
	if clocks == nil {
		return nil, fmt.Errorf("%s: steps were given, but no column holds times; call it time, or say which with %s", f.File, columnOption)
	}
	order := slices.Sorted(maps.Keys(s.Steps))
	slices.SortStableFunc(order, func(a, b string) int { return cmp.Compare(s.Steps[a], s.Steps[b]) })
	starts := list.Map(order, func(node string) float64 { return s.Steps[node] })
	for k, node := range order {
		if !slices.Contains(f.Header, node) || k > 0 && starts[k] == starts[k-1] {
			return nil, fmt.Errorf("%s: the step on %q is not on a column, or is at the time of another; give %s one of %s, each at its own time",
				f.File, node, stepOption, phrase.List(f.Header))
		}
	}
	sh := &sheet{file: f.File, axis: experiment.Time, named: true, isLabelled: true}
	points, missing := make([][]experiment.Point, len(order)), 0
	var drifting []string
	clock := clocks[0]
	for _, column := range f.Columns {
		if slices.Contains(clocks, column) {
			clock = column
		}
		if slices.Contains(clocks, column) || f.IsText(column) {
			continue
		}
		at, timesErr := r.axisOf(f, clock, timeRole)
		levels, levelsErr := f.Numbers(column)
		if err := cmp.Or(timesErr, levelsErr); err != nil {
			return nil, err
		}
		if at.areStamps {
			floats.AddConst(-floats.Min(at.points), at.points)
		}
		runs, drifts := cut(len(sh.readouts), at.points, levels, append(starts, cmp.Or(s.Until, slices.Max(at.points))))
		for step, run := range runs {
			measured := list.Filter(run, func(p experiment.Point) bool { return !cmplx.IsNaN(p.Value) })
			points[step], missing = append(points[step], measured...), missing+len(run)-len(measured)
		}
		sh.readouts = append(sh.readouts, f.Label(column))
		if drifts {
			drifting = append(drifting, f.Label(column))
		}
	}
	f.Notes = append(f.Notes, f.File+
		": one recording, cut at its steps; each response is measured from the level just before its step, and ends at the next.")
	if drifting != nil {
		f.Warnings = append(f.Warnings, phrase.List(drifting)+
			" had not settled before every step, so a response there holds the tail of the one before, which can look like a link.")
	}
	sh.addCourses(order, points, missing)
	return sh, nil
}

// cut returns one readout's runs, and whether it was still drifting before a step.
func cut(readout int, times, levels, edges []float64) (runs [][]experiment.Point, drifts bool) {
	const baselineShare, driftShare = 0.1, 0.1
	between := func(from, to float64) []float64 {
		return list.Pick(levels, list.Indices(len(times), func(k int) bool {
			return times[k] > from && times[k] <= to && !math.IsNaN(levels[k])
		}))
	}
	runs = make([][]experiment.Point, len(edges)-1)
	for step := range runs {
		start, end := edges[step], edges[step+1]
		stretch := baselineShare * (end - start)
		if step > 0 {
			stretch = baselineShare * min(end-start, start-edges[step-1])
		}
		latest := slices.Max(append(list.Filter(times, func(at float64) bool { return at <= start }), math.Inf(-1)))
		for k, at := range times {
			if (at > start-stretch || at == latest) && at <= end {
				runs[step] = append(runs[step], experiment.Point{Readout: readout, At: at - start, Value: complex(levels[k], 0)})
			}
		}
		earlier, before, after := between(start-3*stretch, start-2*stretch), between(start-stretch, start), between(start, end)
		if earlier != nil && before != nil && after != nil {
			drifts = drifts || math.Abs(stat.Mean(before, nil)-stat.Mean(earlier, nil)) > driftShare*(slices.Max(after)-slices.Min(after))
		}
	}
	return runs, drifts
}
