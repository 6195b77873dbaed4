package lab

import (
	"io"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/dsfkit/dsf"
	"github.com/dsfkit/dsf/internal/support/home"
)

func TestTheCarriedSourceHasAllThatCellsAndTutorialsNeed(t *testing.T) {
	const listFiles = `{{if and .Module .Module.Main}}{{$folder := .Dir}}
		{{- range .GoFiles}}{{$folder}}/{{println .}}{{end}}
		{{- range .SFiles}}{{$folder}}/{{println .}}{{end}}
		{{- range .HFiles}}{{$folder}}/{{println .}}{{end}}
		{{- range .EmbedFiles}}{{$folder}}/{{println .}}{{end}}{{end}}`
	clone := findClone()
	list := exec.Command("go", "list", "-deps", "-f", listFiles, "./dsfkit/...", "./datasets")
	list.Dir = clone
	output, err := list.Output()
	tutorials, _ := filepath.Glob(filepath.Join(clone, "notebooks", "*.ipynb"))
	if err != nil || len(output) == 0 || tutorials == nil {
		t.Fatalf("found no files: %v", err)
	}
	for _, file := range append(strings.Split(strings.TrimSpace(string(output)), "\n"), tutorials...) {
		if _, err := fs.Stat(dsf.Source, strings.TrimPrefix(file, clone+"/")); err != nil {
			t.Errorf("%v; name it in source.go", err)
		}
	}
}

func TestOutsideACloneTheSourceIsUnpackedByItsHash(t *testing.T) {
	e, source := &Environment{Home: &home.Home{Path: t.TempDir(), Log: io.Discard}}, fstest.MapFS{"a/b.go": {Data: []byte("one")}}
	unpack := func(want string) string {
		t.Helper()
		if err := e.locateToolkit(t.Context(), source); err != nil || read(filepath.Join(e.toolkit, "a", "b.go")) != want {
			t.Fatalf("%s lacks %q: %v", e.toolkit, want, err)
		}
		return e.toolkit
	}
	if _, err := os.Stat(filepath.Join(unpack(""), "Dockerfile")); err != nil {
		t.Errorf("in a clone, cells do not use it: %v", err)
	}
	t.Chdir(t.TempDir())
	first := unpack("one")
	write(t, filepath.Join(first, "a", "b.go"), "damaged")
	if unpack("one") != first {
		t.Error("the same source got a second folder")
	}
	if source["a/b.go"].Data = []byte("two"); unpack("two") == first {
		t.Error("two releases share a folder")
	}
}

func read(file string) string {
	content, _ := os.ReadFile(file)
	return string(content)
}
