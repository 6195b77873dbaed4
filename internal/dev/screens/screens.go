// Package screens simulates pooled CRISPRi screens in single cells, of any size, and writes them as Cell Ranger does.
package screens

import (
	"bytes"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/dsfkit/dsf/dsfkit/linalg"
	"github.com/dsfkit/dsf/internal/support/home"
	"github.com/dsfkit/dsf/internal/support/list"
)

// Screen describes one. Start from Small.
type Screen struct {
	// Targets counts the genes that are perturbed, and Readouts the further ones. A target has 1.5 sources on average, and a readout 1.
	Targets, Readouts int
	// Each target has from FewestCells to MostCells, shared among its Guides.
	FewestCells, MostCells, Guides int
	Controls, Batches              int
	// Escaped is the share of cells in which the guide does nothing.
	Escaped float64
	// Counts is a typical gene's mean in a typical cell.
	Counts float64
	// Shuffled deals the guides' labels out at random, and Packed gzips the matrix.
	Shuffled, Packed bool
	Seed             uint64
}

// Small is a screen of 20 targets, in whose cells a fifth escaped.
func Small(seed uint64) Screen {
	return Screen{
		Targets: 20, Readouts: 60, FewestCells: 100, MostCells: 500, Guides: 3, Controls: 1000, Batches: 3, Escaped: 0.2, Counts: 5, Seed: seed,
	}
}

// Write puts the screen in a folder as Matrix Market, with its guide calls, and with its links in truth.csv. The targets are called
// T1, T2… and the readouts R1, R2…. It holds one cell's counts at a time.
func (s Screen) Write(folder string) error {
	if min(s.Targets-1, s.FewestCells, s.Guides, s.Batches) < 1 || min(s.Readouts, s.Controls) < 0 || s.MostCells < s.FewestCells {
		return fmt.Errorf("%+v is no screen; start from Small", s)
	}
	rng := rand.New(rand.NewPCG(s.Seed, 0))
	n := s.drawNetwork(rng)
	cells := s.drawCells(rng)
	labels := slices.Clone(cells)
	if s.Shuffled {
		rng.Shuffle(len(labels), func(a, b int) { labels[a], labels[b] = labels[b], labels[a] })
	}
	var features, barcodes, calls bytes.Buffer
	for k, name := range n.names {
		fmt.Fprintf(&features, "SIM%06d\t%s\tGene Expression\n", k+1, name)
	}
	calls.WriteString("cell_barcode,num_features,feature_call,num_umis\n")
	for k, c := range cells {
		target := "non-targeting"
		if labels[k].target >= 0 {
			target = n.names[labels[k].target]
		}
		fmt.Fprintf(&barcodes, "%s-%d\n", sequence(k), c.batch+1)
		fmt.Fprintf(&calls, "%s-%d,1,%s_g%d,%d\n", sequence(k), c.batch+1, target, labels[k].guide+1, 10+rng.IntN(90))
	}
	err := home.WriteFiles(folder, map[string][]byte{
		"features.tsv": features.Bytes(), "barcodes.tsv": barcodes.Bytes(), "protospacer_calls_per_cell.csv": calls.Bytes(),
		"truth.csv": n.truth(),
	})
	if err != nil {
		return err
	}
	return s.writeMatrix(folder, len(n.names), len(cells), s.counter(n, cells, rng))
}

// cell has the target −1 if it is a control.
type cell struct{ target, guide, batch int }

func (s Screen) drawCells(rng *rand.Rand) (cells []cell) {
	for target := -1; target < s.Targets; target++ {
		count := s.Controls
		if target >= 0 {
			count = s.FewestCells + rng.IntN(s.MostCells-s.FewestCells+1)
		}
		for range count {
			cells = append(cells, cell{target, rng.IntN(s.Guides), rng.IntN(s.Batches)})
		}
	}
	rng.Shuffle(len(cells), func(a, b int) { cells[a], cells[b] = cells[b], cells[a] })
	return cells
}

func sequence(number int) string {
	letters := make([]byte, 16)
	for k := range letters {
		letters[k] = "ACGT"[number>>(2*k)&3]
	}
	return string(letters)
}

// counter returns a function that draws a cell's counts. They are negative binomial, with means that are log-linear in the network.
func (s Screen) counter(n *network, cells []cell, rng *rand.Rand) func(cell int) []int {
	const geneSpread, batchSpread, depthSpread = 0.7, 0.15, 0.35
	genes := len(n.names)
	means, sizes := linalg.NewMatrix[float64](s.Batches, genes), make([]int, genes)
	for gene := range genes {
		mean := s.Counts * math.Exp(geneSpread*rng.NormFloat64())
		for _, batch := range means {
			batch[gene] = mean * math.Exp(batchSpread*rng.NormFloat64())
		}
		sizes[gene] = 3 + rng.IntN(8)
	}
	effects := list.Map(list.Range(s.Targets), n.effectsOf)
	pushes := list.MapRows(linalg.NewMatrix[float64](s.Targets, s.Guides), func(float64) float64 { return math.Log(0.1 + 0.25*rng.Float64()) })
	counts, own := make([]int, genes), make([]float64, genes)
	return func(k int) []int {
		c := cells[k]
		floats.ScaleTo(own, math.Exp(depthSpread*rng.NormFloat64()), means[c.batch])
		if c.target >= 0 && rng.Float64() >= s.Escaped {
			for _, e := range effects[c.target] {
				own[e.gene] *= math.Exp(e.size * pushes[c.target][c.guide])
			}
		}
		for gene, mean := range own {
			counts[gene] = negativeBinomial(rng, mean, sizes[gene])
		}
		return counts
	}
}

// negativeBinomial inverts the distribution function, which is quick for small means.
func negativeBinomial(rng *rand.Rand, mean float64, size int) (count int) {
	failure, chance := mean/(mean+float64(size)), 1.0
	for range size {
		chance *= 1 - failure
	}
	for rest := rng.Float64() - chance; rest > 0 && chance > 1e-300; rest -= chance {
		count++
		chance *= failure * float64(count+size-1) / float64(count)
	}
	return count
}
