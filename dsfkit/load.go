package dsfkit

import (
	"cmp"
	"context"
	"io/fs"
	"maps"
	"slices"

	"github.com/dsfkit/dsf/internal/engines/dynamics"
	"github.com/dsfkit/dsf/internal/experiment"
	"github.com/dsfkit/dsf/internal/notebook/kept"
	"github.com/dsfkit/dsf/internal/reading"
	"github.com/dsfkit/dsf/internal/responses"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/numeric"
	"github.com/dsfkit/dsf/internal/support/option"
)

// Rows says what the rows of a table are.
type Rows string

// The two ways round that a table can be.
const (
	RowsAreNodes       Rows = reading.RowsAreNodes
	RowsAreExperiments Rows = reading.RowsAreExperiments
)

// Transform turns a level x and its control level x₀ into a response.
type Transform string

// The transforms. All but Difference remove each node's units.
const (
	Difference Transform = "difference" // x − x₀, the default
	Relative   Transform = "relative"   // (x − x₀)/x₀
	Symmetric  Transform = "symmetric"  // 2(x − x₀)/(x + x₀)
	Log        Transform = "log"        // ln(x/x₀)
)

// Values says what the numbers of a table are.
type Values string

// What numbers can be.
const (
	ValuesAreLevels       Values = reading.Levels       // to be compared with a control
	ValuesAreResponses    Values = reading.Responses    // changes from a control, such as log fold changes
	ValuesAreRatios       Values = reading.Ratios       // 1 is no change
	ValuesArePercent      Values = reading.Percent      // 100 is no change
	ValuesAreSignedRatios Values = reading.SignedRatios // −2 is a half
	ValuesAreCycles       Values = reading.Cycles       // of qPCR
)

// LoadOptions settle what files leave open. The zero value works it all out
// from their labels, or says which of these it needs.
type LoadOptions struct {
	// Rows says which way round the tables are.
	Rows Rows `json:"rows,omitempty"`
	// Control names a file that holds the control level of each node.
	Control string `json:"control,omitempty"`
	// ControlLabel names the condition that is the control, if it is not called
	// basal, control, wt or the like. "median" takes each node's median instead.
	ControlLabel string `json:"control_label,omitempty"`
	// Perturbs maps each condition's label to the node that it perturbs. All other
	// conditions are left out and listed.
	Perturbs map[string]string `json:"perturbs,omitempty"`
	// Aliases maps another name that conditions use for a node to its own name.
	Aliases map[string]string `json:"aliases,omitempty"`
	// Design names a file like GeneSPIDER's P: the shape of the measurements, with
	// each experiment's strength at the nodes that it perturbs and 0 elsewhere. Its
	// rows may instead be named perturbations.
	Design string `json:"design,omitempty"`
	// Samples names a sample sheet, with the columns sample and perturbation, and perhaps
	// dose, batch, context, reagent and time. Several perturbations are joined by +.
	// For single cells it is a table of their barcodes and guides.
	Samples string `json:"samples,omitempty"`
	// Targets names a table with the columns perturbation, node and action; see [Action].
	Targets string `json:"targets,omitempty"`
	// Readouts lists what nobody perturbed and is to receive links, or is {"all"}, which
	// is the default with a sample sheet or MIDAS.
	Readouts []string `json:"readouts,omitempty"`
	// Context picks one cell line, or the like; see also [LoadContexts].
	Context string `json:"context,omitempty"`
	// Names names a file that lists the nodes, for a table that does not label them.
	Names string `json:"names,omitempty"`
	// Ignore lists the labels of rows and columns to leave out.
	Ignore []string `json:"ignore,omitempty"`
	// Values says what the numbers are, where their label does not.
	Values Values `json:"values,omitempty"`
	// Reference lists the readouts that show each sample's loading, such as GAPDH, or is {"none"}.
	Reference []string `json:"reference,omitempty"`
	// Zeros is "missing" or "measured", for levels of exactly 0.
	Zeros string `json:"zeros,omitempty"`
	// Transform turns levels into responses.
	Transform Transform `json:"transform,omitempty"`
	// Average averages the replicates of each experiment before the transform.
	// That discards their scatter, which tells links from noise.
	Average bool `json:"average,omitempty"`

	// Sheets picks sheets of a workbook, and Variables arrays of a MAT or .npz file, or the layer of an .h5ad file.
	Sheets    []string `json:"sheets,omitempty"`
	Variables []string `json:"variables,omitempty"`
	// Columns maps a role to the label of its column. The roles are perturbed,
	// measured, value, error, imaginary, phase, replicate, batch, context, time and frequency,
	// and for single cells guide.
	Columns map[string]string `json:"columns,omitempty"`
	// Decimal is "point" or "comma", for numbers such as 1,234.
	Decimal string `json:"decimal,omitempty"`

	// Omega names a file that lists the frequencies of an array, in rad/s, and
	// Weights one that replaces their trapezoid weights.
	Omega   string `json:"omega,omitempty"`
	Weights string `json:"weights,omitempty"`

	// Inputs maps each column of a record that holds an input signal to the column of the node that it acts on.
	Inputs map[string]string `json:"inputs,omitempty"`
	// StepAt is the time of the step in each run of a time series.
	StepAt float64 `json:"step_at,omitempty"`
	// Steps gives the time of each node's step where all are in one recording.
	Steps map[string]float64 `json:"steps,omitempty"`
	// Until, unless it is 0, leaves out samples after that time.
	Until float64 `json:"until,omitempty"`
	// FinalValues takes only the ends of time series, as steady-state data.
	FinalValues bool `json:"final_values,omitempty"`

	// FS, if set, is where all these files are, in place of the disk.
	FS fs.FS `json:"-"`
	// Progress, if set, is called as the counts of single cells are read.
	Progress func(done, total int) `json:"-"`
}

