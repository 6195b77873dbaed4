// Package formats turns the bytes of a file into cells or arrays, by the packages beneath it. It knows no biology.
package formats

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/dsfkit/dsf/internal/formats/arrayfile"
	"github.com/dsfkit/dsf/internal/formats/hdf5"
	"github.com/dsfkit/dsf/internal/formats/jsonfile"
	"github.com/dsfkit/dsf/internal/formats/table"
	"github.com/dsfkit/dsf/internal/support/limit"
)

// Ending returns a file's ending in lower case, with its point.
func Ending(file string) string { return strings.ToLower(filepath.Ext(file)) }

// IsJSON reports whether a file looks like JSON or is called so.
func (f *File) IsJSON() bool { return jsonfile.Matches(f.start) || Ending(f.Name) == ".json" }

// Parse returns grids or else arrays. It goes by the content, or failing that by the name.
func (f *File) Parse(sheets []string, check table.CheckLabels) (grids []*table.Grid, arrays []*arrayfile.Array, err error) {
	file := f.Name
	isArchive := bytes.HasPrefix(f.start, []byte("PK\x03\x04")) || bytes.HasPrefix(f.start, []byte("PK\x05\x06"))
	isMAT := arrayfile.IsMAT(f.start) || Ending(file) == ".mat"
	isNPY := arrayfile.IsNPY(f.start) || Ending(file) == ".npy" && !arrayfile.IsMAT(f.start)
	if hdf5.HasSignature(f.start) {
		return nil, nil, fmt.Errorf("%s: this is an HDF5 file; if it holds the cells of a screen, end its name with .h5ad and load it "+
			"as data, and if it is Octave's, save it again with -v7", file)
	}
	if arrayfile.IsMAT73(f.start) {
		onDisk, err := f.path()
		if err == nil {
			arrays, err = arrayfile.ParseMAT73(file, onDisk)
		}
		return nil, arrays, err
	}
	if !isArchive && !isMAT && !isNPY && !f.IsJSON() {
		grid, err := table.ReadText(file, f.stream, check)
		return []*table.Grid{grid}, nil, err
	}
	content, err := f.Bytes()
	switch {
	case err != nil:
		return nil, nil, err
	case isArchive:
		archive, err := limit.OpenZip(content)
		if err != nil {
			return nil, nil, fmt.Errorf("%s: %w", file, err)
		}
		if table.IsWorkbook(archive) {
			grids, err = table.ReadWorkbook(file, content, sheets)
		} else {
			arrays, err = arrayfile.ParseNPZ(file, archive)
		}
		return grids, arrays, err
	case isNPY:
		array, err := arrayfile.ParseNPY(file, content)
		return nil, []*arrayfile.Array{array}, err
	case isMAT:
		arrays, err = arrayfile.ParseMAT(file, content)
		return nil, arrays, err
	}
	if arrays, err = arrayfile.ParseGeneSPIDER(file, content); arrays == nil && err == nil {
		err = fmt.Errorf("%s: this JSON is no GeneSPIDER data set; a system or a saved result goes to dsfkit bound or study "+
			"(LoadModel in Go), and measurements go in a table", file)
	}
	return nil, arrays, err
}

// CheckNotInput refuses to replace a file that was read. It compares contents too, since the current folder may have changed.
func CheckNotInput(file, input, hash string) error {
	target, err := os.Stat(file)
	if err != nil || !target.Mode().IsRegular() {
		return nil //nolint:nilerr // nothing is there to lose, and writing reports any other trouble
	}
	isCopy := false
	if opened, err := Open(nil, file); err == nil {
		isCopy = opened.SHA256 == hash
		opened.Close()
	}
	if source, err := os.Stat(input); isCopy || err == nil && os.SameFile(source, target) {
		return fmt.Errorf("%s: this is the input %s, and would be lost; choose another name", file, input)
	}
	return nil
}
