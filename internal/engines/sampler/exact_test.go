package sampler

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/dsfkit/dsf/dsfkit/linalg"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/numeric"
)

// These tests fix the plug-ins, the noise level and the shares of the tails, and write out the rest of the model
// a second time, plainly. The chain must then agree with that.
const (
	fixedNoise       = 0.25
	fixedProcess     = -1.0 // the mean logarithm of ε's size over the noise
	fixedMean        = 0.35 // of a source's chance of acting on a node
	fixedBelief      = 3.0  // the concentration of those chances
	fixedLoopGuess   = 1.3  // a wrong one, which must not matter
	nodesInExactTest = 3
)

var fixedTails = [tails]float64{0.85, 0.05, 0.07, 0.03}

// chainOn returns a chain on one replicate of readings, [node][condition], with no links yet.
func chainOn(rng *rand.Rand, readings [][]float64, noise float64) *chain {
	p := len(readings)
	ones := slices.Repeat([]float64{1}, p)
	d := &data{field: 1, units: ones, sources: p, isSquare: true, batches: 1, steady: true, overlap: 1}
	d.doses = d.identity(p)
	for j, column := range linalg.Transpose(readings) {
		d.samples = append(d.samples, sample{condition: j, strength: 1, values: column})
	}
	status := linalg.NewMatrix[Status](p, p)
	for i := range status {
		status[i][i] = Forbidden
	}
	c := newChain(rand.NewPCG(rng.Uint64(), 0), []*data{d.indexed()}, status, nil, true)
	c.exact, c.shape = true, [2]float64{math.Log(fixedMean / (1 - fixedMean)), math.Log(fixedMean*fixedBelief - leastEvenness)}
	l := c.layers[0]
	l.variances, l.means[biological] = slices.Repeat([]float64{noise * noise}, p), fixedProcess
	l.process = linalg.NewMatrix[float64](p, p)
	l.setTailShares(fixedTails)
	l.resolve()
	l.usePlugIns(l.presentPlugIns())
	for i := range p {
		l.loop[i], l.suspects[i], c.discount[i] = fixedLoopGuess, list.Without(list.Range(p), []int{i}), 0
		c.count(i, 0)
	}
	return c
}

// step is a sweep without the draws of what is fixed.
func (c *chain) step(chances [][]float64) {
	c.visitAll(chances)
	l := c.layers[0]
	for e := range l.samples {
		for i := range l.nodes() {
			l.drawTail(c.rng, e, i, l.at(l.activity[i], e))
		}
	}
	l.poolAll()
}

func priorStructure(rng *rand.Rand, p int) [][]bool {
	links := linalg.NewMatrix[bool](p, p)
	for from := range p {
		chance := distuv.Beta{Alpha: fixedMean * fixedBelief, Beta: (1 - fixedMean) * fixedBelief, Src: rng}.Rand()
		for to := range p {
			links[to][from] = to != from && rng.Float64() < chance
		}
	}
	return links
}

// truth is a draw from the prior.
type truth struct {
	q, process, activity *mat.Dense
	logSizes             []float64
}

// priorActivity draws Q and ε, which give the activity.
func priorActivity(rng *rand.Rand, links [][]bool, direct []float64, usual float64) truth {
	p := len(links)
	t := truth{q: mat.NewDense(p, p, nil), process: mat.NewDense(p, p, nil), activity: &mat.Dense{}}
	loop, drive := mat.NewDense(p, p, nil), mat.NewDense(p, p, nil)
	shares := distuv.NewCategorical(list.Map(steadyWeights, func(c component) float64 { return c.share }), rng)
	for i, row := range links {
		t.logSizes = append(t.logSizes, fixedProcess+nodeSpread*rng.NormFloat64())
		for j, exists := range row {
			if part := steadyWeights[int(shares.Rand())]; exists {
				t.q.Set(i, j, usual*(part.mean+math.Sqrt(part.variance)*rng.NormFloat64()))
			}
			loop.Set(i, j, -t.q.At(i, j))
			t.process.Set(i, j, fixedNoise*math.Exp(t.logSizes[i])*rng.NormFloat64())
		}
		loop.Set(i, i, 1)
		drive.Set(i, i, direct[i])
	}
	drive.Add(drive, t.process)
	_ = t.activity.Solve(loop, drive) // a singular draw has probability 0
	return t
}

