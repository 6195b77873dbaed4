package lab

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

// part is a folder that is made once. It counts only when marked as ready,
// which happens last, so an interrupted attempt is simply made again.
type part struct {
	folder   string
	activity string
	make     func(ctx context.Context) error
	works    func(ctx context.Context) bool // notices damage done since
}

func (p part) ready(ctx context.Context) bool {
	return exists(filepath.Join(p.folder, readyMark)) && p.works(ctx)
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

func (e *Environment) ensure(ctx context.Context, p part) error {
	if p.ready(ctx) {
		return nil
	}
	lock := flock.New(p.folder + ".lock")
	defer lock.Close() //nolint:errcheck // the lock ends with the process anyway
	locked, err := lock.TryLock()
	if err == nil && !locked {
		e.say("%s: waiting for another dsfkit that is at it already", p.activity)
		_, err = lock.TryLockContext(ctx, 200*time.Millisecond)
	}
	if err != nil {
		return fmt.Errorf("cannot lock %s (%w); set DSFKIT_HOME to a writable folder on a local disk", lock.Path(), err)
	}
	// A check that was cancelled says nothing about the folder.
	if p.ready(ctx) || ctx.Err() != nil {
		return ctx.Err()
	}
	return e.withProgress(p.activity, 0, func() error {
		mark := filepath.Join(p.folder, readyMark)
		for _, path := range []string{mark, p.folder} {
			if err := os.RemoveAll(path); err != nil {
				return err
			}
		}
		if err := p.make(ctx); err != nil {
			return err
		}
		return atomicfile.Write(mark, nil, 0o644)
	})
}

// withProgress says that work is going on, once it has lasted longer than
// quiet, and keeps saying so.
func (e *Environment) withProgress(activity string, quiet time.Duration, work func() error) error {
	const interval = 15 * time.Second
	start, finished := time.Now(), make(chan error, 1)
	go func() { finished <- work() }()
	announced, wait := quiet == 0, cmp.Or(quiet, interval)
	if announced {
		e.say("%s ...", activity)
	}
	for {
		select {
		case <-time.After(wait):
			e.say("%s ... %.0f s", activity, time.Since(start).Seconds())
			announced, wait = true, interval
		case err := <-finished:
			if err == nil && announced {
				e.say("%s: done in %.0f s", activity, time.Since(start).Seconds())
			}
			return err
		}
	}
}

// writeFiles writes files by their paths from a folder.
func writeFiles(folder string, files map[string][]byte) error {
	for name, content := range files {
		if err := atomicfile.Write(filepath.Join(folder, name), content, 0o644); err != nil {
			return err
		}
	}
	return nil
}
