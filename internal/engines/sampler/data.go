package sampler

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/dsfkit/dsf/dsfkit/linalg"
	"github.com/dsfkit/dsf/internal/responses"
	"github.com/dsfkit/dsf/internal/responses/strength"
	"github.com/dsfkit/dsf/internal/support/estimate"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/numeric"
)

// laplaceOverlap widens frequencies that share noise. Laplace transforms of one record, three dampings apart, have a correlation of 0.55.
const laplaceOverlap = 1.55

// data is one frequency's samples. Each node is in units of its largest response.
type data struct {
	field
	shortcuts
	units []float64
	// sources counts the leading nodes, which may act on others. The rest are only readouts.
	sources int
	// doses holds, for each node, how hard each condition pushes it.
	doses [][]float64
	// inputs holds the doses of perturbations that act through links of their own. As sources they follow the nodes.
	// The first learntInputs of them may act on any node.
	inputs       [][]float64
	learntInputs int
	// inputUnits holds their largest doses.
	inputUnits []float64
	// given is set in a panel of readouts, whose first inputs are the activities of the nodes that may act on them.
	given *givenSources
	// blocked lists the nodes that inhibitors act on, and knockouts says by node in which conditions no link reaches it.
	blocked   []blockedNode
	knockouts map[int][]int
	// unmeasured lists the nodes without any reading.
	unmeasured []int
	// isSquare says that condition j pushes node j alone, as in the paper.
	isSquare bool
	samples  []sample
	// byCondition lists the samples that are replicates of each other.
	byCondition [][]int
	// batches counts them, and reference is the one whose doses are the unit.
	batches, reference int
	replicates         int
	// constant is what a shift of all conditions alike looks like. It is 1 until the conditions are whitened.
	constant []complex128
	// root is the square root of the feedback covariance, which undoes the whitening, or nil.
	root *mat.Dense
	// home is the condition that pushes each node hardest, or −1.
	home []int
	// sharedControl says that one measured control was taken from all samples.
	sharedControl bool
	// baselines says that each batch has its own, as step responses do.
	baselines bool
	// overlap multiplies the variance of the replicates' mean. It is 1, unless the frequencies share noise.
	overlap float64
	// steady says that this is the only frequency, and real. Some mechanisms need that.
	steady bool
	// leastVariances, if set, is a floor under each node's noise.
	leastVariances []float64
	// statedWidths, if set, multiplies each reading's variance, [sample][node], by what its standard error says.
	statedWidths [][]float32
	// factorCount is how many common factors there may be.
	factorCount int
}

// sample is one measurement of every node, with NaN for what is missing.
type sample struct {
	condition, replicate, batch int
	values                      []float64 // by node, as field says
	strength                    float64   // a first estimate
}

func (s *sample) has(node int) bool { return !math.IsNaN(s.values[node]) }

func (d *data) nodes() int      { return len(d.units) }
func (d *data) conditions() int { return len(d.byCondition) }
func (d *data) width() int      { return d.conditions() * int(d.field) }

// columns counts all that a link may come from.
func (d *data) columns() int { return d.sources + len(d.inputs) }

// unitOf is that of a source.
func (d *data) unitOf(source int) float64 {
	if source < d.sources {
		return d.units[source]
	}
	return d.inputUnits[source-d.sources]
}

// sourceHomes is home for each node that may act on others.
func (d *data) sourceHomes() []int {
	if d.given != nil {
		return d.given.homes
	}
	return d.home[:d.sources]
}

// hasOneNetwork reports whether all conditions have the same links, which some moves rely on.
func (d *data) hasOneNetwork() bool { return d.blocked == nil && d.knockouts == nil }

// canOvershoot reports whether every source is a node whose own push is seen.
func (d *data) canOvershoot() bool {
	return d.steady && d.hasOneNetwork() && d.inputs == nil && d.unmeasured == nil && !slices.Contains(d.home[:d.sources], -1)
}

// size is the number of nodes in the paper's design at which a sweep would cost as much.
func (d *data) size() int {
	return int(math.Round(math.Cbrt(float64(d.nodes()) * float64(d.columns()) * float64(max(d.conditions(), d.columns())))))
}

