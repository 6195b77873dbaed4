package dynamics

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/dsfkit/dsf/dsfkit/linalg"
	"github.com/dsfkit/dsf/dsfkit/search"
	"github.com/dsfkit/dsf/internal/support/estimate"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/numeric"
	"github.com/dsfkit/dsf/internal/support/vector"
)

// Dynamics is a fitted model; see dsfkit.Dynamics.
type Dynamics struct {
	// Links is in step with the network's, and Inputs with its nodes.
	Links, Inputs []Transfer
	A, B          [][]float64
	Omega         []float64
	Setting
	// Correlation is how many samples of the residuals are worth one, at the median node. It is 0 for frequency responses.
	Correlation float64
}

// Transfer is an entry of Q or P; see dsfkit.Transfer.
type Transfer struct {
	Gain, TimeConstant     estimate.Interval
	RelativeDegree         int
	DegreeChance           float64
	Numerator, Denominator []float64
	Errors                 []float64
}

const z95 = 1.96

func (f *fitter) describe(x fit, near *neighbourhood, links []search.Link, band [2]float64) (*Dynamics, error) {
	const points = 40
	d := &Dynamics{Omega: floats.LogSpan(make([]float64, points), min(band[0], f.typical/20), max(band[1], 3*f.typical))}
	d.A, d.B = x.model.equations().matrices()
	if s, isRecord := x.evaluation.(*solution); isRecord {
		d.Setting, d.Correlation = s.Setting, s.correlation
	}
	d.Links = list.Map(links, func(link search.Link) Transfer { return near.transfer(x.model, link.To, link.From, d.Omega) })
	d.Inputs = list.Map(list.Range(len(x.model)), func(i int) Transfer { return near.transfer(x.model, i, ownInput, d.Omega) })
	for _, t := range slices.Concat(d.Links, d.Inputs) {
		if _, _, unusable := numeric.FirstUnusable(t.Numerator, t.Denominator, t.Errors, []float64{t.Gain.Low, t.TimeConstant.High}); unusable {
			return nil, ErrNoFit
		}
	}
	return d, nil
}

// transfer has errors from those of the parameters, and from the other orders that the data allow.
func (n *neighbourhood) transfer(m model, node, source int, omega []float64) Transfer {
	quantities := func(r row) []complex128 {
		all := []complex128{r.at(node, source, 0), complex(math.Log(r.timeConstant(node, source)), 0)}
		return append(all, list.Map(omega, func(omega float64) complex128 { return r.at(node, source, complex(0, omega)) })...)
	}
	values := quantities(m[node])
	variances := n.variances(m, node, quantities)
	t := Transfer{RelativeDegree: m[node].relativeDegree(source)}
	t.Numerator, t.Denominator = m[node].polynomials(node, source)
	// Each alternative counts by its evidence, beside 1 for the fit itself. A fit of it would never be that much better.
	total, agreeing, spread := 1.0, 1.0, make([]float64, len(values))
	for _, a := range list.Filter(n.alternatives, func(a alternative) bool { return a.node == node && a.change < 16 }) {
		weight := a.share * math.Exp(-max(a.change, 0)/2)
		if total += weight; a.row.relativeDegree(source) == t.RelativeDegree {
			agreeing += weight
		}
		for k, other := range quantities(a.row) {
			spread[k] += weight * numeric.AbsSquared(other-values[k])
		}
	}
	floats.AddScaled(variances, 1/total, spread)
	errors := list.Map(variances, math.Sqrt)
	t.Gain = estimate.Interval{Value: real(values[0]), Low: real(values[0]) - z95*errors[0], High: real(values[0]) + z95*errors[0]}
	time, factor := math.Exp(real(values[1])), math.Exp(min(z95*errors[1], 20))
	t.TimeConstant = estimate.Interval{Value: time, Low: time / factor, High: time * factor}
	t.DegreeChance, t.Errors = agreeing/total, errors[2:]
	return t
}