// moveTo puts the chain at the truth.
func (c *chain) moveTo(t truth, direct []float64, usual float64, classes [][]uint8) {
	l := c.layers[0]
	l.usual, l.process, l.classes = usual, numeric.Rows(t.process), numeric.Clone(classes)
	for i := range l.rows {
		r := &l.rows[i]
		r.direct, l.sizes[i][biological] = complex(direct[i], 0), t.logSizes[i]
		for _, source := range list.Indices(l.nodes(), func(j int) bool { return t.q.At(i, j) != 0 }) {
			r.sources, r.weights = append(r.sources, source), append(r.weights, complex(t.q.At(i, source), 0))
			c.count(source, 1)
		}
	}
	l.resolve()
	l.poolAll()
}

func likelihood(readings [][]float64, activity *mat.Dense) float64 {
	product := 1.0
	for i, row := range readings {
		for j, y := range row {
			var sum float64
			for k, share := range fixedTails {
				sum += share * distuv.Normal{Mu: activity.At(i, j), Sigma: fixedNoise * math.Sqrt(tailVariances[k])}.Prob(y)
			}
			if i == j { // an own response has no tail
				sum = distuv.Normal{Mu: activity.At(i, j), Sigma: fixedNoise}.Prob(y)
			}
			product *= sum
		}
	}
	return product
}

// structurePrior is the beta-binomial, as Pólya's urn.
func structurePrior(links [][]bool) float64 {
	product := 1.0
	for from := range links {
		urn := map[bool]float64{true: fixedMean * fixedBelief, false: (1 - fixedMean) * fixedBelief}
		for _, to := range list.Without(list.Range(len(links)), []int{from}) {
			product *= urn[links[to][from]] / (urn[true] + urn[false])
			urn[links[to][from]]++
		}
	}
	return product
}

// enumerate weighs all 64 structures, each by importance sampling of its weights.
func enumerate(rng *rand.Rand, readings [][]float64) [][]float64 {
	const p, draws = nodesInExactTest, 15_000
	probabilities, total := linalg.NewMatrix[float64](p, p), 0.0
	prior, near := distuv.Normal{Sigma: math.Sqrt(directPrior.variance)}, distuv.Normal{Mu: 1, Sigma: 0.45, Src: rng}
	wide := distuv.Normal{Sigma: prior.Sigma, Src: rng}
	for structure := range 1 << (p * (p - 1)) {
		links, direct, mass := linalg.NewMatrix[bool](p, p), make([]float64, p), 0.0
		for bit := range p * (p - 1) {
			links[bit%p][(bit%p+1+bit/p)%p] = structure>>bit&1 == 1
		}
		for range draws {
			weight := 1.0
			for i := range direct {
				direct[i] = []distuv.Normal{wide, near}[min(rng.IntN(5), 1)].Rand()
				weight *= prior.Prob(direct[i]) / (0.2*wide.Prob(direct[i]) + 0.8*near.Prob(direct[i]))
			}
			mass += weight * likelihood(readings, priorActivity(rng, links, direct, usualWeight).activity)
		}
		mass *= structurePrior(links)
		total += mass
		for i, row := range links {
			for _, j := range list.Indices(p, func(j int) bool { return row[j] }) {
				probabilities[i][j] += mass
			}
		}
	}
	return list.MapRows(probabilities, func(mass float64) float64 { return mass / total })
}

func meanChances(c *chain, sweeps int) [][]float64 {
	chances := linalg.NewMatrix[float64](len(c.status), len(c.status))
	for range sweeps {
		c.step(chances)
		c.age++
	}
	return list.MapRows(chances, func(sum float64) float64 { return sum / float64(sweeps) })
}

func TestProbabilitiesMatchEnumeration(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	readings := [][]float64{{1.2, 0.6, -0.1}, {0.7, 1.3, 0.2}, {-0.5, -0.4, 0.9}} // a strong loop, and two rival sources
	want, plain := enumerate(rng, readings), chainOn(rng, readings, fixedNoise)
	screened := chainOn(rand.New(rand.NewPCG(3, 4)), readings, fixedNoise)
	screened.layers[0].rotation, screened.doubtful, screened.revisits = 4, []int{1}, 2
	for name, c := range map[string]*chain{"plain": plain, "screened": screened} {
		for i, got := range meanChances(c, 100_000) {
			if !floats.EqualApprox(got, want[i], 0.02) {
				t.Errorf("links into node %d: the %s chain gives %.3f, and enumeration %.3f", i, name, got, want[i])
			}
		}
	}
}

