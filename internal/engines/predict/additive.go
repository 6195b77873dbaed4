package predict

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/dsfkit/dsf/dsfkit/linalg"
	"github.com/dsfkit/dsf/internal/experiment"
	"github.com/dsfkit/dsf/internal/responses"
	"github.com/dsfkit/dsf/internal/support/estimate"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/numeric"
)

// additive is a ridge regression of each node on the doses and a constant. The data choose the penalties.
type additive struct {
	// constant is the last feature of any treatment. It is 0 where the design cannot tell a constant from the effects.
	constant   float64
	largest    []float64   // dose of each perturbation
	conditions [][]float64 // their features
	nodes      []ridge
	// excess is the share of the residual variance that the nodes' noise does not account for.
	excess float64
}

// ridge is one node's regression, in units of its noise.
type ridge struct {
	*basis
	noise float64
	count float64
	draws []residuals
	// These are means over the draws.
	squares      float64
	alongSquares []float64
	// These are means over the spreads: the residuals' variance, and by vector a coefficient's over that.
	variance  float64
	shrinkage []float64
}

// residuals is what one network leaves: the products with each of the basis's vectors, and the sum of squares.
type residuals struct {
	along   []float64
	squares float64
}

// basis is the eigenvectors of XᵀX, as rows, and their eigenvalues, for the samples in which a node was measured.
type basis struct {
	vectors [][]float64
	values  []float64
}

// noiseBelief is how many readings the given noise is worth. It settles the penalty where the design cannot.
const noiseBelief = 4

func newAdditive(g *responses.G, noise []float64) *additive {
	a := &additive{largest: g.Design.LargestDoses()}
	if doses := g.Design.Doses(); rankOf(append(doses, slices.Repeat([]float64{1}, g.Width()))) > rankOf(doses) {
		a.constant = 1
	}
	a.conditions = list.Map(g.Design.Conditions, func(c responses.Condition) []float64 { return a.features(c.Doses) })
	bases, readings := map[string]*basis{}, g.Readings()
	for i, deviation := range noise {
		counts := make([]float64, g.Width())
		for _, rows := range readings {
			for _, c := range list.Indices(len(counts), func(c int) bool { return !math.IsNaN(rows[i][c]) }) {
				counts[c]++
			}
		}
		pattern := fmt.Sprint(counts)
		if bases[pattern] == nil {
			bases[pattern] = newBasis(a.conditions, counts)
		}
		a.nodes = append(a.nodes, ridge{basis: bases[pattern], noise: deviation, count: floats.Sum(counts)})
	}
	return a
}

func rankOf(rows [][]float64) int {
	var svd mat.SVD
	if !svd.Factorize(numeric.Dense(rows), mat.SVDNone) {
		return 0
	}
	return svd.Rank(1e-9)
}

// addResiduals takes in what one network, whose fit is by condition and node, leaves of the readings.
func (a *additive) addResiduals(readings [][][]float64, fitted [][]float64) {
	for i := range a.nodes {
		r, products, squares := &a.nodes[i], make([]float64, len(a.largest)+1), 0.0
		for _, rows := range readings {
			for c, reading := range rows[i] {
				if residual := (reading - fitted[c][i]) / r.noise; !math.IsNaN(reading) {
					floats.AddScaled(products, residual, a.conditions[c])
					squares += residual * residual
				}
			}
		}
		r.draws = append(r.draws, residuals{r.project(products), squares})
	}
}

// pool averages the squares over the networks, apart from those that fit worst, which may be wild.
func (r *ridge) pool() {
	const share = 0.9
	kept := slices.SortedFunc(slices.Values(r.draws), func(a, b residuals) int { return cmp.Compare(a.squares, b.squares) })
	kept = kept[:int(math.Ceil(share*float64(len(kept))))]
	r.squares = stat.Mean(list.Map(kept, func(d residuals) float64 { return d.squares }), nil)
	r.alongSquares = estimate.Means(list.Map(kept, func(d residuals) []float64 { return list.Map(d.along, numeric.AbsSquared) }))
}