// variances carries the errors of a row's parameters into some quantities.
func (n *neighbourhood) variances(m model, node int, quantities func(row) []complex128) (variances []float64) {
	const step = 1e-6
	values, first := quantities(m[node]), len(m[:node].parameters())
	slopes := linalg.NewMatrix[float64](2*len(values), len(n.factor))
	for k := range m[node].parameters() {
		moved := m[node : node+1].clone()[0]
		p := moved.parameters()[k]
		change := step * cmp.Or(*p.value, 1)
		if *p.value += change; p.isRate {
			change = step
		}
		for q, value := range quantities(moved) {
			slopes[2*q][first+k], slopes[2*q+1][first+k] = real(value-values[q])/change, imag(value-values[q])/change
		}
	}
	for parts := range slices.Chunk(list.Map(slopes, n.factor.Whiten), 2) {
		variances = append(variances, vector.Dot(parts[0], parts[0])+vector.Dot(parts[1], parts[1]))
	}
	return variances
}

func (r row) routesFrom(source int) []route {
	return list.Filter(r.routes, func(each route) bool { return each.source == source })
}

func (r row) relativeDegree(source int) int {
	return 1 + slices.Min(list.Map(r.routesFrom(source), func(each route) int { return each.lags }))
}

func (r route) delay() float64 {
	if r.lags == 0 {
		return 0
	}
	return float64(r.lags) / r.rate
}

// delayFrom is the mean delay of a source's routes together. It has no meaning if they cancel.
func (r row) delayFrom(source int) float64 {
	var weights, delays float64
	for _, each := range r.routesFrom(source) {
		weights, delays = weights+each.weight, delays+each.weight*each.delay()
	}
	return delays / weights
}

// timeConstant is the sum of those on the way from a source: the node's own, and those of its routes, weighed by their sizes.
func (r row) timeConstant(node, source int) float64 {
	decay, inertia := r.rate, 1.0
	for _, loop := range r.routesFrom(node) {
		decay, inertia = decay-loop.weight, inertia+loop.weight*loop.delay()
	}
	sizes, delays := 1e-300, 0.0
	for _, each := range r.routesFrom(source) {
		sizes, delays = sizes+math.Abs(each.weight), delays+math.Abs(each.weight)*each.delay()
	}
	// A loop that makes the node ring can leave its mean delay at nothing.
	return max(math.Abs(inertia/decay), 1/(r.rate+math.Abs(r.rate-decay))) + delays/sizes
}

// polynomials returns the numerator and the denominator of at, with the highest power first.
func (r row) polynomials(node, source int) (numerator, denominator []float64) {
	sum := func(routes []route) (top, bottom []float64) {
		top, bottom = []float64{0}, []float64{1}
		for _, each := range routes {
			lagged := []float64{1}
			for range each.lags {
				lagged = multiply(lagged, []float64{1, each.rate})
			}
			top = add(multiply(top, lagged), each.weight*math.Pow(each.rate, float64(each.lags)), bottom)
			bottom = multiply(bottom, lagged)
		}
		return top, bottom
	}
	top, bottom := sum(r.routesFrom(source))
	loopTop, loopBottom := sum(r.routesFrom(node))
	numerator = multiply(top, loopBottom)[r.relativeDegree(source)-1:]
	return numerator, multiply(bottom, add(multiply(loopBottom, []float64{1, r.rate}), -1, loopTop))
}

func multiply(a, b []float64) []float64 {
	product := make([]float64, len(a)+len(b)-1)
	for k, x := range a {
		floats.AddScaled(product[k:k+len(b)], x, b)
	}
	return product
}

// add adds a multiple of a polynomial to one that is no shorter.
func add(sum []float64, factor float64, shorter []float64) []float64 {
	floats.AddScaled(sum[len(sum)-len(shorter):], factor, shorter)
	return sum
}
