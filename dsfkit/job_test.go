package dsfkit_test

import (
	"context"
	"errors"
	"fmt"
	"os"
	"reflect"
	"strings"
	"testing"

	"github.com/dsfkit/dsf/datasets"
	"github.com/dsfkit/dsf/dsfkit"
)

func TestAStoppedJobResumesToTheSameResult(t *testing.T) {
	_, feedback := simulated(8, dsfkit.Noise{Feedback: 0.05, Additive: 0.02, Replicates: 2})
	for name, data := range map[string]*dsfkit.Data{
		"feedback noise": feedback, "time courses": must(datasets.Steps().Load()), "inhibitors": must(datasets.Signalling().Load()),
	} {
		options := dsfkit.Options{Sweeps: 20}
		want := must(dsfkit.ReconstructWith(t.Context(), data, options))
		var log strings.Builder
		options.Job = &dsfkit.Job{Folder: t.TempDir(), Log: func(message string) { log.WriteString(message) }}
		for _, percent := range []int{35, 65, 90} {
			ctx, stop := context.WithCancel(t.Context())
			options.Progress = func(done, total int) {
				if 100*done > percent*total {
					stop()
				}
			}
			if _, err := dsfkit.ReconstructWith(ctx, data, options); !errors.Is(err, context.Canceled) {
				t.Fatalf("%s, stopped at %d%%: %v", name, percent, err)
			}
		}
		options.Progress = nil
		if got := must(dsfkit.ReconstructWith(t.Context(), data, options)); !reflect.DeepEqual(got, want) {
			t.Errorf("%s: the result differs after %s", name, &log)
		}
		expectText(t, log.String(), "Resuming after step 1", "Resuming after step 2")
	}
}

// On these data a group of chains may agree long before its budget is spent, and a second group disagree with it.
func TestGroupsThatDisagreeUseTheBudgetAndResume(t *testing.T) {
	data, options := steepLevels(dsfkit.Difference), dsfkit.Options{Sweeps: 500}
	want := must(dsfkit.ReconstructWith(t.Context(), data, options))
	for want.Verdict.Converged && options.Seed < 20 {
		options.Seed++
		want = must(dsfkit.ReconstructWith(t.Context(), data, options))
	}
	if v := want.Verdict; v.Converged || v.Sweeps != 480 {
		t.Fatalf("converged %t after %d sweeps", v.Converged, v.Sweeps)
	}
	options.Job = &dsfkit.Job{Folder: t.TempDir()}
	var got *dsfkit.Result
	for limit := 4000; got == nil; limit += 500 {
		ctx, stop := context.WithCancel(t.Context())
		options.Progress = func(done, _ int) {
			if done > limit {
				stop()
			}
		}
		var err error
		if got, err = dsfkit.ReconstructWith(ctx, data, options); err != nil && !errors.Is(err, context.Canceled) {
			t.Fatal(err)
		}
	}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("the result differs after resuming:\n%s\n%s", got, want)
	}
}

func TestAJobSaysWhatItLacks(t *testing.T) {
	data := must(datasets.Ring().Load())
	t.Setenv("PATH", "")
	for want, job := range map[string]*dsfkit.Job{
		"has no folder":           {},
		"need the dsfkit command": {Folder: t.TempDir(), Slurm: &dsfkit.Slurm{}},
		"no sbatch on the PATH":   {Folder: t.TempDir(), Slurm: &dsfkit.Slurm{Command: must(os.Executable())}},
	} {
		expectError(t, errorOf(dsfkit.ReconstructWith(t.Context(), data, dsfkit.Options{Job: job})), want)
	}
	expectError(t, dsfkit.RunTask(t.Context(), t.TempDir(), 1, 0), "holds no job")
}

func ExampleJob() {
	folder := dsfkit.Must(os.MkdirTemp("", "jobs"))
	defer os.RemoveAll(folder) //nolint:errcheck // it is temporary
	// If this is killed, the same call goes on from the last checkpoint.
	options := dsfkit.Options{Job: &dsfkit.Job{Folder: folder}}
	fit := dsfkit.Must(dsfkit.ReconstructWith(context.Background(), dsfkit.Must(datasets.Ring().Load()), options))
	fmt.Println(fit.Verdict.Converged)
	// Output: true
}
