package sampler

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/dsfkit/dsf/dsfkit/linalg"
	"github.com/dsfkit/dsf/internal/support/estimate"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/vector"
)

// tally holds what one chain saw, in the layers' units.
type tally struct {
	// halves sums each link's chances, [to][from], over the earlier and the later half of the sweeps.
	halves   [2][][]float64
	sweeps   int     // in each half
	feedback float64 // ρ
	links    map[[2]int]draws
	direct   []draws // by node
	networks []Draw  // with a design
	// given is for the panels of readouts, if there are any.
	given *givenSources
	// largestError and made, the sweeps of each chain, are set once the chains are pooled.
	largestError float64
	made         int
	// The rest is of the first frequency, and summed over so many states.
	states                float64
	fitted, fittedSquares [][]float64
	variances, active     []float64
	common                []float64 // mean squares
	badControls           []float64
	conditionLevels       []float64
	strengths             []float64
	sampleScales          []float64
	setAside              [][]int32 // [sample][node]
	traits                [][traitCount]float64
}

func newTally(c *chain, feedback float64) *tally {
	l := c.layers[0]
	p, conditions, samples := l.nodes(), l.conditions(), len(l.samples)
	return &tally{
		feedback: feedback,
		halves:   [2][][]float64{linalg.NewMatrix[float64](p, l.columns()), linalg.NewMatrix[float64](p, l.columns())},
		links:    map[[2]int]draws{}, direct: make([]draws, p),
		fitted: linalg.NewMatrix[float64](p, conditions), fittedSquares: linalg.NewMatrix[float64](p, conditions),
		variances: make([]float64, p), active: make([]float64, p), common: make([]float64, p),
		badControls: make([]float64, p), conditionLevels: make([]float64, conditions),
		strengths: make([]float64, samples), sampleScales: make([]float64, samples), setAside: linalg.NewMatrix[int32](samples, p),
	}
}

// startHalf makes all sweeps so far the earlier half, and returns the sums of the later one.
func (t *tally) startHalf(sweeps int) [][]float64 {
	for i, row := range t.halves[1] {
		floats.Add(t.halves[0][i], row)
		clear(row)
	}
	t.sweeps = sweeps
	return t.halves[1]
}

// largestError is the largest standard error of a link's probability, from how far the chains' halves disagree.
func largestError(tallies []*tally) (largest float64) {
	shares := make([]float64, 2*len(tallies))
	for to, row := range tallies[0].halves[0] {
		for from := range row {
			for k := range shares {
				shares[k] = tallies[k/2].halves[k%2][to][from] / float64(tallies[k/2].sweeps)
			}
			largest = max(largest, stat.StdDev(shares, nil)/math.Sqrt(float64(len(shares))))
		}
	}
	return largest
}

// add keeps some of a half's states: more would add little, and cost memory.
func (t *tally) add(s *Sampler, c *chain, sweep int) {
	const weightsKept, statesKept = 120, 30
	if sweep%max(t.sweeps/weightsKept, 1) == 0 {
		t.addWeights(c.layers)
	}
	if sweep%max(t.sweeps/statesKept, 1) == 0 {
		if t.addState(c.layers[0]); len(s.ends) > 1 {
			t.addGiven(c)
		}
		if s.largestDoses != nil {
			t.networks = append(t.networks, s.draw(c.layers[0]))
		}
		t.traits = append(t.traits, list.Map(c.layers, (*layer).traits)...)
	}
}

func (t *tally) addWeights(layers []*layer) {
	for to, first := range layers[0].rows {
		for _, l := range layers {
			for k, from := range first.sources {
				t.links[[2]int{to, from}] = append(t.links[[2]int{to, from}], l.rows[to].weights[k])
			}
			t.direct[to] = append(t.direct[to], times(l.rows[to].direct, l.unitStrength(l.home[to])))
		}
	}
}

// unitStrength is that of a condition's first replicate that had any effect, which defines a unit dose.
func (l *layer) unitStrength(condition int) float64 {
	const weakest = 0.05
	if condition < 0 {
		return 1
	}
	for _, e := range l.byCondition[condition] {
		if math.Abs(l.strengths[e]) > weakest {
			return l.strengths[e]
		}
	}
	return 1
}

