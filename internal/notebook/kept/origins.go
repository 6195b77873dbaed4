package kept

import (
	"crypto/sha256"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
)

// An origin is something that a value may have been computed from.
type origin struct{ Kind, Name string }

// The kinds of origin, worded for messages.
const (
	inputFile   = "the file"
	declaration = "the declaration of"
	keptValue   = "the kept value"
	toolkit     = "the toolkit in"
)

func hash(content []byte) string { return fmt.Sprintf("%x", sha256.Sum256(content)) }

// current returns an origin's hash as it is now, or "" if it has gone.
func (c *Cell) current(o origin, p *program) string {
	switch o.Kind {
	case declaration:
		return p.hash(o.Name)
	case toolkit:
		return hashSource(o.Name)
	case keptValue:
		r, _ := c.read(o.Name)
		return r.Hash
	}
	content, err := os.ReadFile(o.Name)
	if err != nil {
		return ""
	}
	return hash(content)
}

// toolkitFolder is the module that the cell was compiled against. A clone can
// change under a running kernel, while its version number stays.
func toolkitFolder() string {
	_, thisFile, _, _ := runtime.Caller(0)
	return filepath.Join(thisFile, "..", "..", "..", "..")
}

func hashSource(module string) string {
	var hashes strings.Builder
	for _, part := range []string{"go.mod", "datasets", "dsfkit", "internal"} {
		_ = filepath.WalkDir(filepath.Join(module, part), func(path string, _ fs.DirEntry, _ error) error {
			if part == "datasets" || slices.Contains([]string{".go", ".s", ".mod"}, filepath.Ext(path)) {
				content, _ := os.ReadFile(path) // what cannot be read was not compiled either
				hashes.WriteString(hash(content))
			}
			return nil
		})
	}
	return hash([]byte(hashes.String()))
}