func (a *additive) features(doses []experiment.Dose) []float64 {
	features := dense(doses, len(a.largest)+1)
	if floats.Div(features[:len(a.largest)], a.largest); floats.Norm(features, 1) > 0 {
		features[len(a.largest)] = a.constant
	}
	return features
}

func newBasis(features [][]float64, counts []float64) *basis {
	gram := mat.NewSymDense(len(features[0]), nil)
	for c, x := range features {
		gram.SymRankOne(gram, counts[c], mat.NewVecDense(len(x), x))
	}
	var eigen mat.EigenSym
	var vectors mat.Dense
	eigen.Factorize(gram, true) // its entries are small, so this cannot fail
	eigen.VectorsTo(&vectors)
	return &basis{numeric.Rows(vectors.T()), list.Map(eigen.Values(nil), func(value float64) float64 { return max(value, 0) })}
}

func (b *basis) project(x []float64) []float64 {
	return list.Map(b.vectors, func(vector []float64) float64 { return floats.Dot(vector, x) })
}

// fit estimates the variance of the residuals at a spread, and returns the logarithm of the evidence too.
func (r *ridge) fit(spread float64) (variance, logEvidence float64) {
	left := r.squares
	for k, value := range r.values {
		left -= spread * r.alongSquares[k] / (1 + spread*value)
		logEvidence -= math.Log1p(spread*value) / 2
	}
	variance = (noiseBelief + max(left, 0)) / (noiseBelief + r.count)
	return variance, logEvidence - (noiseBelief+r.count)*math.Log(variance)/2
}

// spreads lists the variances of a coefficient, over that of the noise, to weigh. Each is the inverse of a penalty.
var spreads = append([]float64{0}, floats.LogSpan(make([]float64, 20), 0.5, 1e8)...)

// weighSpreads learns how common each spread is among the nodes, by expectation-maximisation, and averages each node's fit over them.
func (a *additive) weighSpreads() {
	const rounds, clearExcess = 30, 1.25
	variances, chances := linalg.NewMatrix[float64](len(a.nodes), len(spreads)), linalg.NewMatrix[float64](len(a.nodes), len(spreads))
	evidence := linalg.NewMatrix[float64](len(a.nodes), len(spreads))
	for i := range a.nodes {
		a.nodes[i].pool()
		for k, spread := range spreads {
			variances[i][k], evidence[i][k] = a.nodes[i].fit(spread)
		}
	}
	// Beforehand, half the weight of one node is on no effects at all.
	prior := append([]float64{0.5}, slices.Repeat([]float64{0.5 / float64(len(spreads)-1)}, len(spreads)-1)...)
	counts := slices.Clone(prior)
	for range rounds {
		logCounts := list.Map(counts, math.Log)
		copy(counts, prior)
		for i, row := range chances {
			total := floats.LogSumExp(floats.AddTo(row, evidence[i], logCounts))
			copy(row, list.Map(row, func(x float64) float64 { return math.Exp(x - total) }))
			floats.Add(counts, row)
		}
	}
	for i := range a.nodes {
		r := &a.nodes[i]
		r.variance = floats.Dot(chances[i], variances[i])
		r.shrinkage = list.Map(r.values, func(value float64) float64 {
			return floats.Dot(chances[i], list.Map(spreads, func(spread float64) float64 { return spread / (1 + spread*value) }))
		})
	}
	if typical := estimate.Median(list.Map(a.nodes, func(r ridge) float64 { return r.variance })); typical > clearExcess {
		a.excess = 1 - 1/typical
	}
}

// predict returns a node's mean with each network, the deviation of its true value from that, and the noise of a reading.
func (a *additive) predict(node int, doses []experiment.Dose) (means []float64, deviation, noise float64) {
	r, features := &a.nodes[node], a.features(doses)
	along := r.project(features)
	weights := floats.MulTo(make([]float64, len(along)), along, r.shrinkage)
	doubt := floats.Dot(weights, along) + a.excess*min(floats.Norm(features, 1), 1)
	means = list.Map(r.draws, func(d residuals) float64 { return r.noise * floats.Dot(weights, d.along) })
	return means, r.noise * math.Sqrt(r.variance*doubt), r.noise * math.Sqrt(r.variance*(1-a.excess))
}
