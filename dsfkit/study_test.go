package dsfkit_test

import (
	"context"
	"fmt"
	"math"
	"reflect"
	"runtime"
	"testing"

	"github.com/dsfkit/dsf/datasets"
	"github.com/dsfkit/dsf/dsfkit"
)

// The shares are from a separate NumPy program, on 3,780 systems and rounded to a per cent.
func TestStudyAgreesWithASeparateProgram(t *testing.T) {
	study := must(dsfkit.RunStudyWith(t.Context(), dsfkit.StudyOptions{Variances: []float64{1e-3, 1e-2}}))
	for k, want := range [][3]float64{{0.998, 0.94, 0.47}, {0.92, 0.64, 0.46}} {
		level := study.Levels[k]
		for n, got := range []float64{level.OnPath[dsfkit.M2], level.Solved[dsfkit.M2], level.Solved[dsfkit.M0]} {
			if spread := math.Sqrt(want[n] * (1 - want[n]) * (1.0/3780 + 1.0/18900)); math.Abs(got-want[n]) > 0.005+2*spread {
				t.Errorf("got %+v, want %v", level, want)
			}
		}
	}
}

func TestStudyDependsOnItsSeedAlone(t *testing.T) {
	run := func(seed uint64, threads int) *dsfkit.Study {
		return must(dsfkit.RunStudyWith(t.Context(),
			dsfkit.StudyOptions{Nodes: 4, Systems: 60, Variances: []float64{1e-3, 1e-2, 1e-1}, Seed: seed, Threads: threads}))
	}
	if !reflect.DeepEqual(run(1, 1), run(1, 3)) || reflect.DeepEqual(run(1, 1).Levels, run(2, 1).Levels) {
		t.Error(run(1, 1), run(1, 3), run(2, 1))
	}
	expectSurvives(t, run(1, 0))
}

func TestCancelledStudyReturnsWhatIsFinished(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	study := must(dsfkit.RunStudyWith(ctx, dsfkit.StudyOptions{Systems: 1e8, Progress: func(done, _ int) {
		if done >= 100 {
			cancel()
		}
	}}))
	if study.Problems < 50*51 || study.Problems >= study.Planned || study.Levels[0].OnPath[dsfkit.M2] != 1 {
		t.Error(study)
	}
	expectText(t, study.String(), "was stopped after")
	expectError(t, errorOf(dsfkit.RunStudyWith(ctx, dsfkit.StudyOptions{})), "canceled")
}

func TestMoreReplicatesHelpAUsersSystem(t *testing.T) {
	system := must(datasets.Ring().System())
	for _, model := range []dsfkit.Model{system, must(system.Responses(0, 1))} {
		onPath := func(replicates int) float64 {
			return must(dsfkit.RunStudyWith(t.Context(),
				dsfkit.StudyOptions{Model: model, Replicates: replicates, Variances: []float64{0.3}})).Levels[0].OnPath[dsfkit.M2]
		}
		if few, many := onPath(2), onPath(12); many < few+0.1 {
			t.Errorf("%g with 2 replicates, and %g with 12", few, many)
		}
	}
}

func TestBadStudyOptionsAreRefused(t *testing.T) {
	for want, options := range map[string]dsfkit.StudyOptions{
		"at least 2": {Nodes: 1}, "variances": {Variances: []float64{math.NaN()}}, "replicates": {Replicates: -1},
		"leave it out": {Nodes: 4, Model: must(datasets.Ring().System())},
	} {
		expectError(t, errorOf(dsfkit.RunStudyWith(t.Context(), options)), want)
	}
}

// BenchmarkStudy runs the paper's study and one ten times as large, whose heap is no larger.
func BenchmarkStudy(b *testing.B) {
	for _, systems := range []int{18900, 189000} {
		b.Run(fmt.Sprint(51*systems, "_problems"), func(b *testing.B) {
			var memory runtime.MemStats
			for b.Loop() {
				must(dsfkit.RunStudyWith(b.Context(), dsfkit.StudyOptions{Systems: systems}))
			}
			runtime.ReadMemStats(&memory)
			b.ReportMetric(float64(memory.HeapSys)/1e6, "peak-heap-MB")
		})
	}
}

func ExampleRunStudyWith() {
	options := dsfkit.StudyOptions{Model: dsfkit.Must(datasets.Ring().System()), Variances: []float64{1e-4}}
	study := dsfkit.Must(dsfkit.RunStudyWith(context.Background(), options))
	fmt.Println(study.Problems, study.Levels[0].Solved[dsfkit.M2])
	// Output: 300 1
}
