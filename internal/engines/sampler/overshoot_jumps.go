package sampler

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/dsfkit/dsf/dsfkit/search"
	"github.com/dsfkit/dsf/internal/support/vector"
)

// These jumps find the overshoot in the warm-up. They do not keep the posterior, so they are never made after it.

// gaugeOvershoot jumps to the overshoot that the misfit suggests: with too little, links relay less than is seen.
// Metropolis steps would creep there, while saturation took the blame.
func (l *layer) gaugeOvershoot() {
	const significant, leastSlope = 3, 0.15 // the first is in standard errors
	var e evidence
	for i, r := range l.rows {
		l.processVariances(l.variance, i, l.sizes[i])
		for c, precision := range l.precision[i] {
			var relayed complex128
			for k, source := range r.sources {
				if c != l.home[source] {
					relayed += times(r.weights[k], l.activity[source][c])
				}
			}
			e.add(relayed, l.misfit(i, c)+complex(l.process[i][c], 0), precision/(1+precision*l.variance[c]))
		}
	}
	if !(math.Abs(real(e.along)) > max(significant*math.Sqrt(e.precision), leastSlope*e.precision)) {
		return
	}
	slope := min(max(real(e.along)/e.precision, -0.5), 1)
	l.typical = max(l.typical, 0) + math.Log1p(slope)
	for j := range l.sources {
		l.jumpTo(j, l.relative[j])
	}
	l.keepActivity()
}

// jumpTo changes a node's overshoot, and its links and its own activity with it. It leaves ε out of date.
func (l *layer) jumpTo(j int, relative float64) {
	by := activeShare(l.typical, relative) / l.active[j]
	vector.AddScaled(l.activity[j], (by-1)*l.active[j]*l.own[j], l.doses[j])
	l.alongRidge(l.rows, onlyAt(j, by))
	l.scaleActive(j, by)
	l.relative[j] = relative
}

// dropShortcuts looks for nodes whose overshoot is wrong, and made up for by links from their sources to their targets.
// No single link of those can go, nor can the overshoot move while they stay.
func (c *chain) dropShortcuts(l *layer) {
	const leastExplained, linkCost = 0.6, 3 // the second is about what a link costs in the logarithm of the prior
	for j := range l.sources {
		shortcuts, slope, explained := c.shortcutsOver(l, j)
		relative := math.Log(math.Log((1+slope)/l.active[j]) / l.typical)
		gain := logNormal(relative, 0, overshootSpread) - logNormal(l.relative[j], 0, overshootSpread) + linkCost*float64(len(shortcuts))
		if !(explained > leastExplained && gain > 0) {
			continue
		}
		for _, link := range shortcuts {
			l.rows[link.To].remove(link.From)
			c.count(link.From, -1)
		}
		l.jumpTo(j, relative)
		l.keepActivity()
	}
}

// shortcutsOver regresses the weights of the open links that bypass a node on those of the paths through it.
// It also returns the squared correlation.
func (c *chain) shortcutsOver(l *layer, j int) (shortcuts []search.Link, slope, explained float64) {
	var paths, weights []float64
	for i, r := range l.rows {
		for k, source := range l.rows[j].sources {
			if out := r.weight(j); out != 0 && c.status[i][source] == Open {
				paths, weights = append(paths, real(out*l.rows[j].weights[k])), append(weights, real(r.weight(source)))
				if r.weight(source) != 0 {
					shortcuts = append(shortcuts, search.Link{From: source, To: i})
				}
			}
		}
	}
	along := floats.Dot(paths, weights)
	slope = along / floats.Dot(paths, paths)
	return shortcuts, slope, slope * along / floats.Dot(weights, weights)
}
