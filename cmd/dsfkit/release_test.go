package main

import (
	"encoding/json"
	"flag"
	"fmt"
	"maps"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/cobra"
)

// The README beside these folders says what they hold.
const releaseFolders = "../../internal/dev/release/testdata/v*"

var releaseFlagsFile = flag.String("write-flags", "", "write today's flags to this file, for a new release")

func TestReleasedFlagsRemain(t *testing.T) {
	commands := []*cobra.Command{
		boundCommand(), examplesCommand(), inspectCommand(), labCommand(), reconstructCommand(), runCommand(), studyCommand(),
	}
	var today []string
	for _, command := range commands {
		name := command.Name()
		if help := releaseOutput(t, name, "--help"); !strings.Contains(help, "dsfkit "+name) {
			t.Errorf("%s is no longer a command", name)
		}
		today = append(today, name)
		today = append(today, describeFlags(command)...)
	}
	if *releaseFlagsFile != "" {
		if err := os.WriteFile(*releaseFlagsFile, []byte(strings.Join(today, "\n")+"\n"), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	eachRelease(t, func(t *testing.T) {
		for _, line := range releaseLines(t, "flags.txt") {
			if !slices.Contains(today, line) {
				t.Errorf("this is gone or has changed: %s", line)
			}
		}
	})
	for _, name := range []string{"--help", "-h", "--version", "-v"} {
		if releaseOutput(t, name) == "" {
			t.Errorf("dsfkit %s prints nothing", name)
		}
	}
}

// describeFlags gives a shorthand its own line, so that a flag may gain one.
func describeFlags(command *cobra.Command) (lines []string) {
	for _, f := range visitedFlags(command.LocalFlags().VisitAll) {
		name := command.Name() + " --" + f.Name
		lines = append(lines, fmt.Sprintf("%s %s default %q", name, f.Value.Type(), f.DefValue))
		if f.Shorthand != "" {
			lines = append(lines, name+" shorthand -"+f.Shorthand)
		}
	}
	slices.Sort(lines)
	return lines
}

// visitedFlags is generic so that pflag need not become a direct dependency.
func visitedFlags[Flag any](visit func(func(Flag))) (flags []Flag) {
	visit(func(f Flag) { flags = append(flags, f) })
	return flags
}

func TestReleasedCommandsKeepTheirFieldsAndNumbers(t *testing.T) {
	eachRelease(t, func(t *testing.T) {
		for _, line := range releaseLines(t, "commands.txt") {
			words := strings.Fields(line)
			name := words[0]
			args := slices.Concat(words[1:], []string{"--json"})
			t.Run(name, func(t *testing.T) {
				released := flattenJSON(t, releaseFile(t, "saved/"+name+".json"))
				today := flattenJSON(t, releaseOutput(t, args...))
				if strings.Contains(name, "_auto") { // the default method may improve
					expectReleasedFields(t, released.without(occasionalPaths, findingPaths), today)
					return
				}
				expectReleasedFields(t, released.without(occasionalPaths), today)
				if strings.Contains(name, "_worst") {
					released = released.without(worstDirectionPaths)
				}
				expectReleasedValues(t, released.without(unpromisedPaths), today)
			})
		}
	})
}

var (
	// A warning may be withdrawn.
	occasionalPaths = regexp.MustCompile(`^\.warnings\[|\.(data|comparison)\.warnings`)
	// These are left out when empty, which depends on what the default method finds.
	findingPaths = regexp.MustCompile(`^\.(detours|verdict\.(doubtful|repeat)|comparison\.(wrong|missed))`)
	// Wording and effort may change, and rounding picks among structures that tie as a cause.
	unpromisedPaths = regexp.MustCompile(`\.(version|notes|warnings|reasons?|evaluations|cause\.(allowable|rival))\b`)
	// Several directions are equally bad, so only the radius that was minimised is fixed.
	worstDirectionPaths = regexp.MustCompile(`^\.(direction|levels|theorem\.cause|(radii\.)?(separation|certificate|greedy))\b`)

	jsonIndex = regexp.MustCompile(`\[\d+\]`)
)

// jsonPaths holds every value of a document, lists and objects too, by a path such as ".links[0].from".
type jsonPaths map[string]any

func flattenJSON(t *testing.T, text string) jsonPaths {
	t.Helper()
	var document any
	if err := json.Unmarshal([]byte(text), &document); err != nil {
		t.Fatal(err)
	}
	paths := jsonPaths{}
	paths.add("", document)
	return paths
}

func (p jsonPaths) add(path string, value any) {
	p[path] = value
	switch value := value.(type) {
	case map[string]any:
		for key, field := range value {
			p.add(path+"."+key, field)
		}
	case []any:
		for k, item := range value {
			p.add(fmt.Sprintf("%s[%d]", path, k), item)
		}
	}
}

func (p jsonPaths) without(patterns ...*regexp.Regexp) jsonPaths {
	rest := maps.Clone(p)
	for _, pattern := range patterns {
		maps.DeleteFunc(rest, func(path string, _ any) bool { return pattern.MatchString(path) })
	}
	return rest
}

// fields returns each path, without its indices, with its kind.
func (p jsonPaths) fields() map[string]bool {
	fields := map[string]bool{}
	for path, value := range p {
		fields[fmt.Sprintf("%s (%T)", jsonIndex.ReplaceAllString(path, "[]"), value)] = true
	}
	return fields
}

func expectReleasedFields(t *testing.T, released, today jsonPaths) {
	t.Helper()
	present := today.fields()
	for _, field := range slices.Sorted(maps.Keys(released.fields())) {
		if !present[field] {
			t.Errorf("%s is gone, or of another kind", field)
		}
	}
}

func expectReleasedValues(t *testing.T, released, today jsonPaths) {
	t.Helper()
	for _, path := range slices.Sorted(maps.Keys(released)) {
		if !sameUpToRounding(released[path], today[path]) {
			t.Errorf("%s was %v, and is now %v", path, released[path], today[path])
		}
	}
}

// sameUpToRounding does not look inside lists and objects, whose contents have their own paths.
func sameUpToRounding(released, today any) bool {
	switch released := released.(type) {
	case map[string]any:
		_, isObject := today.(map[string]any)
		return isObject
	case []any:
		list, isList := today.([]any)
		return isList && len(list) == len(released)
	case float64:
		// The absolute part is for values that are zero but for rounding, such as a margin at its radius.
		number, isNumber := today.(float64)
		return isNumber && math.Abs(number-released) <= 1e-6*math.Abs(released)+1e-7
	}
	return released == today
}

// eachRelease runs a test in each release's folder, since saved files hold relative names.
func eachRelease(t *testing.T, test func(t *testing.T)) {
	t.Helper()
	folders, err := filepath.Glob(releaseFolders)
	if len(folders) == 0 {
		t.Fatalf("nothing matches %s: %v", releaseFolders, err)
	}
	for _, folder := range folders {
		t.Run(filepath.Base(folder), func(t *testing.T) {
			t.Chdir(folder)
			test(t)
		})
	}
}

func releaseOutput(t *testing.T, args ...string) string {
	t.Helper()
	var stdout, stderr strings.Builder
	if status := execute(t.Context(), args, &stdout, &stderr); status != 0 {
		t.Fatalf("dsfkit %s: status %d: %s", strings.Join(args, " "), status, &stderr)
	}
	return stdout.String()
}

func releaseFile(t *testing.T, file string) string {
	t.Helper()
	content, err := os.ReadFile(file)
	if err != nil {
		t.Fatal(err)
	}
	return string(content)
}

func releaseLines(t *testing.T, file string) []string {
	t.Helper()
	return strings.Split(strings.TrimSpace(releaseFile(t, file)), "\n")
}
