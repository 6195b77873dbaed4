package kept

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"
)

type options struct {
	Seed     int
	Model    any
	Progress func()
}

// isComputed runs a costly call in a new cell, and reports whether it was carried out.
func (n notebook) isComputed(inputs ...any) (computed bool) {
	want := strings.Repeat("x", 400_000)
	got, err := Remember(context.Background(), n.cell(), func(context.Context) (*string, error) {
		time.Sleep(worthRemembering)
		computed = true
		return &want, nil
	}, inputs...)
	if n.succeeds(err); *got != want {
		n.Fatal("another value came back")
	}
	return computed
}

func TestACallIsRememberedUntilAnInputChanges(t *testing.T) {
	n := newNotebook(t)
	call := func(o options) bool { return n.isComputed(o, Files{n.path("data.csv"), ""}) }
	n.write("data.csv", "1")
	if !call(options{Model: 1}) || call(options{Model: 1}) || call(options{Model: 1, Progress: func() {}}) {
		t.Error("equal inputs should be computed once")
	}
	if !call(options{Model: 1, Seed: 1}) || !call(options{Model: uint(1)}) {
		t.Error("other options got the old value")
	}
	for _, file := range []string{"data.csv", "go.mod"} {
		if n.write(file, "2"); !call(options{Model: 1}) {
			t.Errorf("the old value came back after %s changed", file)
		}
	}
	files, _ := filepath.Glob(n.path("remembered/*"))
	for _, file := range files {
		n.succeeds(os.Truncate(file, 1000))
	}
	if !call(options{Model: 1}) {
		t.Error("a damaged value came back")
	}
}

func TestFailedAndStoppedCallsAreNotRemembered(t *testing.T) {
	n := newNotebook(t)
	ctx, stop := context.WithCancel(t.Context())
	for _, end := range []func() error{func() error { return errors.New("failed") }, func() error { stop(); return nil }} {
		_, _ = Remember(ctx, n.cell(), func(context.Context) (*string, error) {
			time.Sleep(worthRemembering)
			return new("part"), end()
		}, 1)
	}
	if !n.isComputed(1) {
		t.Error("a part passed for the whole")
	}
}

func TestStorageIsBoundedAndSparesWhatIsInUse(t *testing.T) {
	t.Setenv("DSFKIT_REMEMBER_MB", "1") // two values
	n := newNotebook(t)
	var computed []bool
	for _, input := range []int{1, 2, 1, 3, 1, 2} {
		computed = append(computed, n.isComputed(input))
		time.Sleep(20 * time.Millisecond) // files' times are coarse
	}
	if files, _ := os.ReadDir(n.path("remembered")); len(files) != 2 || !slices.Equal(computed, []bool{true, true, false, true, false, true}) {
		t.Error(len(files), computed)
	}
	if t.Setenv("DSFKIT_REMEMBER_MB", "0"); !n.isComputed(2) {
		t.Error("0 should turn it off")
	}
}
