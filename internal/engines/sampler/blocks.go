package sampler

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/dsfkit/dsf/dsfkit/linalg"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/numeric"
	"github.com/dsfkit/dsf/internal/support/vector"
)

// A node whose reading has changed by x passes on x + w under an inhibitor, where w = −κ(x + basal + error) and κ is the share blocked.
// Given w, all conditions have one network, and this equation is one more reading of x. A knockout instead frees the node's ε.
// Either adds a determinant to the density; see logCutVolume.

// knockoutVariance is that of ε where a node is knocked out. It is so wide that links explain nothing there.
const knockoutVariance = 4

// blockedNode is a node with the doses of each of its inhibitors, as shares of the largest.
type blockedNode struct {
	node  int
	doses [][]float64
	// priors is that of each inhibitor's entry in block.parameters.
	priors []normal
}

// The priors of block.parameters. They are wide, since starved cells have next to no basal activity, and a drug may block nearly all.
// A knockout that no reading shows is a complete block.
var (
	basalPrior, slackPrior      = normal{-1.5, 4}, normal{0, 0.5}
	partialBlock, completeBlock = normal{-1.5, 3}, normal{-5, 0.1}
)

// block is the state of a blockedNode.
type block struct {
	*blockedNode
	// parameters holds the logarithms of the basal activity and of the error's deviation over the
	// node's noise, and then the log-odds of the share that passes each inhibitor's largest dose.
	parameters []float64
	// shares is κ and removed w, by condition.
	shares, removed []float64
	learnt          float64 // see logEvidence
}

const basal, slack, firstInhibitor = 0, 1, 2

func newBlocks(d *data) (blocks []block) {
	for k := range d.blocked {
		shares, removed := make([]float64, d.conditions()), make([]float64, d.conditions())
		blocks = append(blocks, block{blockedNode: &d.blocked[k], shares: shares, removed: removed})
	}
	return blocks
}

func (b block) clone() block {
	b.parameters, b.shares, b.removed = slices.Clone(b.parameters), slices.Clone(b.shares), slices.Clone(b.removed)
	return b
}

// startBlocks gives each block its likeliest share, a middling basal activity and an ample error.
func (l *layer) startBlocks() {
	const middling, ample = -0.7, 2.5 // or false links would make up for a wrong size, and stay
	l.poolAll()
	for k := range l.blocks {
		b := &l.blocks[k]
		b.parameters = append([]float64{basal: middling, slack: ample}, list.Map(b.priors, func(n normal) float64 { return n.mean })...)
		b.setShares()
		for c, share := range b.shares {
			b.removed[c] = -share * (real(l.cells[b.node][c].mean) + b.basal())
		}
	}
}

// mostInhibited returns the node whose readings under a block differ most from those of the nearest treatments without it.
func (l *layer) mostInhibited(b *block) int {
	others := slices.Concat(l.doses, l.inputs)
	for _, other := range l.blocked {
		if other.node != b.node {
			others = append(others, other.doses...)
		}
	}
	treatments, changes := linalg.Transpose(others), make([]float64, l.nodes())
	free := list.Indices(l.conditions(), func(c int) bool { return b.shares[c] == 0 })
	for _, c := range list.Without(list.Range(l.conditions()), free) {
		distances := list.Map(free, func(k int) float64 { return floats.Distance(treatments[c], treatments[k], 2) })
		fromControl := floats.Norm(treatments[c], 2)
		nearest := floats.MinIdx(append(distances, fromControl))
		for i, cells := range l.cells {
			without := cell{count: 1} // the control's response
			if nearest < len(free) {
				without = cells[free[nearest]]
			}
			if cells[c].count > 0 && without.count > 0 {
				changes[i] += numeric.AbsSquared(cells[c].mean - without.mean)
			}
		}
	}
	return floats.MaxIdx(changes)
}

func (b *block) basal() float64 { return math.Exp(b.parameters[basal]) }

// passing is the share that passes an inhibitor's largest dose. That of a smaller dose is a power of it.
func (b *block) passing(inhibitor int) float64 {
	return logistic(b.parameters[firstInhibitor+inhibitor])
}

func (b *block) setShares() {
	clear(b.shares)
	for k, doses := range b.doses {
		vector.AddScaled(b.shares, math.Log(b.passing(k)), doses)
	}
	for c, logPassing := range b.shares {
		b.shares[c] = -math.Expm1(logPassing)
	}
}

// blockOf returns nil for a node without an inhibitor.
func (l *layer) blockOf(i int) *block {
	for k := range l.blocks {
		if l.blocks[k].node == i {
			return &l.blocks[k]
		}
	}
	return nil
}

// addRemoved adds a multiple of a node's w to x.
func (l *layer) addRemoved(x []float64, i int, by float64) {
	if b := l.blockOf(i); b != nil {
		vector.AddScaled(x, by, b.removed)
	}
}

