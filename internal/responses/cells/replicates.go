package cells

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/dsfkit/dsf/internal/support/estimate"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

// All targets get equally many replicates, so that no matrix of responses is mostly missing.
const fewestReplicates, mostReplicates = 2, 6

// pool is the cells of one replicate.
type pool struct {
	name   string
	target *target
	cells  []int32
	// counts is by gene, and its memory then takes the responses, which are natural logarithms. errors is by node.
	counts, responses, errors []float64
	mixture
}

// byGuide returns the cells of each of a target's guides, the commonest first.
func (s *screen) byGuide(t *target) (pools []*pool) {
	of := map[int32]*pool{}
	for _, cell := range t.cells {
		guide := s.Labels[cell].Guide
		if of[guide] == nil {
			of[guide] = &pool{name: cmp.Or(s.Guides[guide], t.name)}
			pools = append(pools, of[guide])
		}
		of[guide].cells = append(of[guide].cells, cell)
	}
	slices.SortFunc(pools, func(a, b *pool) int { return cmp.Or(bySize(b, a), cmp.Compare(a.name, b.name)) })
	return pools
}

func bySize(a, b *pool) int { return len(a.cells) - len(b.cells) }

func (p *pool) canStandAlone() bool { return len(p.cells) >= fewestCells }

// replicates is the usual number of guides with enough cells.
func (s *screen) replicates() int {
	guides := list.Map(s.targets, func(t *target) float64 { return float64(list.Count(s.byGuide(t), (*pool).canStandAlone)) })
	return min(max(int(math.Ceil(estimate.Median(guides))), fewestReplicates), mostReplicates)
}

// makePools joins the rarest guides of a target that has too many, and halves the commonest of one that has too few.
func (s *screen) makePools(replicates int) {
	var joined, halved int
	for _, t := range s.targets {
		guides := s.byGuide(t)
		alone := min(max(list.Count(guides, (*pool).canStandAlone), 1), replicates)
		t.pools = slices.Clip(guides[:alone])
		for _, guide := range guides[alone:] {
			smallest := slices.MinFunc(t.pools, bySize)
			smallest.name, smallest.cells = smallest.name+" & "+guide.name, append(smallest.cells, guide.cells...)
		}
		joined, halved = joined+min(len(guides)-alone, 1), halved+min(replicates-alone, 1)
		for len(t.pools) < replicates {
			t.pools = append(t.pools, slices.MaxFunc(t.pools, bySize).halve())
		}
		for _, p := range t.pools {
			p.target, p.counts = t, make([]float64, len(s.genes))
			for _, cell := range p.cells {
				s.pooledIn[cell] = p
			}
		}
	}
	sizes := list.Map(s.targets, func(t *target) float64 { return float64(len(t.cells)) })
	s.Notef("%s with %.0f to %.0f cells each, %.0f in all, pooled by guide into %d replicates each.",
		phrase.Count(len(s.targets), "target"), floats.Min(sizes), floats.Max(sizes), floats.Sum(sizes), replicates)
	if joined > 0 {
		s.Notef("Rare guides share a replicate in %s.", phrase.Count(joined, "target"))
	}
	if halved > 0 {
		s.Notef("For want of guides, one guide's cells are dealt into several replicates in %s. Those show the noise, but no off-target effect.",
			phrase.Count(halved, "target"))
	}
}

// halve gives every other cell to a new pool, so that both span the batches.
func (p *pool) halve() *pool {
	var halves [2][]int32
	for k, cell := range p.cells {
		halves[k%2] = append(halves[k%2], cell)
	}
	other := &pool{name: p.name + "/2", cells: halves[1]}
	p.name, p.cells = p.name+"/1", halves[0]
	return other
}
