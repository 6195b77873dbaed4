package reading

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/dsfkit/dsf/internal/experiment"
	"github.com/dsfkit/dsf/internal/support/limit"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

// fromSeries reads values over time, which then count from the step, or over frequency.
func (r *Reader) fromSeries(sheets []*sheet) ([]*experiment.Experiment, error) {
	overTime := sheets[0].axis == experiment.Time
	if r.Control != "" || r.Design != "" || r.Average || r.Omega != "" || r.Rows != "" || r.Values != "" || r.Reference != nil ||
		r.Zeros != "" ||
		overTime && r.Weights != "" || !overTime && r.Transform != "" {
		return nil, r.Errorf("this table lists times or frequencies itself, so some of the options do not apply; leave out those for rows, " +
			"values, zeros, a reference, a control file, a design, averaging and omega (weights are for frequencies, and a transform for times)")
	}
	joinReadouts(sheets)
	r.understand(sheets)
	runs := runsOf(sheets)
	if err := r.interpretSeries(sheets); err != nil {
		return nil, err
	}
	isUsed := func(n *run) bool { return n.role == perturbed }
	if !slices.ContainsFunc(runs, isUsed) || slices.ContainsFunc(runs, (*run).isControlRun) && !overTime {
		return nil, r.refusef("there are no perturbed runs, or frequency responses have a control; give the responses to each perturbation")
	}
	if overTime && !slices.ContainsFunc(list.Filter(runs, isUsed), r.hasCourse) {
		r.Notef("No run has the %d times after its step that a curve needs.", fewestTimes)
		return r.byContext(r.samplesAtTimes(sheets), r.pushedByName)
	}
	return alone(r.gatherSeries(sheets))
}

// hasCourse reports whether a run has enough times after the step for a curve.
func (s settings) hasCourse(n *run) bool {
	times := list.Map(n.points, func(p experiment.Point) float64 { return p.At })
	return len(list.Distinct(list.Filter(times, func(time float64) bool { return time > s.StepAt }))) >= fewestTimes
}

// samplesAtTimes lists each time of each run as a sample of its own.
func (s settings) samplesAtTimes(sheets []*sheet) (entries []entry) {
	for _, n := range list.Filter(runsOf(sheets), (*run).isUsed) {
		for _, sample := range experiment.Run(n.points, experiment.Time) {
			e := n.entry
			e.time, e.points, e.batch, e.values = sample.At, nil, "", sample.Reals(list.Range(len(n.readouts)))
			entries = append(entries, e)
		}
	}
	return entries
}

func (r *Reader) gatherSeries(sheets []*sheet) (*experiment.Experiment, error) {
	runs := runsOf(sheets)
	contexts, err := r.chooseContexts(entriesOf(sheets))
	if err != nil {
		return nil, err
	} else if len(contexts) > 1 {
		return nil, r.refusef("there are %d contexts, %s, and runs over time or frequency are fitted in one at a time; pick one with %s",
			len(contexts), phrase.List(contexts), contextOption)
	}
	for _, n := range runs {
		if n.batch = phrase.List(r.Files); n.context != contexts[0] {
			n.role = ignored
		}
		if r.cutsOff() && n.role == perturbed {
			n.points = list.Filter(n.points, func(p experiment.Point) bool { return p.At <= r.Until })
		}
		for k := range n.points {
			n.points[k].At -= r.StepAt
		}
	}
	e, err := r.gather(sheets)
	if err != nil {
		return nil, err
	}
	if e.Axis == experiment.Frequency {
		return e, cmp.Or(r.Blame(takeFrequencies(e)), r.ReadGrid(e))
	}
	if r.cutsOff() {
		e.Notef("Samples after time %g were left out, as asked.", r.Until)
	}
	if slices.ContainsFunc(runs, (*run).isControlRun) {
		e.Notef("The drift of the control runs was subtracted from the others.")
	}
	return e, nil
}

// cutsOff reports whether runs end at Until. In one long recording that is only the end of the last step.
func (s settings) cutsOff() bool { return s.Until != 0 && len(s.Steps) == 0 }

// takeFrequencies needs one grid, since each frequency is a problem of its own.
func takeFrequencies(e *experiment.Experiment) error {
	traces, replicates := e.Traces(), 0
	longest := map[[2]string]int{}
	for _, t := range traces {
		pair := [2]string{t.Perturbed, t.Measured}
		longest[pair] = max(longest[pair], len(t.Times))
		replicates = max(replicates, t.Replicate)
		e.Omega = append(e.Omega, t.Times...)
	}
	e.Omega, e.Weights = slices.Clone(slices.Compact(slices.Sorted(slices.Values(e.Omega)))), nil
	for _, t := range traces {
		if longest[[2]string{t.Perturbed, t.Measured}] < len(e.Omega) {
			return fmt.Errorf("the response of %s to %s has %d of the %d frequencies; measure every pair on one grid, "+
				"and write each frequency with the same digits", t.Measured, t.Perturbed, len(t.Times), len(e.Omega))
		}
	}
	return limit.CheckResponses(len(e.Nodes), replicates*len(e.Omega))
}
