package sampler

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"github.com/dsfkit/dsf/internal/support/vector"
)

const (
	// overshootPrior locates the logistic prior of overshoot.typical, in halves. It is positive one time in ten.
	overshootPrior = -2.2
	// overshootSpread is the deviation of the logarithms of overshoot.relative.
	overshootSpread = 0.35
)

// overshoot lets a node's reading overstate what its perturbation does to its activity, as when a gene is overexpressed.
// The logarithm of the ratio is typical × exp(relative), and 0 while typical is not positive.
type overshoot struct {
	typical  float64
	relative []float64
	// active is the inverse of each ratio: the share of the node's own response that is activity.
	active []float64
}

func newOvershoot(d *data) overshoot {
	return overshoot{typical: -1, relative: make([]float64, d.sources), active: ones(d.nodes())}
}

func activeShare(typical, relative float64) float64 {
	return math.Exp(-min(max(typical, 0)*math.Exp(relative), 30))
}

// excess is what a unit dose adds to a node's reading beside its activity.
func (l *layer) excess(i int) float64 { return (1 - l.active[i]) * l.own[i] }

// Both moves go along the ridge that the data leave: a node's activity shrinks, and its links grow to pass on as much.
func (c *chain) drawOvershoot(sweep int) {
	l := c.layers[0]
	if sweep%max(l.sources/25, 1) == 0 {
		c.moveAllOvershoots(l)
	}
	for j := range l.sources {
		if l.typical > 0 {
			c.moveOvershoot(l, j)
		} else {
			l.relative[j] = overshootSpread * c.rng.NormFloat64()
		}
	}
	if l.typical > 0 {
		l.recentreOvershoot(c.rng)
	}
}

// recentreOvershoot moves typical against relative, which leaves every ratio as it is.
func (o *overshoot) recentreOvershoot(rng *rand.Rand) {
	step := []float64{0}
	walk(rng, step, func() float64 {
		sum := logLogistic(2*o.typical*math.Exp(step[0])-overshootPrior) + step[0]
		for _, relative := range o.relative {
			sum += logNormal(relative-step[0], 0, overshootSpread)
		}
		return sum
	})
	o.typical *= math.Exp(step[0])
	floats.AddConst(-step[0], o.relative)
}

// onlyAt returns ratios that are 1 at all other nodes.
func onlyAt(j int, by float64) func(node int) float64 {
	return func(node int) float64 {
		if node == j {
			return by
		}
		return 1
	}
}

// logRidgePrior is the change in the prior, with the Jacobian, if each node's active share is multiplied by its ratio.
func (c *chain) logRidgePrior(l *layer, ratio func(node int) float64) (sum float64) {
	logPrior := func(to, from int, weight complex128) float64 {
		return floats.LogSumExp(c.weighComponents(to, from, func(int) (complex128, float64) { return weight, l.usual }))
	}
	for i, r := range l.rows {
		if ratio(i) != 1 {
			sum += l.logDensity(directPrior, r.direct+l.directChange(i, ratio(i))) - l.logDensity(directPrior, r.direct)
		}
		for k, source := range r.sources {
			if by := ratio(source); by != 1 {
				sum += logPrior(i, source, times(r.weights[k], 1/by)) - logPrior(i, source, r.weights[k]) - math.Log(by)
			}
		}
	}
	return sum
}

func (l *layer) directChange(i int, ratio float64) complex128 {
	return complex((ratio-1)*l.active[i]*l.own[i]/l.loop[i], 0)
}

// alongRidge changes the rows by the ratios.
func (l *layer) alongRidge(rows []row, ratio func(node int) float64) {
	for i := range rows {
		rows[i].direct += l.directChange(i, ratio(i))
		for k, source := range rows[i].sources {
			rows[i].weights[k] = times(rows[i].weights[k], 1/ratio(source))
		}
	}
}

