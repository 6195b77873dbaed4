package sampler

import (
	"context"
	"errors"
	"reflect"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/dsfkit/dsf/dsfkit/search"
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
	if got, err := screened.Run(t.Context(), parallel.Options{}); err != nil || largestMove(got, exact) > 0.2 {
		t.Errorf("the shortcuts move a probability by %.2f (%v)", largestMove(got, exact), err)
	}

	// A panel's readouts say nothing of the core, so a link may come into doubt, but none may be sure on less evidence.
	got, selected := mustRun(t, g, Options{panelSize: 40}), map[search.Link]float64{}
	for _, link := range list.Filter(exact.Links, Link.Selected) {
		selected[link.Link] = real(link.Weights[0])
	}
	var agreed int
	for _, link := range list.Filter(got.Links, Link.Selected) {
		if weight, isThere := selected[link.Link]; !isThere && link.Probability >= 0.9 {
			t.Errorf("%v is sure only in panels", link.Link)
		} else if isThere && weight > link.Low && weight < link.High {
			agreed++
		}
	}
	noise := floats.DivTo(make([]float64, len(got.Noise)), got.Noise, exact.Noise)
	if got.Panels != 2 || agreed < len(selected)*96/100 || floats.Min(noise) < 0.8 || floats.Max(noise) > 1.25 {
		t.Errorf("in %d panels %d of %d links agree, with %.2f to %.2f times the noise",
			got.Panels, agreed, len(selected), floats.Min(noise), floats.Max(noise))
	}
	if left := len(exact.Links) - len(got.Links); left == 0 || !(got.Unlisted > 0 && got.Unlisted < LeastListed*float64(left)) {
		t.Errorf("%d links are not listed, with probabilities that sum to %g", left, got.Unlisted)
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
