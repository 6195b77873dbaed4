package sampler

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/dsfkit/dsf/dsfkit/search"
	"github.com/dsfkit/dsf/internal/reading"
	"github.com/dsfkit/dsf/internal/responses"
	"github.com/dsfkit/dsf/internal/support/estimate"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/parallel"
)

// load reads simulated data.
func load(t *testing.T, path string) *responses.G {
	t.Helper()
	e, err := reading.New(reading.Options{}).Experiment([]string{path})
	if err != nil {
		t.Fatal(err)
	}
	g, err := responses.From(e, responses.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return g
}

func mustRun(t *testing.T, g *responses.G, options Options) *Posterior {
	t.Helper()
	posterior, err := New(g, options).Run(t.Context(), parallel.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return posterior
}

func TestDenseNetworkIsFoundFromAnySeed(t *testing.T) {
	g, q := load(t, "testdata/dense10.npy"), load(t, "testdata/dense10_Q.npy").Matrices[0][0].Re
	for seed := range uint64(6) {
		posterior := mustRun(t, g, Options{Seed: seed})
		wrong := list.Filter(posterior.Links, func(l Link) bool { return l.Selected() != (math.Abs(q[l.To][l.From]) > 1e-9) })
		if noise := estimate.Median(posterior.RelativeNoise); wrong != nil || noise > 0.02 {
			t.Errorf("seed %d: %d links are wrong, and noise of 1%% is put at %.1f%%", seed, len(wrong), 100*noise)
		}
	}
}

func TestANodeMayHaveAnyNumberOfSources(t *testing.T) {
	posterior := mustRun(t, load(t, "testdata/fanin70.npy"), Options{Sweeps: 60})
	for _, link := range posterior.Links {
		if want := link.To == 0 && link.From <= 70; link.Selected() != want {
			t.Errorf("%v has probability %.2f", link.Link, link.Probability)
		}
	}
}

// inDoubt is a dense network with enough additive noise to put links in doubt.
func inDoubt(t *testing.T) *responses.G {
	g := load(t, "testdata/dense10.npy")
	for i, row := range g.Matrices[0][0].Re {
		for j := range row {
			row[j] += 0.1 * math.Sin(float64(1+i*i*17+j*j*j*5))
		}
	}
	return g
}

func largestMove(a, b *Posterior) (largest float64) {
	before := map[search.Link]float64{}
	for _, link := range a.Links {
		before[link.Link] = link.Probability
	}
	for _, link := range b.Links {
		largest = max(largest, math.Abs(link.Probability-before[link.Link]))
	}
	return largest
}

func TestChainsRunUntilTheyAgree(t *testing.T) {
	g, additive := inDoubt(t), []float64{0}
	short, long := mustRun(t, g, Options{Sweeps: 8}), mustRun(t, g, Options{Sweeps: 100_000, Feedback: additive})
	if short.Converged || short.Sweeps != 8 {
		t.Errorf("with a budget of 8: converged %t after %d sweeps", short.Converged, short.Sweeps)
	}
	if !long.Converged || long.Sweeps > 50_000 {
		t.Fatalf("with an ample budget: converged %t after %d sweeps", long.Converged, long.Sweeps)
	}
	if move := largestMove(long, mustRun(t, g, Options{Sweeps: 100_000, Feedback: additive, Seed: 1})); move > 0.25 {
		t.Errorf("another seed moves a probability by %.2f", move)
	}
}

// On these data the estimate of the kind of noise varies with the seed, and the links with it.
func TestChainsThatShareAnEstimateAreNotTakenToAgree(t *testing.T) {
	g := inDoubt(t)
	first, second := mustRun(t, g, Options{Sweeps: 4000}), mustRun(t, g, Options{Sweeps: 4000, Seed: 1})
	if move := largestMove(first, second); first.Converged && move > 0.25 {
		t.Errorf("the run is said to have converged, but another seed moves a probability by %.2f", move)
	}
}

// a, b and c act on x, which passes all on to y, or the other way round: the two readings that would tell are missing.
// No chain crosses from one network to the other, so it takes several to notice both.
func TestRivalNetworksAreNotTakenForAgreement(t *testing.T) {
	const table = `node,a,b,c,x,y
a,1.001,0.002,-0.001,0.001,-0.002
b,-0.001,0.998,0.002,-0.002,0.001
c,0.002,-0.001,1.001,0.001,0.001
x,0.701,-0.799,0.602,1.001,0.5
y,0.699,-0.801,0.599,0.5,0.999
`
	path := filepath.Join(t.TempDir(), "rivals.csv")
	if err := os.WriteFile(path, []byte(table), 0o600); err != nil {
		t.Fatal(err)
	}
	const seeds = 16
	g, doubted := load(t, path), 0
	g.Missing = []responses.Cell{{Node: 3, Input: 4}, {Node: 4, Input: 3}}
	for seed := range uint64(seeds) {
		posterior := mustRun(t, g, Options{Seed: seed, Sweeps: 40, Feedback: []float64{0}})
		forward := posterior.Links[slices.IndexFunc(posterior.Links, func(l Link) bool { return l.Link == search.Link{From: 3, To: 4} })]
		if !posterior.Converged && forward.Probability > 0.1 && forward.Probability < 0.9 {
			doubted++
		}
	}
	if doubted < seeds/2 {
		t.Errorf("only %d of %d seeds leave the direction in doubt", doubted, seeds)
	}
}
