package search

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/combin"

	"github.com/dsfkit/dsf/internal/engines/simulate"
)

var identity = [][]float64{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}

func TestTiesBreakByFromThenTo(t *testing.T) {
	want := []Link{{2, 1}, {2, 0}, {1, 2}, {1, 0}, {0, 2}, {0, 1}}
	for name, method := range methods {
		if got := must(method(steady(identity), t.Context(), Options{})).Order; !slices.Equal(got, want) {
			t.Errorf("%s: got %v, want %v", name, got, want)
		}
	}
}

func TestAkaikeWeightsFollowTheFormula(t *testing.T) {
	problem := steady([][]float64{{1, 0}, {0, 1}}, [][]float64{{1, 0}, {0, 1}})
	path := &Path{Delta: []float64{1, 0.5, 0.4}}
	// n = 8 and K = 2, 3, 4.
	aic := []float64{8*math.Log(1.0/8) + 4, 8*math.Log(0.25/8) + 6, 8*math.Log(0.16/8) + 8}
	aicc := []float64{aic[0] + 12.0/5, aic[1] + 24.0/4, aic[2] + 40.0/3}
	for _, c := range []struct {
		got      Selection
		criteria []float64
		links    int
	}{{problem.SelectByAIC(path), aic, 2}, {problem.SelectByAICc(path), aicc, 1}} {
		total := math.Exp(-c.criteria[0]/2) + math.Exp(-c.criteria[1]/2) + math.Exp(-c.criteria[2]/2)
		for k, criterion := range c.criteria {
			if want := math.Exp(-criterion/2) / total; c.got.Links != c.links || !near(c.got.Support[k], want) {
				t.Errorf("got %+v; want %d links and support[%d] = %g", c.got, c.links, k, want)
			}
		}
	}
}

// recovery returns how often a rule finds exactly the true structure.
func recovery(p, replicates int, deviation float64, rule func(*Problem, *Path) Selection) float64 {
	const trials = 200
	rng, right := rand.New(rand.NewPCG(7, 7)), 0.0
	for range trials {
		responses, truth := system(rng, p, replicates, deviation)
		problem := steady(responses...)
		path := must(problem.Greedy(context.Background(), Options{}))
		if sameLinks(path.Structure(rule(problem, path).Links), truth) {
			right++
		}
	}
	return right / trials
}

func byCurvature(_ *Problem, path *Path) Selection { return SelectByCurvature(path) }

func TestEvidenceWorksWithOneReplicate(t *testing.T) {
	paper, evidence := recovery(6, 1, 0.005, byCurvature), recovery(6, 1, 0.005, (*Problem).SelectByEvidence)
	if paper != 0 || evidence < 0.8 {
		t.Errorf("exact recovery: paper's rule %g, evidence %g", paper, evidence)
	}
}

func TestEvidenceFindsNoLinksInNoise(t *testing.T) {
	rng, empty := rand.New(rand.NewPCG(8, 8)), 0
	for range 100 {
		problem := steady(simulate.Estimates(rng, identity, 0.05, 3)...)
		if problem.SelectByEvidence(must(problem.Greedy(t.Context(), Options{}))).Links == 0 {
			empty++
		}
	}
	if empty < 90 {
		t.Errorf("the empty network was chosen %d times in 100", empty)
	}
}

