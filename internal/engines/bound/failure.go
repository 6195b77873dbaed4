package bound

import (
	"cmp"
	"context"
	"slices"

	"gonum.org/v1/gonum/cmplxs"

	"github.com/dsfkit/dsf/dsfkit/linalg"
	"github.com/dsfkit/dsf/dsfkit/search"
	"github.com/dsfkit/dsf/internal/experiment"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/numeric"
)

// trialDirection is noise of norm 1 within a subspace, with a level at which M2 fails in it, once one is known.
type trialDirection struct {
	*subspace
	lambda pattern
	level  float64
	loss   loss
}

// failureSearch looks for the direction of least spectral norm in which M2 loses the truth.
type failureSearch struct {
	*Guarantee
	columns [][][]complex128 // of G_t, by frequency, with unit length
	sources []source         // by node
	links   []search.Link    // weakest first
}

// findFailure aims directions at the weakest links, refines those that fail first, and checks the best on the whole network.
func findFailure(ctx context.Context, g *Guarantee) (*Failure, error) {
	s := &failureSearch{Guarantee: g, columns: list.Map(g.Truth.Matrices(), unitColumns)}
	var err error
	if s.links, err = g.Truth.G.Indices(list.Map(g.Links, func(link LinkShare) experiment.Link { return link.Link })); err != nil {
		return nil, err
	}
	s.sources = list.Map(list.Range(len(g.Truth.G.Nodes)), func(node int) source { return source{node, []int{node}} })
	for _, link := range s.links {
		s.sources[link.From].free = append(s.sources[link.From].free, link.To)
	}
	for _, each := range s.sources {
		slices.Sort(each.free)
	}
	failing := s.firstToFail(ctx, s.seeds())
	for _, d := range failing {
		s.descend(ctx, d)
	}
	slices.SortStableFunc(failing, byLevel)
	for _, d := range failing {
		if failure := s.confirm(d); failure != nil || ctx.Err() != nil {
			return failure, ctx.Err()
		}
	}
	return nil, ctx.Err()
}

func byLevel(a, b *trialDirection) int { return cmp.Compare(a.level, b.level) }

// seeds aims at one weak link after another, while the work to try them all stays small.
func (s *failureSearch) seeds() (seeds []*trialDirection) {
	const mostLinks, mostWork = 24, 2e6
	work := 0.0
	for _, link := range s.links[:min(len(s.links), mostLinks)] {
		space := s.subspaceFor(link)
		size := float64(len(space.nodes))
		for other, each := range space.sources {
			for _, kept := range list.Without(list.Range(len(space.nodes)), each.free) {
				for _, sign := range []float64{1, -1} {
					seeds = append(seeds, &trialDirection{subspace: space, lambda: space.seed(slices.Index(space.nodes, link.To), other, kept, sign)})
				}
				if work += size * size * size * float64(len(s.columns)); work > mostWork {
					return seeds
				}
			}
		}
	}
	return seeds
}

// subspaceFor has a link's source, the others that have fewest links, and the link's neighbours, which can best stand in for it.
func (s *failureSearch) subspaceFor(link search.Link) *subspace {
	const mostOthers, mostNeighbours = 2, 4
	others := list.Filter(s.sources, func(each source) bool { return each.node != link.From && len(each.free) < len(s.sources) })
	slices.SortStableFunc(others, func(a, b source) int { return len(a.free) - len(b.free) })
	others = others[:min(len(others), mostOthers)]
	var neighbours []int
	for _, near := range slices.Backward(s.links) {
		if len(neighbours) < mostNeighbours && (near.To == link.To || near.From == link.To) && near != link {
			neighbours = append(neighbours, near.From+near.To-link.To)
		}
	}
	sources := append([]source{s.sources[link.From]}, others...)
	for _, each := range sources { // so that each has a false link, if it can
		absent := list.Without(list.Range(len(s.sources)), each.free)
		neighbours = append(neighbours, absent[:min(len(absent), 1)]...)
	}
	return newSubspace(s.columns, s.Truth.G.Weights, sources, neighbours)
}

