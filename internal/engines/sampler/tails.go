package sampler

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/dsfkit/dsf/internal/support/numeric"
)

// tails is the number of classes of reading: ordinary ones, and three that are ever noisier.
const tails = 4

// leastOrdinary truncates the prior of the shares, or the classes could trade places.
const leastOrdinary = 0.6

// leastShare is added to that of each tail. One that held no reading would otherwise get a share from which it never recovered.
const leastShare = 1e-4

// badTail is the first class whose readings count for next to nothing.
const badTail = 2

var (
	tailVariances = [tails]float64{1, 2.5 * 2.5, 7 * 7, 30 * 30}
	tailPrior     = [tails]float64{15, 0.4, 0.1, 0.03} // Dirichlet
)

// hasTail reports whether a reading was made and can be other than ordinary. A node's own response can only be outvoted,
// by two more replicates: a node that may ignore its perturbation can pose as the source of anything.
func (d *data) hasTail(e, i int) bool {
	s := &d.samples[e]
	return s.has(i) && (d.home[i] != s.condition || d.canOutvote(s.condition))
}

// halfSquare is half the square of a reading's residual, in deviations of an ordinary reading.
func (l *layer) halfSquare(e, i int, signal complex128) float64 {
	variance := l.variances[i] * l.conditionScales[l.samples[e].condition] * l.sampleScales[e] * l.widthOf(e, i) * l.statedWidthOf(e, i)
	return numeric.AbsSquared(l.residual(e, i, signal)) / (2 * variance)
}

// weighTails returns each tail's joint density with a reading, up to a factor whose logarithm it returns too.
func (l *layer) weighTails(half float64) (densities [tails]float64, logScale float64) {
	widest := half / tailVariances[tails-1]
	for k, variance := range tailVariances {
		densities[k] = l.tailPeaks[k] * expOfNegative(widest-half/variance)
	}
	return densities, -widest
}

// setTailShares also sets each tail's density at 0.
func (l *layer) setTailShares(shares [tails]float64) {
	l.tailShares = shares
	for k, variance := range tailVariances {
		l.tailPeaks[k] = shares[k] / math.Pow(variance, float64(l.field)/2)
	}
}

func (l *layer) drawTail(rng *rand.Rand, e, i int, signal complex128) {
	if l.hasTail(e, i) {
		l.classes[e][i], _ = l.drawClass(rng, l.halfSquare(e, i, signal))
	}
}

// drawClass also returns about how likely its choice was.
func (l *layer) drawClass(rng *rand.Rand, half float64) (class uint8, chance float64) {
	draw, chance := rng.Float64(), 1.0
	// Most readings are settled by a bound, as exp(−half) is at least (1 − half/4)⁴.
	root := max(1-half/4, 0)
	if draw*l.tailPeaks[0]*root*root*root*root < l.tailPeaks[1]+l.tailPeaks[2]+l.tailPeaks[3] {
		densities, _ := l.weighTails(half)
		left := draw * (densities[0] + densities[1] + densities[2] + densities[3])
		for class = tails - 1; class > 0 && left >= densities[class]; class-- {
			left -= densities[class]
		}
		chance = densities[class] / (densities[0] + densities[1] + densities[2] + densities[3])
	}
	return class, chance
}

func (l *layer) drawTails(rng *rand.Rand) {
	var learnt logProduct
	counts := tailPrior
	var settled float64 // by the bound
	l.eachSample(func(e int, residuals, precisions []float64) {
		classes := l.classes[e]
		for i, before := range classes {
			if !l.hasTail(e, i) {
				continue
			}
			class, chance := l.drawClass(rng, numeric.AbsSquared(l.at(residuals, i))*precisions[i]*tailVariances[before]/2)
			if classes[i] = class; class == 0 && chance == 1 {
				settled++
				continue
			}
			learnt.times(chance / l.tailShares[class])
			if class == 0 || rng.Float64()*l.tailShares[class] > leastShare {
				counts[class]++
			}
		}
	})
	counts[0] += settled
	l.tailsLearnt = learnt.log() - settled*math.Log(l.tailShares[0])
	for k, count := range counts {
		counts[k] = max(distuv.Gamma{Alpha: count, Beta: 1, Src: rng}.Rand(), 1e-100)
	}
	floats.Scale((1-(tails-1)*leastShare)/floats.Sum(counts[:]), counts[:])
	floats.AddConst(leastShare, counts[1:])
	if counts[0] >= leastOrdinary {
		l.setTailShares(counts)
	}
}