// Load reads CSV, TSV, MIDAS, xlsx, .npy, .npz or MAT files, of steady-state responses,
// frequency responses or time courses. Several files or sheets are replicates,
// or further experiments on the same nodes. A table with a control holds levels,
// and any other holds responses. Print the result to see how it was read.
//
// It also reads the raw counts of a pooled screen in single cells: .h5ad files, or Cell Ranger's
// folders and .h5 files, with any table of the cells' guides as a further file.
func Load(files ...string) (*Data, error) { return LoadWith(LoadOptions{}, files...) }

// LoadWith is [Load] with options.
func LoadWith(options LoadOptions, files ...string) (*Data, error) {
	load := func(context.Context) (*Data, error) {
		e, release, err := options.experiment(files)
		defer release()
		if err != nil {
			return nil, err
		}
		return options.derive(e)
	}
	if options.FS != nil {
		return load(context.Background())
	}
	return remember(context.Background(), load, "LoadWith", options, options.allFiles(files))
}

func (o LoadOptions) allFiles(values []string) kept.Files {
	return append([]string{o.Control, o.Design, o.Samples, o.Targets, o.Names, o.Omega, o.Weights}, reading.FilesOf(values)...)
}

// LoadContexts is [LoadWith] for files that may hold several contexts, such as cell lines. It returns the data of each.
func LoadContexts(options LoadOptions, files ...string) ([]*Data, error) {
	if err := options.check(files); err != nil {
		return nil, err
	}
	reader := newReader(options)
	defer reader.Close()
	experiments, err := reader.Experiments(files)
	if err != nil {
		return nil, err
	}
	return list.Try(experiments, options.derive)
}

// WriteSamples writes a sample sheet, as CSV or TSV, that says how [LoadWith] understands the files, and returns its name. It does so
// even if they are refused for their meaning. Correct the sheet and give it as [LoadOptions.Samples], and then nothing is guessed.
func WriteSamples(sheet string, options LoadOptions, files ...string) (string, error) {
	if err := options.check(files); err != nil {
		return "", err
	}
	return sheet, newReader(options).WriteDraft(sheet, files)
}

