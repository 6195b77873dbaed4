package responses

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/dsfkit/dsf/internal/experiment"
	"github.com/dsfkit/dsf/internal/support/numeric"
)

func sample(node int, dose float64, replicate, control int, values ...float64) experiment.Sample {
	s := experiment.Sample{Place: "a well", Replicate: replicate, Control: control, Values: values}
	if node >= 0 {
		s.Doses = []experiment.Dose{{Perturbation: node, Amount: dose}}
	}
	return s
}

func derive(options Options, samples ...experiment.Sample) (*G, error) {
	e := experiment.Classic([]string{"A", "B"})
	e.Samples = samples
	return From(e, options)
}

func TestEachSampleIsComparedWithItsOwnControlsPerUnitDose(t *testing.T) {
	g, err := derive(Options{},
		sample(-1, 0, 0, 1, 9, 20), sample(-1, 0, 0, 1, 11, math.NaN()), sample(-1, 0, 0, 2, 100, 200),
		sample(0, 2, 5, 2, 108, 204), sample(0, 1, 3, 1, 15, 22), sample(1, -1, 1, 1, 9, 17), sample(1, 1, 2, 2, 101, 203))
	if got := fmt.Sprint(g.Real()); err != nil || got != "[[[[5 1] [2 3]] [[4 1] [2 3]]]]" || g.Check() != nil {
		t.Error(got, err)
	}
}

func TestAMissingCellFollowsItsReplicatesStrength(t *testing.T) {
	g, err := derive(Options{}, sample(0, 1, 1, 0, 4, 2), sample(0, 1, 2, 0, -8, math.NaN()), sample(1, 1, 1, 0, 1, 3))
	if got := fmt.Sprint(g.Real(), g.Missing); err != nil || got != "[[[[4 1] [2 3]] [[-8 1] [-4 3]]]] [{1 1 0} {1 0 1} {1 1 1}]" {
		t.Error(got, err)
	}
}

func TestAResponseThatOverflowsIsRefused(t *testing.T) {
	_, err := derive(Options{}, sample(0, 1e-200, 1, 0, 1e200, 2), sample(1, 1, 1, 0, 1, 3))
	if !strings.Contains(fmt.Sprint(err), "a well: the response of A to perturbing A is +Inf") {
		t.Error(err)
	}
}

// replicates returns noisy copies of one random matrix, with its first column times a factor in the last.
func replicates(rng *rand.Rand, nodes int, factor float64) *G {
	g := &G{Nodes: experiment.DefaultNames(nodes), Matrices: make([][]numeric.Matrix, 1)}
	exact := numeric.Identity[float64](nodes, nodes)
	for range 2 * nodes {
		exact[rng.IntN(nodes)][rng.IntN(nodes)] += 0.5 * rng.Float64()
	}
	for _, factor := range []float64{1, 1, factor} {
		m := numeric.Clone(exact)
		for _, row := range m {
			row[0] *= factor
			for j := range row {
				row[j] += 0.01 * rng.NormFloat64()
			}
		}
		g.Matrices[0] = append(g.Matrices[0], numeric.FromReal(m))
	}
	return g
}

func TestUnequalStrengthIsFoundAtAnySize(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for _, nodes := range []int{3, 10, 49, 51, 200} {
		for _, factor := range []float64{1, 2, -1} {
			if got := fmt.Sprint(replicates(rng, nodes, factor).UnevenNodes()); got != map[float64]string{1: "[]", 2: "[0]", -1: "[0]"}[factor] {
				t.Errorf("%d nodes, factor %g: got %s", nodes, factor, got)
			}
		}
	}
}

func TestAFailedPerturbationIsFoundAtAnySize(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 6))
	for _, nodes := range []int{3, 8, 200} {
		g := replicates(rng, nodes, 1)
		if warnings := g.UnmovedWarnings(); warnings != nil {
			t.Error(warnings)
		}
		for _, m := range g.Matrices[0] {
			m.Re[1][1] = 0.002
		}
		if warnings := fmt.Sprint(g.UnmovedWarnings()); !strings.Contains(warnings, "Perturbing x2 did not") {
			t.Errorf("%d nodes: %s", nodes, warnings)
		}
	}
}
