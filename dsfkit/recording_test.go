package dsfkit_test

import (
	"fmt"
	"math"
	"math/cmplx"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/dsfkit/dsf/datasets"
	"github.com/dsfkit/dsf/dsfkit"
)

// recovers reports whether the default method gives exactly a system's links.
func recovers(system *dsfkit.System, data *dsfkit.Data) bool {
	fit, err := dsfkit.Reconstruct(data)
	truth := must(system.Links())
	return err == nil && len(fit.Network.Effects) == len(truth) &&
		!slices.ContainsFunc(fit.Network.Effects, func(e dsfkit.Effect) bool {
			return !slices.Contains(truth, dsfkit.Link{From: e.From, To: e.To})
		})
}

func TestTheZeroGainLinkNeedsDynamics(t *testing.T) {
	system, noise := must(datasets.ZeroGain().System()), dsfkit.Noise{Feedback: 0.01, Seed: 1}
	steady := must(dsfkit.Reconstruct(must(dsfkit.Simulate(system, noise))))
	if len(steady.Network.Effects) != 2 ||
		slices.ContainsFunc(steady.Network.Effects, func(e dsfkit.Effect) bool { return e.From == "kinase" }) {
		t.Error(steady)
	}
	expectText(t, steady.Tables()[0].Note, "zero steady-state gain")
	if !recovers(system, must(dsfkit.Simulate(must(system.FrequencyResponses()), noise))) {
		t.Error("frequency responses miss it")
	}
	if !recovers(system, must(datasets.ZeroGain().Load())) {
		t.Error("step responses miss it")
	}
}

// stepRecovery counts the five-node systems, with hidden states and 1% noise, that
// whole step responses and their final values recover.
func stepRecovery(times []float64, systems int) (whole, final int) {
	for seed := uint64(0); systems > 0; seed++ {
		system := must(dsfkit.RandomSystem(dsfkit.RandomOptions{Size: 5, Seed: seed}))
		if system.Hidden == nil {
			continue
		}
		systems--
		recording := must(dsfkit.SimulateSteps(system, times, dsfkit.Noise{Additive: 0.01, Seed: seed}))
		if recovers(system, must(recording.Responses())) {
			whole++
		}
		if recovers(system, must(recording.FinalValues())) {
			final++
		}
	}
	return whole, final
}

// Once all has settled, final values do as well at this noise.
func TestStepResponsesBeatTheirFinalValues(t *testing.T) {
	unsettled, unsettledFinal := stepRecovery(dsfkit.Span(-0.4, 4, 23), 40)
	settled, settledFinal := stepRecovery(dsfkit.Span(-1, 10, 56), 20)
	if unsettled < 36 || settled < 18 || unsettled <= unsettledFinal || settled < settledFinal {
		t.Errorf("time courses recover %d of 40 and %d of 20 systems, and final values %d and %d", unsettled, settled, unsettledFinal,
			settledFinal)
	}
}

// BenchmarkStepRecovery reports the per cent of 200 systems recovered on each grid.
func BenchmarkStepRecovery(b *testing.B) {
	for _, times := range [][]float64{dsfkit.Span(-2, 20, 111), dsfkit.Span(-1, 10, 56), dsfkit.Span(-0.4, 4, 23),
		{0, 0.25, 0.5, 1, 1.5, 2, 3, 4, 6, 8, 12, 16}} {
		b.Run(fmt.Sprintf("%d_samples_to_%g", len(times), slices.Max(times)), func(b *testing.B) {
			var whole, final int
			for b.Loop() {
				whole, final = stepRecovery(times, 50)
			}
			b.ReportMetric(float64(2*whole), "%whole")
			b.ReportMetric(float64(2*final), "%final")
		})
	}
}

