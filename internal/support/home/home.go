// Package home keeps the private folder, DSFKIT_HOME, in which pinned tools are installed on first need.
package home

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"sync"

	"github.com/dsfkit/dsf/internal/support/digest"
)

// Home is that folder. Each part of it is named after what it was made from, so clones and releases share what they can and never clash.
type Home struct {
	Path string
	// Log is told of progress.
	Log     io.Writer
	logging sync.Mutex
}

// Open makes the folder if need be.
func Open(log io.Writer) (*Home, error) {
	path, err := Locate()
	if err == nil {
		err = os.MkdirAll(path, 0o700)
	}
	if err != nil {
		return nil, fmt.Errorf("%w; set DSFKIT_HOME to a writable folder for the tools that dsfkit installs", err)
	}
	return &Home{Path: path, Log: log}, nil
}

// Locate returns the folder, which may not exist yet.
func Locate() (string, error) {
	if home := os.Getenv("DSFKIT_HOME"); home != "" {
		return filepath.Abs(home)
	}
	cache, err := os.UserCacheDir()
	if err != nil {
		return "", fmt.Errorf("there is no cache folder (%w)", err)
	}
	return filepath.Abs(filepath.Join(cache, "dsfkit"))
}

// Sayf logs a line.
func (h *Home) Sayf(format string, args ...any) {
	h.logging.Lock()
	defer h.logging.Unlock()
	_, _ = fmt.Fprintf(h.Log, format+"\n", args...) // losing progress must not stop the work
}

// Folder names a part's folder after its ingredients.
func (h *Home) Folder(part string, ingredients ...[]byte) string {
	return filepath.Join(h.Path, part+"-"+digest.Of(slices.Concat(ingredients...))[:10])
}
