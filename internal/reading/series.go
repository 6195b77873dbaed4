package reading

import (
	"cmp"
	"fmt"
	"math/cmplx"
	"slices"

	"github.com/dsfkit/dsf/internal/experiment"
	"github.com/dsfkit/dsf/internal/support/limit"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

// fromSeries reads values over time, which then count from the step, or over frequency.
func (r *Reader) fromSeries(contents []content) (*experiment.Experiment, error) {
	axis := contents[0].axis
	overTime := axis == experiment.Time
	if r.Control != "" || r.Design != "" || r.Average || r.Omega != "" || r.Rows != "" ||
		overTime && r.Weights != "" || !overTime && r.Transform != "" {
		return nil, r.Errorf("this table lists times or frequencies itself, so some of the options do not apply; leave out those for rows, " +
			"a control file, a design, averaging and omega (weights are for frequencies, and a transform for times)")
	}
	sh, controls, missing := r.seriesSheet(contents)
	if sh.runs == nil || controls != nil && !overTime {
		return nil, fmt.Errorf("%s: there are no perturbed runs, or frequency responses have a control; give the responses to each perturbation",
			sh.file)
	}
	isNumbered := matchNumbers(sh.conditions) != nil && len(sh.runs) == len(sh.readouts)
	if len(r.Perturbs)+len(r.Aliases) == 0 && newMatcher(sh.readouts).covered(sh.conditions) == 0 && !isNumbered {
		return nil, fmt.Errorf("%s: nothing says which node each run perturbs; add a column called perturbed, "+
			"name each file or sheet after its node, or for steps within one run use %s", sh.file, stepOption)
	}
	if err := r.setTargets(sh, ""); err != nil {
		return nil, err
	}
	sh.description = "responses over frequency; runs matched to nodes by name"
	if overTime {
		sh.description = fmt.Sprintf("time courses, with each step at time %g; runs matched to nodes by name", r.StepAt)
	}
	e, err := r.gather([]*sheet{sh})
	if err != nil {
		return nil, err
	}
	e.Axis = axis
	if r.cutsOff() {
		e.Notef("Samples after time %g were left out, as asked.", r.Until)
	}
	if controls != nil {
		addControlRuns(e, sh.file, controls, r.StepAt)
	}
	if missing > 0 {
		e.Notef("%s missing, and skipped.", phrase.Count(missing, "value"))
	}
	if overTime {
		return e, nil
	}
	return e, cmp.Or(r.Blame(takeFrequencies(e)), r.ReadGrid(e))
}

// cutsOff reports whether runs end at Until. In one long recording that is only the end of the last step.
func (s settings) cutsOff() bool { return s.Until != 0 && len(s.Steps) == 0 }

// seriesSheet sorts the values into runs. It sets the controls aside, and counts the missing values.
func (s settings) seriesSheet(contents []content) (sh *sheet, controls []observation, missing int) {
	var layout layout
	runs := map[int][]experiment.Point{}
	for n, c := range contents {
		measured := list.Filter(c.observations, func(o observation) bool { return !cmplx.IsNaN(o.value) })
		missing += len(c.observations) - len(measured)
		for _, course := range splitCourses(measured, c.axis) {
			first := course[0]
			if s.isControl(first.condition) {
				controls = append(controls, course...)
				continue
			}
			first.replicate = fmt.Sprintf("%06d %s", n+1, first.replicate) // files count before their own numbers
			readout, k := layout.place(first)
			for _, o := range course {
				if !s.cutsOff() || o.at <= s.Until {
					runs[k] = append(runs[k], experiment.Point{Readout: readout, At: o.at - s.StepAt, Value: o.value})
				}
			}
		}
	}
	sh = &sheet{file: phrase.List(list.Map(contents, func(c content) string { return c.file })), readouts: layout.readouts.keys}
	sh.conditions, sh.groups = layout.labels()
	for k := range sh.conditions {
		sh.runs = append(sh.runs, experiment.Run(runs[k], contents[0].axis))
	}
	return sh, controls, missing
}

// splitCourses groups values by run and node. Where the whole grid comes again
// and again, each pass is a replicate; other repeated times stay in one course.
func splitCourses(observations []observation, axis experiment.Axis) (courses [][]observation) {
	var keys index[[3]string]
	for _, group := range groupBy(observations, func(o observation) int { return keys.of([3]string{o.condition, o.replicate, o.measured}) }) {
		seen := map[float64]int{}
		passes := groupBy(group, func(o observation) int { seen[o.at]++; return seen[o.at] - 1 })
		if axis == experiment.Time && 2*len(passes[len(passes)-1]) <= len(passes[0]) {
			passes = [][]observation{group}
		}
		courses = append(courses, passes...)
	}
	return courses
}

// groupBy takes groups that are numbered in the order met.
func groupBy(observations []observation, number func(observation) int) (groups [][]observation) {
	for _, o := range observations {
		k := number(o)
		if k == len(groups) {
			groups = append(groups, nil)
		}
		groups[k] = append(groups[k], o)
	}
	return groups
}

// addControlRuns makes the unperturbed runs the control of all others.
func addControlRuns(e *experiment.Experiment, file string, controls []observation, stepAt float64) {
	var points []experiment.Point
	place := list.Places(e.Readouts)
	for _, o := range controls {
		if readout, known := place[o.measured]; known {
			points = append(points, experiment.Point{Readout: readout, At: o.at - stepAt, Value: o.value})
		}
	}
	e.Samples = append(e.Samples, experiment.Run(points, experiment.Time)...)
	for k := range e.Samples {
		s := &e.Samples[k]
		s.Place, s.Batch, s.Control = cmp.Or(s.Place, file+": the control"), file, 1
	}
	e.Notef("The drift of the control runs was subtracted from the others.")
}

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
