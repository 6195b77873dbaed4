package experiment

import (
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"
)

// pair is two nodes among three readouts, with a control, a single perturbation of each node and one of both.
func pair() *Experiment {
	e := Classic([]string{"A", "hidden", "B"})
	e.Nodes, e.Files = []int{0, 2}, []string{"plate.csv"}
	for _, doses := range [][]Dose{nil, {{0, 1}}, {{2, -0.5}}, {{0, 1}, {2, 1}}, {{1, 1}}} {
		e.Samples = append(e.Samples, Sample{Place: "plate.csv: a well", Doses: doses, Control: 1, Values: []float64{1, 2, math.NaN()}})
	}
	return e
}

func TestOnlySinglePerturbationsOfNodesAreInputs(t *testing.T) {
	e := pair()
	e.Perturbations = append(e.Perturbations, Perturbation{"a drug with two targets", []Target{{0, Push}, {2, Push}}})
	e.Samples = append(e.Samples, Sample{Doses: []Dose{{3, 1}}})
	for k, want := range []int{-1, 0, 1, -1, -1, -1} {
		if node, alone := e.Input(&e.Samples[k]); alone != (want >= 0) || alone && node != want {
			t.Errorf("sample %d: got %d, %v", k, node, alone)
		}
	}
}

func TestCheckNamesTheFileTheCauseAndARemedy(t *testing.T) {
	if err := pair().Check(); err != nil {
		t.Fatal(err)
	}
	for want, spoil := range map[string]func(e *Experiment){
		"the data have 1 node":       func(e *Experiment) { e.Nodes = e.Nodes[:1] },
		`two nodes are called "A"`:   func(e *Experiment) { e.Readouts[2] = "A" },
		"printable characters":       func(e *Experiment) { e.Readouts[0] = "A\n" },
		"the value 1e+301":           func(e *Experiment) { e.Samples[1].Values[0] = 1e301 },
		"the value +Inf":             func(e *Experiment) { e.Samples[1].Imaginary = []float64{math.Inf(1), 0, 0} },
		`of the context "HeLa"`:      func(e *Experiment) { e.Samples[2].Context = "HeLa" },
		"frequencies must rise":      func(e *Experiment) { e.Omega, e.Weights = []float64{1, 1}, []float64{1, 1} },
		"1 weight for 2 frequencies": func(e *Experiment) { e.Omega = []float64{1, 2} },
		"has weight NaN":             func(e *Experiment) { e.Weights[0] = math.NaN() },
	} {
		e := pair()
		spoil(e)
		if text := fmt.Sprint(e.Check()); !strings.HasPrefix(text, "plate.csv: ") || !strings.Contains(text, want) ||
			!strings.Contains(text, "; ") {
			t.Errorf("got %s, want %s", text, want)
		}
	}
}

func TestTrapezoidWeightsIntegrateALine(t *testing.T) {
	omega, sum := []float64{0, 0.5, 2, 2.1, 7}, 0.0
	for f, weight := range TrapezoidWeights(omega) {
		sum += weight * (3*omega[f] + 1)
	}
	if want := (1.5*49 + 7) / math.Pi; math.Abs(sum-want) > 1e-12 {
		t.Errorf("got %g, want %g", sum, want)
	}
}

func TestReadoutsMeasuredTogetherShareASample(t *testing.T) {
	var got []string
	for _, s := range Run([]Point{{1, 2, 5i}, {0, 1, 1}, {1, 1, 2}, {0, 1, 3}, {2, 1, 4}}, Frequency) {
		got = append(got, fmt.Sprint(s.At, s.Value(0), s.Value(1), s.Value(2)))
	}
	const none = "(NaN+NaNi)"
	if want := []string{"1 (1+0i) (2+0i) (4+0i)", "1 (3+0i) " + none + " " + none, "2 " + none + " (0+5i) " + none}; !slices.Equal(got, want) {
		t.Error(got)
	}
}

func TestTracesComeBackWholeWhateverTheirTimes(t *testing.T) {
	rng, nodes := rand.New(rand.NewPCG(1, 2)), []string{"c", "a", "b"}
	for range 200 {
		var traces []Trace
		values := 0
		for k := range 18 {
			trace := Trace{Perturbed: nodes[k/6], Replicate: 7 * (k / 3 % 2), Measured: nodes[k%3]}
			for time := -1.0; time < 4; time += float64(rng.IntN(3)) / 2 { // uneven, and at times repeated
				trace.Times, trace.Levels = append(trace.Times, time), append(trace.Levels, rng.NormFloat64())
			}
			traces = append(traces, trace)
			values += len(trace.Times)
		}
		shuffled := slices.Clone(traces)
		rng.Shuffle(len(shuffled), reflect.Swapper(shuffled))
		e, err := FromTraces(nodes, shuffled, Account{})
		if err != nil || e.Check() != nil || !reflect.DeepEqual(e.Traces(), traces) {
			t.Fatalf("%v: got %v, want %v", err, e.Traces(), traces)
		}
		for _, s := range e.Samples {
			values -= len(s.Values)
		}
		if values != 0 {
			t.Fatalf("the samples hold %d more values than the traces", -values)
		}
	}
}

func TestLinksOfOtherNodesAreWarnedOf(t *testing.T) {
	a, links := Account{Files: []string{"known.csv"}}, []Link{{"A", "Z"}, {"A", "B"}, {"Y", "B"}}
	inside, err := a.Among(links, []string{"A", "B"})
	if err != nil || !slices.Equal(inside, []int{1}) || !strings.HasPrefix(a.Warnings[0], "known.csv: links of Y and Z were left out") {
		t.Error(inside, err, a.Warnings)
	}
	if _, err := a.Among(links, []string{"a", "b"}); !strings.Contains(fmt.Sprint(err), "no link joins two of the nodes") {
		t.Error(err)
	}
}
