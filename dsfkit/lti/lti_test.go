package lti

import (
	"encoding/json"
	"errors"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"

	"github.com/dsfkit/dsf/dsfkit/linalg"
	"github.com/dsfkit/dsf/internal/formats/arrayfile"
	"github.com/dsfkit/dsf/internal/support/list"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func direct(t *testing.T, nodes int, a ...[]float64) *System {
	t.Helper()
	system, err := New(a, DirectInputs(len(a), nodes))
	must(t, err)
	return system
}

func near(t *testing.T, what string, got, want [][]complex128) {
	t.Helper()
	if !slices.EqualFunc(got, want, func(a, b []complex128) bool { return cmplxs.EqualApprox(a, b, 1e-10) }) {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
}

func TestResponsesMatchSciPy(t *testing.T) {
	content, err := os.ReadFile("../testdata/written/system.mat")
	must(t, err)
	arrays, err := arrayfile.ParseMAT("system.mat", content)
	must(t, err)
	rows := func(a *arrayfile.Array) [][]float64 {
		return slices.Collect(slices.Chunk(list.Map(a.Values, func(z complex128) float64 { return real(z) }), a.Shape[1]))
	}
	system, err := New(rows(arrays[0]), rows(arrays[1]))
	must(t, err)
	var want struct {
		Times         []float64
		Steps, Re, Im [][][]float64
	}
	content, err = os.ReadFile("../testdata/written/system_answers.json")
	must(t, errors.Join(err, json.Unmarshal(content, &want)))

	steps, err := system.Step(want.Times)
	must(t, err)
	for k := range want.Times {
		near(t, "step", complexRows(steps[k]), complexRows(want.Steps[k]))
	}
	for k, z := range []complex128{0, 2i, 0.3 + 1i} {
		g, err := system.Transfer(z)
		must(t, err)
		expected := cmplxs.Complex(make([]complex128, 9), slices.Concat(want.Re[k]...), slices.Concat(want.Im[k]...))
		near(t, "G", g, slices.Collect(slices.Chunk(expected, 3)))
	}
}

func TestStepOfAChainAtTimesInAnyOrder(t *testing.T) {
	times := []float64{2, -1, 0.1, 2, 0, 30, 1}
	steps, err := direct(t, 2, []float64{-1, 0}, []float64{3, -1}).Step(times)
	must(t, err)
	for k, time := range times {
		time = max(time, 0)
		own := 1 - math.Exp(-time)
		want := []float64{own, 0, 3 * (own - time*math.Exp(-time)), own}
		if got := slices.Concat(steps[k]...); !floats.EqualApprox(got, want, 1e-12) {
			t.Errorf("at %g: got %v, want %v", times[k], got, want)
		}
	}
}

func TestPolesAndStability(t *testing.T) {
	poles, err := direct(t, 1, []float64{-5, 0, 0}, []float64{0, -1, 2}, []float64{0, -2, -1}).Poles()
	must(t, err)
	near(t, "poles", [][]complex128{poles}, [][]complex128{{-1 + 2i, -1 - 2i, -5}})
	if !Stable(poles) || !Stable([]complex128{-1e-20}) {
		t.Error("decaying poles are called unstable")
	}
	for _, poles := range [][]complex128{nil, {0}, {1, -1}, {-1e-16, -1}, {-1e-16 + 1i, -1e-16 - 1i}} {
		if Stable(poles) {
			t.Errorf("%v are called stable", poles)
		}
	}
}

func TestStructureFunctionThroughAHiddenState(t *testing.T) {
	const z = 0.5 + 2i
	q, p, err := direct(t, 2, []float64{-1, 0, 0}, []float64{0, -2, 5}, []float64{7, 0, -3}).StructureFunction(z)
	must(t, err)
	near(t, "Q", q, [][]complex128{{0, 0}, {35 / ((z + 2) * (z + 3)), 0}})
	near(t, "P", p, [][]complex128{{1 / (z + 1), 0}, {0, 1 / (z + 2)}})
}

func TestPathsThatCancelMakeNoLink(t *testing.T) {
	for rate, linked := range map[float64]bool{-1: false, -2: true} {
		q, _ := direct(t, 2, []float64{-1, 0, 0, 0}, []float64{0, -1, 0.1, -0.3}, []float64{3, 0, -1, 0}, []float64{1, 0, 0, rate}).Structure()
		if want := [][]bool{{false, false}, {linked, false}}; !reflect.DeepEqual(q, want) {
			t.Errorf("with a second path at rate %g: got %v, want %v", rate, q, want)
		}
	}
}

func TestDrawnSystemsHaveTheirStructure(t *testing.T) {
	rng, family := rand.New(rand.NewPCG(1, 2)), Family{MostHidden: 3, MinGain: 0.3, MaxGain: 0.9}
	hiddenCounts := map[int]bool{}
	for range 100 {
		nodes := 2 + rng.IntN(5)
		structure := RandomStructure(rng, nodes, 2)
		a, err := family.Draw(rng, structure)
		must(t, err)
		hiddenCounts[len(a)-nodes] = true
		for k, entry := range slices.Concat(a...) {
			if size := math.Abs(entry); k%(len(a)+1) != 0 && size != 0 && (size < 0.3 || size > 0.9) {
				t.Errorf("a gain is %g", entry)
			}
		}
		system := direct(t, nodes, a...)
		if poles, err := system.Poles(); err != nil || real(poles[0]) >= -0.05 {
			t.Errorf("poles %v, %v", poles, err)
		}
		links, inputs := system.Structure()
		diagonal := list.MapRows(DirectInputs(nodes, nodes), func(x float64) bool { return x == 1 })
		if !reflect.DeepEqual(links, structure) || !reflect.DeepEqual(inputs, diagonal) {
			t.Errorf("got links %v and inputs %v from %v", links, inputs, structure)
		}
		z := cmplx.Rect(2*rng.Float64(), rng.Float64())
		g, err := system.Transfer(z)
		must(t, err)
		q, p, err := system.StructureFunction(z)
		must(t, err)
		for i, row := range linalg.Product(q, g) {
			cmplxs.Add(p[i], row)
		}
		near(t, "QG + P", p, g)
	}
	if !reflect.DeepEqual(hiddenCounts, map[int]bool{0: true, 1: true, 2: true, 3: true}) {
		t.Errorf("numbers of hidden states: %v", hiddenCounts)
	}
}

func TestRandomStructureHasItsDensity(t *testing.T) {
	links := slices.Concat(RandomStructure(rand.New(rand.NewPCG(3, 4)), 200, 10)...)
	if got := list.Count(links, func(linked bool) bool { return linked }); math.Abs(float64(got-1990)) > 4*math.Sqrt(1990) {
		t.Errorf("got %d links, want about 1990", got)
	}
}

func TestNewCopiesItsMatrices(t *testing.T) {
	a, b := [][]float64{{-2}}, [][]float64{{1}}
	system, err := New(a, b)
	must(t, err)
	a[0][0], b[0][0] = 7, 7
	g, err := system.Transfer(0)
	must(t, err)
	near(t, "G(0)", g, [][]complex128{{0.5}})
}

func TestBadMatrices(t *testing.T) {
	for _, c := range []struct {
		a, b [][]float64
		want string
	}{
		{nil, nil, "A must be n × n"},
		{[][]float64{{1}}, [][]float64{{1, 1}}, "1 ≤ p ≤ n"},
		{[][]float64{{1, 0}, {1}}, [][]float64{{1}, {1}}, "row 1 needs 2 finite numbers in A and 1 in B"},
		{[][]float64{{math.NaN()}}, [][]float64{{1}}, "row 0"},
		{[][]float64{{1}}, [][]float64{{math.Inf(-1)}}, "row 0"},
	} {
		if _, err := New(c.a, c.b); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%v, %v: got %v, want %q", c.a, c.b, err, c.want)
		}
	}
}

func TestInfiniteAnswersAreErrors(t *testing.T) {
	system := direct(t, 1, []float64{1, 1}, []float64{0, -2})
	for _, z := range []complex128{1, -2} {
		_, err := system.Transfer(z)
		if _, _, other := system.StructureFunction(z); !errors.Is(err, ErrPole) || !errors.Is(other, ErrPole) {
			t.Errorf("at %v: got %v and %v", z, err, other)
		}
	}
	for _, time := range []float64{1000, math.Inf(1)} {
		if _, err := system.Step([]float64{time}); !errors.Is(err, ErrOverflow) {
			t.Errorf("at time %g: got %v", time, err)
		}
	}
}
