package dsfkit

import (
	"cmp"
	"fmt"
	"io/fs"
	"maps"
	"slices"

	"github.com/dsfkit/dsf/internal/formats/table"
	"github.com/dsfkit/dsf/internal/reading"
)

// Rows says what the rows of a table are.
type Rows string

// The two ways round that a table can be.
const (
	RowsAreNodes       Rows = reading.RowsAreNodes
	RowsAreExperiments Rows = reading.RowsAreExperiments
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
	// each experiment's strength at the node that it perturbs and 0 elsewhere.
	Design string `json:"design,omitempty"`
	// Ignore lists the labels of rows and columns to leave out.
	Ignore []string `json:"ignore,omitempty"`
	// Transform turns levels into responses.
	Transform Transform `json:"transform,omitempty"`
	// Average averages the replicates of each experiment before the transform.
	// That discards their scatter, which tells links from noise.
	Average bool `json:"average,omitempty"`

	// Sheets picks sheets of a workbook, and Variables arrays of a MAT or .npz file.
	Sheets    []string `json:"sheets,omitempty"`
	Variables []string `json:"variables,omitempty"`
	// Columns maps a role to the label of its column. The roles are perturbed,
	// measured, value, imaginary, replicate, time and frequency.
	Columns map[string]string `json:"columns,omitempty"`
	// Decimal is "point" or "comma", for numbers such as 1,234.
	Decimal string `json:"decimal,omitempty"`

	// Omega names a file that lists the frequencies of an array, in rad/s, and
	// Weights one that replaces their trapezoid weights.
	Omega   string `json:"omega,omitempty"`
	Weights string `json:"weights,omitempty"`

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
}

func (o LoadOptions) check(files []string) error {
	switch {
	case len(files) == 0:
		return fmt.Errorf("%w: no file was named; give at least one", ErrOption)
	case o.Control != "" && o.ControlLabel != "":
		return fmt.Errorf("%w: both a control file and a control label were given; keep one", ErrOption)
	case len(o.Steps) > 0 && o.StepAt != 0:
		return fmt.Errorf("%w: both a time for each step and one for all were given; keep one", ErrOption)
	case slices.ContainsFunc(slices.AppendSeq([]float64{o.StepAt, o.Until}, maps.Values(o.Steps)), func(t float64) bool { return !isFinite(t) }):
		return fmt.Errorf("%w: a time is not a finite number; give it in the units of the file", ErrOption)
	}
	errs := []error{checkChoice("rows", o.Rows, RowsAreNodes, RowsAreExperiments), o.Transform.check(), checkChoice("the decimal mark", o.Decimal, "point", "comma")}
	for _, role := range slices.Sorted(maps.Keys(o.Columns)) {
		errs = append(errs, checkChoice("a column's role", cmp.Or(role, "(empty)"), reading.Roles...))
	}
	return cmp.Or(errs...)
}

// recorded returns a copy to keep in a result, with nil for what is empty, as JSON and gob give it back.
func (o LoadOptions) recorded() LoadOptions {
	o.Perturbs, o.Aliases, o.Columns, o.Steps = copyOf(o.Perturbs), copyOf(o.Aliases), copyOf(o.Columns), copyOf(o.Steps)
	o.Ignore, o.Sheets, o.Variables = append([]string(nil), o.Ignore...), append([]string(nil), o.Sheets...), append([]string(nil), o.Variables...)
	o.FS = nil
	return o
}

func copyOf[V any](m map[string]V) map[string]V {
	if len(m) == 0 {
		return nil
	}
	return maps.Clone(m)
}

func (o LoadOptions) forTables() table.Settings {
	return table.Settings{Decimal: o.Decimal, Sheets: o.Sheets, Ignore: o.Ignore}
}