func (l *layer) slackVariance(b *block) float64 {
	return math.Exp(2*b.parameters[slack]) * l.level[b.node]
}

// eachBlocked visits the conditions in which a node is blocked, with the change in its activity that would leave no error in w.
func (l *layer) eachBlocked(i int, visit func(c int, misfit, precision float64)) {
	b := l.blockOf(i)
	if b == nil {
		return
	}
	level, precision := b.basal(), 1/l.slackVariance(b)
	for c, share := range b.shares {
		if share > 0 {
			visit(c, b.removed[c]-level-b.removed[c]/share-l.activity[i][c], precision)
		}
	}
}

// addBlockEvidence adds what a node's w says of an effect, by condition, that reaches it with a gain.
func (l *layer) addBlockEvidence(along, precisions []float64, i int, gain float64) {
	l.eachBlocked(i, func(c int, misfit, precision float64) {
		along[c] += gain * precision * misfit
		precisions[c] += gain * gain * precision
	})
}

// logBlockChange is the change in the log-density of a node's w if its activity changes.
func (l *layer) logBlockChange(i int, change []float64) (sum float64) {
	l.eachBlocked(i, func(c int, misfit, precision float64) { sum += precision * change[c] * (misfit - change[c]/2) })
	return sum
}

// logCutVolume is the logarithm of det(I − Q_c)/det(I − Q), summed over the conditions, if the node being visited had a given row.
// It takes each blocked or knocked-out node by itself, which is exact unless two in one condition share a feedback loop.
func (l *layer) logCutVolume(r *row) float64 {
	if l.hasOneNetwork() {
		return 0
	}
	var volume logProduct
	change := l.spreadChange(r)
	loop := func(j int) float64 { return l.spread[j][j] + real(l.gains[j])*change[j] }
	for _, b := range l.blocks {
		for _, share := range b.shares {
			volume.times(math.Abs(1 + share*(loop(b.node)-1)))
		}
	}
	for j := range l.sources {
		for range l.knockouts[j] {
			volume.times(math.Abs(loop(j)))
		}
	}
	return volume.log()
}

func (l *layer) drawBlocks(rng *rand.Rand) {
	for k := range l.blocks {
		l.drawBlock(rng, &l.blocks[k])
	}
}

// drawBlock draws a block's parameters with w integrated out, and then w.
func (l *layer) drawBlock(rng *rand.Rand, b *block) {
	j, seen := b.node, l.takeOutBlock(b)
	returned := l.spread[j][j] - 1
	// expected returns the prior of w in a condition, and what the readings say of its departure from that mean.
	expected := func(c int) (normal, evidence) {
		w := normal{l.activity[j][c] + b.basal(), l.slackVariance(b)}.scaled(-b.shares[c] / (1 + b.shares[c]*returned))
		return w, evidence{seen[c].along - complex(seen[c].precision*w.mean, 0), seen[c].precision}
	}
	blocked := list.Indices(l.conditions(), func(c int) bool { return b.shares[c] > 0 })
	priors := append([]normal{basal: basalPrior, slack: slackPrior}, b.priors...)
	walk(rng, b.parameters, func() (sum float64) {
		b.setShares()
		for k, prior := range priors {
			sum += l.logDensity(prior, complex(b.parameters[k], 0))
		}
		for _, c := range blocked {
			w, beyond := expected(c)
			sum += w.mean*(real(seen[c].along)-seen[c].precision*w.mean/2) + l.logRatio(w.variance, beyond)
		}
		return sum
	})
	b.setShares()
	b.learnt = 0
	for _, c := range blocked {
		w, beyond := expected(c)
		b.removed[c] = w.mean + real(l.drawEffect(rng, beyond, w.variance))
		b.learnt += l.learnt(w.variance, beyond)
		l.refresh(j, c)
	}
	for _, d := range l.descendants {
		vector.AddScaled(l.activity[d.node], l.spread[d.node][j], b.removed)
	}
}

// takeOutBlock sets the activity as if w were 0, and returns what all else says of w in each condition.
func (l *layer) takeOutBlock(b *block) []evidence {
	j := b.node
	l.findDescendants(j)
	clear(l.target)
	clear(l.reach)
	for _, d := range l.descendants {
		gain := l.spread[d.node][j]
		vector.AddScaled(l.activity[d.node], -gain, b.removed)
		copy(l.work, l.observed[d.node])
		if d.node == j { // whose reading shows only what returns through its loops
			gain--
			l.addRemoved(l.work, j, -1)
		} else {
			l.addBlockEvidence(l.target, l.reach, d.node, gain)
		}
		vector.AddScaled(l.work, -1, l.activity[d.node])
		vector.AddProducts(l.target, gain, l.precision[d.node], l.work)
		vector.AddScaled(l.reach, gain*gain, l.precision[d.node])
	}
	return list.Map(list.Range(l.conditions()), func(c int) evidence { return evidence{complex(l.target[c], 0), l.reach[c]} })
}
