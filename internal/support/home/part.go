package home

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"github.com/gofrs/flock"

	"github.com/dsfkit/dsf/internal/support/atomicfile"
)

const readyMark = "ready"

// Part is a folder that is made once. It counts only when marked as ready,
// which happens last, so an interrupted attempt is simply made again.
type Part struct {
	Folder   string
	Activity string
	Make     func(ctx context.Context) error
	Works    func(ctx context.Context) bool // notices damage done since
}

// Ready reports whether the part was finished, and still works.
func (p Part) Ready(ctx context.Context) bool {
	return Exists(filepath.Join(p.Folder, readyMark)) && p.Works(ctx)
}

// Exists reports whether there is such a file or folder.
func Exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

// Ensure makes a part unless it is ready. Other processes that want it wait.
func (h *Home) Ensure(ctx context.Context, p Part) error {
	if p.Ready(ctx) {
		return nil
	}
	lock := flock.New(p.Folder + ".lock")
	defer lock.Close() //nolint:errcheck // the lock ends with the process anyway
	locked, err := lock.TryLock()
	if err == nil && !locked {
		h.Sayf("%s: waiting for another dsfkit that is at it already", p.Activity)
		_, err = lock.TryLockContext(ctx, 200*time.Millisecond)
	}
	if err != nil {
		return fmt.Errorf("cannot lock %s (%w); set DSFKIT_HOME to a writable folder on a local disk", lock.Path(), err)
	}
	// A check that was cancelled says nothing about the folder.
	if p.Ready(ctx) || ctx.Err() != nil {
		return ctx.Err()
	}
	return h.WithProgress(p.Activity, 0, func() error {
		mark := filepath.Join(p.Folder, readyMark)
		for _, path := range []string{mark, p.Folder} {
			if err := os.RemoveAll(path); err != nil {
				return err
			}
		}
		if err := p.Make(ctx); err != nil {
			return err
		}
		return atomicfile.Write(mark, nil, 0o644)
	})
}

// WithProgress says that work is going on, once it has lasted longer than
// quiet, and keeps saying so.
func (h *Home) WithProgress(activity string, quiet time.Duration, work func() error) error {
	const interval = 15 * time.Second
	start, finished := time.Now(), make(chan error, 1)
	go func() { finished <- work() }()
	announced, wait := quiet == 0, cmp.Or(quiet, interval)
	if announced {
		h.Sayf("%s ...", activity)
	}
	for {
		select {
		case <-time.After(wait):
			h.Sayf("%s ... %.0f s", activity, time.Since(start).Seconds())
			announced, wait = true, interval
		case err := <-finished:
			if err == nil && announced {
				h.Sayf("%s: done in %.0f s", activity, time.Since(start).Seconds())
			}
			return err
		}
	}
}

// WriteFiles writes files by their paths from a folder.
func WriteFiles(folder string, files map[string][]byte) error {
	for name, content := range files {
		if err := atomicfile.Write(filepath.Join(folder, name), content, 0o644); err != nil {
			return err
		}
	}
	return nil
}
