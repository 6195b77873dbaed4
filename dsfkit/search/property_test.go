package search

import (
	"context"
	"math"
	"math/bits"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"
)

var methods = map[string]func(*Problem, context.Context, Options) (*Path, error){
	"M1": (*Problem).Exhaustive,
	"M2": (*Problem).Greedy,
}

// forSystems checks a property on seeded systems of 2 to most nodes.
func forSystems(t *testing.T, most int, check func(rng *rand.Rand, p int, responses [][][]float64)) {
	t.Helper()
	for seed := range uint64(120) {
		rng := rand.New(rand.NewPCG(seed, 0))
		p := 2 + rng.IntN(most-1)
		responses, _ := system(rng, p, 1+rng.IntN(3), math.Pow(10, -3+2.7*rng.Float64()))
		if check(rng, p, responses); t.Failed() {
			t.Fatalf("seed %d, %d nodes", seed, p)
		}
	}
}

func TestM1IsNeverWorseAndDeltaNeverRises(t *testing.T) {
	differed := 0
	forSystems(t, 8, func(_ *rand.Rand, _ int, responses [][][]float64) {
		problem := steady(responses...)
		m1, m2 := must(problem.Exhaustive(t.Context(), Options{})), must(problem.Greedy(t.Context(), Options{}))
		for n := range m2.Delta {
			if m1.Delta[n] > m2.Delta[n]*(1+1e-14) {
				t.Errorf("%d links: M1 %g above M2 %g", n, m1.Delta[n], m2.Delta[n])
			}
			if !sameLinks(m1.Structure(n), m2.Structure(n)) {
				differed++
			}
			for _, path := range []*Path{m1, m2} {
				if n > 0 && path.Delta[n] > path.Delta[n-1] {
					t.Errorf("δ rises at %d links", n)
				}
				if direct := must(problem.Fit(path.Structure(n))).Delta; !near(direct, path.Delta[n]) {
					t.Errorf("%d links: δ is %g on the path and %g when fitted", n, path.Delta[n], direct)
				}
			}
		}
	})
	if differed == 0 {
		t.Error("M1 and M2 never differed, so the systems are too easy")
	}
}

func randomPriors(rng *rand.Rand, p int) (options Options) {
	for pair := range p * p {
		link := Link{pair / p, pair % p}
		switch draw := rng.IntN(6); {
		case link.From == link.To:
		case draw == 0:
			options.Required = append(options.Required, link)
		case draw == 1:
			options.Forbidden = append(options.Forbidden, link)
		}
	}
	return options
}

func TestSearchesWithPriorsMatchTheListOfAllStructures(t *testing.T) {
	forSystems(t, 4, func(rng *rand.Rand, p int, responses [][][]float64) {
		problem, options := steady(responses...), randomPriors(rng, p)
		m1, m2 := must(problem.Exhaustive(t.Context(), options)), must(problem.Greedy(t.Context(), options))
		all := must(problem.Enumerate())
		if len(all) != 1<<(p*p-p) || m1.MinLinks != len(options.Required) || len(m2.Order) != p*p-p-len(options.Forbidden) {
			t.Fatalf("%d structures; paths from %d to %d links", len(all), m1.MinLinks, len(m2.Order))
		}
		// The list is sorted by δ within a size, so the first that qualifies is the best.
		bestWithin := func(n int, allowed []Link) Structure {
			return all[slices.IndexFunc(all, func(s Structure) bool {
				return len(s.Links) == n && holdsAll(s.Links, options.Required) && holdsAll(allowed, s.Links)
			})]
		}
		for k := range m2.Delta {
			n := m2.MinLinks + k
			for path, want := range map[*Path]Structure{
				m1: bestWithin(n, m2.Order),
				m2: bestWithin(n, m2.Structure(min(n+1, len(m2.Order)))),
			} {
				if !sameLinks(path.Structure(n), want.Links) || !near(path.Delta[k], want.Delta) {
					t.Errorf("%d links: got %v at %g, want %v", n, path.Structure(n), path.Delta[k], want)
				}
			}
		}
		if slices.ContainsFunc(m2.Order, func(link Link) bool { return slices.Contains(options.Forbidden, link) }) {
			t.Error("a forbidden link is on the path")
		}
	})
}

func TestBranchAndBoundMissesNoSubset(t *testing.T) {
	forSystems(t, 9, func(_ *rand.Rand, p int, responses [][][]float64) {
		problem := steady(responses...)
		want := slices.Repeat([]float64{math.Inf(1)}, p)
		for subset := range 1 << (p - 1) {
			dropped := p - 1 - bits.OnesCount(uint(subset))
			want[dropped] = min(want[dropped], problem.columnCost(0, subset<<1))
		}
		plan := must(newPlan(p, Options{}))
		greedy, _, _ := problem.dropAll(t.Context(), plan, Options{}, true)
		e := problem.newEliminator(p - 1)
		e.Start(0, nil, plan.open[0])
		for dropped, cost := range bestSubsets(t.Context(), e, plan.open[0], greedy[0]).costs {
			if !near(want[0]+cost, want[dropped]) {
				t.Errorf("%d dropped: %g, want %g", dropped, want[0]+cost, want[dropped])
			}
		}
	})
}

