package lab

import (
	"io"
	"strings"
	"testing"

	"github.com/dsfkit/dsf/internal/support/atomicfile"
)

func write(t *testing.T, path, content string) {
	t.Helper()
	if err := atomicfile.Write(path, []byte(content), 0o755); err != nil {
		t.Fatal(err)
	}
}

func TestAMissingGoIsNamedWithARemedy(t *testing.T) {
	t.Setenv("PATH", t.TempDir())
	if _, err := Prepare(t.Context(), nil, io.Discard); err == nil || !strings.Contains(err.Error(), "go.dev/dl") {
		t.Errorf("without Go: %v", err)
	}
}