// logFitChange is the change in the log-likelihood if a node's activity changes, and its active share by a ratio.
func (l *layer) logFitChange(i int, change []float64, ratio float64) (sum float64) {
	lost := (ratio - 1) * l.active[i] * l.own[i]
	for c, precision := range l.precision[i] {
		step := change[c] - lost*l.doses[i][c]
		sum += precision * step * (l.observed[i][c] - l.activity[i][c] - step/2)
	}
	return sum + l.logBlockChange(i, change)
}

func (l *layer) scaleActive(i int, ratio float64) {
	vector.AddScaled(l.observed[i], (ratio-1)*l.active[i]*l.own[i], l.doses[i])
	l.active[i] *= ratio
}

func (c *chain) moveAllOvershoots(l *layer) {
	typical := l.typical + 1.5*math.Pow(0.03, c.rng.Float64())*c.rng.NormFloat64()
	if l.typical <= 0 && typical <= 0 { // the data have no say, so the step may be drawn anew
		if accept(c.rng, logLogistic(2*typical-overshootPrior)-logLogistic(2*l.typical-overshootPrior)) {
			l.typical = typical
		}
		return
	}
	ratios := ones(l.nodes())
	for j, relative := range l.relative {
		ratios[j] = activeShare(typical, relative) / l.active[j]
	}
	ratio := func(i int) float64 { return ratios[i] }
	rows := cloneRows(l.rows)
	l.alongRidge(rows, ratio)
	activity := l.spare
	if _, ok := l.solve(activity, rows); !ok {
		return
	}
	gain := logLogistic(2*typical-overshootPrior) - logLogistic(2*l.typical-overshootPrior) + c.logRidgePrior(l, ratio)
	for i := range activity {
		gain += l.logFitChange(i, floats.SubTo(l.work, activity[i], l.activity[i]), ratios[i])
	}
	if !accept(c.rng, gain) {
		return
	}
	l.typical, l.rows = typical, rows
	l.resolve()
	for i, by := range ratios {
		l.scaleActive(i, by)
	}
}

// moveOvershoot changes one column of Q, so each node's activity changes by its entry of the spread times one vector.
func (c *chain) moveOvershoot(l *layer, j int) {
	relative := l.relative[j] + overshootSpread*math.Pow(0.1, c.rng.Float64())*c.rng.NormFloat64()
	by := activeShare(l.typical, relative) / l.active[j]
	ratio := onlyAt(j, by)
	// The links out of j pass on extra times its new activity.
	extra, loop, direct := 1/by-1, l.spread[j][j], real(l.directChange(j, by))
	feedback := 1 / (1 - extra*(loop-1))
	own := floats.ScaleTo(l.before, feedback, floats.AddScaledTo(l.before, l.activity[j], loop*direct, l.doses[j]))
	passed := floats.AddScaledTo(l.target, floats.ScaleTo(l.target, extra, own), direct, l.doses[j])
	change := func(i int) []float64 {
		if i == j {
			return floats.SubTo(l.work, own, l.activity[j])
		}
		return floats.ScaleTo(l.work, l.spread[i][j], passed)
	}
	l.findDescendants(j)
	gain := logNormal(relative, 0, overshootSpread) - logNormal(l.relative[j], 0, overshootSpread) + c.logRidgePrior(l, ratio)
	for _, d := range l.descendants {
		gain += l.logFitChange(d.node, change(d.node), ratio(d.node))
	}
	if !accept(c.rng, gain) {
		return
	}
	floats.ScaleTo(l.spreadBefore, feedback, l.spread[j])
	for _, d := range l.descendants {
		floats.Add(l.activity[d.node], change(d.node))
		if d.node != j {
			vector.AddScaled(l.spread[d.node], extra*l.spread[d.node][j], l.spreadBefore)
		}
	}
	copy(l.spread[j], l.spreadBefore)
	l.alongRidge(l.rows, ratio)
	l.scaleActive(j, by)
	l.relative[j] = relative
}
