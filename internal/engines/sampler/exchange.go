package sampler

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/dsfkit/dsf/dsfkit/linalg"
	"github.com/dsfkit/dsf/internal/support/list"
)

// exchange tries to turn a reading that stands out into a link, or a link into a bad reading. Gibbs steps seldom do,
// since each explanation leaves nothing for the other. Here the tails of the readings concerned are integrated out.
func (c *chain) exchange(l *layer) {
	for _, source := range l.suspects[l.node] {
		home := l.sourceHomes()[source]
		// Replicates mostly settle the matter themselves.
		if count := len(l.byCondition[home]); c.status[l.node][source] == Open && c.rng.IntN(count*count) == 0 {
			c.exchangeLink(l, source, home)
		}
	}
}

// nearReading is a descendant's signal in one condition, as base + gain·x.
type nearReading struct {
	node       int
	base, gain float64
}

func (c *chain) exchangeLink(l *layer, source, condition int) {
	const nearGain = 0.2 // fainter descendants keep their tails
	now, other := current(l), proposed(l)
	l.drive(l.before, now, l.process[l.node])
	var near []nearReading
	var own nearReading
	for _, d := range l.descendants {
		if gain := real(d.gain); math.Abs(gain) > nearGain {
			near = append(near, nearReading{d.node, l.drawBase(c.rng, d.node, condition, gain*l.before[condition]), gain})
		}
		if d.node == l.node {
			own = near[len(near)-1]
		}
	}
	other.copyFrom(now)
	place := slices.Index(now.sources, source)
	with, without := other, now
	if place >= 0 {
		with, without = now, other
		other.remove(source)
		c.count(source, -1)
	}
	l.drive(l.before, without, l.process[l.node])
	guesses := l.guessWeights(source, condition, own.base+l.before[condition])
	if guesses != nil && place < 0 {
		guess := guesses[c.rng.IntN(len(guesses))]
		place = len(with.sources)
		with.sources = append(with.sources, source)
		with.weights = append(with.weights, complex(guess.mean+math.Sqrt(guess.variance)*c.rng.NormFloat64(), 0))
	}
	if guesses != nil {
		l.drive(l.work, with, l.process[l.node])
		odds, _ := c.priorOf(l.node, source)
		densities := list.Map(guesses, func(guess normal) float64 { return l.logDensity(guess, with.weights[place]) })
		gain := l.logTailLikelihood(l.work, condition, near) - l.logTailLikelihood(l.before, condition, near) +
			odds + c.logWeightPrior(place, func(*layer) *row { return with }) -
			(floats.LogSumExp(densities) + logDensityConstant - math.Log(float64(len(guesses))))
		if with == now {
			gain = -gain
		}
		if accept(c.rng, gain) {
			now.copyFrom(other)
			l.redrawTails(c.rng, condition, near)
		}
	}
	if slices.Contains(now.sources, source) {
		c.count(source, 1)
	}
}

// drawBase draws a reading's signal, and returns it without the part that comes from the node being visited.
func (l *layer) drawBase(rng *rand.Rand, node, condition int, part float64) float64 {
	cut := l.activity[node][condition]
	l.activity[node][condition] += part
	signal := real(l.drawSignal(rng, node, condition))
	l.activity[node][condition] = cut
	return signal - part
}

// guessWeights returns, for each replicate, the weights with which a link would explain its reading.
func (l *layer) guessWeights(source, condition int, signal float64) (guesses []normal) {
	deviation := 1.5 * math.Sqrt(l.variances[l.node]*l.conditionScales[condition])
	for _, e := range l.byCondition[condition] {
		moved := l.strengths[e] * l.passed(source)[condition]
		if y := l.corrected[e][l.node]; l.samples[e].has(l.node) && math.Abs(moved) > 1e-6 {
			guesses = append(guesses, normal{y - l.strengths[e]*signal, deviation * deviation}.scaled(1/moved))
		}
	}
	return guesses
}

// logTailLikelihood is that of the node's activity, with the tails of the near readings in one condition integrated out.
func (l *layer) logTailLikelihood(x []float64, condition int, near []nearReading) (sum float64) {
	for c, reach := range l.reach {
		sum -= reach * (l.target[c] - x[c]) * (l.target[c] - x[c]) / 2
	}
	for _, r := range near {
		misfit := real(l.misfit(r.node, condition)) - r.gain*x[condition]
		sum += l.precision[r.node][condition] * misfit * misfit / 2
		for _, e := range l.byCondition[condition] {
			half := l.halfSquare(e, r.node, complex(r.base+r.gain*x[condition], 0))
			if l.hasTail(e, r.node) {
				densities, logScale := l.weighTails(half)
				sum += logScale + math.Log(densities[0]+densities[1]+densities[2]+densities[3])
			} else if l.samples[e].has(r.node) {
				sum -= half
			}
		}
	}
	return sum
}

// redrawTails draws the tails of the near readings, and brings the visit up to date with them.
func (l *layer) redrawTails(rng *rand.Rand, c int, near []nearReading) {
	l.drive(l.work, current(l), l.process[l.node])
	for _, r := range near {
		for _, e := range l.byCondition[c] {
			l.drawTail(rng, e, r.node, complex(r.base+r.gain*l.work[c], 0))
		}
		l.pool(r.node, c)
		l.refresh(r.node, c)
	}
	var e evidence
	for _, d := range l.descendants {
		e.add(d.gain, l.misfit(d.node, c), l.precision[d.node][c])
	}
	l.target[c], l.reach[c] = linalg.Divide(real(e.along), e.precision), e.precision
}
