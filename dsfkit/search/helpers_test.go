package search

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/dsfkit/dsf/internal/engines/simulate"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func steady(replicates ...[][]float64) *Problem {
	return must(NewProblem([][][][]float64{replicates}, []float64{1}))
}

// system returns noisy estimates of a random network, and its links.
func system(rng *rand.Rand, p, replicates int, deviation float64) ([][][]float64, []Link) {
	g, q := simulate.Network(rng, p, min(0.5, 2/float64(p)))
	var links []Link
	for to, row := range q {
		for from, gain := range row {
			if gain != 0 {
				links = append(links, Link{from, to})
			}
		}
	}
	return simulate.Estimates(rng, g, deviation, replicates), links
}

func combine(re, im [][][][]float64) [][][][]complex128 {
	all := make([][][][]complex128, len(re))
	for f := range re {
		all[f] = mapEntries(re[f], func(k, i, j int) complex128 { return complex(re[f][k][i][j], im[f][k][i][j]) })
	}
	return all
}

func mapEntries[T any](shape [][][]float64, entry func(k, i, j int) T) [][][]T {
	all := make([][][]T, len(shape))
	for k, g := range shape {
		all[k] = make([][]T, len(g))
		for i := range g {
			for j := range g {
				all[k][i] = append(all[k][i], entry(k, i, j))
			}
		}
	}
	return all
}

func holdsAll(structure, links []Link) bool {
	return !slices.ContainsFunc(links, func(link Link) bool { return !slices.Contains(structure, link) })
}

func sameLinks(a, b []Link) bool { return len(a) == len(b) && holdsAll(a, b) && holdsAll(b, a) }

func near(a, b float64) bool { return math.Abs(a-b) <= 1e-9 }
