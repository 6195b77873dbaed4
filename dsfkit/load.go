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
	tables, arrays, err := options.readAll(files)
	if err != nil {
		return nil, err
	}
	d := &Data{Files: slices.Clone(files)}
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

// readAll parses files that are all tables or all arrays.
func (o LoadOptions) readAll(files []string) (tables []*table.Table, arrays []*npyfile.Array, err error) {
	for _, file := range files {
		t, array, err := o.read(file)
		if err != nil {
			return nil, nil, err
		}
		if t != nil {
			tables = append(tables, t)
		} else {
			arrays = append(arrays, array)
		}
		if tables != nil && arrays != nil {
			return nil, nil, fmt.Errorf("%s: tables and .npy arrays cannot be mixed, since arrays do not name their nodes; save it in the format of %s", file, files[0])
		}
	}
	return tables, arrays, nil
}

// read parses a file as a table or as an array, whichever it is.
func (o LoadOptions) read(file string) (*table.Table, *npyfile.Array, error) {
	content, err := o.readFile(file)
	if err != nil {
		return nil, nil, err
	}
	if npyfile.Matches(content) || strings.EqualFold(filepath.Ext(file), ".npy") {
		array, err := npyfile.Parse(file, content)
		return nil, array, err
	}
	t, err := table.Parse(file, content)
	return t, nil, err
}

func (o LoadOptions) readFile(file string) (content []byte, err error) {
	if o.FS != nil {
		content, err = fs.ReadFile(o.FS, file)
	} else {
		content, err = os.ReadFile(file)
	}
	if err == nil {
		return content, nil
	}
	if inner, ok := errors.AsType[*fs.PathError](err); ok {
		err = inner.Err
	}
	folder, _ := os.Getwd()
	return nil, fmt.Errorf("%s: %w; check the file's name and place (the current folder is %s)", file, err, folder)
}
