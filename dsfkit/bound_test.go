package dsfkit_test

import (
	"context"
	"encoding/json"
	"errors"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"testing"

	"github.com/dsfkit/dsf/datasets"
	"github.com/dsfkit/dsf/dsfkit"
	"github.com/dsfkit/dsf/internal/engines/simulate"
)

var (
	ringSystem = must(datasets.Ring().System())
	ringNoise  = [][]float64{{0.3, -1, 0.2}, {0.5, 0.1, -0.4}, {0.8, -0.6, 0.3}}
)

func radiiOf(b *dsfkit.Bound) map[dsfkit.Condition]dsfkit.Radius {
	return map[dsfkit.Condition]dsfkit.Radius{dsfkit.Theorem: b.Theorem, dsfkit.Separation: b.Separation, dsfkit.Certificate: b.Certificate,
		dsfkit.Greedy: b.Greedy}
}

func expectRadii(t *testing.T, name string, got *dsfkit.Bound, want map[dsfkit.Condition]float64) {
	t.Helper()
	for c, radius := range radiiOf(got) {
		if radius.Outcome != dsfkit.Found || math.Abs(radius.Value()/want[c]-1) > 1e-8 {
			t.Errorf("%s: %s is %+v, want %g", name, c, radius, want[c])
		}
	}
}

func valuesOf(b *dsfkit.Bound) map[dsfkit.Condition]float64 {
	values := map[dsfkit.Condition]float64{}
	for c, radius := range radiiOf(b) {
		values[c] = radius.Value()
	}
	return values
}

func TestReferenceRadii(t *testing.T) {
	files := must(filepath.Glob("testdata/bound_*.json"))
	if len(files) != 4 {
		t.Fatal(files)
	}
	for _, file := range files {
		var want struct {
			A, G      [][]float64
			Direction [][][]float64
			Radii     map[dsfkit.Condition]float64
		}
		if err := json.Unmarshal(must(os.ReadFile(file)), &want); err != nil {
			t.Fatal(err)
		}
		data := must(dsfkit.NewData(nil, want.G))
		for _, model := range []dsfkit.Model{data, must(dsfkit.NewSystem(data.Nodes, want.A, nil))} {
			expectRadii(t, file, must(dsfkit.NoiseBound(model, must(dsfkit.NewDirection(want.Direction...)))), want.Radii)
		}
	}
}

func TestReferenceRadiiAtFrequencies(t *testing.T) {
	var want struct {
		A         [][]float64
		Omega     []float64
		Direction [][]dsfkit.Matrix
		Radii     map[dsfkit.Condition]float64
	}
	if err := json.Unmarshal(must(os.ReadFile("testdata/frequency_bound.json")), &want); err != nil {
		t.Fatal(err)
	}
	data := must(must(dsfkit.NewSystem([]string{"a", "b", "c"}, want.A, nil)).Responses(want.Omega...))
	expectRadii(t, "frequencies", must(dsfkit.NoiseBound(data, &dsfkit.Direction{Matrices: want.Direction})), want.Radii)
}

func randomCase(seed uint64, p, replicates int) (*dsfkit.Data, *dsfkit.Direction) {
	rng := rand.New(rand.NewPCG(seed, 7))
	g, _ := simulate.Network(rng, p, min(0.5, 2/float64(p)))
	direction := make([][][]float64, replicates)
	for k := range direction {
		for i := range p {
			direction[k] = append(direction[k], nil)
			for range p {
				direction[k][i] = append(direction[k][i], rng.NormFloat64())
			}
		}
	}
	return must(dsfkit.NewData(nil, g)), must(dsfkit.NewDirection(direction...))
}

// holds evaluates a condition from its definition, with no shortcut.
func holds(b *dsfkit.Bound, c dsfkit.Condition, epsilon float64) bool {
	var truth []dsfkit.Link
	for _, link := range b.Truth.Links {
		truth = append(truth, link.Link)
	}
	allowable := func(links []dsfkit.Link) bool {
		return !slices.ContainsFunc(truth, func(link dsfkit.Link) bool { return !slices.Contains(links, link) })
	}
	noisy := must(b.DataAt(epsilon))
	steps := must(dsfkit.ReconstructWith(context.Background(), noisy, dsfkit.Options{Method: dsfkit.M2})).Steps()
	switch c {
	case dsfkit.Greedy:
		return allowable(steps[len(truth)].Structure)
	case dsfkit.Certificate:
		return certificateHolds(noisy, steps[len(steps)-1].Structure, truth)
	}
	exact, all := must(b.DataAt(0)), must(dsfkit.AllStructures(noisy))
	for _, n := range all {
		if allowable(n.Links) || len(n.Links) < len(truth) {
			continue
		}
		nominal := math.Pow(must(dsfkit.Fit(exact, n.Links...)).Delta, 2)
		for _, a := range all {
			if len(a.Links) != len(n.Links) || !allowable(a.Links) {
				continue
			}
			if gap := n.Delta*n.Delta - a.Delta*a.Delta; gap <= 0 || c == dsfkit.Theorem && gap >= 2*nominal {
				return false
			}
		}
	}
	return true
}