// experiment leaves the files of a screen open until release is called, even if it fails.
func (o LoadOptions) experiment(files []string) (e *experiment.Experiment, release func(), err error) {
	reader := newReader(o)
	if err = o.check(files); err == nil {
		e, err = reader.Experiment(files)
	}
	return e, reader.Close, err
}

func (o LoadOptions) derive(e *experiment.Experiment) (*Data, error) {
	options := responses.Options{Transform: responses.Transform(o.Transform), Average: o.Average, FinalValues: o.FinalValues}
	options.ByModel = dynamics.EstimateByFullNetwork
	return o.dataOrError(responses.From(e, options))
}

// newReader is no method, since every notebook cell would then compile against the types of all the formats.
func newReader(o LoadOptions) *reading.Reader {
	opened := kept.Running.NoteFile
	if o.FS != nil {
		opened = nil // a notebook watches only the disk for changes
	}
	return reading.New(reading.Options{
		Rows: string(o.Rows), ControlLabel: o.ControlLabel, Decimal: o.Decimal, Transform: string(o.Transform),
		Control: o.Control, Design: o.Design, Omega: o.Omega, Weights: o.Weights,
		Samples: o.Samples, Targets: o.Targets, Names: o.Names, Context: o.Context, Readouts: list.Copy(o.Readouts),
		Values: string(o.Values), Reference: list.Copy(o.Reference), Zeros: o.Zeros,
		Signals: o.Inputs, Perturbs: list.Rekey[string](o.Perturbs), Aliases: o.Aliases, Columns: o.Columns,
		Ignore: o.Ignore, Sheets: o.Sheets, Variables: o.Variables,
		Steps: o.Steps, StepAt: o.StepAt, Until: o.Until, Average: o.Average, FinalValues: o.FinalValues, FS: o.FS, Opened: opened,
		Progress: o.Progress,
	})
}

func (o LoadOptions) check(files []string) error {
	_, _, badTime := numeric.FirstUnusable(slices.AppendSeq([]float64{o.StepAt, o.Until}, maps.Values(o.Steps)))
	switch {
	case len(files) == 0:
		return option.Errorf("no file was named; give at least one")
	case o.Control != "" && o.ControlLabel != "":
		return option.Errorf("both a control file and a control label were given; keep one")
	case len(o.Steps) > 0 && o.StepAt != 0:
		return option.Errorf("both a time for each step and one for all were given; keep one")
	case badTime:
		return option.Errorf("a time is not a finite number; give it in the units of the file")
	}
	return cmp.Or(option.Choice("rows", o.Rows, RowsAreNodes, RowsAreExperiments), responses.Transform(o.Transform).Check(),
		option.Choice("the decimal mark", o.Decimal, "point", "comma"), option.Choice("values", string(o.Values), reading.Scales...),
		option.Choice("zeros", o.Zeros, reading.ZerosAreMissing, reading.ZerosAreMeasured),
		option.Choices("a column's role", slices.Sorted(maps.Keys(o.Columns)), reading.Roles...))
}

// recorded returns a copy to keep in a result, with nil for what is empty, as JSON and gob give it back.
func (o LoadOptions) recorded() LoadOptions {
	o.Perturbs, o.Aliases = list.Rekey[string](o.Perturbs), list.Rekey[string](o.Aliases)
	o.Columns, o.Steps, o.Inputs = list.Rekey[string](o.Columns), list.Rekey[string](o.Steps), list.Rekey[string](o.Inputs)
	o.Ignore, o.Sheets, o.Variables = list.Copy(o.Ignore), list.Copy(o.Sheets), list.Copy(o.Variables)
	o.Readouts, o.Reference, o.FS, o.Progress = list.Copy(o.Readouts), list.Copy(o.Reference), nil, nil
	return o
}
