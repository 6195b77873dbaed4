package bound

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/dsfkit/dsf/dsfkit/linalg"
	"github.com/dsfkit/dsf/internal/engines/simulate"
	"github.com/dsfkit/dsf/internal/experiment"
	"github.com/dsfkit/dsf/internal/responses"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/numeric"
)

func (f *Failure) repeated(replicates int) Direction {
	return list.Map(f.Direction, func(m numeric.Matrix) [][][]complex128 {
		return slices.Repeat([][][]complex128{m.Complex()}, replicates)
	})
}

// orthogonal raises every singular value to 1.
func orthogonal(matrix [][]complex128) [][]complex128 {
	return clipped(list.MapRows(matrix, func(z complex128) complex128 { return 1e9 * z }))
}

func TestM2HoldsBelowTheGuaranteeAndFailsWhereItSays(t *testing.T) {
	for seed := range uint64(120) {
		rng := rand.New(rand.NewPCG(seed, 1))
		p, replicates, omega := 2+int(seed%6), 1+rng.IntN(3), [][]float64{nil, nil, {0, 0.5, 2}}[rng.IntN(3)]
		truth := randomTruth(t, rng, p, omega...)
		g := must(Guaranteed(t.Context(), truth))
		if g.Failure == nil || g.Failure.Level < g.Radius || isOnPath(t, truth, g.Failure.repeated(1), g.Failure.Level) {
			t.Fatalf("seed %d: M2 does not fail at %+v, beside a radius of %g", seed, g.Failure, g.Radius)
		}
		norms := list.Map(g.Failure.Direction, func(m numeric.Matrix) float64 { return spectralNorm(realForm(m.Complex())) })
		if math.Abs(slices.Max(norms)-1) > 1e-9 || omega == nil && g.Failure.Direction[0].Im != nil {
			t.Errorf("seed %d: the direction has norms %v, or is not real", seed, norms)
		}
		directions := []Direction{g.Failure.repeated(replicates)}
		for range 10 {
			random := randomDirection(rng, len(truth.G.Weights), replicates, p)
			near := addScaled(slices.Concat(g.Failure.repeated(1)...), 0.1, random)
			directions = append(directions, list.MapRows(random, withUnitNorm), list.MapRows(random, orthogonal), list.MapRows(near, orthogonal))
		}
		for k, direction := range directions {
			if !isOnPath(t, truth, direction, g.Radius) || !isOnPath(t, truth, direction, rng.Float64()*g.Radius) {
				t.Fatalf("seed %d: direction %d fails within the guarantee", seed, k)
			}
		}
	}
}

func TestGuaranteeHasItsClosedForm(t *testing.T) {
	// With one link of gain q, tan θ = q.
	for _, q := range []float64{1e-4, 0.2, 1, 50} {
		g := must(Guaranteed(t.Context(), truthOf(t, [][]float64{{1, 0, 0}, {q, 1, 0}, {0, 0, 1}}, DefaultTolerance)))
		half := math.Tan(math.Atan(q) / 2)
		if want := half / math.Sqrt(1+2*half*half); math.Abs(g.Radius/want-1) > 1e-8 ||
			math.Abs(g.Links[0].Share-math.Sin(math.Atan(q))) > 1e-12 {
			t.Errorf("gain %g: got %g and %+v, want %g", q, g.Radius, g.Links, want)
		}
	}
}

func truthOf(t testing.TB, g [][]float64, tolerance float64) *Truth {
	data := &responses.G{Nodes: experiment.DefaultNames(len(g)), Matrices: [][]numeric.Matrix{{{Re: g}}}, Weights: []float64{1}}
	return must(NewTruth(t.Context(), data, nil, tolerance))
}

func TestGuaranteeAllowsForEntriesBelowTheTolerance(t *testing.T) {
	for seed := range uint64(40) {
		rng := rand.New(rand.NewPCG(seed, 2))
		exact := randomTruth(t, rng, 4)
		rounded := list.MapRows(exact.G.Real()[0][0], func(x float64) float64 { return x + 1e-3*rng.NormFloat64() })
		truth := truthOf(t, rounded, 0.02)
		g, worst := must(Guaranteed(t.Context(), truth)), must(Guaranteed(t.Context(), exact)).Failure
		if !isOnPath(t, truth, worst.repeated(1), g.Radius) || isOnPath(t, truth, g.Failure.repeated(1), g.Failure.Level) {
			t.Errorf("seed %d: the bracket from %g to %g is wrong", seed, g.Radius, g.Failure.Level)
		}
	}
}

func TestBracketIsTight(t *testing.T) {
	for most, sizes := range map[float64][]int{1.1: {3, 4, 5}, 1.35: {10, 30}} {
		var all []float64
		for _, p := range sizes {
			ratios := list.Map(list.Range(31), func(seed int) float64 {
				g := must(Guaranteed(t.Context(), randomTruth(t, rand.New(rand.NewPCG(uint64(seed), 3)), p)))
				return g.Failure.Level / g.Radius
			})
			t.Logf("%d nodes: median %.3f, greatest %.3f", p, median(ratios), slices.Max(ratios))
			all = append(all, ratios...)
		}
		if median(all) > most {
			t.Errorf("at %v nodes the median ratio is %g", sizes, median(all))
		}
	}
}

func TestCoveredDeviationKeepsTheNormBelowTheRadius(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 4))
	for _, p := range []int{2, 10, 40} {
		over := list.Count(list.Range(200), func(int) bool {
			norms := list.Map(realForms(randomDirection(rng, 1, 3, p)[0]), func(m *mat.Dense) float64 { return spectralNorm(m) })
			return CoveredDeviation(1, p, 3)*slices.Max(norms) > 1
		})
		if over > 10 {
			t.Errorf("%d nodes: %d of 200 exceed the norm", p, over)
		}
	}
}

func BenchmarkGuarantee(b *testing.B) {
	const p = 1000
	g, _ := simulate.Network(rand.New(rand.NewPCG(1, 1)), p, 2.0/p)
	for _, work := range []struct {
		name string
		run  func()
	}{
		{"inversion=gonum", func() { _ = new(mat.Dense).Inverse(numeric.Dense(g)) }},
		{"inversion=ours", func() { linalg.Factorise(g, numeric.Identity[float64](p, p)) }},
		{"radius", func() { truthOf(b, g, DefaultTolerance).guarantee() }},
		{"bracket", func() {
			found := must(Guaranteed(b.Context(), truthOf(b, g, DefaultTolerance)))
			b.Log("ratio", found.Failure.Level/found.Radius)
		}},
	} {
		b.Run(work.name, func(b *testing.B) {
			for b.Loop() {
				work.run()
			}
		})
	}
}
