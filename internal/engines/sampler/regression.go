package sampler

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"

	"github.com/dsfkit/dsf/dsfkit/linalg"
	"github.com/dsfkit/dsf/internal/support/numeric"
	"github.com/dsfkit/dsf/internal/support/vector"
)

// normal is the prior of a coefficient. A complex one has this variance in each part.
type normal struct{ mean, variance float64 }

// regression is a weighted linear regression with normal priors, whose set of
// regressors changes one at a time. Its vectors by regressor are laid out as field says.
type regression struct {
	field
	regressors [][]float64
	weights    []float64
	// active lists the regressors that may be tried, and chosen holds them. Entries for the rest mean nothing.
	active []int
	chosen [][]float64

	// along is each regressor's product with the target, and squares that with itself, beyond the included ones.
	along, squares []float64
	lengths        []float64   // squares, with none included
	gram           [][]float64 // a regressor's products with all, once it has been included
	known          []int       // where gram is set
	unused         [][]float64

	// These are in step with included. rows extends each row of the Cholesky factor to all regressors, but for its diagonal entry.
	included   []int
	rows       [][]float64
	reciprocal []float64 // of that diagonal
	solved     []complex128
	priors     []normal

	spare, dots                []float64
	factors, results, weighted [][]float64
	pending                    []pendingProduct
}

func newRegression(f field, count, width int) *regression {
	byRegressor := linalg.NewMatrix[float64](3, count*int(f))
	return &regression{
		field: f, regressors: make([][]float64, count), weights: make([]float64, width),
		along: byRegressor[0], spare: byRegressor[1], dots: byRegressor[2],
		squares: make([]float64, count), lengths: make([]float64, count), gram: make([][]float64, count),
	}
}

// pendingProduct is a weighted vector, and where its products with the regressors go.
type pendingProduct struct{ dst, x []float64 }

// products sets each dst to the weighted product of its x, conjugated, with each regressor, and sets any lengths.
// It takes a few regressors at a time, so that thousands are read from memory only once.
func (r *regression) products(dst, x [][]float64, lengths []float64) {
	const cached = 16_384 // numbers
	for len(r.weighted) < len(x)*int(r.field) {
		r.weighted = append(r.weighted, make([]float64, len(r.weights)))
	}
	r.pending = r.pending[:0]
	for k, sums := range dst {
		clear(sums)
		vector.Multiply(r.weighted[k], r.weights, x[k])
		if r.plan(sums, r.weighted[k]); r.field == 2 {
			turned := r.weighted[len(x)+k]
			clear(turned)
			r.addScaled(turned, 1i, r.weighted[k])
			r.plan(sums[len(sums)/2:], turned)
		}
	}
	tile := max(cached/len(r.weights)&^3, 4)
	for first := 0; first < len(r.active); first += tile {
		last := min(first+tile, len(r.active))
		active, rows := r.active[first:last], r.chosen[first:last]
		for _, p := range r.pending {
			vector.Dots(r.dots, rows, p.x)
			for k, c := range active {
				p.dst[c] = r.dots[k]
			}
		}
		for k := 0; k < len(rows) && lengths != nil; k++ {
			lengths[active[k]] = vector.WeightedSquares(rows[k], r.weights)
		}
	}
}

// plan settles at once an x with one entry or none, as a node's own dose has in the paper's design.
func (r *regression) plan(dst, x []float64) {
	isSet := func(entry float64) bool { return entry != 0 }
	switch only := slices.IndexFunc(x, isSet); {
	case only < 0:
	case slices.ContainsFunc(x[only+1:], isSet):
		r.pending = append(r.pending, pendingProduct{dst, x})
	default:
		for k, c := range r.active {
			dst[c] = r.chosen[k][only] * x[only]
		}
	}
}

// setTarget empties the regression and turns it to a new target, once the regressors and weights are set.
// It takes the products of those that are likely to be included in the same pass.
func (r *regression) setTarget(target []float64, likely []int) {
	for _, c := range r.known {
		r.unused, r.gram[c] = append(r.unused, r.gram[c]), nil
	}
	r.known, r.chosen = append(r.known[:0], likely...), r.chosen[:0]
	r.truncate(0)
	r.factors, r.results = append(r.factors[:0], target), append(r.results[:0], r.along)
	for _, c := range likely {
		r.gram[c] = r.newVector()
		r.factors, r.results = append(r.factors, r.regressors[c]), append(r.results, r.gram[c])
	}
	for _, c := range r.active {
		r.chosen = append(r.chosen, r.regressors[c])
	}
	clear(r.lengths)
	r.products(r.results, r.factors, r.lengths)
	copy(r.squares, r.lengths)
}

