package reading

import (
	"cmp"
	"slices"

	"github.com/dsfkit/dsf/internal/experiment"
	"github.com/dsfkit/dsf/internal/formats/table"
	"github.com/dsfkit/dsf/internal/support/list"
)

const averaged = "The replicates of each experiment were averaged first."

// fromMatrices reads steady-state tables.
func (r *Reader) fromMatrices(matrices []*matrix) ([]*experiment.Experiment, error) {
	if r.Omega != "" || r.Weights != "" {
		return nil, r.Errorf("this is steady-state data, so frequencies and weights do not apply; " +
			"give frequency responses as an array, or as a long table with a column called omega")
	}
	if r.design == nil {
		matrices, r.design = takeDesign(matrices)
	}
	if r.Samples != "" {
		r.design = nil
	}
	if k := slices.IndexFunc(matrices, r.holdsOnlyControls); k >= 0 && len(matrices) > 1 && r.control == nil {
		r.control, r.ControlLabel = matrices[k].byNode(), ""
		matrices = slices.Delete(matrices, k, k+1)
	}
	sheets, err := list.Try(matrices, r.newSheet)
	if err != nil {
		return nil, err
	}
	clear(matrices) // the sheets may have copies
	if r.understand(sheets); r.Samples != "" {
		return r.fromSampleSheet(sheets)
	}
	if err := r.interpret(sheets); err != nil {
		return nil, err
	}
	if r.needsConditions(sheets) {
		return r.gatherConditions(sheets)
	}
	e, err := r.gather(sheets)
	if err == nil && r.Average {
		e.Notef(averaged)
	}
	return alone(e, err)
}

// byNode returns the table as its file has it, or for a long one with a row for each node.
func (m *matrix) byNode() *table.Table {
	if m.rows == RowsAreExperiments {
		return m.Transposed()
	}
	return m.Table
}

// takeDesign finds a design beside one table of measurements.
func takeDesign(matrices []*matrix) (rest []*matrix, design *table.Table) {
	if len(matrices) != 2 {
		return matrices, nil
	}
	for k, m := range matrices {
		t := m.byNode()
		height, width := len(t.Values), len(t.Values[0])
		isCalledSo := designName.MatchString(t.Title) && !designName.MatchString(matrices[1-k].Title)
		if isCalledSo && 2*len(nonZero(slices.Concat(t.Values...))) <= height*width || height != width && isDesign(t.Values) {
			return matrices[1-k : 2-k], t
		}
	}
	return matrices, nil
}

// step is one decision on all tables.
type step func(sheets []*sheet) error

// each makes a decision for every table, even after one is refused, since a draft of the sample sheet needs all.
func each(decide func(*sheet) error) step {
	return func(sheets []*sheet) error { return cmp.Or(list.Map(sheets, decide)...) }
}

func always(decide func(*sheet)) step {
	return each(func(sh *sheet) error { decide(sh); return nil })
}

func inTurn(sheets []*sheet, steps ...step) error {
	for _, step := range steps {
		if err := step(sheets); err != nil {
			return err
		}
	}
	return nil
}

// interpret works out what the labels and numbers of steady-state tables mean. Each step relies on those before it.
func (s settings) interpret(sheets []*sheet) error {
	return inTurn(sheets,
		always(s.splitLabels), each(s.findControls), each(s.setTargets),
		always(s.findZeros), s.findScales, each(s.useReference),
		each(s.findGroups), each(s.chooseControls), always(s.matchControls),
		alignSheets, checkAllHaveControls, s.checkPairing)
}

// interpretSeries works out what the labels of runs over time or frequency mean.
func (r *Reader) interpretSeries(sheets []*sheet) error {
	if r.Samples != "" {
		return r.applySamplesToSeries(sheets)
	}
	all := &sheet{file: r.Files[0], readouts: sheets[0].readouts, runs: runsOf(sheets), isLabelled: true}
	for _, sh := range sheets {
		r.splitLabels(sh)
		r.markControls(sh)
	}
	conditions := labelsOf(all.withRole(stray))
	isNumbered := matchNumbers(conditions) != nil && len(conditions) == len(all.readouts)
	if conditions != nil && len(r.Perturbs)+len(r.Aliases) == 0 && r.mentions(conditions, all.readouts) == 0 && !isNumbered {
		return r.refusef("nothing says which node each run perturbs; add a column called perturbed, "+
			"name each file or sheet after its node, or for inputs that were recorded use %s, and for steps within one run %s",
			inputOption, stepOption)
	}
	if err := r.setTargets(all); err != nil {
		return err
	}
	sheets[0].said = append(sheets[0].said, all.said...)
	for _, sh := range sheets {
		r.describeSeries(sh, "runs matched to nodes by name")
		if err := r.findGroups(sh); err != nil {
			return err
		}
	}
	return nil
}

func (s settings) describeSeries(sh *sheet, matched string) {
	if sh.axis == experiment.Time {
		sh.describef("time courses, with each step at time %g; %s", s.StepAt, matched)
	} else {
		sh.describef("responses over frequency; %s", matched)
	}
}
