package job

import (
	"context"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/parallel"
)

// squares is a step of 128 tasks. It returns those that it had to compute.
func squares(t *testing.T, j *Job) (computed []int, err error) {
	t.Helper()
	if j.Log == nil {
		j.Log = func(string) {}
	}
	got, err := Each(j.Within(t.Context()), 2*mostParts, parallel.Options{Threads: 1}, func() func(int) int {
		return func(k int) int { computed = append(computed, k); return k * k }
	})
	if want := list.Map(list.Range(2*mostParts), func(k int) int { return k * k }); err == nil && !slices.Equal(got, want) {
		t.Errorf("got %v", got)
	}
	return computed, err
}

func TestOnlyMissingAndDamagedPartsAreComputed(t *testing.T) {
	j := &Job{Folder: t.TempDir()}
	if _, err := squares(t, j); err != nil {
		t.Fatal(err)
	}
	if os.Remove(j.partFile(1, 3)) != nil || os.Truncate(j.partFile(1, 5), 9) != nil {
		t.Fatal("the parts were not stored")
	}
	if computed, err := squares(t, &Job{Folder: j.Folder}); err != nil || !slices.Equal(computed, []int{6, 7, 10, 11}) {
		t.Errorf("computed %v: %v", computed, err)
	}
}

func TestShortWorkWritesNothing(t *testing.T) {
	j := &Job{Folder: t.TempDir(), NotBefore: time.Now().Add(time.Hour)}
	_, err := squares(t, j)
	if files, _ := os.ReadDir(j.Folder); err != nil || len(files) > 0 {
		t.Errorf("wrote %v: %v", files, err)
	}
}

func TestADamagedCheckpointIsReportedAndNotUsed(t *testing.T) {
	var log []string
	folder := t.TempDir()
	within := func() context.Context {
		return (&Job{Folder: folder, Log: func(message string) { log = append(log, message) }}).Within(t.Context())
	}
	var state []float64
	if err := Checkpoint(within(), []float64{1, 2, 3}); err != nil || !Resume(within(), &state) || len(state) != 3 {
		t.Fatalf("resumed %v: %v", state, err)
	}
	file := (&Job{Folder: folder}).checkpointFile()
	content, _ := os.ReadFile(file)
	content[len(content)/2] ^= 1
	if err := os.WriteFile(file, content, 0o600); err != nil || Resume(within(), &state) || !strings.Contains(log[1], "starts again") {
		t.Errorf("the log is %q: %v", log, err)
	}
}
