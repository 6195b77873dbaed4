package formats

import (
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"regexp"

	"github.com/dsfkit/dsf/internal/formats/countfile"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

// A Matrix Market file's labels lie beside it, with the same prefix.
var (
	marketName  = regexp.MustCompile(`(?i)^(.*?)(matrix)?\.mtx(\.gz)?$`)
	hdf5Name    = regexp.MustCompile(`(?i)\.(h5ad|h5|hdf5)(\.gz)?$`)
	labelNames  = [][]string{{"features.tsv", "genes.tsv"}, {"barcodes.tsv"}}
	innerFolder = "filtered_feature_bc_matrix"
)

// Disk is a file system, or with nil the disk.
type Disk struct{ fs.FS }

func (d Disk) stat(name string) (fs.FileInfo, error) {
	if d.FS == nil {
		return os.Stat(name)
	}
	return fs.Stat(d.FS, name)
}

func (d Disk) join(parts ...string) string {
	if d.FS == nil {
		return filepath.Join(parts...)
	}
	return path.Join(parts...)
}

func (d Disk) isFolder(name string) bool {
	info, err := d.stat(name)
	return err == nil && info.IsDir()
}

// Beside returns the first of some files, by their paths from another's folder, that there is, packed or not, or "".
func (d Disk) Beside(file string, names ...string) string {
	return d.find(d.join(file, ".."), names...)
}

func (d Disk) find(folder string, names ...string) string {
	for _, name := range names {
		for _, file := range []string{d.join(folder, name), d.join(folder, name+".gz")} {
			if _, err := d.stat(file); err == nil {
				return file
			}
		}
	}
	return ""
}

// IsMarket reports whether a file is called as one of Matrix Market is.
func IsMarket(name string) bool { return marketName.MatchString(name) }

// HoldsCounts reports whether a name is that of a folder, or of a file of counts.
func (d Disk) HoldsCounts(name string) bool {
	return hdf5Name.MatchString(name) || IsMarket(name) || d.isFolder(name)
}

// CountFiles lists the files of a matrix of counts: one of HDF5, or a Matrix Market file with its features and barcodes.
func (d Disk) CountFiles(name string) (files []string, err error) {
	if d.isFolder(name) {
		if name, err = d.marketIn(name); err != nil {
			return nil, err
		}
	}
	parts := marketName.FindStringSubmatch(filepath.Base(name))
	if _, err := d.stat(name); parts == nil || err != nil {
		return []string{name}, nil //nolint:nilerr // opening it words the error
	}
	files = []string{name}
	for _, names := range labelNames {
		prefixed := list.Map(names, func(label string) string { return parts[1] + label })
		file := d.Beside(name, append(prefixed, names...)...)
		if file == "" {
			return nil, fmt.Errorf("%s: there is no %s beside it, packed or not; copy all three files of the matrix", name, prefixed[0])
		}
		files = append(files, file)
	}
	return files, nil
}

func (d Disk) marketIn(folder string) (string, error) {
	if file := d.find(folder, "matrix.mtx", innerFolder+"/matrix.mtx"); file != "" {
		return file, nil
	}
	inside := d.FS
	if inside == nil {
		inside = os.DirFS(folder)
	} else {
		inside, _ = fs.Sub(inside, folder) // the name has been found valid
	}
	names, _ := fs.Glob(inside, "*.mtx*") // the pattern is well formed
	if names = list.Filter(names, IsMarket); len(names) == 1 {
		return d.join(folder, names[0]), nil
	} else if names != nil {
		return "", fmt.Errorf("%s: the folder has the matrices %s; name those to read", folder, phrase.List(names))
	}
	return "", fmt.Errorf("%s: this is a folder without a matrix.mtx; name Cell Ranger's %s, or else the files to read", folder, innerFolder)
}

// ReadCounts reads the labels in the files that CountFiles listed. They must stay open while the matrix is in use.
func ReadCounts(files []*File, layer string) (*countfile.Matrix, error) {
	if texts := list.Map(files, func(f *File) countfile.Text { return countfile.Text{File: f.Name, Open: f.stream} }); len(texts) > 1 {
		return countfile.ReadMarket(texts[0], texts[1], texts[2])
	}
	onDisk, err := files[0].path()
	if err != nil {
		return nil, err
	}
	return countfile.ReadHDF5(files[0].Name, onDisk, layer)
}
