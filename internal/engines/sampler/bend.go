package sampler

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
)

// bends are the shares by which an effect that a link relays may depart from
// proportion, as it does under saturating kinetics.
var bends = [...]float64{0, 0.01, 0.03, 0.06, 0.12, 0.25, 0.5, 1}

// openingBend is held at first in half of the chains. One that starts out linear may
// explain saturation by false links, and one that starts bent a link by saturation.
const openingBend = 0.5

// bend is how far the network is from linear.
type bend struct {
	curvature float64 // the square of one of bends
	support   [len(bends)]float64
}

// weighBends counts the misfit of the node being visited towards each possible bend.
// It integrates the node's weights out: drawn under a wide bend they are loose, and
// would never fit a narrow one.
func (l *layer) weighBends() {
	if floats.Dot(l.relayed, l.precision) < 0.01 {
		return // all bends agree
	}
	trial, misfit := l.trial, floats.SubTo(l.fit.scratch, l.target, l.row)
	trial.regressors = trial.regressors[:0]
	for k, c := range l.fit.included {
		trial.regressors, trial.priors[k] = append(trial.regressors, l.fit.regressors[c]), l.fit.priors[c]
	}
	for k, share := range bends {
		for j, precision := range l.precision {
			trial.weights[j] = 1 / (1/precision + share*share*l.relayed[j])
		}
		l.support[k] += trial.logEvidence(misfit)
	}
}

// drawBend takes a linear network to be as likely as all others together.
func (b *bend) drawBend(rng *rand.Rand) {
	b.support[0] += math.Log(float64(len(bends) - 1))
	share := bends[choose(rng, b.support[:])]
	*b = bend{curvature: share * share}
}
