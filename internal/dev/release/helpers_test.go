package release

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

const moduleRoot = "../../.."

// glob fails on no match, so that moving the files cannot switch a test off.
func glob(t *testing.T, pattern string) []string {
	t.Helper()
	files, err := filepath.Glob(pattern)
	if len(files) == 0 {
		t.Fatalf("nothing matches %s: %v", pattern, err)
	}
	return files
}

func read(t *testing.T, file string) []byte {
	t.Helper()
	content, err := os.ReadFile(file)
	check(t, err)
	return content
}

func lines(t *testing.T, file string) []string {
	t.Helper()
	return strings.Split(strings.TrimSpace(string(read(t, file))), "\n")
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
