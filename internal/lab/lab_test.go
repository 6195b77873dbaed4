package lab

import (
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"github.com/dsfkit/dsf/internal/atomicfile"
)

func write(t *testing.T, path, content string) {
	t.Helper()
	if err := atomicfile.Write(path, []byte(content), 0o755); err != nil {
		t.Fatal(err)
	}
}

func TestAPartIsMadeOnceAndAgainAfterHarm(t *testing.T) {
	e, folder := &Environment{log: io.Discard}, filepath.Join(t.TempDir(), "part")
	program, made := filepath.Join(folder, "program"), 0
	p := part{folder: folder, works: func(context.Context) bool { return exists(program) }}

	p.make = func(context.Context) error {
		write(t, program, "half")
		write(t, filepath.Join(folder, "debris"), "")
		return context.Canceled
	}
	if err := e.ensure(t.Context(), p); !errors.Is(err, context.Canceled) || p.ready(t.Context()) {
		t.Fatalf("an interrupted part counts as ready: %v", err)
	}

	p.make = func(context.Context) error {
		made++
		return atomicfile.Write(program, nil, 0o755)
	}
	for round := 1; round <= 2; round++ {
		var starts sync.WaitGroup
		for range 3 {
			starts.Go(func() {
				if err := e.ensure(t.Context(), p); err != nil {
					t.Error(err)
				}
			})
		}
		if starts.Wait(); made != round || exists(filepath.Join(folder, "debris")) {
			t.Fatalf("made %d times by round %d", made, round)
		}
		if err := os.Remove(program); err != nil {
			t.Fatal(err)
		}
	}
}

func TestMissingPrerequisitesAreNamedWithARemedy(t *testing.T) {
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
		if _, err := findPython(t.Context()); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	if _, err := Prepare(t.Context(), io.Discard); err == nil || !strings.Contains(err.Error(), "go.dev/dl") {
		t.Errorf("without Go: %v", err)
	}
}

func TestTutorialsAreCopiedButNeverOverwritten(t *testing.T) {
	e, folder := &Environment{checkout: t.TempDir()}, t.TempDir()
	write(t, filepath.Join(e.checkout, "notebooks", "01-first.ipynb"), "tutorial")
	write(t, filepath.Join(e.checkout, "notebooks", "Untitled.ipynb"), "someone's own")
	if root, page, err := e.layOutFolder(""); err != nil || root != filepath.Join(e.checkout, "notebooks") || page != "/lab/tree/01-first.ipynb" {
		t.Errorf("without a folder: %s, %s, %v", root, page, err)
	}
	copied := filepath.Join(folder, "tutorials", "01-first.ipynb")
	for _, want := range [][2]string{{"/lab/tree/tutorials/01-first.ipynb", "tutorial"}, {"/lab", "edited"}} {
		_, page, err := e.layOutFolder(folder)
		content, _ := os.ReadFile(copied)
		if err != nil || page != want[0] || string(content) != want[1] || exists(filepath.Join(folder, "tutorials", "Untitled.ipynb")) {
			t.Errorf("got %s, %q, %v; want %v", page, content, err, want)
		}
		write(t, copied, "edited")
	}
}
