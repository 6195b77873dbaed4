// Package reading works out what cells and arrays mean: which way round they are, what the
// control is, and which condition perturbs which node. It keeps an account of each decision.
package reading

import (
	"cmp"
	"io/fs"
	"slices"

	"github.com/dsfkit/dsf/internal/experiment"
	"github.com/dsfkit/dsf/internal/formats/table"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

// Options are what the user has said about the files; see dsfkit.LoadOptions.
type Options struct {
	Rows, ControlLabel, Decimal, Transform string
	Control, Design, Omega, Weights        string // files
	Samples, Targets, Names                string // files
	Context                                string
	Perturbs, Aliases, Columns             map[string]string
	Ignore, Sheets, Variables, Readouts    []string
	Steps                                  map[string]float64
	StepAt, Until                          float64
	Average, FinalValues                   bool
	FS                                     fs.FS
	// Opened is told of each file that is read.
	Opened func(file string, content []byte)
}

// The values of Options.Rows.
const (
	RowsAreNodes       = "nodes"
	RowsAreExperiments = "experiments"
)

var (
	rowsOption     = phrase.Option("rows", "Rows")
	perturbOption  = phrase.Option("perturb", "Perturbs")
	aliasOption    = phrase.Option("alias LABEL=NODE", "Aliases")
	labelOption    = phrase.Option("control-label", "ControlLabel")
	ignoreOption   = phrase.Option("ignore LABEL", "Ignore")
	columnOption   = phrase.Option("column ROLE=LABEL", "Columns")
	stepOption     = phrase.Option("step NODE=TIME", "Steps")
	designOption   = phrase.Option("design FILE", "Design")
	samplesOption  = phrase.Option("samples FILE", "Samples")
	targetsOption  = phrase.Option("targets FILE", "Targets")
	readoutsOption = phrase.Option("readouts all", "Readouts")
	contextOption  = phrase.Option("context NAME", "Context")
)

// settings are the options, with the files that they name once they have been read.
type settings struct {
	Options
	control, design *table.Table
	targets         []targetLine
	names           []string
}

// Reader reads the files of one call. Its account is of the files as such, and not of their meaning.
type Reader struct {
	settings
	experiment.Account
}

// New returns a reader that has read nothing yet.
func New(options Options) *Reader { return &Reader{settings: settings{Options: options}} }

// Experiments reads files as replicates, or as further experiments on the same nodes. It returns one for each context.
func (r *Reader) Experiments(files []string) ([]*experiment.Experiment, error) {
	sources, err := r.openAll(files)
	if err != nil {
		return nil, err
	}
	return r.describe(sources)
}

// Experiment is Experiments for files of one context.
func (r *Reader) Experiment(files []string) (*experiment.Experiment, error) {
	return r.only(r.Experiments(files))
}

func (r *Reader) only(all []*experiment.Experiment, err error) (*experiment.Experiment, error) {
	if err != nil {
		return nil, err
	}
	if len(all) > 1 {
		contexts := list.Map(all, func(e *experiment.Experiment) string { return e.Samples[0].Context })
		return nil, r.Errorf("there are %d contexts, %s; pick one with %s, or in Go use LoadContexts",
			len(all), phrase.List(contexts), contextOption)
	}
	return all[0], nil
}

func (r *Reader) describe(sources []source) (all []*experiment.Experiment, err error) {
	r.Files = append(r.Files, list.Map(sources, func(s source) string { return s.file })...)
	if err := cmp.Or(r.readTargets(), r.readNames()); err != nil {
		return nil, err
	}
	switch {
	case r.Samples != "":
		all, err = r.fromSampleSheet(sources)
	case slices.ContainsFunc(sources, func(s source) bool { return slices.ContainsFunc(s.frames, listsTreatments) }):
		all, err = r.fromTreatmentTables(sources)
	case r.Context != "":
		err = r.Errorf("nothing says which context a sample is of; leave out %s, or add a sheet with %s", contextOption, samplesOption)
	default:
		all = make([]*experiment.Experiment, 1)
		all[0], err = r.fromLabels(sources)
	}
	for k := 0; k < len(all) && err == nil; k++ {
		e := all[k]
		e.Files, e.Inputs = r.Files, r.Inputs
		e.Notes, e.Warnings = append(e.Notes, r.Notes...), append(e.Warnings, r.Warnings...)
		err = e.Check()
	}
	return all, err
}

// fromLabels reads files in which the labels, or a design, say what was perturbed.
func (r *Reader) fromLabels(sources []source) (e *experiment.Experiment, err error) {
	var frames []*table.Frame
	var sets []*variables
	for _, s := range sources {
		frames = append(frames, s.frames...)
		if s.arrays == nil {
			continue
		}
		switch set, err := r.variablesOf(s, len(sources) > 1); {
		case err != nil:
			return nil, err
		case set.frame != nil:
			frames = append(frames, set.frame)
		default:
			sets = append(sets, set)
		}
	}
	switch {
	case frames != nil && sets != nil:
		err = r.Errorf("tables and arrays cannot be mixed, since arrays do not label their experiments; save them all in one format")
	case frames != nil:
		e, err = r.fromFrames(frames)
	default:
		e, err = r.fromArrays(sets)
	}
	if err != nil {
		return nil, err
	}
	if e.Axis != experiment.Time && (r.StepAt != 0 || r.Until != 0 || r.FinalValues || len(r.Steps) > 0) {
		return nil, r.Errorf("there is no column of times, so the options for time courses do not apply; leave them out, " +
			"or call that column time")
	}
	if e.Axis != experiment.SteadyState && (r.Readouts != nil || r.Targets != "") {
		return nil, r.Errorf("readouts and target files are for steady states, and these data run over time or frequency; leave out %s and %s",
			readoutsOption, targetsOption)
	}
	return e, nil
}
