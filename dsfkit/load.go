package dsfkit

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/dsfkit/dsf/internal/experiment"
	"github.com/dsfkit/dsf/internal/npyfile"
	"github.com/dsfkit/dsf/internal/phrase"
	"github.com/dsfkit/dsf/internal/table"
)

// Rows says what the rows of a table are.
type Rows string

// The two ways round that a table can be.
const (
	RowsAreNodes       Rows = experiment.RowsAreNodes
	RowsAreExperiments Rows = experiment.RowsAreExperiments
)

// LoadOptions settle what files leave open. The zero value works it all out
// from their labels.
type LoadOptions struct {
	// Rows says which way round the tables are.
	Rows Rows
	// Control names a file that holds the control level of each node.
	Control string
	// ControlLabel names the condition that is the control, if it is not called
	// basal, control, wt or the like.
	ControlLabel string
	// Perturbs maps each condition's label to the node that it perturbs. Other
	// conditions, and nodes that are never perturbed, are left out and listed.
	Perturbs map[string]string
	// Transform turns levels into responses.
	Transform Transform
	// Average averages the replicates of each experiment before the transform.
	// That discards their scatter, which the selection rules use.
	Average bool
	// Omega names a file that lists the frequencies of a .npy array, in rad/s,
	// and Weights one that replaces their trapezoid weights.
	Omega, Weights string
	// FS, if set, is where all these files are, in place of the disk.
	FS fs.FS
}

// Load reads CSV, TSV or .npy files. Several files are replicates, or further
// experiments on the same nodes. A table with a control holds levels, and any
// other file holds responses. Print the result to see how it was read.
func Load(files ...string) (*Data, error) { return LoadWith(LoadOptions{}, files...) }

// LoadWith is [Load] with options.
func LoadWith(options LoadOptions, files ...string) (*Data, error) {
	if err := options.check(files); err != nil {
		return nil, err
	}
	if len(options.Perturbs) == 0 {
		options.Perturbs = nil
	}
	var tables []*table.Table
	var arrays []*npyfile.Array
	for _, file := range files {
		t, array, err := options.read(file)
		if err != nil {
			return nil, err
		}
		if t != nil {
			tables = append(tables, t)
		} else {
			arrays = append(arrays, array)
		}
		if tables != nil && arrays != nil {
			return nil, fmt.Errorf("%s: tables and .npy arrays cannot be mixed, since arrays do not name their nodes; save it in the format of %s", file, files[0])
		}
	}
	d := &Data{Files: slices.Clone(files)}
	var err error
	if tables != nil {
		err = d.fillFromTables(tables, options)
	} else {
		err = d.fillFromArrays(arrays, options)
	}
	if err != nil {
		return nil, err
	}
	return d.completed()
}

func (o LoadOptions) check(files []string) error {
	if len(files) == 0 {
		return fmt.Errorf("%w: no file was named; give at least one", ErrOption)
	}
	if o.Control != "" && o.ControlLabel != "" {
		return fmt.Errorf("%w: both a control file and a control label were given; keep one", ErrOption)
	}
	return cmp.Or(
		checkChoice("rows", o.Rows, RowsAreNodes, RowsAreExperiments),
		checkChoice("transform", o.Transform, Difference, Relative, Symmetric, Log),
	)
}

// read parses a file as a table or as an array, whichever it is.
func (o LoadOptions) read(file string) (*table.Table, *npyfile.Array, error) {
	readFile := os.ReadFile
	if o.FS != nil {
		readFile = func(name string) ([]byte, error) { return fs.ReadFile(o.FS, name) }
	}
	content, err := readFile(file)
	if err != nil {
		if inner, ok := errors.AsType[*fs.PathError](err); ok {
			err = inner.Err
		}
		folder, _ := os.Getwd()
		return nil, nil, fmt.Errorf("%s: %w; check the file's name and place (the current folder is %s)", file, err, folder)
	}
	if npyfile.Matches(content) || strings.EqualFold(filepath.Ext(file), ".npy") {
		array, err := npyfile.Parse(file, content)
		return nil, array, err
	}
	t, err := table.Parse(file, content)
	return t, nil, err
}

func (d *Data) fillFromTables(tables []*table.Table, o LoadOptions) error {
	set, err := o.gather(tables)
	if err != nil {
		return err
	}
	if o.Average {
		set.Average()
	}
	d.Nodes, d.Notes, d.Warnings, d.Weights = set.Nodes, set.Notes, set.Warnings, []float64{1}
	if set.HasControl {
		d.Transform = cmp.Or(o.Transform, Difference)
	} else if o.Transform != "" {
		return d.blame(fmt.Errorf("the %s transform needs levels with a control, and none was found; name one with %s or %s",
			o.Transform, phrase.Option("control-label", "ControlLabel"), phrase.Option("control", "Control")))
	}

	matrices := make([]Matrix, len(set.Replicates[0]))
	for k := range matrices {
		matrices[k] = newMatrix(len(d.Nodes), false, func(_, _ int) complex128 { return 0 })
	}
	for j, replicates := range set.Replicates {
		if len(replicates) != len(matrices) {
			return d.blame(fmt.Errorf("%s has %s and %s has %d, and unequal numbers are not supported; leave the extra ones out, or use %s",
				d.Nodes[j], phrase.Count(len(replicates), "replicate"), d.Nodes[0], len(matrices), phrase.Option("average", "Average")))
		}
		for k, e := range replicates {
			for i, value := range e.Values {
				if set.HasControl {
					if value, err = d.Transform.apply(value, e.Control[i]); err != nil {
						return fmt.Errorf("%s: node %s has level %g and control %g, and %w", e.Place, d.Nodes[i], e.Values[i], e.Control[i], err)
					}
				}
				matrices[k].Re[i][j] = value
			}
		}
	}
	d.Responses = [][]Matrix{matrices}
	return nil
}

func (o LoadOptions) gather(tables []*table.Table) (*experiment.Set, error) {
	if o.Omega != "" || o.Weights != "" {
		return nil, fmt.Errorf("%s: a table holds steady-state data, so frequencies and weights do not apply; save frequency responses as a .npy array", tables[0].File)
	}
	settings := experiment.Settings{Rows: string(o.Rows), ControlLabel: o.ControlLabel, Perturbs: o.Perturbs}
	if o.Control != "" {
		var err error
		if settings.Control, _, err = o.read(o.Control); err != nil {
			return nil, err
		}
		if settings.Control == nil {
			return nil, fmt.Errorf("%s: a control must be a table; save it as CSV or TSV", o.Control)
		}
	}
	return experiment.Gather(tables, settings)
}
