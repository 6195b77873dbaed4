package sampler

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/dsfkit/dsf/dsfkit/linalg"
	"github.com/dsfkit/dsf/internal/responses/strength"
	"github.com/dsfkit/dsf/internal/support/estimate"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/numeric"
)

// startFromData makes the activity of a network without links equal to the readings, so that the
// next sweep regresses each node on the others as measured.
func (l *layer) startFromData() {
	l.poolAll()
	l.activity, l.process = l.asMeasured(), l.asMeasured()
	for i, process := range l.process {
		l.addRemoved(process, i, -1)
	}
	l.quietWeights = math.Inf(1)
	if l.isSquare {
		l.quietWeights = quietVariance(l.field, l.fullNetwork(), list.Range(l.nodes()))
	}
	l.guessNoise()
	l.setSaturation(l.firstSaturation())
}

// asMeasured is the activity that the readings suggest.
// A node without any is as it is pushed, or as the node that its inhibitor moves most.
func (l *layer) asMeasured() [][]float64 {
	activity := numeric.Clone(l.observed)
	for _, i := range l.unmeasured {
		floats.Add(activity[i], l.doses[i])
		if b := l.blockOf(i); b != nil {
			copy(activity[i], l.observed[l.mostInhibited(b)])
		}
	}
	return activity
}

// guessShifts takes the medians of nodes and samples for the errors of the control and the loading. Otherwise a factor or a hub
// would take those up, and not let go. In a dense network the medians are signal, which shows as a noisier full network.
func (l *layer) guessShifts() {
	const clearlyNoisier = 2
	before := l.quietWeights
	guessed := []*shift{&l.shifts[controlShift], &l.shifts[len(l.shifts)-1]}
	for _, s := range guessed {
		seen := make([][]float64, len(s.values))
		for e, values := range l.corrected {
			for _, i := range list.Indices(l.nodes(), l.samples[e].has) {
				k, covariate := l.shiftOf(s.kind, e, i)
				seen[k] = append(seen[k], real(l.at(values, i)/covariate))
			}
		}
		for _, k := range list.Indices(len(seen), func(k int) bool { return seen[k] != nil }) {
			s.values[k], s.size = complex(estimate.Median(seen[k]), 0), 1
		}
		l.correct()
	}
	if l.startFromData(); l.quietWeights > clearlyNoisier*before {
		for _, s := range guessed {
			clear(s.values)
		}
		l.correct()
		l.startFromData()
	}
}

// fitReplicates learns what the replicates tell by themselves, with each cell's mean left free. It costs little beside a sweep,
// and links would otherwise take up bad readings and shifts before the noise was known.
func (l *layer) fitReplicates(rng *rand.Rand) {
	sweeps := 12
	if l.isAmple() {
		sweeps = 6
	}
	for range sweeps {
		l.sharing = -1
		for i, precisions := range l.precision {
			for c, precision := range precisions {
				l.activity[i][c] = l.observed[i][c] + linalg.Divide(rng.NormFloat64(), math.Sqrt(precision))
			}
		}
		l.drawSignals(rng)
		l.drawShifts(rng)
		l.drawTails(rng)
		l.poolAll()
		l.drawNoiseLevels(rng)
		l.usePlugIns(l.presentPlugIns())
	}
	l.sharing = -1
	for e, s := range l.samples {
		if !l.canOutvote(s.condition) { // then only the network can tell which reading is the bad one
			clear(l.classes[e])
		}
	}
	l.startFromData()
	l.usePlugIns(l.presentPlugIns())
}

// start prepares a chain to find links first, or else to fit all but the links first.
// Links would mimic factors, shifts and noisy conditions, and not let go; those mimic links in turn.
func (c *chain) start(ctx context.Context, linksFirst bool) {
	sweeps := 32
	if c.layers[0].isAmple() {
		sweeps = 16
	}
	known := c.status
	// Without links the tails take up their effects, and the shared error may not, so both are put back afterwards.
	classes := list.Map(c.layers, func(l *layer) [][]uint8 { return numeric.Clone(l.classes) })
	sharing := list.Map(c.layers, func(l *layer) float64 { return l.sharing })
	c.status = slices.Repeat([][]Status{slices.Repeat([]Status{Forbidden}, len(known[0]))}, len(known))
	for _, l := range c.layers {
		for k := 0; k < len(l.factors) && linksFirst; k++ {
			l.factors[k].logSize, l.holdsFactors = factorMean, !l.isSquare
		}
	}
	for sweep := 0; sweep < sweeps && !linksFirst && ctx.Err() == nil; sweep++ {
		c.visitAll(nil)
		for _, l := range c.layers {
			l.drawRest(c.rng, sweep)
			l.setSaturation(l.firstSaturation()) // or ε would take up the links
			l.usePlugIns(l.presentPlugIns())
		}
	}
	for f, l := range c.layers {
		if l.classes, l.sharing = classes[f], max(l.sharing, sharing[f]); l.isAmple() {
			l.dropIdleFactors()
		}
		l.startBlocks()
		l.poolAll()
		for to, row := range known {
			l.rows[to].sources = list.Indices(len(row), func(from int) bool { return row[from] == Required })
			l.rows[to].weights = make([]complex128, len(l.rows[to].sources))
		}
		l.activity = l.asMeasured()
		l.keepActivity()
	}
	c.status = known
}

