package lab

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/fstest"
)

func release(content string) fstest.MapFS {
	files := fstest.MapFS{}
	for name := range strings.FieldsSeq(`notebooks/01-first.ipynb notebooks/02-second.ipynb notebooks/data/plate.xlsx
		notebooks/.ipynb_checkpoints/old.ipynb datasets/ring.csv datasets/datasets.go`) {
		files[name] = &fstest.MapFile{Data: []byte(content)}
	}
	return files
}

func fill(t *testing.T, content string) *WorkFolder {
	t.Helper()
	folder, err := FillWorkFolder("", release(content))
	if err != nil {
		t.Fatal(err)
	}
	return folder
}

func expectFiles(t *testing.T, want map[string]string) {
	t.Helper()
	for name, content := range want {
		if got := read(name); got != content {
			t.Errorf("%s holds %q, want %q", name, got, content)
		}
	}
}

func TestCopiesAreRefreshedUnlessEdited(t *testing.T) {
	const first, second, plate = "tutorials/01-first.ipynb", "tutorials/02-second.ipynb", "tutorials/data/plate.xlsx"
	t.Chdir(t.TempDir())
	write(t, "datasets/ring.csv", "there before")
	if folder := fill(t, "v1"); folder.firstTutorial != first {
		t.Errorf("a new folder opens at %q", folder.firstTutorial)
	}
	expectFiles(t, map[string]string{first: "v1", plate: "v1", "datasets/datasets.go": "", "tutorials/.ipynb_checkpoints/old.ipynb": ""})

	write(t, first, "edited")
	if folder := fill(t, "v1"); folder.firstTutorial != "" || slices.Contains(folder.Outdated, first) {
		t.Errorf("the second start gives %+v", folder)
	}
	if err := os.Remove(plate); err != nil {
		t.Fatal(err)
	}
	if folder := fill(t, "v2"); !slices.Equal(folder.Outdated, []string{"datasets/ring.csv", first}) {
		t.Errorf("outdated: %v", folder.Outdated)
	}
	expectFiles(t, map[string]string{first: "edited", second: "v2", plate: "v2", "datasets/ring.csv": "there before"})

	write(t, copiesRecord, "damaged")
	fill(t, "v3")
	expectFiles(t, map[string]string{first: "edited", second: "v2"})
}

func TestInACloneTheWorkFolderIsOneThatGitIgnores(t *testing.T) {
	if !strings.Contains(read(filepath.Join(findClone(), ".gitignore")), "\n/work/\n") {
		t.Error("git does not ignore the work folder")
	}
	t.Chdir(t.TempDir())
	write(t, "go.mod", "module github.com/dsfkit/dsf\n")
	write(t, "notebooks/01-first.ipynb", "live")
	write(t, "datasets/ring.csv", "live")
	fill(t, "carried")
	expectFiles(t, map[string]string{"work/tutorials/01-first.ipynb": "live", "work/datasets/ring.csv": "live"})
}