func TestGIsEstimatedFromShortUnevenShuffledRecords(t *testing.T) {
	system := must(datasets.Ring().System())
	var traces []dsfkit.Trace
	for k := range 9 { // each trace has a grid and, by its node, a baseline of its own
		times := []float64{0, -1, 0.5, 0.5}
		for n := 60; n > 0; n-- {
			times = append(times, (4+0.1*float64(k))*math.Pow(float64(n)/60, 1.5))
		}
		trace := must(system.StepResponses(times)).Traces[k]
		for n := range trace.Levels {
			trace.Levels[n] += float64(10 + k%3)
		}
		traces = append(traces, trace)
	}
	data := must(must(dsfkit.NewRecording(nil, traces...)).Responses())
	if len(data.Omega) < 2 {
		t.Fatal(data)
	}
	for f, omega := range data.Omega {
		exact := must(system.Transfer(complex(data.Damping, omega)))
		for at := range 9 {
			if gap := cmplx.Abs(entry(data.Responses[f][0], at/3, at%3) - entry(exact, at/3, at%3)); gap > 1e-3*cmplx.Abs(entry(exact, 0, 0)) {
				t.Errorf("at ω = %g entry %d is off by %g", omega, at, gap)
			}
		}
	}
	expectText(t, strings.Join(must(must(dsfkit.NewRecording(nil, traces...)).FinalValues()).Warnings, ""), "still changing")
}

func TestStepsThatStayOnAreCutApart(t *testing.T) {
	system, text := must(datasets.Ring().System()), "time,x1,x2,x3\n"
	times, steps := dsfkit.Span(0, 200, 801), map[string]float64{"x1": 20, "x2": 80, "x3": 140}
	levels := make([][3]float64, len(times))
	for node, start := range steps {
		shifted := slices.Clone(times)
		floats.AddConst(-start, shifted)
		for k, trace := range must(system.StepResponses(shifted)).Traces {
			for n := 0; n < len(times) && trace.Perturbed == node; n++ {
				levels[n][k%3] += trace.Levels[n]
			}
		}
	}
	for n, time := range times {
		text += fmt.Sprintf("%g,%.3f,%.3f,%.3f\n", time, 5+levels[n][0], 5+levels[n][1], 5+levels[n][2])
	}
	expectError(t, errorOf(loadTexts(loading{}, text)), "which node each run perturbs", "--step")
	fit := must(dsfkit.ReconstructWith(t.Context(), must(loadTexts(loading{Steps: steps}, text)), dsfkit.Options{Method: dsfkit.M2}))
	if links := must(fit.At(3)); fit.Delta[3] > 0.02*fit.Delta[2] || slices.ContainsFunc(links.Network.Effects, func(e dsfkit.Effect) bool {
		return !slices.Contains(must(system.Links()), dsfkit.Link{From: e.From, To: e.To})
	}) {
		t.Error(fit)
	}
}

func TestBadRecordingsAreRefused(t *testing.T) {
	for want, spoil := range map[string]func(r *dsfkit.Recording){
		"give a time for each level":       func(r *dsfkit.Recording) { r.Traces[1].Times = r.Traces[1].Times[1:] },
		"must be finite":                   func(r *dsfkit.Recording) { r.Traces[1].Levels[2] = math.NaN() },
		"is there twice":                   func(r *dsfkit.Recording) { r.Traces[1] = r.Traces[0] },
		"no trace of x3 after perturbing":  func(r *dsfkit.Recording) { r.Traces = r.Traces[:8] },
		"1 distinct time after the step":   func(r *dsfkit.Recording) { r.Traces[0].Times = []float64{0, 1, 1, 1, 1} },
		"that is not between two of the n": func(r *dsfkit.Recording) { r.Traces[0].Measured = "y" },
	} {
		recording := must(must(datasets.Ring().System()).StepResponses(dsfkit.Span(0, 4, 5)))
		spoil(recording)
		expectError(t, errorOf(recording.Responses()), want)
	}
	_, err := loadTexts(loading{}, "perturbed,measured,omega,value\nA,A,1,1\nA,B,1,1\nB,A,1,1\nB,B,1,2\nA,A,2,1\nA,B,2,1\nB,A,2,1\nB,B,3,2\n")
	expectError(t, err, "1.csv", "on one grid")
}

func ExampleRecording_Responses() {
	recording := dsfkit.Must(datasets.ZeroGain().Recording()) // or dsfkit.LoadRecording("courses.csv")
	fit := dsfkit.Must(dsfkit.Reconstruct(dsfkit.Must(recording.Responses())))
	fmt.Println(len(fit.Network.Effects), "links")
	// Output: 3 links
}

func ExampleResult_Simulate() {
	first, last, err := dsfkit.Must(datasets.Rig().Load()).HoldOut(0.25)
	fit := dsfkit.Must(dsfkit.Reconstruct(dsfkit.Must(first, err)))
	fmt.Printf("the last quarter is followed to %.1f degrees\n", dsfkit.Must(fit.Simulate(last...)).Scores[0].RMSE)
	// Output: the last quarter is followed to 0.1 degrees
}
