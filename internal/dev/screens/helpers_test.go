package screens_test

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/dsfkit/dsf/dsfkit"
	"github.com/dsfkit/dsf/internal/dev/screens"
)

const callsFile = "protospacer_calls_per_cell.csv"

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func written(tb testing.TB, s screens.Screen) string {
	folder := tb.TempDir()
	must(0, s.Write(folder))
	return folder
}

// tiny is for tests of reading.
func tiny() screens.Screen {
	s := screens.Small(1)
	s.Targets, s.Readouts, s.FewestCells, s.MostCells, s.Controls, s.Guides = 4, 12, 60, 60, 90, 2
	return s
}

// files is a screen in memory, in the folder s.
type files fstest.MapFS

func inMemory(t *testing.T, s screens.Screen) files {
	folder, f := written(t, s), files{}
	for _, entry := range must(os.ReadDir(folder)) {
		f["s/"+entry.Name()] = &fstest.MapFile{Data: must(os.ReadFile(filepath.Join(folder, entry.Name())))}
	}
	return f
}

func (f files) text(name string) string { return string(f[name].Data) }

// with returns a copy in which a file has another text, or for "" is gone.
func (f files) with(name, text string) files {
	changed := maps.Clone(f)
	if changed[name] = (&fstest.MapFile{Data: []byte(text)}); text == "" {
		delete(changed, name)
	}
	return changed
}

func (f files) replacing(name, pattern, replacement string) files {
	return f.with(name, regexp.MustCompile(pattern).ReplaceAllString(f.text(name), replacement))
}

func (f files) relabelled(pattern, replacement string) files {
	return f.replacing("s/"+callsFile, pattern, replacement)
}

func (f files) load(options dsfkit.LoadOptions, further ...string) (*dsfkit.Data, error) {
	options.FS = fstest.MapFS(f)
	return dsfkit.LoadWith(options, append([]string{"s"}, further...)...)
}

func expectText(t *testing.T, text any, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(fmt.Sprint(text), part) {
			t.Errorf("%q is missing from: %v", part, text)
		}
	}
}

func expectSame(t *testing.T, name string, want, got *dsfkit.Data, err error) {
	t.Helper()
	if err != nil {
		t.Errorf("%s: %v", name, err)
		return
	}
	numbers := func(d *dsfkit.Data) string {
		return fmt.Sprintf("%s %.8f %.8f", d.Nodes, d.Responses, d.StandardErrors)
	}
	if numbers(got) != numbers(want) {
		t.Errorf("%s gives other responses:\n%s", name, got.Summary())
	}
}