// firstSaturation is ample, since a chain that starts out linear may explain saturation by false links.
// Only data that are all but exactly linear start with less, or their weak links would never be found.
func (l *layer) firstSaturation() float64 { return min(0.3, 30*math.Sqrt(l.quietWeights)) }

func (l *layer) setSaturation(share float64) {
	l.means = [2]float64{saturation: math.Log(share), biological: processPriors[biological].mean}
	l.sizes = slices.Repeat([][2]float64{l.means}, l.nodes())
}

// guessNoise sets a first noise level, from the replicates' scatter and from the small entries of the means.
func (l *layer) guessNoise() {
	var own sumOfSquares
	var worth float64
	for _, cells := range l.cells {
		for c, pooled := range cells {
			own.add(pooled.scatter/l.conditionScales[c], max(pooled.count-1, 0)*int(l.field))
			worth += pooled.worth / float64(l.nodes()*l.conditions())
		}
	}
	ofMeans := min(quietVariance(l.field, l.measuredMeans(), l.home), l.quietWeights)
	variance := ofMeans
	if own.count > 0 {
		variance = max(own.squares/own.count, strength.LeastVariance)
		if shared := ofMeans/variance - 1/worth; shared > 1 {
			l.sharing = math.Log1p(math.Sqrt(shared))
		}
	}
	l.variances, l.hierarchy = slices.Repeat([]float64{variance}, l.nodes()), [3]float64{math.Log(variance), 2, 0.5}
}

// measuredMeans returns the cells' means, with NaN for those of which no replicate was measured.
func (l *layer) measuredMeans() [][]float64 {
	means := linalg.NewMatrix[float64](l.nodes(), l.width())
	for i, cells := range l.cells {
		for c, pooled := range cells {
			if l.set(means[i], c, pooled.mean); pooled.count == 0 {
				means[i][c] = math.NaN()
			}
		}
	}
	return means
}

// fullNetwork returns I − Q of the fully connected network, or the means if they are singular.
func (l *layer) fullNetwork() [][]float64 {
	var inverse mat.Dense
	if inverse.Inverse(l.realForm(l.process)) != nil {
		return l.process
	}
	rows := linalg.NewMatrix[float64](l.nodes(), l.width())
	for i, row := range numeric.Rows(&inverse)[:l.nodes()] {
		if own := l.at(row, i); numeric.AbsSquared(own) > 1e-100 {
			l.addScaled(rows[i], 1/own, row)
		}
	}
	return rows
}

// quietVariance splits the entries outside each row's home into small ones, of the variance that it returns, and links.
func quietVariance(f field, rows [][]float64, home []int) float64 {
	var squares []float64
	every := 1 + len(rows)*len(rows[0])/ampleReadings
	for i, row := range rows {
		for c := i % every; c < len(row)/int(f); c += every {
			if c != home[i] && isMeasured(f.at(row, c)) {
				squares = append(squares, numeric.AbsSquared(f.at(row, c))/float64(f))
			}
		}
	}
	if squares == nil {
		return greatNoise * greatNoise
	}
	slices.Sort(squares)
	// A few small entries occur by chance, so a split must beat none by a margin.
	const margin = 3
	total, quiet := float64(len(squares)), 0.0
	best, guess := logGamma(total+1)+margin, min(max(stat.Mean(squares, nil), strength.LeastVariance), greatNoise*greatNoise)
	for k, square := range squares {
		count := float64(k + 1)
		quiet += square
		variance := max(quiet/count, strength.LeastVariance)
		score := logGamma(count+1) + logGamma(total-count+1) - float64(f)*count*math.Log(variance/(usualWeight*usualWeight))/2
		if score > best {
			best, guess = score, variance
		}
	}
	return guess
}
