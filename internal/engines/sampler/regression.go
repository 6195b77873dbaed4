package sampler

import (
	"math"
	"math/cmplx"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"github.com/dsfkit/dsf/internal/support/numeric"
)

// regression is a weighted linear regression with normal priors, whose set of
// regressors changes one at a time.
type regression struct {
	field
	regressors [][]float64
	weights    []float64
	priors     []float64 // each coefficient's variance

	along   []complex128 // each regressor's product with the target
	lengths []float64
	gram    [][]complex128 // a regressor's products with all, once it has been included
	known   []int          // where gram is set
	unused  [][]complex128

	included []int
	rows     [][]complex128 // of gram, in step with included
	factor   [][]complex128 // Cholesky, by rows, with inverted diagonal
	solved   []complex128
	scratch  []float64
}

func newRegression(f field, count, width int) *regression {
	return &regression{
		field: f, regressors: make([][]float64, count), weights: make([]float64, width), priors: make([]float64, count),
		along: make([]complex128, count), lengths: make([]float64, count), gram: make([][]complex128, count), scratch: make([]float64, width),
	}
}

// setTarget turns to a new target, once the regressors, weights and priors are set.
func (r *regression) setTarget(target []float64) {
	for c, x := range r.regressors {
		floats.MulTo(r.scratch, r.weights, x)
		r.along[c], r.lengths[c] = r.dot(r.scratch, target), floats.Dot(r.scratch, x)
	}
	for _, c := range r.known {
		r.unused, r.gram[c] = append(r.unused, r.gram[c]), nil
	}
	r.known = r.known[:0]
	r.included, r.rows, r.solved = r.included[:0], r.rows[:0], r.solved[:0]
}

func (r *regression) products(c int) []complex128 {
	if products := r.gram[c]; products != nil {
		return products
	}
	if len(r.unused) == 0 {
		r.unused = append(r.unused, make([]complex128, len(r.along)))
	}
	products := r.unused[len(r.unused)-1]
	r.unused, r.gram[c], r.known = r.unused[:len(r.unused)-1], products, append(r.known, c)
	floats.MulTo(r.scratch, r.weights, r.regressors[c])
	for other, x := range r.regressors {
		products[other] = r.dot(r.scratch, x)
	}
	return products
}

// try returns the posterior of c's coefficient if c were included, and leaves
// its row of the factor ready.
func (r *regression) try(c int) (mean complex128, precision float64) {
	n := len(r.included)
	if len(r.factor) == n {
		r.factor = append(r.factor, make([]complex128, n+1))
	}
	row, along, left := r.factor[n], r.along[c], r.lengths[c]
	for k, products := range r.rows {
		entry, earlier := products[c], r.factor[k]
		for m, z := range row[:k] {
			entry -= cmplx.Conj(earlier[m]) * z
		}
		entry = times(entry, real(earlier[k]))
		row[k], along, left = entry, along-cmplx.Conj(entry)*r.solved[k], left-numeric.AbsSquared(entry)
	}
	precision = max(left, 1e-14*r.lengths[c]) + 1/r.priors[c]
	return times(along, 1/precision), precision
}

func (r *regression) include(c int) {
	mean, precision := r.try(c)
	root, n := math.Sqrt(precision), len(r.included)
	r.factor[n][n] = complex(1/root, 0)
	r.included, r.rows, r.solved = append(r.included, c), append(r.rows, r.products(c)), append(r.solved, times(mean, root))
}

// exclude drops the regressor at a place in included.
func (r *regression) exclude(place int) {
	later := r.included[place+1:]
	r.included, r.rows, r.solved = r.included[:place], r.rows[:place], r.solved[:place]
	for _, c := range later {
		r.include(c)
	}
}

// draw returns coefficients from the posterior, in step with included.
func (r *regression) draw(rng *rand.Rand) []complex128 {
	coefficients := make([]complex128, len(r.included))
	for k := len(coefficients) - 1; k >= 0; k-- {
		z := r.solved[k] + r.normal(rng)
		for m := k + 1; m < len(coefficients); m++ {
			z -= r.factor[m][k] * coefficients[m]
		}
		coefficients[k] = times(z, real(r.factor[k][k]))
	}
	return coefficients
}

// logEvidence is that of a target with every regressor included, up to a term that the weights do not change.
func (r *regression) logEvidence(target []float64) float64 {
	r.setTarget(target)
	sum, volume := 0.0, 1.0
	// One logarithm serves many factors.
	grow := func(factor float64) {
		if volume *= factor; volume > 1e100 || volume < 1e-100 {
			sum, volume = sum+math.Log(volume), 1
		}
	}
	for c := range r.regressors {
		r.include(c)
		sum += numeric.AbsSquared(r.solved[c])
		for range 2 * r.field {
			grow(real(r.factor[c][c]))
		}
	}
	for j, weight := range r.weights {
		sum -= weight * target[j] * target[j]
		grow(weight)
	}
	return (sum + math.Log(volume)) / 2
}
