package cells

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/dsfkit/dsf/internal/support/estimate"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

// checkKnockdowns lists the targets and guides that did not move their own gene, and puts each target's strongest replicate first,
// since that is the unit of its dose.
func (s *screen) checkKnockdowns() {
	const usefulChange = 0.5 // a target has failed if this lies two standard errors beyond its own
	sign, verb := -1.0, "knocked down"
	raised := list.Count(s.targets, func(t *target) bool { return t.ownScore > clearOwnChange })
	if lowered := list.Count(s.targets, func(t *target) bool { return t.ownScore < -clearOwnChange }); raised > lowered+1 {
		sign, verb = 1, "raised"
		s.Notef("More targets rise than fall under their own guides, as in an activation screen.")
	}
	var failed, unclear, idle []string
	var levels []float64
	for _, t := range s.targets {
		own := func(p *pool) float64 { return sign * p.responses[t.gene] }
		if sign*t.ownScore <= clearOwnChange {
			if (sign*t.ownScore+2)*t.ownError < usefulChange {
				failed = append(failed, t.name)
			} else {
				unclear = append(unclear, t.name)
			}
			continue
		}
		slices.SortStableFunc(t.pools, func(a, b *pool) int { return cmp.Compare(own(b), own(a)) })
		best := t.pools[0]
		for _, p := range t.pools {
			gap, isNone := own(best)-own(p), own(p) < 2*p.errors[t.gene]
			if isNone && 2*own(p) < own(best) && gap > clearOwnChange*math.Hypot(p.errors[t.gene], best.errors[t.gene]) {
				idle = append(idle, p.name)
			}
			levels = append(levels, math.Exp(p.responses[t.gene]))
		}
	}
	if levels != nil {
		s.Notef("Clearly %s: %d of the %d targets, typically to %.0f%% of the control.",
			verb, len(s.targets)-len(failed)-len(unclear), len(s.targets), 100*estimate.Median(levels))
	}
	if idle != nil {
		s.Notef("Guides that did little, where another for the same target worked: %s.", phrase.List(idle))
	}
	if unclear != nil {
		s.Warnf("Too few counts of their own gene to tell whether they were %s: %s.", verb, phrase.List(unclear))
	}
	advice := "They stay in the network, but little tests the links out of them."
	if 2*len(failed) > len(s.targets) {
		advice = "That is most targets, so check that the labels belong to these cells, and that the guides act on transcription."
	}
	if failed != nil { // all are named, however many, since this is the list that a screen's owner acts on
		s.Warnf("Not %s: %s. %s", verb, strings.Join(failed, ", "), advice)
	}
}
