package main

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/dsfkit/dsf/dsfkit"
	"github.com/dsfkit/dsf/dsfkit/linalg"
	"github.com/dsfkit/dsf/internal/experiment"
	"github.com/dsfkit/dsf/internal/support/list"
)

// regulation is one gene's effect on another, by a Hill function.
type regulation struct {
	from                      int
	half, steepness, strength float64
	inhibits                  bool
}

// geneNetwork lists each gene's regulators. It breaks the default's assumptions on
// purpose: effects saturate and multiply, noise grows with the level, and one
// noisy control is shared.
type geneNetwork [][]regulation

// newGeneNetwork draws two links a gene. With hubs, a few genes make most of them.
func newGeneNetwork(rng *rand.Rand, genes int, hubs bool) geneNetwork {
	network := make(geneNetwork, genes)
	for links := 0; links < 2*genes; {
		place := rng.Float64()
		if hubs {
			place *= place * place
		}
		from, to := int(place*float64(genes)), rng.IntN(genes)
		if from != to && !slices.ContainsFunc(network[to], func(r regulation) bool { return r.from == from }) {
			r := regulation{from, 0.1 + 0.6*rng.Float64(), 1 + 2*rng.Float64(), 0.4 + 0.55*rng.Float64(), rng.IntN(5) < 2}
			network[to] = append(network[to], r)
			links++
		}
	}
	return network
}

// levels returns the steady state when one gene keeps only a share of its transcription.
func (n geneNetwork) levels(perturbed int, kept float64) []float64 {
	levels := slices.Repeat([]float64{0.5}, len(n))
	for range 200 {
		for gene, regulators := range n {
			rate := 1.0
			for _, r := range regulators {
				bound := 1 / (1 + math.Pow(r.half/levels[r.from], r.steepness))
				if r.inhibits {
					bound = 1 - bound
				}
				rate *= 1 - r.strength + r.strength*bound
			}
			if gene == perturbed {
				rate *= kept
			}
			levels[gene] += (rate - levels[gene]) / 3
		}
	}
	return levels
}

// experiments gives one replicate for each share kept.
func (n geneNetwork) experiments(rng *rand.Rand, kept []float64) (*dsfkit.Data, *dsfkit.Known) {
	measure := func(levels []float64) []float64 {
		for gene, level := range levels {
			levels[gene] += 0.05*level*rng.NormFloat64() + 0.01*rng.NormFloat64()
		}
		return levels
	}
	control, names, truth := measure(n.levels(-1, 1)), experiment.DefaultNames(len(n)), &dsfkit.Known{}
	replicates := list.Map(kept, func(share float64) [][]float64 {
		columns := make([][]float64, len(n))
		for j := range n {
			columns[j] = measure(n.levels(j, share))
			floats.Sub(columns[j], control)
		}
		return linalg.Transpose(columns)
	})
	for to, regulators := range n {
		for _, r := range regulators {
			truth.Links = append(truth.Links, dsfkit.Link{From: names[r.from], To: names[to]})
		}
	}
	data := dsfkit.Must(dsfkit.NewData(names, replicates...))
	data.Control, data.Transform = control, dsfkit.Difference
	return data, truth
}

func (s simulations) geneRows() [][]string {
	rows := [][]string{rankingHeader("Simulated genes")}
	for _, c := range []struct {
		title         string
		genes, trials int
		hubs          bool
		kept          []float64
	}{
		{"10, knockout and knockdown", 10, 30, false, []float64{0, 0.5}},
		{"10, three knockdowns", 10, 30, false, []float64{0.3, 0.3, 0.3}},
		{"50, one knockout", 50, 4, false, []float64{0}},
		{"50 with hubs, knockout and knockdown", 50, 4, true, []float64{0, 0.5}},
	} {
		rows = append(rows, rankingRow(c.title, s.repeat(c.trials, func(seed uint64, t tally) {
			rng := rand.New(rand.NewPCG(seed, 0))
			data, truth := newGeneNetwork(rng, c.genes, c.hubs).experiments(rng, c.kept)
			t.rank(data, truth, 0)
		})))
	}
	return rows
}
