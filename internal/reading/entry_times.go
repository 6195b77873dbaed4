package reading

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/dsfkit/dsf/internal/experiment"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

// fewestTimes after the step make a time course.
const fewestTimes = 3

// laterTimes lists, ascending, the times after the treatment that are to be used.
func (s settings) laterTimes(entries []entry) []float64 {
	times := slices.Compact(slices.Sorted(slices.Values(list.Map(entries, func(n entry) float64 { return n.time }))))
	return list.Filter(times, func(time float64) bool { return time > s.StepAt && (s.Until == 0 || time <= s.Until) })
}

// isTimeCourse reports whether the entries are step responses in the paper's design.
func (s settings) isTimeCourse(e *experiment.Experiment, entries []entry) bool {
	isPlain := func(p experiment.Perturbation) bool {
		return len(p.Targets) == 1 && p.Targets[0].Action != experiment.Block && p.Targets[0].Readout < len(entries[0].readouts)
	}
	return len(s.laterTimes(entries)) >= fewestTimes && !s.FinalValues && list.Count(e.Perturbations, isPlain) == len(e.Perturbations) &&
		!slices.ContainsFunc(entries, func(n entry) bool { return len(n.doses) > 1 })
}

// addTimeCourses takes samples of one treatment, batch and rank at their time for one run.
func (s settings) addTimeCourses(e *experiment.Experiment, entries []entry) {
	e.Axis, e.ByCondition = experiment.Time, false
	e.Nodes = list.Map(e.Perturbations, func(p experiment.Perturbation) int { return p.Targets[0].Readout })
	e.Nodes = slices.Compact(slices.Sorted(slices.Values(e.Nodes)))
	if e.Hidden = list.Without(e.Readouts, e.NodeNames()); e.Hidden != nil {
		e.Notef("In time courses, what was never perturbed is a hidden state: %s.", phrase.List(e.Hidden))
	}
	place := list.Places(list.Map(e.Perturbations, func(p experiment.Perturbation) string { return p.Name }))
	var runs index[string]
	seen := map[string]int{}
	for _, n := range list.Filter(entries, func(n entry) bool { return s.Until == 0 || n.time <= s.Until }) {
		treatment := fmt.Sprint(n.doses, n.batch)
		seen[fmt.Sprint(treatment, n.time)]++
		sample := n.sample(e, place, 0)
		sample.At, sample.Replicate = n.time-s.StepAt, 1+runs.of(fmt.Sprint(treatment, seen[fmt.Sprint(treatment, n.time)]))
		e.Samples = append(e.Samples, sample)
	}
	slices.SortStableFunc(e.Samples, func(a, b experiment.Sample) int { return cmp.Compare(a.At, b.At) })
	e.Notef("The samples are time courses, with each step at time %g.", s.StepAt)
}

// atOneTime keeps the last time, as a steady state. If that has no control, the samples from before the treatment stand in.
func (s settings) atOneTime(e *experiment.Experiment, entries []entry) ([]entry, error) {
	later := s.laterTimes(entries)
	if !slices.ContainsFunc(entries, func(n entry) bool { return n.time != entries[0].time }) {
		return entries, nil
	} else if later == nil {
		return nil, e.Errorf("no sample is from after the treatment, at time %g, and within %s; correct the times or that option",
			s.StepAt, phrase.Option("until", "Until"))
	}
	last := later[len(later)-1]
	kept := list.Filter(entries, func(n entry) bool { return n.time == last })
	before := list.Filter(entries, func(n entry) bool { return n.time <= s.StepAt })
	if others := len(entries) - len(kept) - len(before); others > 0 && s.Until == 0 && !s.FinalValues {
		e.Warnf("Only time %g was used, as a steady state, which leaves out %s at other times. Pick another with %s.",
			last, phrase.Count(others, "sample"), phrase.Option("until TIME", "Until"))
	} else {
		e.Notef("Time %g was taken as a steady state.", last)
	}
	hasLevel := func(n entry) bool {
		return slices.ContainsFunc(n.values, func(x float64) bool { return math.Abs(x) > 0 })
	}
	switch untreated := list.Filter(before, entry.isControl); {
	case before == nil:
	case slices.ContainsFunc(kept, entry.isControl):
		e.Notef("It has its own control, so the %s at time %g are not needed.", phrase.Count(len(before), "sample"), before[0].time)
	case !slices.ContainsFunc(before, hasLevel):
		e.Notef("All values at time %g are 0.", before[0].time)
	case untreated != nil:
		e.Notef("The control is the untreated state at time %g.", before[0].time)
		kept = append(kept, untreated...)
	default:
		e.Notef("The control is the mean of all samples at time %g.", before[0].time)
		kept = append(kept, list.Map(before, func(n entry) entry { n.doses = nil; return n })...)
	}
	return kept, nil
}
