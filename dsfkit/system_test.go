package dsfkit_test

import (
	"encoding/json"
	"fmt"
	"math"
	"math/cmplx"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/dsfkit/dsf/dsfkit"
)

func entry(m dsfkit.Matrix, i, j int) complex128 {
	if m.Im == nil {
		return complex(m.Re[i][j], 0)
	}
	return complex(m.Re[i][j], m.Im[i][j])
}

func TestTransferAndStepsAgreeWithSciPy(t *testing.T) {
	var want struct {
		Times         []float64
		Steps, Re, Im [][][]float64
	}
	if err := json.Unmarshal(must(os.ReadFile("testdata/written/system_answers.json")), &want); err != nil {
		t.Fatal(err)
	}
	system := must(dsfkit.LoadSystem("testdata/written/system.mat"))
	for k, s := range []complex128{0, 2i, 0.3 + 1i} {
		g := must(system.Transfer(s))
		for at := range 9 {
			if i, j := at/3, at%3; cmplx.Abs(entry(g, i, j)-complex(want.Re[k][i][j], want.Im[k][i][j])) > 1e-12 {
				t.Errorf("G(%v) is %v", s, g)
			}
		}
	}
	order := []int{4, 1, 6, 1, 0, 2, 5, 3} // unsorted, and one is repeated
	var times []float64
	for _, k := range order {
		times = append(times, want.Times[k])
	}
	for _, trace := range must(system.StepResponses(times)).Traces {
		i, j := slices.Index(system.Nodes, trace.Measured), slices.Index(system.Nodes, trace.Perturbed)
		for n, k := range order {
			if math.Abs(trace.Levels[n]-want.Steps[k][i][j]) > 1e-12 {
				t.Errorf("%+v at time %g: want %g", trace, times[n], want.Steps[k][i][j])
			}
		}
	}
}

func TestExactQAndPGiveG(t *testing.T) {
	omega := []float64{0, 0.3, 2, 50}
	for seed := range uint64(40) {
		system := must(dsfkit.RandomSystem(dsfkit.RandomOptions{Size: 3 + int(seed%8), Seed: seed}))
		network, data := must(system.Network(omega...)), must(system.Responses(omega...))
		for f := range omega {
			g, p := data.Responses[f][0], len(system.Nodes)
			for at := range p * p {
				i, j := at/p, at%p
				rest := entry(g, i, j) // of G − QG − P
				for _, e := range network.Effects {
					if e.To == system.Nodes[i] {
						rest -= e.Q[f] * entry(g, slices.Index(system.Nodes, e.From), j)
					}
				}
				if i == j {
					rest -= network.P[i][f]
				}
				if cmplx.Abs(rest) > 1e-12 {
					t.Fatalf("seed %d, ω = %g: %v is left at %d, %d", seed, omega[f], rest, i, j)
				}
			}
		}
	}
}

func TestRandomSystemsKeepToTheirStructureAndSeed(t *testing.T) {
	links, hidden := []dsfkit.Link{{From: "x1", To: "x2"}, {From: "x2", To: "x3"}, {From: "x3", To: "x1"},
		{From: "x3", To: "x2"}}, map[int]int{}
	for seed := range uint64(200) {
		options := dsfkit.RandomOptions{Links: links, Seed: seed}
		system := must(dsfkit.RandomSystem(options))
		if hidden[len(system.Hidden)]++; !slices.Equal(must(system.Links()), links) || real(must(system.Poles())[0]) >= -0.05 ||
			!reflect.DeepEqual(system, must(dsfkit.RandomSystem(options))) {
			t.Fatal(system)
		}
	}
	for count := range 4 {
		if hidden[count] < 30 {
			t.Errorf("systems by their hidden states: %v", hidden)
		}
	}
}

func TestSimulatedNoiseHasTheStatedSize(t *testing.T) {
	system := must(dsfkit.NewSystem([]string{"a", "b"}, [][]float64{{-0.5, 0}, {0, -0.1}}, nil)) // G is diag(2, 10)
	for noise, want := range map[dsfkit.Noise]float64{{Feedback: 0.1, Replicates: 1000}: 1, {Additive: 0.1, Replicates: 1000}: 0.2} {
		sum := 0.0
		for _, m := range must(dsfkit.Simulate(system, noise)).Responses[0] {
			sum += m.Re[0][1] * m.Re[0][1]
		}
		if got := math.Sqrt(sum / 1000); math.Abs(got/want-1) > 0.08 {
			t.Errorf("%+v: got %g, want %g", noise, got, want)
		}
	}
}

func TestSystemsThatBreakTheProtocolAreToldSo(t *testing.T) {
	nodes, decay := []string{"a", "b"}, [][]float64{{-1, 0}, {1, -1}}
	spreading := must(dsfkit.NewSystem(nodes, decay, [][]float64{{1, 0}, {1, 1}}))
	expectText(t, spreading.String(), "the input for a also acts on b")
	expectError(t, errorOf(spreading.Network()), "P is not diagonal")
	expectText(t, must(dsfkit.NewSystem(nodes, decay, [][]float64{{1, 0}, {0, 0}})).String(), "full rank")

	unstable := must(dsfkit.NewSystem(nodes, [][]float64{{-1, 2}, {2, -1}}, nil))
	for _, err := range []error{errorOf(unstable.Responses()), errorOf(unstable.StepResponses([]float64{1, 2, 3})),
		errorOf(dsfkit.Simulate(unstable, dsfkit.Noise{}))} {
		expectError(t, err, "not stable", "pole at 1")
	}
	expectError(t, errorOf(spreading.Responses(2, 1)), "frequenc")
	expectError(t, errorOf(spreading.StepResponses([]float64{math.NaN()})), "not finite")
	expectError(t, errorOf(dsfkit.RandomSystem(dsfkit.RandomOptions{MinGain: 2})), "lesser gain first")
	if text := strings.Join(must(dsfkit.NewSystem(nodes, decay, nil)).Warnings(), ""); text != "" {
		t.Error(text)
	}
}

func ExampleSystem_Network() {
	// a acts on b through a hidden state, so Q(s) = 2/(s + 1)².
	system := dsfkit.Must(dsfkit.NewSystem([]string{"a", "b"}, [][]float64{{-1, 0, 0}, {0, -1, 2}, {1, 0, -1}}, nil))
	link := dsfkit.Must(system.Network(0, 1)).Effects[0]
	fmt.Printf("%s → %s: %.1f at steady state, and %.1fi at ω = 1\n", link.From, link.To, link.Weight, imag(link.Q[1]))
	// Output: a → b: 2.0 at steady state, and -1.0i at ω = 1
}

func ExampleSimulate() {
	system := dsfkit.Must(dsfkit.RandomSystem(dsfkit.RandomOptions{Size: 4, Seed: 1}))
	data := dsfkit.Must(dsfkit.Simulate(system, dsfkit.Noise{Additive: 0.01, Replicates: 5}))
	fmt.Println(data.Nodes, len(data.Responses[0]))
	// Output: [x1 x2 x3 x4] 5
}