func TestNodeOrderAndColumnScaleChangeNothing(t *testing.T) {
	forSystems(t, 7, func(rng *rand.Rand, p int, responses [][][]float64) {
		old, scales := rng.Perm(p), make([]float64, p)
		for j := range scales {
			scales[j] = float64(2*rng.IntN(2)-1) * math.Pow(10, 300*rng.Float64()-150)
		}
		changed := steady(mapEntries(responses, func(k, i, j int) float64 { return responses[k][old[i]][old[j]] * scales[j] })...)
		for name, method := range methods {
			want, got := must(method(steady(responses...), t.Context(), Options{})), must(method(changed, t.Context(), Options{}))
			for n := range want.Delta {
				links := got.Structure(n)
				for k, link := range links {
					links[k] = Link{old[link.From], old[link.To]}
				}
				if !sameLinks(links, want.Structure(n)) || !near(got.Delta[n], want.Delta[n]) {
					t.Errorf("%s differs at %d links", name, n)
				}
			}
		}
	})
}

func TestComplexPhasesOfColumnsChangeNothing(t *testing.T) {
	forSystems(t, 6, func(_ *rand.Rand, _ int, responses [][][]float64) {
		turned := mapEntries(responses, func(k, i, j int) complex128 {
			return complex(responses[k][i][j], 0) * complex(math.Cos(float64(j+1)), math.Sin(float64(j+1)))
		})
		problem := must(NewProblem([][][][]complex128{turned, turned}, []float64{0.25, 0.75}))
		for name, method := range methods {
			want, got := must(method(steady(responses...), t.Context(), Options{})), must(method(problem, t.Context(), Options{}))
			if !slices.Equal(got.Order, want.Order) || !slices.EqualFunc(got.Delta, want.Delta, near) {
				t.Errorf("%s differs", name)
			}
		}
	})
}

func TestThreadCountChangesNoBit(t *testing.T) {
	forSystems(t, 8, func(_ *rand.Rand, _ int, responses [][][]float64) {
		problem := steady(responses...)
		for name, method := range methods {
			if !reflect.DeepEqual(must(method(problem, t.Context(), Options{Threads: 1})), must(method(problem, t.Context(), Options{Threads: 5}))) {
				t.Errorf("%s differs", name)
			}
		}
	})
}

func TestSharesCountTheStructuresThatHoldALink(t *testing.T) {
	forSystems(t, 6, func(rng *rand.Rand, p int, responses [][][]float64) {
		path := must(steady(responses...).Exhaustive(t.Context(), randomPriors(rng, p)))
		shares := path.Shares()
		for k, link := range path.Order {
			count := 0.0
			for position := range path.Delta {
				if slices.Contains(path.Structure(path.MinLinks+position), link) {
					count++
				}
			}
			if !near(shares[k], count/float64(len(path.Delta))) || k > 0 && shares[k] > shares[k-1] {
				t.Errorf("%v is in %g structures; shares %v", link, count, shares)
			}
		}
	})
}

func TestNoiseFreeDataGivesTheTrueStructure(t *testing.T) {
	for seed := range uint64(150) {
		rng := rand.New(rand.NewPCG(seed, 1))
		p := 2 + rng.IntN(9)
		responses, truth := system(rng, p, 1+rng.IntN(3), 0)
		// Units that differ by up to 1e4 make G badly conditioned.
		units := make([]float64, p)
		for i := range units {
			units[i] = math.Pow(10, float64(seed%2)*4*rng.Float64())
		}
		problem := steady(mapEntries(responses, func(k, i, j int) float64 { return units[i] * responses[k][i][j] })...)
		for name, method := range methods {
			path := must(method(problem, t.Context(), Options{}))
			rules := map[string]Selection{"curvature": SelectByCurvature(path), "AIC": problem.SelectByAIC(path)}
			if len(responses) > 1 || len(truth) < p*p-p { // else nothing shows that there is no noise
				rules["evidence"] = problem.SelectByEvidence(path)
			}
			for rule, selection := range rules {
				if got := path.Structure(selection.Links); !sameLinks(got, truth) || path.Delta[len(truth)] != 0 {
					t.Fatalf("seed %d, %s by %s: got %v, want %v; δ %v", seed, name, rule, got, truth, path.Delta)
				}
			}
		}
	}
}