// firstToFail raises the level from the guaranteed one until a few of the seeds have failed.
func (s *failureSearch) firstToFail(ctx context.Context, seeds []*trialDirection) (failing []*trialDirection) {
	const enough, rise = 16, 1.15
	ceiling := 2.0
	for level := rise * s.Radius; level < ceiling && len(failing) < enough; level *= rise {
		for _, d := range seeds {
			if d.level == 0 && len(failing) < 4*enough && ctx.Err() == nil && s.lower(d, level) {
				failing, ceiling = append(failing, d), min(ceiling, 1.5*level)
			}
		}
	}
	slices.SortStableFunc(failing, byLevel)
	return failing[:min(len(failing), enough)]
}

// failurePrecision is that of a level, as a share of it.
const failurePrecision = 1e-3

// lower reports whether a direction fails at a level, and if so bisects for a lower one.
func (s *failureSearch) lower(d *trialDirection, level float64) bool {
	fails := func(level float64) bool {
		found, fails := d.lossAt(d.lambda, level)
		if fails {
			d.level, d.loss = level, found
		}
		return fails
	}
	if !fails(level) {
		return false
	}
	for holds := s.Radius; d.level-holds > failurePrecision*d.level; {
		if middle := (holds + d.level) / 2; !fails(middle) {
			holds = middle
		}
	}
	return true
}

// descend moves a direction against the gradient of its loss, within the ball of norm 1, while it fails sooner.
func (s *failureSearch) descend(ctx context.Context, d *trialDirection) {
	const mostRounds, mostNodes = 20, 30
	for round, moved := 0, len(d.nodes) <= mostNodes; moved && round < mostRounds && ctx.Err() == nil; round++ {
		slope := d.slope(d.lambda, d.level, d.loss)
		moved = slices.ContainsFunc([]float64{8, 2, 0.5, 0.1}, func(length float64) bool {
			next := trialDirection{subspace: d.subspace, lambda: d.zeroPattern()}
			for f, columns := range next.lambda {
				for k, column := range columns {
					cmplxs.AddScaledTo(column, d.lambda[f][k], complex(-length, 0), slope[f][k])
				}
				next.lambda[f] = withUnitNorm(clipped(columns))
			}
			if !s.lower(&next, d.level*(1-2*failurePrecision)) {
				return false
			}
			*d = next
			return true
		})
	}
}

func withUnitNorm(matrix [][]complex128) [][]complex128 {
	norm := spectralNorm(realForm(matrix))
	return list.MapRows(matrix, func(z complex128) complex128 { return linalg.Divide(z, norm) })
}

// confirm runs M2 on the sources' columns of the whole network, where entries below the tolerance may put the failure a little later.
func (s *failureSearch) confirm(d *trialDirection) *Failure {
	p, g := len(s.sources), s.Truth.G
	sources := list.Map(d.sources, func(each source) source { return s.sources[d.nodes[each.node]] })
	units := list.Map(sources, func(each source) []complex128 { return unitVector(p, each.node) })
	targets := slices.Repeat([][][]complex128{units}, len(s.columns))
	var change [][][][]complex128
	for f, columns := range s.columns {
		change = append(change, [][][]complex128{d.expand(d.lambda, f, columns)})
	}
	for _, later := range []float64{1 + failurePrecision, 1.01, 1.1} {
		noisy := slices.Concat(addScaled(s.columns, later*d.level, change)...)
		var found loss
		var fails bool
		if g.IsComplex() {
			found, fails = findLoss(noisy, targets, g.Weights, sources)
		} else {
			found, fails = findLoss(list.Map(noisy, realPart), list.Map(targets, realPart), g.Weights, sources)
		}
		if fails {
			name := func(d drop) experiment.Link { return g.Name(search.Link{From: sources[d.source].node, To: d.to}) }
			return &Failure{later * d.level, d.whole(p), name(found.lost), name(found.kept)}
		}
	}
	return nil
}

// whole returns Λ for the whole network.
func (d *trialDirection) whole(nodes int) (matrices []numeric.Matrix) {
	identity := numeric.Identity[complex128](nodes, nodes)
	for f := range d.lambda {
		matrices = append(matrices, numeric.Narrowest(linalg.Transpose(d.expand(d.lambda, f, identity))))
	}
	return matrices
}
