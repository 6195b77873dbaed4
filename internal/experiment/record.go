package experiment

import (
	"fmt"
	"math"
	"slices"

	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

// Record is the inputs and the readings of one run over time; see dsfkit.Run.
type Record struct {
	Name  string
	Times []float64
	// Inputs and Readings are by node and time. Either is nil for a node that has none, and a reading that is missing is NaN.
	Inputs, Readings [][]float64
	// AtRest says that nothing moved before the first time.
	AtRest bool
}

// Duration is the time from the first sample to the last.
func (r *Record) Duration() float64 { return r.Times[len(r.Times)-1] - r.Times[0] }

// IsStep reports whether the run starts from rest, and has an input on one node alone that steps from 0 to 1.
func (r *Record) IsStep() bool {
	given := list.Filter(r.Inputs, func(input []float64) bool { return input != nil })
	return r.AtRest && len(given) == 1 && slices.IsSorted(given[0]) && list.Without(given[0], []float64{0, 1}) == nil
}

// Cut returns the samples from one place up to another.
func (r *Record) Cut(from, to int) Record {
	cut := func(series []float64) []float64 {
		return list.Copy(series[min(from, len(series)):min(to, len(series))])
	}
	return Record{r.Name, cut(r.Times), list.Map(r.Inputs, cut), list.Map(r.Readings, cut), r.AtRest && from == 0}
}

// Check refuses a record that cannot be simulated or fitted.
func (r *Record) Check(nodes []string) error {
	const largest = 1e100
	isUnusable := func(x float64) bool { return !(math.Abs(x) <= largest) }
	if len(r.Times) < 2 {
		return fmt.Errorf("%s has %s; a run needs at least two", r.Name, phrase.Count(len(r.Times), "sample"))
	}
	for k, time := range r.Times {
		if isUnusable(time) {
			return fmt.Errorf("%s: sample %d is at time %g; give it a finite time, or leave it out", r.Name, k+1, time)
		} else if k > 0 && time < r.Times[k-1] {
			return fmt.Errorf("%s: time runs backwards at sample %d, from %g to %g; sort the samples, or make separate runs of them",
				r.Name, k+1, r.Times[k-1], time)
		}
	}
	if r.Duration() < 1/largest {
		return fmt.Errorf("%s: no time passes; check its times", r.Name)
	}
	for i, node := range nodes {
		inputs, readings := r.Inputs[i], r.Readings[i]
		if inputs != nil && len(inputs) != len(r.Times) || readings != nil && len(readings) != len(r.Times) {
			return fmt.Errorf("%s has %d times, and the input or the readings of %s do not; give a value for each", r.Name, len(r.Times), node)
		}
		if slices.ContainsFunc(inputs, isUnusable) || slices.ContainsFunc(readings, func(x float64) bool { return math.Abs(x) > largest }) {
			return fmt.Errorf("%s: the input or the readings of %s are not all finite; only a reading may be missing, as NaN", r.Name, node)
		}
	}
	return nil
}

// Interval returns the typical time between samples.
func Interval(records []Record) float64 {
	var intervals []float64
	for _, r := range records {
		for k, time := range r.Times[1:] {
			if time > r.Times[k] {
				intervals = append(intervals, time-r.Times[k])
			}
		}
	}
	slices.Sort(intervals)
	return intervals[len(intervals)/2]
}

// LongestDuration is that of any of the records.
func LongestDuration(records []Record) float64 {
	return slices.Max(list.Map(records, func(r Record) float64 { return r.Duration() }))
}