func certificateHolds(noisy *dsfkit.Data, full, truth []dsfkit.Link) bool {
	costWithout := func(drop func(dsfkit.Link) bool) float64 {
		return math.Pow(must(dsfkit.Fit(noisy, slices.DeleteFunc(slices.Clone(full), drop)...)).Delta, 2)
	}
	trimmed := func(node string) float64 {
		return costWithout(func(link dsfkit.Link) bool { return link.From == node && !slices.Contains(truth, link) })
	}
	least, most := math.Inf(1), 0.0
	for _, lost := range truth {
		least = min(least, costWithout(func(link dsfkit.Link) bool { return link == lost })-trimmed(lost.From))
	}
	for _, node := range noisy.Nodes {
		most = max(most, trimmed(node)-trimmed(""))
	}
	return least > most
}

func TestRadiiAreOrderedGuaranteesThatFailJustAbove(t *testing.T) {
	checked := 0
	for seed := range uint64(45) {
		p := []int{3, 3, 4, 3, 6}[seed%5]
		b := must(dsfkit.NoiseBound(randomCase(seed, p, 1+int(seed%3))))
		if b.Theorem.Value() > b.Separation.Value() || max(b.Separation.Value(), b.Certificate.Value()) > b.Greedy.Value() {
			t.Errorf("seed %d: out of order: %v", seed, valuesOf(b))
		}
		for c, radius := range radiiOf(b) {
			if radius.Outcome != dsfkit.Found {
				continue
			}
			for share := 0.013; share < 1; share += 0.029 {
				if !holds(b, dsfkit.Greedy, share*radius.Value()) {
					t.Errorf("seed %d: M2 fails at %g of the %s radius", seed, share, c)
				}
			}
			if radius.Cause.Singular || p > 4 && (c == dsfkit.Theorem || c == dsfkit.Separation) {
				continue
			}
			if checked++; !holds(b, c, radius.Bracket[0]*(1-1e-9)) || holds(b, c, radius.Bracket[1]*(1+1e-9)) {
				t.Errorf("seed %d: %s does not fail at %+v", seed, c, radius)
			}
		}
	}
	if checked < 120 {
		t.Errorf("only %d brackets were checked", checked)
	}
}

func diagonal(entries ...float64) *dsfkit.Direction {
	return must(dsfkit.NewDirection([][]float64{{entries[0], 0, 0}, {0, entries[1], 0}, {0, 0, entries[2]}}))
}

// A diagonal Λ₀ only changes the nodes' units, so M2 holds until one of them vanishes.
func TestSingularNoiseEndsEveryRadius(t *testing.T) {
	for want, direction := range map[float64]*dsfkit.Direction{1: diagonal(-1, -1, -1), 1 / 0.3: diagonal(-0.3, 1, 0.5)} {
		b := must(dsfkit.NoiseBound(ringSystem, direction))
		if r := b.Greedy; math.Abs(r.Value()/want-1) > 1e-7 || !r.Cause.Singular || b.Theorem.Value() > r.Value() {
			t.Errorf("got %+v, want a singular G at %g", r, want)
		}
		expectText(t, b.String(), "turns singular")
		expectSurvives(t, b)
	}
	// A sound replicate keeps the stack at full rank.
	mixed := &dsfkit.Direction{Matrices: [][]dsfkit.Matrix{{diagonal(-1, -1, -1).Matrices[0][0], diagonal(0.1, 0.1, 0.1).Matrices[0][0]}}}
	if r := must(dsfkit.NoiseBound(ringSystem, mixed)).Greedy; r.Outcome != dsfkit.NoFailure {
		t.Errorf("got %+v", r)
	}
}

