package infer

import (
	"math"
	"math/rand/v2"
)

// bends are the shares by which an effect that a link relays may depart from
// proportion, as it does under saturating kinetics.
var bends = [...]float64{0, 0.01, 0.03, 0.06, 0.12, 0.25, 0.5, 1}

// openingBend is held at first. A chain that started out linear would explain
// saturation by false links, and then find no saturation.
var openingBend = T("bend",0.5)

// bend is how far the network is from linear.
type bend struct {
	curvature float64 // the square of one of bends
	support   [len(bends)]float64
}

// weighBends counts one misfit towards each possible bend.
func (b *bend) weighBends(misfit, variance, relayed float64) {
	if relayed < 0.01*variance {
		return // all bends agree
	}
	for k, share := range bends {
		total := variance + share*share*relayed
		b.support[k] -= (misfit*misfit/total + math.Log(total)) / 2
	}
}

// drawBend takes a linear network to be as likely as all others together.
func (b *bend) drawBend(rng *rand.Rand) {
	b.support[0] += math.Log(float64(len(bends) - 1))
	share := bends[choose(rng, b.support[:])]
	*b = bend{curvature: share * share}
}