func TestRankErrorNamesTheFewestNodes(t *testing.T) {
	twinRows := func(shift float64) [][]float64 {
		return [][]float64{{1, 2 + shift, 3}, {4, 7, shift}, {1, 2 + shift, 3}}
	}
	for name, c := range map[string]struct {
		replicates [][][]float64
		nodes      []int
		rows       bool
	}{
		"zero column":       {[][][]float64{{{1, 0, 3}, {4, 0, 1}, {2, 0, 7}}}, []int{1}, false},
		"zero row":          {[][][]float64{{{1, 2, 3}, {4, 1, 1}, {0, 0, 0}}}, []int{2}, true},
		"twin columns":      {[][][]float64{{{1, 2, 4}, {4, 1, 2}, {2, 5, 10}}}, []int{1, 2}, false},
		"twin rows":         {[][][]float64{twinRows(1)}, []int{0, 2}, true},
		"twin rows, varied": {[][][]float64{twinRows(1), twinRows(1.1)}, []int{0, 2}, true},
	} {
		_, err := NewProblem([][][][]float64{c.replicates}, []float64{1})
		if rank, ok := errors.AsType[*RankError](err); !ok || !slices.Equal(rank.Nodes, c.nodes) || rank.Rows != c.rows {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestBadInputIsAnError(t *testing.T) {
	for name, responses := range map[string][][][][]float64{
		"empty":    nil,
		"one node": {{{{1}}}},
		"ragged":   {{{{1, 0}, {1}}}},
		"NaN":      {{{{1, 0}, {math.NaN(), 1}}}},
		"infinite": {{{{1, 0}, {math.Inf(1), 1}}}},
	} {
		if _, err := NewProblem(responses, []float64{1}); err == nil {
			t.Errorf("%s: no error", name)
		}
	}
	for _, options := range []Options{
		{Required: []Link{{1, 1}}},
		{Forbidden: []Link{{0, 3}}},
		{Required: []Link{{0, 1}}, Forbidden: []Link{{0, 1}}},
	} {
		if _, err := steady(identity).Greedy(t.Context(), options); err == nil {
			t.Errorf("%+v: no error", options)
		}
	}
	_, err := steady([][]float64{{0, 1}, {1, 0}}).Fit(nil)
	if _, ok := errors.AsType[*InputError](err); !ok {
		t.Errorf("inputs on the wrong nodes: got %v", err)
	}
}

func TestExhaustiveRefusesLargeProblemsUnlessPriorsShrinkThem(t *testing.T) {
	responses, _ := system(rand.New(rand.NewPCG(9, 9)), MaxExhaustiveNodes+1, 2, 0.01)
	problem := steady(responses...)
	_, err := problem.Exhaustive(t.Context(), Options{})
	if _, ok := errors.AsType[*SizeError](err); !ok {
		t.Errorf("got %v", err)
	}
	forbidden := slices.DeleteFunc(must(problem.Greedy(t.Context(), Options{})).Order, func(link Link) bool { return link.To < 5 })
	if _, err := problem.Exhaustive(t.Context(), Options{Forbidden: forbidden}); err != nil {
		t.Error(err)
	}
}

func TestProgressAndCancellation(t *testing.T) {
	responses, _ := system(rand.New(rand.NewPCG(10, 10)), 8, 2, 0.01)
	for name, method := range methods {
		ctx, cancel := context.WithCancel(t.Context())
		var seen []int
		_, err := method(steady(responses...), ctx, Options{Threads: 1, Progress: func(done, total int) {
			if seen = append(seen, done, total); done == 2 {
				cancel()
			}
		}})
		cancel()
		if !errors.Is(err, context.Canceled) || !slices.Equal(seen, []int{1, 8, 2, 8}) {
			t.Errorf("%s: error %v after %v", name, err, seen)
		}
	}
}

func ExampleProblem_Greedy() {
	// Node 0 acts on node 1, which acts on node 2.
	g := [][]float64{{1, 0, 0}, {0.5, 1, 0}, {0.25, 0.5, 1}}
	problem, err := NewProblem([][][][]float64{{g}}, []float64{1})
	if err != nil {
		panic(err)
	}
	path, err := problem.Greedy(context.Background(), Options{})
	if err != nil {
		panic(err)
	}
	fmt.Println(path.Structure(SelectByCurvature(path).Links))
	// Output: [{0 1} {1 2}]
}

func TestEvidenceSkipsOnlyWhatIsNegligible(t *testing.T) {
	responses, _ := system(rand.New(rand.NewPCG(1, 1)), 60, 3, 0.03)
	delta := must(steady(responses...).Greedy(t.Context(), Options{})).Delta
	logRatio := func(links int, left float64) float64 { return 2000*math.Log(delta[0]/left) - float64(links) }
	logs := logEvidence(delta, logRatio, func(int) float64 { return -1 })
	best, skipped := slices.Max(logs), 0
	for links := 1; links < len(delta); links++ {
		want := logRatio(links, delta[links]) - 1 - combin.LogGeneralizedBinomial(float64(len(delta)-1), float64(links))
		if math.IsInf(logs[links], -1) && want < best-40 {
			skipped++
		} else if !near(logs[links], want) {
			t.Fatalf("%d links: got %g, want %g", links, logs[links], want)
		}
	}
	if skipped < len(delta)/2 {
		t.Errorf("only %d of %d positions were skipped", skipped, len(delta))
	}
}
