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
	"github.com/dsfkit/dsf/internal/support/phrase"
)

var ownTime = regexp.MustCompile(`^(?:(?i:time).*|t|t[\d_ ].*)$`)

// timeColumns lists the columns of times. Each holds for the columns after it,
// since an instrument may read its channels one after another.
func timeColumns(f *table.Frame) []int {
	return slices.DeleteFunc(slices.Clone(f.Columns), func(column int) bool { return !ownTime.MatchString(f.Label(column)) })
}

func errNoSteps(f *table.Frame) error {
	return fmt.Errorf("%s: this is one long recording, with no word of when each node was perturbed; give each step with %s, and the end of the last with %s",
		f.File, stepOption, phrase.Option("until TIME", "Until"))
}

// readRun cuts one recording, in which each step stays on, into a run for each step.
func (s Settings) readRun(f *table.Frame) (*Reading, error) {
	clocks := timeColumns(f)
	if label, stated := s.Columns[timeRole]; stated && slices.Contains(f.Header, label) {
		clocks = []int{slices.Index(f.Header, label)}
	}
	if len(clocks) == 0 {
		return nil, fmt.Errorf("%s: steps were given, but no column holds times; call it time, or say which with %s", f.File, columnOption)
	}
	order := slices.SortedFunc(maps.Keys(s.Steps), func(a, b string) int { return cmp.Or(cmp.Compare(s.Steps[a], s.Steps[b]), cmp.Compare(a, b)) })
	var starts []float64
	for k, node := range order {
		if starts = append(starts, s.Steps[node]); !slices.Contains(f.Header, node) || k > 0 && starts[k] == starts[k-1] {
			return nil, fmt.Errorf("%s: the step on %q is not on a column, or is at the time of another; give %s one of %s, each at its own time", f.File, node, stepOption, phrase.List(f.Header))
		}
	}
	reading, clock, drifting := &Reading{file: f.File, OverTime: true}, clocks[0], []string(nil)
	for _, column := range f.Columns {
		if slices.Contains(clocks, column) {
			clock = column
		}
		if slices.Contains(clocks, column) || f.IsText(column) {
			continue
		}
		times, err := axisOf(f, clock)
		if err != nil {
			return nil, err
		}
		levels, err := f.Numbers(column)
		if err != nil {
			return nil, err
		}
		if reading.cut(f.Label(column), times, levels, order, append(starts, cmp.Or(s.Until, slices.Max(times)))) {
			drifting = append(drifting, f.Label(column))
		}
	}
	f.Notes = append(f.Notes, f.File+": one recording, cut at its steps; each response is measured from the level just before its step, and ends at the next.")
	if drifting != nil {
		f.Warnings = append(f.Warnings, fmt.Sprintf("%s had not settled before every step, so a response there holds the tail of the one before, which can look like a link.", phrase.List(drifting)))
	}
	return reading, nil
}

// cut adds one readout's runs, and reports whether it was still drifting before a step.
func (r *Reading) cut(measured string, times, levels []float64, order []string, edges []float64) (drifting bool) {
	const baselineShare, driftShare = 0.1, 0.1
	between := func(from, to float64) (picked []float64) {
		for k, at := range times {
			if at > from && at <= to && !math.IsNaN(levels[k]) {
				picked = append(picked, levels[k])
			}
		}
		return picked
	}
	for step, node := range order {
		start, end := edges[step], edges[step+1]
		stretch := baselineShare * (end - start)
		if step > 0 {
			stretch = baselineShare * min(end-start, start-edges[step-1])
		}
		latest := math.Inf(-1)
		for _, at := range times {
			if at <= start {
				latest = max(latest, at)
			}
		}
		for k, at := range times {
			if (at > start-stretch || at == latest) && at <= end {
				r.observations = append(r.observations, observation{run{condition: node}, measured, at - start, complex(levels[k], 0)})
			}
		}
		if earlier, before, after := between(start-3*stretch, start-2*stretch), between(start-stretch, start), between(start, end); earlier != nil && before != nil && after != nil {
			drifting = drifting || math.Abs(stat.Mean(before, nil)-stat.Mean(earlier, nil)) > driftShare*(slices.Max(after)-slices.Min(after))
		}
	}
	return drifting
}
