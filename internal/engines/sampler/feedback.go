package sampler

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/dsfkit/dsf/dsfkit/linalg"
	"github.com/dsfkit/dsf/internal/responses/strength"
	"github.com/dsfkit/dsf/internal/support/numeric"
)

// view is the data as seen through C^(−1/2), where C = (1 − ρ)I + ρGᴴG is the
// covariance of a node's noise across experiments, scaled to a mean variance of 1.
// Additive noise has ρ = 0, and the paper's feedback noise (I + Λ)G has ρ = 1.
type view struct {
	feedback         float64 // ρ
	observed, inputs [][]float64
	control          []float64
	scattered        []float64  // each node's sum of squares
	covarianceRoot   *mat.Dense // C^(1/2), or nil for I
}

func plainView(d *pooled) view {
	p := len(d.Mean)
	return view{observed: d.Mean, inputs: d.identity(p), control: d.baseline, scattered: strength.ScatterSquares(d.Scatter, p)}
}

// product multiplies rows by a matrix, where nil stands for I.
func product(rows [][]float64, by *mat.Dense) [][]float64 {
	if rows == nil || by == nil {
		return rows
	}
	var result mat.Dense
	result.Mul(numeric.Dense(rows), by)
	return slices.Collect(slices.Chunk(result.RawMatrix().Data, len(rows[0])))
}

// modes returns the eigenvalues of GᴴG, with mean 1, and its eigenvectors.
func (d *pooled) modes(g [][]float64) (values []float64, vectors *mat.Dense, ok bool) {
	rows, largest := linalg.NewMatrix[float64](len(g)*int(d.field), len(g[0])), slices.Max(d.Units)
	for k, row := range rows {
		// A complex matrix acts as a real one with the rows of G and of iG.
		d.addScaled(row, times([]complex128{1, 1i}[k/len(g)], d.Units[k%len(g)]/largest), g[k%len(g)])
	}
	var gram mat.SymDense
	gram.SymOuterK(1, numeric.Dense(rows).T())
	var eigen mat.EigenSym
	if !eigen.Factorize(&gram, true) {
		return nil, nil, false
	}
	values, vectors = eigen.Values(nil), &mat.Dense{}
	eigen.VectorsTo(vectors)
	floats.Scale(float64(len(values))/floats.Sum(values), values)
	for k := range values {
		values[k] = max(values[k], 1e-10)
	}
	return values, vectors, true
}

// modal is a layer's responses without noise, and their modes.
type modal struct {
	fitted  [][]float64
	values  []float64
	vectors *mat.Dense
}

// drawFeedback draws one ρ for all frequencies, and changes their views to suit.
// Until the network is fitted only the scatter can tell.
func (c *chain) drawFeedback(isFitted bool) {
	if slices.Max(c.shares) == 0 || !isFitted && c.layers[0].Scatter == nil && len(c.shares) > 1 {
		return
	}
	logs, modals := make([]float64, len(c.shares)), make([]modal, len(c.layers))
	for k, share := range c.shares {
		if share > 0 && share < 1 {
			logs[k] = -math.Log(float64(max(len(c.shares)-2, 1))) // all mixtures together are as likely as one pure kind
		}
	}
	for f, l := range c.layers {
		m, ok := &modals[f], false
		m.fitted = product(l.fitted, l.covarianceRoot)
		if m.values, m.vectors, ok = l.modes(m.fitted); !ok {
			return
		}
		l.weighShares(logs, c.shares, *m, isFitted)
	}
	share := c.shares[choose(c.rng, logs)]
	for f, l := range c.layers {
		l.whiten(modals[f], share)
	}
}

// weighShares adds the log-likelihood of each ρ to logs.
func (l *layer) weighShares(logs, shares []float64, m modal, isFitted bool) {
	fitted, values, vectors := m.fitted, m.values, m.vectors
	errors, count := slices.Clone(l.Scatter), floats.Sum(l.DegreesOfFreedom)
	if isFitted {
		for i, row := range numeric.Clone(fitted) {
			for j := range row {
				row[j] = (l.Mean[i][j] - row[j]) * math.Sqrt(l.Counts[i][j])
			}
			errors, count = append(errors, row), count+float64(len(row))
		}
	}
	powers := make([]float64, len(values))
	for k, row := range product(errors, vectors) {
		for mode, x := range row {
			powers[mode] += x * x / l.variances[k%len(fitted)]
		}
	}
	for k, share := range shares {
		squares, volume := 1e-300, 0.0
		for mode, value := range values {
			variance := 1 - share + share*value
			squares, volume = squares+powers[mode]/variance, volume+math.Log(variance)
		}
		logs[k] -= count / 2 * (math.Log(squares) + volume/float64(len(values)))
	}
}

// whiten changes the view to suit a share of feedback noise.
func (l *layer) whiten(m modal, share float64) {
	fitted, values, vectors := m.fitted, m.values, m.vectors
	l.view, l.fitted = plainView(l.pooled), fitted
	if share == 0 {
		return
	}
	power := func(exponent float64) *mat.Dense {
		var scaled, result mat.Dense
		scales := make([]float64, len(values))
		for mode, value := range values {
			scales[mode] = math.Pow(1-share+share*value, exponent)
		}
		scaled.Apply(func(_, mode int, x float64) float64 { return x * scales[mode] }, vectors)
		result.Mul(&scaled, vectors.T())
		return &result
	}
	whitener := power(-0.5)
	l.feedback, l.covarianceRoot = share, power(0.5)
	l.fitted, l.observed, l.inputs = product(fitted, whitener), product(l.Mean, whitener), product(l.inputs, whitener)
	l.scattered = strength.ScatterSquares(product(l.Scatter, whitener), len(fitted))
	if l.baseline != nil {
		l.control = product([][]float64{l.baseline}, whitener)[0]
	}
}
