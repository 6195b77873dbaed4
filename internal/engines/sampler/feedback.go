package sampler

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/dsfkit/dsf/dsfkit/linalg"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/numeric"
	"github.com/dsfkit/dsf/internal/support/vector"
)

// The paper's feedback noise, (I + Λ)G, gives a node's errors across conditions the covariance GᴴG, and additive
// noise gives them I. A share ρ of the first makes C = (1 − ρ)I + ρGᴴG, scaled to a mean variance of 1. Multiplying
// readings and doses by C^(−1/2) leaves the same model with independent noise, in conditions that are mixtures of the real ones.

// modes is the eigenvalues of GᴴG, with mean 1, and its eigenvectors.
type modes struct {
	values  []float64
	vectors *mat.Dense
}

func (d *data) modesOf(fitted [][]float64) (m modes, ok bool) {
	rows, largest := numeric.Clone(fitted), slices.Max(d.units)
	for i, row := range rows {
		floats.Scale(d.units[i]/largest, row)
	}
	var gram mat.SymDense
	var eigen mat.EigenSym
	gram.SymOuterK(1, d.realForm(rows).T())
	if !numeric.IsFinite(mat.Sum(&gram)) || !eigen.Factorize(&gram, true) {
		return m, false
	}
	m = modes{eigen.Values(nil), &mat.Dense{}}
	eigen.VectorsTo(m.vectors)
	mean := stat.Mean(m.values, nil)
	m.values = list.Map(m.values, func(value float64) float64 { return max(value/mean, 1e-10) })
	return m, true
}

// power returns C to a power.
func (m modes) power(share, exponent float64) *mat.Dense {
	scales := list.Map(m.values, func(value float64) float64 { return math.Pow(1-share+share*value, exponent) })
	var scaled, result mat.Dense
	scaled.Apply(func(_, mode int, x float64) float64 { return x * scales[mode] }, m.vectors)
	result.Mul(&scaled, m.vectors.T())
	return &result
}

func (l *layer) glimpse() glimpse {
	return glimpse{l.presentPlugIns(), l.fitted(), l.standardResiduals(), slices.Clone(l.strengths), l.conditionSpread > 0}
}

// standardResiduals is of an even spread of the nodes, if they are so many that the rest would add nothing to the choice of ρ.
func (l *layer) standardResiduals() [][]float64 {
	every := 1 + len(l.samples)*l.nodes()/ampleReadings
	count := (l.nodes() + every - 1) / every
	rows := linalg.NewMatrix[float64](l.replicates*count, l.width())
	for e, s := range l.samples {
		precisions := l.precisionsOf(e)
		for k := range count {
			i, c := k*every, s.condition
			residual := l.residual(e, i, l.at(l.activity[i], c)+l.besideNetwork(i, c))
			l.set(rows[s.replicate*count+k], c, times(residual, math.Sqrt(precisions[i])))
		}
	}
	// A row with gaps would pass for one with little noise.
	complete := list.Filter(rows, func(row []float64) bool { return !slices.Contains(row[:l.conditions()], 0) })
	if complete == nil {
		return nil
	}
	return product(complete, l.root)
}

// weighShares adds to logs each share's log-likelihood, as a mean over the glimpses. Where conditions have their own
// noise levels, which the residuals are free of, only the correlations count.
func (m modes) weighShares(logs, shares []float64, glimpses []glimpse) {
	for _, g := range glimpses {
		for k := 0; k < len(shares) && g.residuals != nil; k++ {
			variances := list.Map(m.values, func(value float64) float64 { return 1 - shares[k] + shares[k]*value })
			rows, volume := numeric.Clone(g.residuals), floats.Sum(list.Map(variances, math.Log))
			for c := 0; c < len(variances) && g.isUneven; c++ {
				variance := vector.Dot(list.Map(m.vectors.RawRowView(c), numeric.AbsSquared), variances)
				volume -= math.Log(variance)
				for _, row := range rows {
					row[c] *= math.Sqrt(variance)
				}
			}
			squares := 1e-300
			for _, row := range product(rows, m.vectors) {
				for mode, x := range row {
					squares += x * x / variances[mode]
				}
			}
			logs[k] -= float64(len(rows)) / 2 * (float64(len(variances))*math.Log(squares) + volume) / float64(len(glimpses))
		}
	}
}

// feedbackShare returns the posterior mean of ρ among the shares, from all frequencies.
func feedbackShare(shares []float64, all []modes, glimpses [][]glimpse) float64 {
	logs := list.Map(shares, func(share float64) float64 {
		if share > 0 && share < 1 {
			return -math.Log(float64(max(len(shares)-2, 1))) // all mixtures together are as likely as one pure kind
		}
		return 0
	})
	for f, m := range all {
		m.weighShares(logs, shares, glimpses[f])
	}
	floats.AddConst(-floats.LogSumExp(logs), logs)
	return math.Round(20*vector.Dot(list.Map(logs, math.Exp), shares)) / 20
}

// whitened returns the data in mixed conditions. A sample's strength and gaps belong to its real condition,
// so only its distance from the fit is mixed with the rest of its replicate. Some replicate must have measured each cell:
// the fit of one that none did would be mixed in as if it were data.
func (d *data) whitened(m modes, share float64, fitted [][]float64, strengths []float64) *data {
	whitener, w := m.power(share, -0.5), *d
	w.root, w.doses, w.samples = m.power(share, 0.5), product(d.doses, whitener), slices.Clone(d.samples)
	residuals, constant := linalg.NewMatrix[float64](d.replicates*d.nodes(), d.width()), make([]float64, d.width())
	for e, s := range d.samples {
		constant[s.condition] = 1
		for i := range d.nodes() {
			if s.has(i) {
				d.set(residuals[s.replicate*d.nodes()+i], s.condition, d.at(s.values, i)-times(d.at(fitted[i], s.condition), strengths[e]))
			}
		}
	}
	residuals, fitted, constant = product(residuals, whitener), product(fitted, whitener), product([][]float64{constant}, whitener)[0]
	w.constant = list.Map(list.Range(d.conditions()), func(c int) complex128 { return d.at(constant, c) })
	for e, s := range d.samples {
		w.samples[e].values = slices.Clone(s.values)
		for i := range d.nodes() {
			if residual := d.at(residuals[s.replicate*d.nodes()+i], s.condition); s.has(i) {
				d.set(w.samples[e].values, i, residual+times(d.at(fitted[i], s.condition), strengths[e]))
			}
		}
	}
	return &w
}

// useData moves the state to other conditions.
func (l *layer) useData(d *data) {
	var back *mat.Dense
	if d.root != nil {
		back = &mat.Dense{}
		_ = back.Inverse(d.root) // it is positive definite
	}
	move := func(rows [][]float64) [][]float64 { return product(product(rows, l.root), back) }
	l.process, l.activity = move(l.process), move(l.activity)
	if l.factors != nil {
		for k, scores := range move(list.Map(l.factors, func(f factor) []float64 { return f.scores })) {
			l.factors[k].scores = scores
		}
	}
	l.data = d
	l.correct()
	l.usePlugIns(l.presentPlugIns())
}