func (t *tally) addState(l *layer) {
	t.states++
	units := list.Map(list.Range(l.conditions()), l.unitStrength)
	for i, row := range l.fitted() {
		for c, unit := range units {
			t.fitted[i][c] += row[c] * unit
			t.fittedSquares[i][c] += row[c] * unit * row[c] * unit
		}
	}
	for i, row := range product(l.commonResponses(), l.root) {
		t.common[i] += vector.Dot(row, row) / float64(len(row))
	}
	for i, isBad := range l.shifts[controlShift].isBad {
		if isBad {
			t.badControls[i]++
		}
	}
	typical := estimate.Median(l.conditionScales)
	vector.AddScaled(t.variances, typical*(1+l.sharedVariance()), l.variances)
	vector.AddScaled(t.conditionLevels, 1/typical, l.conditionScales)
	floats.Add(t.active, l.active)
	floats.Add(t.sampleScales, l.sampleScales)
	for e, s := range l.samples {
		t.strengths[e] += l.strengths[e] / units[s.condition]
		for i, class := range l.classes[e] {
			if class >= badTail {
				t.setAside[e][i]++
			}
		}
	}
}

// pooled adds all chains' tallies to the first, and returns that.
func pooled(tallies []*tally) *tally {
	t := tallies[0]
	t.largestError, t.made = largestError(tallies), 2*t.sweeps
	t.feedback = stat.Mean(list.Map(tallies, func(t *tally) float64 { return t.feedback }), nil)
	for _, each := range tallies { // The correction for refused proposals can take a rare link's sum below 0.
		for h, half := range each.halves {
			each.halves[h] = list.MapRows(half, func(sum float64) float64 { return max(sum, 0) })
		}
	}
	for _, other := range tallies[1:] {
		t.merge(other)
	}
	return t
}

func addRows(sums, rows [][]float64) {
	for i, row := range rows {
		floats.Add(sums[i], row)
	}
}

// merge adds another chain's tally to this one.
func (t *tally) merge(other *tally) {
	if t.given != nil {
		addRows(t.given.activity, other.given.activity)
		addRows(t.given.relayable, other.given.relayable)
	}
	addRows(t.halves[0], other.halves[0])
	addRows(t.halves[1], other.halves[1])
	addRows(t.fitted, other.fitted)
	addRows(t.fittedSquares, other.fittedSquares)
	for e, counts := range other.setAside {
		for i, count := range counts {
			t.setAside[e][i] += count
		}
	}
	addRows([][]float64{t.variances, t.active, t.common, t.badControls, t.conditionLevels, t.strengths, t.sampleScales},
		[][]float64{other.variances, other.active, other.common, other.badControls, other.conditionLevels, other.strengths, other.sampleScales})
	t.sweeps += other.sweeps
	t.states += other.states
	t.traits, t.networks = append(t.traits, other.traits...), append(t.networks, other.networks...)
	for i, direct := range other.direct {
		t.direct[i] = append(t.direct[i], direct...)
	}
	for key, theirs := range other.links {
		t.links[key] = append(t.links[key], theirs...)
	}
}

// deviation is the standard deviation of count numbers with the given sums.
func deviation(sum, squares, count float64) float64 {
	return math.Sqrt(max(squares-sum*sum/count, 0) / max(count-1, 1))
}

// draws holds one entry of Q or P at every frequency, sweep after sweep. They are
// kept, not summed, since in a strong loop they have tails too heavy for a mean.
type draws []complex128

func (d draws) parts(frequency, frequencies int) (re, im []float64) {
	for sweep := range slices.Chunk(d, frequencies) {
		re, im = append(re, real(sweep[frequency])), append(im, imag(sweep[frequency]))
	}
	return re, im
}

func (d draws) median(frequency, frequencies int) complex128 {
	re, im := d.parts(frequency, frequencies)
	return complex(estimate.Median(re), estimate.Median(im))
}

// interval holds 95% of the real part at the first frequency. It is Student's, which
// few draws can tell, unless the draws' own quantiles show that far too wide.
func (d draws) interval(frequencies int) (low, high float64) {
	const tail, farWider = 0.025, 1.25
	re, _ := d.parts(0, frequencies)
	count := float64(len(re))
	if count < 2 {
		return min(0, 2*re[0]), max(0, 2*re[0])
	}
	slices.Sort(re)
	mean, deviation := stat.MeanStdDev(re, nil)
	reach := deviation * math.Sqrt(1+1/count) * distuv.StudentsT{Sigma: 1, Nu: count - 1}.Quantile(1-tail)
	low, high = stat.Quantile(tail, stat.Empirical, re, nil), stat.Quantile(1-tail, stat.Empirical, re, nil)
	if count > 2/tail && 2*reach > farWider*(high-low) {
		return low, high
	}
	return mean - reach, mean + reach
}
