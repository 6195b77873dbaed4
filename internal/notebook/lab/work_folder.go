package lab

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/dsfkit/dsf/internal/support/atomicfile"
	"github.com/dsfkit/dsf/internal/support/digest"
)

// copiesRecord holds the hash of each file as it was copied, which tells a file
// that the user has edited from one that an earlier release wrote.
const copiesRecord = ".dsfkit-copies.json"

// WorkFolder is a folder of the user's that has the tutorials and example data.
type WorkFolder struct {
	Path string
	// Outdated lists the files that were left as the user edited them, though
	// this release has another version.
	Outdated []string

	firstTutorial string // set only if it is new here
}

// FillWorkFolder copies the tutorials and the example data to a folder, and
// refreshes earlier copies that have not been edited. They come from the clone
// that holds the current folder, if any, and otherwise from carried.
//
// The default folder is the current one, or in a clone "work", which git ignores.
func FillWorkFolder(folder string, carried fs.FS) (*WorkFolder, error) {
	source := carried
	if clone := findClone(); clone != "" {
		source = os.DirFS(clone)
		if folder == "" {
			folder = filepath.Join(clone, "work")
		}
	}
	files, err := examples(source)
	if err != nil {
		return nil, fmt.Errorf("%w; restore the clone's notebooks and datasets folders with git restore", err)
	}
	w := &WorkFolder{}
	if w.Path, err = filepath.Abs(folder); err == nil {
		err = w.copy(files)
	}
	if errors.Is(err, fs.ErrPermission) {
		err = fmt.Errorf("%w\nIf this is a folder mounted in a container, run as its owner: docker run --user \"$(id -u):$(id -g)\"", err)
	}
	return w, err
}

// examples returns the files for a work folder by their paths in it.
func examples(source fs.FS) (map[string][]byte, error) {
	tutorials, err := readTree(source, "notebooks")
	data, dataErr := readTree(source, "datasets")
	files := map[string][]byte{}
	for name, content := range tutorials {
		files["tutorials/"+name] = content
	}
	for name, content := range data {
		if path.Ext(name) != ".go" && path.Dir(name) == "." {
			files["datasets/"+name] = content
		}
	}
	return files, errors.Join(err, dataErr)
}

func (w *WorkFolder) copy(files map[string][]byte) error {
	record := filepath.Join(w.Path, copiesRecord)
	var copied map[string]string
	if content, err := os.ReadFile(record); err != nil || json.Unmarshal(content, &copied) != nil || copied == nil {
		copied = map[string]string{} // every file that differs then counts as edited
	}
	for _, name := range slices.Sorted(maps.Keys(files)) {
		target, latest := filepath.Join(w.Path, name), digest.Of(files[name])
		switch found, absent := hashOfFile(target); {
		case found == latest:
		case absent || found != "" && found == copied[name]:
			if err := atomicfile.Write(target, files[name], 0o644); err != nil {
				return err
			}
			if absent && strings.HasPrefix(name, "tutorials/01-") && path.Ext(name) == ".ipynb" {
				w.firstTutorial = name
			}
		default:
			if copied[name] != latest {
				w.Outdated = append(w.Outdated, name)
			}
			continue
		}
		copied[name] = latest
	}
	content, err := json.MarshalIndent(copied, "", "  ")
	if err != nil {
		return err
	}
	// Writing it every time finds a folder in which notebooks could not be saved.
	return atomicfile.Write(record, content, 0o644)
}

// hashOfFile has no hash for a link, a folder or a file that cannot be read.
func hashOfFile(file string) (found string, absent bool) {
	info, err := os.Lstat(file)
	if err != nil || !info.Mode().IsRegular() {
		return "", err != nil
	}
	if content, err := os.ReadFile(file); err == nil {
		found = digest.Of(content)
	}
	return found, false
}