func TestNoFailureInfiniteAndSkippedAreDifferentAnswers(t *testing.T) {
	identity := must(dsfkit.NewData(nil, [][]float64{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}))
	full := must(dsfkit.NewData(nil, [][]float64{{1, 0.2, 0.3}, {0.4, 1, 0.5}, {0.6, 0.7, 1}}))
	for _, c := range []struct {
		bound   *dsfkit.Bound
		outcome dsfkit.Outcome
		value   float64
		reason  string
	}{
		{must(dsfkit.NoiseBound(ringSystem, diagonal(1, 1, 1))), dsfkit.NoFailure, 10, "no failure up to ε = 10"},
		{must(dsfkit.NoiseBound(identity, diagonal(1, 1, 1))), dsfkit.Infinite, math.Inf(1), "no true link"},
		{must(dsfkit.WorstBound(full)), dsfkit.Infinite, math.Inf(1), "no false one"},
		{must(dsfkit.NoiseBound(randomCase(1, 21, 3))), dsfkit.Skipped, 0, "the limit is 20 nodes"},
	} {
		var written struct {
			Radii   map[string]*float64
			Reasons map[string]string
		}
		err := json.Unmarshal(must(json.Marshal(c.bound)), &written)
		if r := c.bound.Theorem; err != nil || r.Outcome != c.outcome || r.Value() != c.value || len(written.Radii) != 4 ||
			written.Radii["theorem"] != nil {
			t.Errorf("got %+v and %+v, want %s", r, written, c.outcome)
		}
		if c.outcome == dsfkit.Skipped && (written.Radii["greedy"] == nil || written.Radii["certificate"] == nil) {
			t.Error("the polynomial radii are missing")
		}
		expectText(t, written.Reasons["separation"], c.reason)
		expectText(t, c.bound.String(), c.reason)
		expectSurvives(t, c.bound)
	}
}

func TestScaleOrderAndThreadsChangeNothing(t *testing.T) {
	want := must(dsfkit.NoiseBound(ringSystem, must(dsfkit.NewDirection(ringNoise))))
	file := writeFile(t, "noise.csv", ",x2,x3,x1\nx3,-0.06,0.03,0.08\nx1,-0.1,0.02,0.03\nx2,0.01,-0.04,0.05\n")
	got := must(dsfkit.NoiseBound(ringSystem, must(dsfkit.LoadDirection(file))))
	expectRadii(t, "scaled and reordered", got, valuesOf(want))
	expectText(t, got.Summary(), "scaled to a largest entry of 1, by dividing it by 0.1")
	expectText(t, got.Tables()[2].Note, "tolerance of 1e-06")
	expectRadii(t, "from Q and P", must(dsfkit.NoiseBound(must(ringSystem.Network()), want.Direction)), valuesOf(want))

	alone := must(dsfkit.NoiseBoundWith(t.Context(), ringSystem, must(dsfkit.NewDirection(ringNoise)), dsfkit.BoundOptions{Threads: 1}))
	if !reflect.DeepEqual(alone, want) {
		t.Error("one thread gave another result")
	}
	expectSurvives(t, want)
}

func TestTrueLinksCarryTheCostOfLosingThem(t *testing.T) {
	data := must(ringSystem.Responses(0, 0.5, 2))
	var full []dsfkit.Link
	for _, link := range must(dsfkit.Reconstruct(data)).Links {
		full = append(full, dsfkit.Link{From: link.From, To: link.To})
	}
	for _, link := range must(dsfkit.NoiseBound(data, diagonal(1, 0, 0))).Truth.Links {
		rest := slices.DeleteFunc(slices.Clone(full), func(other dsfkit.Link) bool { return other == link.Link })
		if want := must(dsfkit.Fit(data, rest...)).Delta; math.Abs(link.Delta-want) > 1e-12 {
			t.Errorf("%+v, want δ = %g", link, want)
		}
	}
}

func TestRoundedResponsesGetAWarningAndATolerance(t *testing.T) {
	g := must(ringSystem.Responses())
	for _, row := range g.Responses[0][0].Re {
		for j := range row {
			row[j] = math.Round(row[j]*1e4) / 1e4
		}
	}
	direction := must(dsfkit.NewDirection(ringNoise))
	expectText(t, must(dsfkit.NoiseBound(g, direction)).String(), "rounding error in G_t, set --tolerance")
	got := must(dsfkit.NoiseBoundWith(t.Context(), g, direction, dsfkit.BoundOptions{Tolerance: 1e-3}))
	if want := must(dsfkit.NoiseBound(ringSystem, direction)).Theorem.Value(); math.Abs(got.Theorem.Value()-want) > 1e-3 ||
		got.Warnings != nil {
		t.Errorf("got %v, want %g", got, want)
	}
}

