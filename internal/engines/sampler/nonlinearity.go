package sampler

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
)

// nonlinearities are the shares by which an effect that a link relays may depart from
// proportion, as it does under saturating kinetics.
var nonlinearities = [...]float64{0, 0.01, 0.03, 0.06, 0.12, 0.25, 0.5, 1}

// openingNonlinearity is held at first in half of the chains. One that starts out linear may
// explain saturation by false links, and one that starts nonlinear a link by saturation.
const openingNonlinearity = 0.5

// nonlinearity is how far the network is from linear.
type nonlinearity struct {
	relativeVariance float64 // the square of one of nonlinearities
	support          [len(nonlinearities)]float64
}

// weighNonlinearities counts the misfit of the node being visited towards each possible nonlinearity.
// It integrates the node's weights out: drawn under a wide nonlinearity they are loose, and
// would never fit a narrow one.
func (l *layer) weighNonlinearities() {
	if floats.Dot(l.relayed, l.precision) < 0.01 {
		return // all nonlinearities agree
	}
	trial, misfit := l.trial, floats.SubTo(l.fit.scratch, l.target, l.row)
	trial.regressors = trial.regressors[:0]
	for k, c := range l.fit.included {
		trial.regressors, trial.priors[k] = append(trial.regressors, l.fit.regressors[c]), l.fit.priors[c]
	}
	for k, share := range nonlinearities {
		for j, precision := range l.precision {
			trial.weights[j] = 1 / (1/precision + share*share*l.relayed[j])
		}
		l.support[k] += trial.logEvidence(misfit)
	}
}

// drawNonlinearity takes a linear network to be as likely as all others together.
func (b *nonlinearity) drawNonlinearity(rng *rand.Rand) {
	b.support[0] += math.Log(float64(len(nonlinearities) - 1))
	share := nonlinearities[choose(rng, b.support[:])]
	*b = nonlinearity{relativeVariance: share * share}
}
