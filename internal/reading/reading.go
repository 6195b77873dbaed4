// Package reading works out what cells and arrays mean: which way round they are, what the
// control is, and which condition perturbs which node. It keeps an account of each decision.
package reading

import (
	"io/fs"

	"github.com/dsfkit/dsf/internal/experiment"
	"github.com/dsfkit/dsf/internal/formats/table"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

// Options are what the user has said about the files; see dsfkit.LoadOptions.
type Options struct {
	Rows, ControlLabel, Decimal, Transform string
	Control, Design, Omega, Weights        string // files
	Perturbs, Aliases, Columns             map[string]string
	Ignore, Sheets, Variables              []string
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
	rowsOption    = phrase.Option("rows", "Rows")
	perturbOption = phrase.Option("perturb", "Perturbs")
	aliasOption   = phrase.Option("alias LABEL=NODE", "Aliases")
	labelOption   = phrase.Option("control-label", "ControlLabel")
	ignoreOption  = phrase.Option("ignore LABEL", "Ignore")
	columnOption  = phrase.Option("column ROLE=LABEL", "Columns")
	stepOption    = phrase.Option("step NODE=TIME", "Steps")
	designOption  = phrase.Option("design FILE", "Design")
)

// settings are the options, with the control and the design once they have been read.
type settings struct {
	Options
	control, design *table.Table
}

// Reader reads the files of one call. Its account is of the files as such, and not of their meaning.
type Reader struct {
	settings
	experiment.Account
}

// New returns a reader that has read nothing yet.
func New(options Options) *Reader { return &Reader{settings: settings{Options: options}} }

// Experiment reads files as replicates, or as further experiments on the same nodes.
func (r *Reader) Experiment(files []string) (*experiment.Experiment, error) {
	sources, err := r.openAll(files)
	if err != nil {
		return nil, err
	}
	return r.describe(sources)
}

func (r *Reader) describe(sources []source) (e *experiment.Experiment, err error) {
	var frames []*table.Frame
	var sets []*variables
	for _, s := range sources {
		r.Files = append(r.Files, s.file)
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
	e.Files, e.Inputs = r.Files, r.Inputs
	e.Notes, e.Warnings = append(e.Notes, r.Notes...), append(e.Warnings, r.Warnings...)
	return e, e.Check()
}