// Simulation-based calibration: on data drawn from the prior, the truth must rank uniformly among the chain's draws.
// The chain starts at the truth, which is itself a draw from the posterior, since finding a mode is the warm-up's job.
func TestRanksAreUniform(t *testing.T) {
	const p, trials, draws, apart, burnIn = 4, 1000, 7, 25, 4
	names := []string{"links", "weight", "loop", "direct effect", "usual weight", "activity", "bad readings"}
	rng, counts := rand.New(rand.NewPCG(3, 4)), linalg.NewMatrix[float64](len(names), draws+1)
	summarise := func(q *mat.Dense, direct, usual, activity float64, bad int) []float64 {
		links := list.Count(q.RawMatrix().Data, func(weight float64) bool { return weight != 0 })
		values := []float64{float64(links), q.At(1, 0), q.At(2, 3) * q.At(3, 2), direct, usual, activity, float64(bad)}
		return list.Map(values, func(value float64) float64 { return value + 1e-9*rng.Float64() }) // which breaks ties
	}
	classes := distuv.NewCategorical(fixedTails[:], rng)
	for range trials {
		usual := usualWeight * math.Exp(usualWeightSpread*rng.NormFloat64())
		direct := list.Map(list.Range(p), func(int) float64 { return math.Sqrt(directPrior.variance) * rng.NormFloat64() })
		drawnTruth := priorActivity(rng, priorStructure(rng, p), direct, usual)
		q, activity := drawnTruth.q, drawnTruth.activity
		readings, drawn := linalg.NewMatrix[float64](p, p), linalg.NewMatrix[uint8](p, p)
		for i, row := range readings {
			for j := range row {
				if i != j {
					drawn[j][i] = uint8(classes.Rand())
				}
				row[j] = activity.At(i, j) + fixedNoise*math.Sqrt(tailVariances[drawn[j][i]])*rng.NormFloat64()
			}
		}
		countBad := func(all [][]uint8) int {
			return list.Count(slices.Concat(all...), func(k uint8) bool { return k >= badTail })
		}
		want, ranks := summarise(q, direct[0], usual, activity.At(2, 1), countBad(drawn)), make([]int, len(names))
		c := chainOn(rng, readings, fixedNoise)
		c.moveTo(drawnTruth, direct, usual, drawn)
		l := c.layers[0]
		for draw := range burnIn + draws {
			for range apart {
				c.step(nil)
				c.drawUsualWeights()
			}
			q.Zero()
			for i, r := range l.rows {
				for k, source := range r.sources {
					q.Set(i, source, real(r.weights[k]))
				}
			}
			for k, value := range summarise(q, real(l.rows[0].direct), l.usual, l.activity[2][1], countBad(l.classes)) {
				if draw >= burnIn && value < want[k] {
					ranks[k]++
				}
			}
		}
		for k, rank := range ranks {
			counts[k][rank]++
		}
	}
	for k, name := range names {
		const expected = float64(trials) / (draws + 1)
		statistic := floats.Sum(list.Map(counts[k], func(count float64) float64 { return (count - expected) * (count - expected) / expected }))
		if chance := (distuv.ChiSquared{K: draws}).Survival(statistic); chance < 0.001 {
			t.Errorf("the ranks of the %s are %v, which has a chance of %.2g", name, counts[k], chance)
		}
	}
}

// Node 3 follows node 1 or node 2, which both follow node 0. Its readings in their own conditions are missing, so
// nothing tells them apart, and the prior all but rules out both together: only a swap leads from one to the other.
func TestTwinSourcesShareALink(t *testing.T) {
	gap := math.NaN()
	c := chainOn(rand.New(rand.NewPCG(5, 6)), [][]float64{{1, 0, 0, 0}, {0.5, 1, 0, 0}, {0.5, 0, 1, 0}, {0.25, gap, gap, 1}}, 0.001)
	l := c.layers[0]
	c.status[3][0], c.shape, l.suspects[3] = Forbidden, [2]float64{-25, 10}, nil
	for i := range c.status {
		c.count(i, 0)
	}
	for range 20 {
		c.visitAll(nil)
	}
	chances := linalg.NewMatrix[float64](4, 4)
	const sweeps = 2000
	for range sweeps {
		c.visitAll(chances)
	}
	if first, second := chances[3][1]/sweeps, chances[3][2]/sweeps; math.Abs(first-0.5) > 0.1 || math.Abs(second-0.5) > 0.1 {
		t.Errorf("the twins have probabilities %.2f and %.2f, want a half each", first, second)
	}
}
