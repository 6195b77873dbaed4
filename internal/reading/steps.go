package reading

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"regexp"
	"slices"

	"gonum.org/v1/gonum/stat"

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
func (s settings) cutAtSteps(f *table.Frame) (observations []observation, err error) {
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
	var drifting []string
	clock := clocks[0]
	for _, column := range f.Columns {
		if slices.Contains(clocks, column) {
			clock = column
		}
		if slices.Contains(clocks, column) || f.IsText(column) {
			continue
		}
		times, timesErr := axisOf(f, clock)
		levels, levelsErr := f.Numbers(column)
		if err := cmp.Or(timesErr, levelsErr); err != nil {
			return nil, err
		}
		runs, drifts := cut(f.Label(column), times, levels, order, append(starts, cmp.Or(s.Until, slices.Max(times))))
		observations = append(observations, runs...)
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
	return observations, nil
}

// cut returns one readout's runs, and whether it was still drifting before a step.
func cut(measured string, times, levels []float64, order []string, edges []float64) (runs []observation, drifts bool) {
	const baselineShare, driftShare = 0.1, 0.1
	between := func(from, to float64) []float64 {
		return list.Pick(levels, list.Indices(len(times), func(k int) bool {
			return times[k] > from && times[k] <= to && !math.IsNaN(levels[k])
		}))
	}
	for step, node := range order {
		start, end := edges[step], edges[step+1]
		stretch := baselineShare * (end - start)
		if step > 0 {
			stretch = baselineShare * min(end-start, start-edges[step-1])
		}
		latest := slices.Max(append(list.Filter(times, func(at float64) bool { return at <= start }), math.Inf(-1)))
		for k, at := range times {
			if (at > start-stretch || at == latest) && at <= end {
				runs = append(runs, observation{run{condition: node}, measured, at - start, complex(levels[k], 0)})
			}
		}
		earlier, before, after := between(start-3*stretch, start-2*stretch), between(start-stretch, start), between(start, end)
		if earlier != nil && before != nil && after != nil {
			drifts = drifts || math.Abs(stat.Mean(before, nil)-stat.Mean(earlier, nil)) > driftShare*(slices.Max(after)-slices.Min(after))
		}
	}
	return runs, drifts
}