func TestBadBoundsAreRefused(t *testing.T) {
	direction, links := must(dsfkit.NewDirection(ringNoise)), must(ringSystem.Links())
	with := func(options dsfkit.BoundOptions) error {
		return errorOf(dsfkit.NoiseBoundWith(t.Context(), ringSystem, direction, options))
	}
	bound := func(model dsfkit.Model, direction *dsfkit.Direction) error {
		return errorOf(dsfkit.NoiseBound(model, direction))
	}
	load := func(text string) error { return errorOf(dsfkit.LoadDirection(writeFile(t, "noise.csv", text))) }
	for want, err := range map[string]error{
		"Λ₀ is 2 × 2 and G_t has 3 nodes":            bound(ringSystem, must(dsfkit.NewDirection([][]float64{{1, 0}, {0, 1}}))),
		"replicate 2: it has 1 row where 3":          errorOf(dsfkit.NewDirection(ringNoise, ringNoise[:1])),
		"row 1, column 2 is missing or NaN":          errorOf(dsfkit.NewDirection([][]float64{{1, math.NaN()}, {0, 1}})),
		"noise.csv: the direction Λ₀ has 2 rows and": load("1,2,3\n4,5,6\n"),
		"noise.csv: the direction Λ₀ is zero":        load("0,0\n0,0\n"),
		"labels differ between rows and columns":     load(",a,c\na,1,0\nb,0,1\n"),
		"names y, which G_t does not have": bound(ringSystem,
			&dsfkit.Direction{Nodes: []string{"x1", "x2", "y"}, Matrices: direction.Matrices}),
		"2 frequencies and G_t has 1": bound(ringSystem,
			&dsfkit.Direction{Matrices: slices.Repeat(direction.Matrices, 2)}),
		"Λ₀ is empty":          bound(ringSystem, nil),
		"the model is empty":   bound(nil, direction),
		"the system is empty":  bound((*dsfkit.System)(nil), direction),
		"the network is empty": bound(&dsfkit.Network{}, direction),
		"singular": bound(must(dsfkit.NewData(nil,
			[][]float64{{1, 2, 0}, {2, 4, 0}, {0, 0, 1}})), direction),
		"these data have 3 replicates":                               bound(must(datasets.Ring().Load()), direction),
		"contradicts G_t, which also has x3→x1, with |Q| up to 0.64": with(dsfkit.BoundOptions{Links: links[:2]}),
		"contradicts G_t, which has no link x2→x1": with(dsfkit.BoundOptions{Links: append(links[:3:3],
			dsfkit.Link{From: "x2", To: "x1"})}),
		"tolerance is NaN":          with(dsfkit.BoundOptions{Tolerance: math.NaN()}),
		`a condition is "lemma"`:    with(dsfkit.BoundOptions{Only: []dsfkit.Condition{"lemma"}}),
		"are for random directions": with(dsfkit.BoundOptions{Seed: 1}),
		"has format 2":              json.Unmarshal([]byte(`{"format": 2}`), &dsfkit.Bound{}),
	} {
		expectError(t, err, want)
	}
	if err := with(dsfkit.BoundOptions{Links: links}); err != nil {
		t.Errorf("the right structure was refused: %v", err)
	}
}

func TestBoundsReportProgressAndStop(t *testing.T) {
	model, direction := randomCase(2, 5, 2)
	for name, run := range map[string]func(context.Context, dsfkit.BoundOptions) error{
		"bound": func(ctx context.Context, o dsfkit.BoundOptions) error {
			return errorOf(dsfkit.NoiseBoundWith(ctx, model, direction, o))
		},
		"survey": func(ctx context.Context, o dsfkit.BoundOptions) error {
			o.Directions, o.Replicates = 5, []int{1, 2}
			return errorOf(dsfkit.SurveyBoundsWith(ctx, model, o))
		},
		"worst": func(ctx context.Context, o dsfkit.BoundOptions) error {
			o.Directions = 3
			return errorOf(dsfkit.WorstBoundWith(ctx, model, o))
		},
	} {
		var shares []float64
		record := func(done, total int) { shares = append(shares, float64(done)/float64(total)) }
		if err := run(t.Context(), dsfkit.BoundOptions{Progress: record}); err != nil || !slices.IsSorted(shares) || shares[len(shares)-1] != 1 {
			t.Errorf("%s: %v, progress %v", name, err, shares)
		}
		ctx, cancel := context.WithCancel(t.Context())
		if err := run(ctx, dsfkit.BoundOptions{Progress: func(_, _ int) { cancel() }}); !errors.Is(err, context.Canceled) {
			t.Errorf("%s went on: %v", name, err)
		}
		cancel()
	}
}
