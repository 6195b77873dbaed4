// Package reading works out what cells and arrays mean: which way round they are, what the
// control is, and which condition perturbs which node. It keeps an account of each decision.
package reading

import (
	"cmp"
	"io/fs"
	"slices"

	"github.com/dsfkit/dsf/internal/experiment"
	"github.com/dsfkit/dsf/internal/formats"
	"github.com/dsfkit/dsf/internal/formats/table"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

// Options are what the user has said about the files; see dsfkit.LoadOptions.
type Options struct {
	Rows, ControlLabel, Decimal, Transform string
	Control, Design, Omega, Weights        string // files
	Samples, Targets, Names                string // files
	Context, Values, Zeros                 string
	Reference                              []string
	Signals, Perturbs, Aliases, Columns    map[string]string
	Ignore, Sheets, Variables, Readouts    []string
	Steps                                  map[string]float64
	StepAt, Until                          float64
	Average, FinalValues                   bool
	FS                                     fs.FS
	// Opened is told of each file that is read, and of its SHA-256.
	Opened func(file, hash string)
	// Progress, if set, is called as single cells are streamed.
	Progress func(done, total int)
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
	valuesOption   = phrase.Option("values", "Values")
	contextOption  = phrase.Option("context NAME", "Context")
)

// settings are the options, with the files that they name once they have been read.
type settings struct {
	Options
	control, design *table.Table
	targets         []targetLine
	names           []string
	// lines are those of a sample sheet, and listed holds the labels that they refer to.
	lines  []sheetLine
	listed map[string]bool
	// isDraft says that a sample sheet is being written, for which a guess is better than a refusal.
	isDraft bool
}

// Reader reads the files of one call. Its account is of the files as such, and not of their meaning.
type Reader struct {
	settings
	experiment.Account
	// understood is the tables as far as they were understood, even if they were then refused.
	understood []*sheet
	// timeUnit is that of the first file that states one.
	timeUnit string
	// streamed holds the open files of a screen, and library the genes of its guides.
	streamed []*formats.File
	library  map[string]string
}

// New returns a reader that has read nothing yet.
func New(options Options) *Reader { return &Reader{settings: settings{Options: options}} }

// Experiments reads files as replicates, or as further experiments on the same nodes. It returns one for each context.
func (r *Reader) Experiments(files []string) ([]*experiment.Experiment, error) {
	if slices.ContainsFunc(files, r.disk().HoldsCounts) {
		return r.screens(files)
	}
	if len(r.Signals) > 0 {
		return alone(r.Records(files, true))
	}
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
		contexts := list.Map(all, (*experiment.Experiment).Context)
		return nil, r.Errorf("there are %d contexts, %s; pick one with %s, or in Go use LoadContexts",
			len(all), phrase.List(contexts), contextOption)
	}
	return all[0], nil
}

func (r *Reader) describe(sources []source) (all []*experiment.Experiment, err error) {
	r.Files = append(r.Files, list.Map(sources, func(s source) string { return s.file })...)
	if err := cmp.Or(r.readTargets(), r.readNames(), r.readSamples(sources)); err != nil {
		return nil, err
	}
	if slices.ContainsFunc(sources, func(s source) bool { return slices.ContainsFunc(s.frames, listsTreatments) }) {
		all, err = r.fromTreatmentTables(sources)
	} else {
		all, err = r.fromValues(sources)
	}
	if slices.ContainsFunc(all, func(e *experiment.Experiment) bool { return e != nil && e.Axis != experiment.SteadyState }) && err == nil {
		_, err = r.only(all, nil) // contexts are compared only at steady state
	}
	for k := 0; k < len(all) && err == nil; k++ {
		e := all[k]
		r.addAccount(e)
		err = e.Check()
	}
	return all, err
}

// addAccount puts how the tables were read first, and what the files had to spare last.
func (r *Reader) addAccount(e *experiment.Experiment) {
	a := accountOf(r.understood)
	e.Files, e.Inputs, e.Guesses = r.Files, r.Inputs, slices.Concat(a.Guesses, e.Guesses, r.Guesses)
	e.Notes, e.Warnings = slices.Concat(a.Notes, e.Notes, r.Notes), slices.Concat(a.Warnings, e.Warnings, r.Warnings)
	e.Transform = r.Transform
	for _, sh := range r.understood {
		e.Transform, e.InCycles = cmp.Or(e.Transform, sh.transform), e.InCycles || sh.scale == Cycles
	}
}

// fromValues reads files in which the labels, a design or a sample sheet say what was perturbed.
func (r *Reader) fromValues(sources []source) (all []*experiment.Experiment, err error) {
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
		all, err = r.fromFrames(frames)
	default:
		all, err = r.fromArrays(sets)
	}
	if err != nil {
		return nil, err
	}
	return all, r.checkOptions(all[0])
}

// checkOptions refuses those that were of no use.
func (r *Reader) checkOptions(e *experiment.Experiment) error {
	hasTimes := r.Samples != "" || slices.ContainsFunc(r.understood, func(sh *sheet) bool { return sh.axis == experiment.Time })
	switch {
	case r.Context != "" && e.Context() == "":
		return r.refusef("nothing says which context a sample is of; leave out %s, or name its column with %s", contextOption, columnOption)
	case !hasTimes && (r.StepAt != 0 || r.Until != 0 || r.FinalValues || len(r.Steps) > 0):
		return r.Errorf("there is no column of times, so the options for time courses do not apply; leave them out, or call that column time")
	case e.Axis != experiment.SteadyState && r.Samples == "" && (r.Readouts != nil || r.Targets != ""):
		return r.Errorf("readouts and target files are for steady states, and these data run over time or frequency; leave out %s and %s",
			readoutsOption, targetsOption)
	}
	return nil
}

func alone(e *experiment.Experiment, err error) ([]*experiment.Experiment, error) {
	return []*experiment.Experiment{e}, err
}
