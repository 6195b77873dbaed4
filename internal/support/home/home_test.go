package home

import (
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"github.com/dsfkit/dsf/internal/support/atomicfile"
)

func write(t *testing.T, path, content string) {
	t.Helper()
	if err := atomicfile.Write(path, []byte(content), 0o755); err != nil {
		t.Fatal(err)
	}
}

func TestAPartIsMadeOnceAndAgainAfterHarm(t *testing.T) {
	e, folder := &Home{Log: io.Discard}, filepath.Join(t.TempDir(), "part")
	program, made := filepath.Join(folder, "program"), 0
	p := Part{Folder: folder, Works: func(context.Context) bool { return Exists(program) }}

	p.Make = func(context.Context) error {
		write(t, program, "half")
		write(t, filepath.Join(folder, "debris"), "")
		return context.Canceled
	}
	if err := e.Ensure(t.Context(), p); !errors.Is(err, context.Canceled) || p.Ready(t.Context()) {
		t.Fatalf("an interrupted part counts as ready: %v", err)
	}

	p.Make = func(context.Context) error {
		made++
		return atomicfile.Write(program, nil, 0o755)
	}
	for round := 1; round <= 2; round++ {
		var starts sync.WaitGroup
		for range 3 {
			starts.Go(func() {
				if err := e.Ensure(t.Context(), p); err != nil {
					t.Error(err)
				}
			})
		}
		if starts.Wait(); made != round || Exists(filepath.Join(folder, "debris")) {
			t.Fatalf("made %d times by round %d", made, round)
		}
		if err := os.Remove(program); err != nil {
			t.Fatal(err)
		}
	}
}

func TestAMissingPythonIsNamedWithARemedy(t *testing.T) {
	t.Setenv("DSFKIT_PYTHON", "")
	for want, python := range map[string]string{
		"python3 was not found; install it": "",
		"is older":                          "#!/bin/sh\nexit 1\n",
		"apt install python3-venv)":         "#!/bin/sh\ncase $2 in *ensurepip*) exit 1;; esac\n",
	} {
		bin := t.TempDir()
		if t.Setenv("PATH", bin); python != "" {
			write(t, filepath.Join(bin, "python3"), python)
		}
		if _, err := findPython(t.Context(), "JupyterLab"); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
