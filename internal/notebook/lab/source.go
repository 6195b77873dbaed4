package lab

import (
	"bytes"
	"context"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/dsfkit/dsf/internal/support/home"
)

// findClone returns the clone that holds the current folder, or "" if none does.
func findClone() string {
	folder, _ := os.Getwd()
	for ; folder != filepath.Dir(folder); folder = filepath.Dir(folder) {
		manifest, _ := os.ReadFile(filepath.Join(folder, "go.mod"))
		if fields := strings.Fields(string(manifest)); len(fields) > 1 && fields[1] == "github.com/dsfkit/dsf" {
			return folder
		}
	}
	return ""
}

// locateToolkit chooses the source that cells compile against: a clone's, so
// that edits to it count, or else the one that this program carries.
func (e *Environment) locateToolkit(ctx context.Context, carried fs.FS) error {
	if e.toolkit = findClone(); e.toolkit == "" {
		source, err := e.sourcePart(carried)
		if err == nil {
			err = e.Ensure(ctx, source)
		}
		if err != nil {
			return err
		}
		e.toolkit = source.Folder
	}
	if strings.Contains(e.toolkit, ",") {
		return fmt.Errorf("%s: GoNB cannot use a folder with a comma in its path; rename it, or move the clone or DSFKIT_HOME", e.toolkit)
	}
	return nil
}

func (e *Environment) sourcePart(source fs.FS) (home.Part, error) {
	files, err := readTree(source, ".")
	var ingredients [][]byte
	for _, name := range slices.Sorted(maps.Keys(files)) {
		ingredients = append(ingredients, fmt.Appendf(nil, "%q%d:", name, len(files[name])), files[name])
	}
	folder := e.Folder("source", ingredients...)
	return home.Part{
		Folder:   folder,
		Activity: "Unpacking the toolkit's source",
		Works: func(context.Context) bool {
			for name, content := range files {
				if found, err := os.ReadFile(filepath.Join(folder, name)); err != nil || !bytes.Equal(found, content) {
					return false
				}
			}
			return true
		},
		Make: func(context.Context) error { return home.WriteFiles(folder, files) },
	}, err
}

// readTree returns the files below root by their paths from it. Like go:embed,
// it leaves out hidden ones, such as Jupyter's checkpoints.
func readTree(source fs.FS, root string) (map[string][]byte, error) {
	files := map[string][]byte{}
	return files, fs.WalkDir(source, root, func(path string, entry fs.DirEntry, err error) error {
		if err != nil || path == root {
			return err
		}
		hidden := strings.ContainsAny(entry.Name()[:1], "._")
		if hidden && entry.IsDir() {
			return fs.SkipDir
		}
		if !hidden && !entry.IsDir() {
			files[strings.TrimPrefix(path, root+"/")], err = fs.ReadFile(source, path)
		}
		return err
	})
}
