package sampler

import (
	"context"
	"errors"
	"math"
	"reflect"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/dsfkit/dsf/internal/dev/screens"
	"github.com/dsfkit/dsf/internal/reading"
	"github.com/dsfkit/dsf/internal/responses"
	"github.com/dsfkit/dsf/internal/support/job"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/parallel"
)

// screenOf simulates one with so few cells that some links are in doubt.
func screenOf(t *testing.T, targets, readouts int) *responses.G {
	t.Helper()
	s, folder := screens.Small(1), t.TempDir()
	s.Targets, s.Readouts, s.FewestCells, s.MostCells, s.Guides = targets, readouts, 60, 120, 2
	if err := s.Write(folder); err != nil {
		t.Fatal(err)
	}
	e, err := reading.New(reading.Options{Readouts: []string{"all"}}).Experiment([]string{folder})
	if err != nil {
		t.Fatal(err)
	}
	g, err := responses.From(e, responses.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return g
}

func TestApproximationsStayNearTheExactForm(t *testing.T) {
	g := screenOf(t, 30, 120)
	exact := mustRun(t, g, Options{})
	screened := New(g, Options{})
	screened.data[0].shortcuts = shortcutsFor(1000)
	for name, s := range map[string]*Sampler{"another seed": New(g, Options{Seed: 1}), "panels": New(g, Options{panelSize: 40}), "shortcuts": screened} {
		got, err := s.Run(t.Context(), parallel.Options{})
		if err != nil {
			t.Fatal(err)
		}
		weights := map[[2]int]complex128{}
		for _, link := range list.Filter(exact.Links, Link.Selected) {
			weights[[2]int{link.From, link.To}] = link.Weights[0]
		}
		var outside int
		for _, link := range list.Filter(got.Links, Link.Selected) {
			if weight, isThere := weights[[2]int{link.From, link.To}]; !isThere || real(weight) < link.Low || real(weight) > link.High {
				outside++
			}
		}
		move, noise := largestMove(got, exact), floats.DivTo(make([]float64, len(got.Noise)), got.Noise, exact.Noise)
		t.Logf("%s: a probability moves by at most %.2f, and %d of %d links differ", name, move, outside, len(weights))
		if move > 0.35 || outside > len(weights)/25 || floats.Min(noise) < 0.8 || floats.Max(noise) > 1.25 {
			t.Errorf("%s: the noise is %.2f to %.2f times that of the exact form", name, floats.Min(noise), floats.Max(noise))
		}
		if want := map[string]int{"panels": 2}[name]; got.Panels != want || math.IsNaN(got.Unlisted) {
			t.Errorf("%s: %d panels, want %d", name, got.Panels, want)
		}
	}
}

func TestTasksAndResumedRunsGiveTheSameResult(t *testing.T) {
	g, options := screenOf(t, 8, 15), Options{panelSize: 5, Sweeps: 40}
	want := mustRun(t, g, options)
	run := func(ctx context.Context, j *job.Job, progress func(done, total int)) (*Posterior, error) {
		j.Log = func(string) {}
		return New(g, options).Run(j.Within(ctx), parallel.Options{Progress: progress})
	}
	leader := &job.Job{Folder: t.TempDir()}
	leader.Submit = func(ctx context.Context, step int, parts []int) error {
		for _, part := range parts {
			if _, err := run(ctx, &job.Job{Folder: leader.Folder, Task: &job.Task{Step: step, Part: part}}, nil); !errors.Is(err, job.ErrTaskDone) {
				return err
			}
		}
		return nil
	}
	if got, err := run(t.Context(), leader, nil); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("by tasks the result differs (%v)", err)
	}

	folder := t.TempDir()
	for _, share := range []float64{0.02, 0.15, 0.3, 0.45, 0.7} {
		ctx, stop := context.WithCancel(t.Context())
		_, err := run(ctx, &job.Job{Folder: folder}, func(done, total int) {
			if float64(done) >= share*float64(total) {
				stop()
			}
		})
		if stop(); !errors.Is(err, context.Canceled) {
			t.Fatalf("stopped at %g: %v", share, err)
		}
	}
	if got, err := run(t.Context(), &job.Job{Folder: folder}, nil); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("once resumed the result differs (%v)", err)
	}
}
