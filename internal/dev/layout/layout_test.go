// Package layout_test holds the code to the architecture in docs/development.md.
package layout_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
)

const module, root = "github.com/dsfkit/dsf", "../../.."

// layers lists folders, lowest first. Each stands for those beneath it too, unless they have a place of their own.
var layers = [][]string{
	{"internal/support"},
	{"dsfkit/linalg", "dsfkit/lti", "dsfkit/search"},
	{"internal/formats"},
	{"internal/experiment"},
	{"internal/reading"},
	{"internal/responses"},
	{"internal/engines"},
	{"internal/words"},
	{"internal/notebook"},
	{"dsfkit"},
	{"dsfkit/viz", "datasets"},
	{"cmd/dsfkit"},
	{"internal/dev"},
}

func layerOf(t *testing.T, path string) int {
	for folder := strings.TrimPrefix(path, module+"/"); folder != "."; folder = filepath.Dir(folder) {
		if layer := slices.IndexFunc(layers,
			func(folders []string) bool { return slices.Contains(folders, filepath.ToSlash(folder)) }); layer >= 0 {
			return layer
		}
	}
	t.Fatalf("%s has no place in the layout; add it here and to docs/development.md", path)
	return 0
}

func run(t *testing.T, environment, program string, args ...string) string {
	t.Helper()
	var log strings.Builder
	command := exec.CommandContext(t.Context(), program, args...)
	command.Dir, command.Env, command.Stderr = root, append(os.Environ(), environment), &log
	output, err := command.Output()
	if err != nil {
		t.Fatalf("%s %v: %v\n%s", program, args, err, &log)
	}
	return string(output)
}

func TestImportsNeverPointUp(t *testing.T) {
	seen := 0
	for line := range strings.Lines(run(t, "", "go", "list", "-f", "{{.ImportPath}} {{join .Imports \" \"}}", "./...")) {
		paths := strings.Fields(line)
		for _, imported := range paths[1:] {
			if !strings.HasPrefix(imported, module+"/") {
				continue
			}
			seen++
			if layerOf(t, imported) > layerOf(t, paths[0]) {
				t.Errorf("%s imports %s, which comes after it", paths[0], imported)
			}
		}
	}
	if seen == 0 {
		t.Error("no imports were listed")
	}
}

// calls returns how often the function that starts with the given text was entered, from a coverage profile.
func calls(t *testing.T, profile, file, start string) int {
	t.Helper()
	source, err := os.ReadFile(filepath.Join(root, file))
	before, _, found := strings.Cut(string(source), start)
	if err != nil || !found {
		t.Fatalf("%s has no %q (%v)", file, start, err)
	}
	declared := strings.Count(before, "\n") + 1
	firstLine, count := -1, 0
	for _, block := range regexp.MustCompile(regexp.QuoteMeta(file)+`:(\d+)\.\S+ \d+ (\d+)`).FindAllStringSubmatch(profile, -1) {
		if line, _ := strconv.Atoi(block[1]); line >= declared && (firstLine < 0 || line < firstLine) {
			firstLine = line
			count, _ = strconv.Atoi(block[2])
		}
	}
	return count
}

func TestARunChecksAndFactorisesOnce(t *testing.T) {
	if testing.Short() {
		t.Skip("it builds the command")
	}
	program := filepath.Join(t.TempDir(), "dsfkit.exe")
	counted := "./cmd/dsfkit,./internal/experiment,./internal/responses"
	run(t, "", "go", "build", "-covermode=count", "-coverpkg="+counted, "-o", program, "./cmd/dsfkit")
	for _, arguments := range []string{
		"datasets/cascade.csv", "datasets/steps.csv --json", "datasets/cascade.csv --method m2", "datasets/cascade.csv --method m2 --rescale",
		"internal/dev/layout/testdata/uneven.csv", "internal/dev/layout/testdata/uneven.csv --method m2",
	} {
		folder := t.TempDir()
		run(t, "GOCOVERDIR="+folder, program, append([]string{"reconstruct"}, strings.Fields(arguments)...)...)
		run(t, "", "go", "tool", "covdata", "textfmt", "-i", folder, "-o", filepath.Join(folder, "profile"))
		profile, err := os.ReadFile(filepath.Join(folder, "profile"))
		if err != nil {
			t.Fatal(err)
		}
		for start, file := range map[string]string{
			"func (e *Experiment) Check(":  "internal/experiment/experiment.go",
			"func (g *G) Check(":           "internal/responses/responses.go",
			"func (g *G) Factorise(":       "internal/responses/responses.go",
			"func (g *G) UnmovedWarnings(": "internal/responses/unmoved.go",
		} {
			if count := calls(t, string(profile), file, start); count != 1 {
				t.Errorf("%s: %s…) ran %d times", arguments, start, count)
			}
		}
	}
}