// ampleReadings is how many settle the common parameters in a few draws.
const ampleReadings = 100_000

func (d *data) isAmple() bool { return len(d.samples)*d.nodes() > ampleReadings }

func (d *data) canOutvote(condition int) bool { return len(d.byCondition[condition]) > 2 }

func (d *data) hasReplicates() bool { return len(d.samples) > d.conditions() }

// newData describes the paper's design, in which condition j pushes node j alone and each replicate is a batch.
func newData(g *responses.G, frequency int, order []int, pooled *strength.Pooled) *data {
	p := len(order)
	d := &data{field: field(len(pooled.Mean[0]) / p), units: pooled.Units, batches: g.Replicates(), replicates: g.Replicates()}
	d.sources, d.isSquare = p, true
	d.doses, d.steady = d.identity(p), len(g.Matrices) == 1 && d.field == 1
	d.baselines = g.Damping > 0 && !g.HasSignals() && !g.Rescaled
	d.sharedControl = g.Control != nil && !g.Rescaled || d.baselines
	if d.overlap = 1; g.Damping > 0 && len(g.Matrices) > 1 {
		d.overlap = laplaceOverlap
	}
	d.reference = strongestBatch(pooled)
	missing := list.Places(g.Missing)
	for k, m := range g.Matrices[frequency] {
		for j, input := range order {
			s := sample{condition: j, replicate: k, batch: k, strength: pooled.Strengths[k][j] / pooled.FirstStrength(j)}
			if unit := pooled.Strengths[d.reference][j]; d.reference > 0 && unit != 0 {
				s.strength = pooled.Strengths[k][j] / unit
			}
			s.values = make([]float64, p*int(d.field))
			for i, node := range order {
				d.set(s.values, i, times(m.At(node, input), 1/d.units[i]))
				if _, isMissing := missing[responses.Cell{Replicate: k, Node: node, Input: input}]; isMissing {
					s.values[i] = math.NaN()
				}
			}
			if list.Count(s.values, math.IsNaN) < p {
				d.samples = append(d.samples, s)
			}
		}
	}
	return d.indexed()
}

// strongestBatch returns the first, unless another is clearly stronger: a dose that barely worked is a poor unit.
func strongestBatch(pooled *strength.Pooled) int {
	const clearly = 1.3
	sizes := list.Map(pooled.Strengths, func(row []float64) float64 { return estimate.Median(list.Map(row, math.Abs)) })
	if floats.Max(sizes) > clearly*sizes[0] {
		return floats.MaxIdx(sizes)
	}
	return 0
}

// indexed fills in what follows from the doses and the samples.
func (d *data) indexed() *data {
	d.byCondition = make([][]int, len(d.doses[0])/int(d.field))
	for e, s := range d.samples {
		d.byCondition[s.condition] = append(d.byCondition[s.condition], e)
	}
	d.factorCount, d.shortcuts = d.roomForFactors(), shortcutsFor(d.columns())
	d.constant = slices.Repeat([]complex128{1}, d.conditions())
	d.home = list.Map(d.doses, func(doses []float64) int {
		if sizes := list.Map(doses, math.Abs); floats.Max(sizes) > 0 {
			return floats.MaxIdx(sizes)
		}
		return -1
	})
	return d
}

// canonicalOrder sorts the nodes by their responses, so that the random draws
// do not depend on the order in which the nodes were given.
func canonicalOrder(g *responses.G) []int {
	rows := numeric.Clone(g.Matrices[0][0].Re)
	for _, cell := range g.Missing {
		if cell.Replicate == 0 {
			rows[cell.Node][cell.Input] = math.NaN()
		}
	}
	columns, order := linalg.Transpose(rows), list.Range(len(rows))
	keys := list.Map(order, func(i int) []float64 {
		return slices.Concat(rows[i][i:i+1], slices.Sorted(slices.Values(rows[i])), slices.Sorted(slices.Values(columns[i])))
	})
	slices.SortStableFunc(order, func(a, b int) int { return slices.Compare(keys[a], keys[b]) })
	return order
}
