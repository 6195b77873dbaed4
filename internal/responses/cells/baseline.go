package cells

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/dsfkit/dsf/internal/experiment"
	"github.com/dsfkit/dsf/internal/formats/countfile"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

var batchOption = phrase.Option("column batch=LABEL", "Columns")

// pseudocount keeps logarithms finite. A half takes the first-order bias out of that of a Poisson count.
const pseudocount = 0.5

// baseline is what the controls say.
type baseline struct {
	// shares is each readout's share of the counts by batch, and overall in all batches.
	shares  [][]float64
	overall []float64
	// sizes is by batch, and all is their sum.
	sizes []size
	all   size
	// dispersions is by gene.
	dispersions []float64
}

// size sums the depths of some cells, and their squares.
type size struct{ cells, depth, squares float64 }

func (z *size) add(depth float64) {
	z.cells, z.depth, z.squares = z.cells+1, z.depth+depth, z.squares+depth*depth
}

// unevenness is 1 over the number of cells if all are equally deep, and otherwise more.
func (z size) unevenness() float64 { return z.squares / (z.depth * z.depth) }

func (s *screen) sizeOf(cells []int32) (z size) {
	for _, cell := range cells {
		z.add(s.depths[cell])
	}
	return z
}

func (s *screen) isControl(label experiment.CellLabel) bool {
	return label.Perturbation == experiment.ControlCell || s.ByMedian && label.Perturbation >= 0
}

// settleBaseline turns the controls' counts into shares.
func (s *screen) settleBaseline() error {
	b := &s.baseline
	b.sizes, b.overall = make([]size, len(s.Batches)), make([]float64, len(s.source.Readouts))
	isNeeded := make([]bool, len(s.Batches))
	for cell, label := range s.Labels {
		if depth := s.depths[cell]; depth > 0 && s.isControl(label) {
			b.sizes[label.Batch].add(depth)
			b.all.add(depth)
		}
		isNeeded[label.Batch] = isNeeded[label.Batch] || label.Perturbation >= 0
	}
	if b.all.cells < fewestCells {
		return s.Errorf("only %.0f control cells have counts, and %d are needed; name more with %s, or give that the value median",
			b.all.cells, fewestCells, phrase.Option("control-label", "ControlLabel"))
	}
	for _, counts := range b.shares {
		floats.Add(b.overall, counts)
	}
	floats.AddConst(pseudocount, b.overall)
	floats.Scale(1/b.all.depth, b.overall)
	for batch, counts := range b.shares {
		for readout, share := range b.overall { // a batch's few counts of a rare gene lean on the others'
			counts[readout] = (counts[readout] + pseudocount) / (b.sizes[batch].depth + pseudocount/share)
		}
	}
	if bare := list.Indices(len(b.sizes), func(batch int) bool { return isNeeded[batch] && b.sizes[batch].cells == 0 }); bare != nil {
		s.Warnf("The batches %s have no control cell, so all controls stand in, and what sets those batches apart looks like a response.",
			phrase.List(list.Pick(s.Batches, bare)))
	}
	return nil
}

// sumCounts is the second pass. It sums each pool's counts, and measures the dispersions by the controls' scatter.
func (s *screen) sumCounts() error {
	b, geneOf := &s.baseline, s.geneOfReadout()
	scatter := make([]float64, len(s.genes)) // Σ(count − mean)², less Σ mean², which the zeros add to as well
	err := s.Each(func(block []countfile.Entry) {
		for _, e := range block {
			gene, count := geneOf[e.Feature], float64(e.Count)
			if gene < 0 {
				continue
			}
			if p := s.pooledIn[e.Cell]; p != nil {
				p.counts[gene] += count
			}
			if label := s.Labels[e.Cell]; s.isControl(label) {
				scatter[gene] += count * (count - 2*s.depths[e.Cell]*b.shares[label.Batch][e.Feature])
			}
		}
	})
	fitted := float64(list.Count(b.sizes, func(z size) bool { return z.cells > 0 }))
	b.dispersions = make([]float64, len(s.genes))
	for gene, readout := range s.genes {
		var means, squares float64
		for batch, z := range b.sizes {
			share := b.shares[batch][readout]
			means, squares = means+z.depth*share, squares+z.squares*share*share
		}
		variance := (scatter[gene] + squares) * b.all.cells / max(b.all.cells-fitted, 1)
		b.dispersions[gene] = max((variance-means)/squares, 0)
	}
	for batch, shares := range b.shares {
		b.shares[batch] = list.Pick(shares, s.genes) // from here on they are by gene
	}
	return err
}

// geneOfReadout has −1 for those that are not needed.
func (s *screen) geneOfReadout() []int32 {
	geneOf := slices.Repeat([]int32{-1}, len(s.source.Readouts))
	for gene, readout := range s.genes {
		geneOf[readout] = int32(gene)
	}
	return geneOf
}

// expectation is what some cells would have counted as controls.
type expectation struct {
	size
	counts []float64
	// A response's variance from the controls is byCounts/share + byCells × dispersion. That leaves out the error that all
	// responses share, which the default method learns as a shift.
	byCounts, byCells float64
}

// expect reuses the memory of an earlier expectation.
func (s *screen) expect(cells []int32, x *expectation) {
	b, depths := &s.baseline, make([]float64, len(s.Batches))
	*x = expectation{size: s.sizeOf(cells), counts: slices.Grow(x.counts[:0], len(s.genes))[:len(s.genes)]}
	clear(x.counts)
	for _, cell := range cells {
		depths[s.Labels[cell].Batch] += s.depths[cell]
	}
	for batch, depth := range depths {
		if depth > 0 {
			floats.AddScaled(x.counts, depth, b.shares[batch])
		}
		if z := b.sizes[batch]; z.cells > 0 {
			excess := depth/x.depth - z.depth/b.all.depth
			x.byCounts, x.byCells = x.byCounts+excess*excess/z.depth, x.byCells+excess*excess*z.unevenness()
		}
	}
}

// sharedVariance is that of the error which the controls put into all responses of a gene.
func (s *screen) sharedVariance(gene int) float64 {
	b := &s.baseline
	return 1/(b.all.depth*b.overall[s.genes[gene]]) + b.dispersions[gene]*b.all.unevenness()
}
