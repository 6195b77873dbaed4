package dynamics

import (
	"context"
	"slices"
)

// Setting is how the runs are taken: the degree of the polynomial drift of their readings,
// whether smooth inputs move on between samples, and how they start.
type Setting struct {
	Drift int
	Ramps bool
	start start
}

// start is the state in which a run begins.
type start int

const (
	fromAnywhere start = iota
	fromZero           // at rest, with all inputs at 0 until then
	fromFirst          // at rest under the first inputs
)

// chooseSetting changes one part after another, wherever that pays for its unknowns.
func (f *fitter) chooseSetting(ctx context.Context, x fit) fit {
	r, isRecord := f.objective.(*records)
	if !isRecord {
		return x
	}
	var changes []func(*Setting)
	if slices.ContainsFunc(r.runs, func(n *run) bool { return slices.Contains(n.isSmooth, true) }) {
		changes = append(changes, func(s *Setting) { s.Ramps = !s.Ramps })
	}
	x.reweigh()
	mayStartAnywhere := !f.isPlain || r.isUncorrelated() // or a free start would fit whatever slow part the model lacks
	for _, start := range []start{fromZero, fromFirst, fromAnywhere} {
		if f.isShort && (start != fromAnywhere || mayStartAnywhere) {
			changes = append(changes, func(s *Setting) { s.start = start })
		}
	}
	for _, drift := range []int{mostDrift, 1, 0} {
		if !r.runs[0].AtRest && !f.isPlain {
			changes = append(changes, func(s *Setting) { s.Drift = drift })
		}
	}
	defer func() { x.reweigh() }()
	for _, change := range changes {
		x.reweigh()
		old, before := r.Setting, f.unknownsPenalty(r, x.model)
		if change(&r.Setting); r.Setting == old {
			continue
		}
		// Under the old weights, a drift that is missing would hide behind the correlation that it causes.
		other := f.descend(ctx, f.try(ctx, x.model), false)
		if f.misfit(other) < f.misfit(x) {
			other.reweigh()
		}
		if f.misfit(other)+f.unknownsPenalty(r, x.model) < f.misfit(x)+before {
			x = other
		} else {
			r.Setting = old
		}
	}
	return x
}

// unknownsPenalty is low in a long record, where a drift that is left out biases the gains, and one too many does little harm.
func (f *fitter) unknownsPenalty(r *records, m model) (penalty float64) {
	const lenient = 3
	each := float64(lenient)
	if f.isShort {
		each = f.penalty()
	}
	for _, n := range r.runs {
		penalty += each * float64(r.unknowns(n, m.equations())+r.Drift*len(m))
	}
	return penalty
}
