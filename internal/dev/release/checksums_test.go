package release

import (
	"crypto/sha256"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"strings"
	"testing"
)

func TestFilesOfReleasesAreUnchanged(t *testing.T) {
	for _, folder := range glob(t, "testdata/v*") {
		listed := map[string]bool{}
		for _, line := range lines(t, filepath.Join(folder, "SHA256SUMS")) {
			want, file, _ := strings.Cut(line, "  ")
			listed[file] = true
			content := read(t, filepath.Join(moduleRoot, file))
			if got := fmt.Sprintf("%x", sha256.Sum256(content)); got != want {
				t.Errorf("%s has changed; it records a release, so restore it and mend the code instead", file)
			}
		}
		root := path.Join("internal/dev/release", filepath.ToSlash(folder))
		err := fs.WalkDir(os.DirFS(moduleRoot), root, func(file string, entry fs.DirEntry, err error) error {
			if err == nil && !entry.IsDir() && entry.Name() != "SHA256SUMS" && !listed[file] {
				t.Errorf("%s has no checksum", file)
			}
			return err
		})
		check(t, err)
	}
}