func (r *regression) truncate(count int) {
	r.unused = append(r.unused, r.rows[count:]...)
	r.included, r.rows, r.reciprocal, r.solved = r.included[:count], r.rows[:count], r.reciprocal[:count], r.solved[:count]
	r.priors = r.priors[:count]
}

// newVector returns one by regressor, with any contents.
func (r *regression) newVector() (x []float64) {
	if len(r.unused) == 0 {
		return make([]float64, len(r.along))
	}
	x, r.unused = r.unused[len(r.unused)-1], r.unused[:len(r.unused)-1]
	return x
}

// try returns what the data say of c's coefficient beyond the included ones: its estimate times its precision, and that precision.
func (r *regression) try(c int) (along complex128, precision float64) {
	return cmplx.Conj(r.at(r.along, c)), max(r.squares[c], 1e-14*r.lengths[c])
}

func (r *regression) include(c int, prior normal) {
	if r.gram[c] == nil {
		r.gram[c], r.known = r.newVector(), append(r.known, c)
		r.products(r.gram[c:c+1], r.regressors[c:c+1], nil)
	}
	along, precision := r.try(c)
	row, reciprocal := r.newVector(), 1/math.Sqrt(precision+1/prior.variance)
	clear(row)
	vector.AddScaled(row, reciprocal, r.gram[c])
	for _, above := range r.rows {
		r.addScaled(row, times(cmplx.Conj(r.at(above, c)), -reciprocal), above)
	}
	r.included, r.rows, r.reciprocal = append(r.included, c), append(r.rows, row), append(r.reciprocal, reciprocal)
	r.priors = append(r.priors, prior)
	r.solved = append(r.solved, times(along+complex(prior.mean/prior.variance, 0), reciprocal))
	r.addLastRow(-1)
}

// addLastRow takes the last row out of along and squares, or puts it back.
func (r *regression) addLastRow(sign float64) {
	last := len(r.rows) - 1
	r.addScaled(r.along, times(cmplx.Conj(r.solved[last]), sign), r.rows[last])
	for part := range slices.Chunk(r.rows[last], len(r.squares)) {
		vector.AddProducts(r.squares, sign, part, part)
	}
}

// exclude drops the regressor at a place in included, and mends the factor by Givens rotations.
func (r *regression) exclude(place int) {
	last := len(r.included) - 1
	for k := place; k < last; k++ {
		upper, lower := r.rows[k], r.rows[k+1]
		above, diagonal := r.at(upper, r.included[k+1]), 1/r.reciprocal[k+1]
		reciprocal := 1 / math.Sqrt(numeric.AbsSquared(above)+diagonal*diagonal)
		cosine, sine := times(above, reciprocal), complex(diagonal*reciprocal, 0)
		r.combine(r.spare, cmplx.Conj(cosine), upper, sine, lower)
		r.rows[k], r.rows[k+1], r.spare = r.spare, r.newVector(), upper
		r.combine(r.rows[k+1], cosine, lower, -sine, upper)
		r.unused = append(r.unused, lower)
		r.solved[k], r.solved[k+1] = cmplx.Conj(cosine)*r.solved[k]+sine*r.solved[k+1], cosine*r.solved[k+1]-sine*r.solved[k]
		r.included[k], r.priors[k], r.reciprocal[k] = r.included[k+1], r.priors[k+1], reciprocal
	}
	r.addLastRow(1)
	r.truncate(last)
}

// logGain compares the evidence for the included regressors with that for none.
func (r *regression) logGain() (sum float64) {
	for k, prior := range r.priors {
		sum += numeric.AbsSquared(r.solved[k])/2 + r.logDensity(prior, 0) + float64(r.field)*math.Log(r.reciprocal[k])
	}
	return sum
}

// draw returns coefficients from the posterior, in step with included.
func (r *regression) draw(rng *rand.Rand) []complex128 {
	coefficients := make([]complex128, len(r.included))
	for k := len(coefficients) - 1; k >= 0; k-- {
		z := r.solved[k] + r.normal(rng)
		for m := k + 1; m < len(coefficients); m++ {
			z -= r.at(r.rows[k], r.included[m]) * coefficients[m]
		}
		coefficients[k] = times(z, r.reciprocal[k])
	}
	return coefficients
}
