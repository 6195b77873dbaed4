package sampler

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/dsfkit/dsf/dsfkit/linalg"
	"github.com/dsfkit/dsf/internal/support/estimate"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/numeric"
)

// warmUp runs one stage. The stages start a group of chains, and settle the plug-ins and the share of feedback noise for all of them alike.
func (r *run) warmUp(ctx context.Context, stage int) error {
	all, err := r.eachChain(ctx, r.stage, func(k int) advanced {
		c := r.chains[k]
		if c == nil {
			c = newChain(rand.NewPCG(r.Seed, r.started+uint64(k)), r.data, r.status, r.expected, r.Linear)
			c.start(ctx, r.linksFirst[k])
		}
		for f, d := range r.whitened {
			c.layers[f].useData(d)
		}
		glimpses, evidence := c.warmUp(ctx, r.stage, r.tick)
		return advanced{chain: c, glimpses: glimpses, evidence: evidence}
	})
	if err != nil {
		return err
	}
	r.started += chains
	evidence := list.Map(all, func(a advanced) float64 { return a.evidence })
	byChain, best := list.Map(all, func(a advanced) [][]glimpse { return a.glimpses }), floats.MaxIdx(evidence)
	for _, k := range r.beaten(evidence) {
		byChain[k] = byChain[best]
		// A fresh start in the better way keeps the chains independent, while there is time for one.
		if stage == 0 && r.linksFirst[k] != r.linksFirst[best] {
			r.chains[k], r.linksFirst[k] = nil, r.linksFirst[best]
		} else {
			r.chains[k].copyFrom(r.chains[best])
		}
	}
	glimpses := list.Map(linalg.Transpose(byChain), func(layer [][]glimpse) []glimpse { return slices.Concat(layer...) })
	if stage < warmUpStages-1 {
		r.share, r.whitened = r.whiten(glimpses)
		return nil
	}
	for f, layer := range glimpses {
		common := averagePlugIns(r.chains[0].layers[f].data, list.Map(layer, func(g glimpse) *plugIns { return g.plugIns }))
		for _, c := range r.chains {
			c.layers[f].usePlugIns(common)
		}
	}
	return nil
}

// beaten lists the chains whose logarithm of the evidence falls decisively short of the best.
func (r *run) beaten(evidence []float64) []int {
	cells := float64(r.data[0].nodes() * r.data[0].conditions())
	margin := 10 + min(cells/25, 5*math.Sqrt(cells)) // which grows with the data, as the error of the estimate does
	best := floats.MaxIdx(evidence)
	return list.Indices(chains, func(k int) bool { return k != best && !(evidence[k] >= evidence[best]-margin) })
}

// whiten estimates the share of feedback noise, and returns the data in the conditions that suit it.
func (r *run) whiten(glimpses [][]glimpse) (share float64, whitened []*data) {
	if slices.Max(r.Feedback) == 0 {
		return 0, r.data
	}
	all, fits := make([]modes, len(r.data)), make([][][]float64, len(r.data))
	for f, d := range r.data {
		for i := range d.nodes() {
			rows := list.Map(glimpses[f], func(g glimpse) []float64 { return g.fitted[i] })
			fits[f] = append(fits[f], list.Map(linalg.Transpose(rows), estimate.Median))
		}
		var ok bool
		if all[f], ok = d.modesOf(fits[f]); !ok {
			return 0, r.data
		}
	}
	if share = feedbackShare(r.Feedback, all, glimpses); share == 0 {
		return 0, r.data
	}
	for f, d := range r.data {
		strengths := estimate.Means(list.Map(glimpses[f], func(g glimpse) []float64 { return g.strengths }))
		whitened = append(whitened, d.whitened(all[f], share, fits[f], strengths))
	}
	return share, whitened
}

// glimpse is one draw of a layer in the warm-up.
type glimpse struct {
	*plugIns
	// fitted is the readings without noise, and residuals a row of standardised ones for each node and replicate.
	// Both are in the conditions of the data as measured.
	fitted    [][]float64
	residuals [][]float64
	strengths []float64
	isUneven  bool
}

// rough is how many sweeps a chain takes every proposal for; see chain.exact.
const rough = 6

// warmUp runs a chain whose plug-ins follow its state, and returns glimpses of the last third by layer.
// It also returns the mean of logEvidence there.
func (c *chain) warmUp(ctx context.Context, sweeps int, tick func()) (glimpses [][]glimpse, evidence float64) {
	count := 4
	if c.layers[0].isAmple() {
		count = 1
	}
	glimpses = make([][]glimpse, len(c.layers))
	for sweep := 0; sweep < sweeps && ctx.Err() == nil; sweep++ {
		c.exact = c.exact || c.age >= rough
		if c.age <= rough || sweep == 0 {
			c.shorten()
		}
		c.sweep(sweep, nil)
		left, every := sweeps-1-sweep, max(sweeps/3/count, 1)
		for f, l := range c.layers {
			if l.canOvershoot() && sweep%4 == 0 && left > sweeps/4 {
				l.gaugeOvershoot()
				if l.typical > 0 {
					c.dropShortcuts(l)
				}
			}
			if l.isAmple() && left > sweeps/2 {
				l.dropIdleFactors()
			}
			if c.age <= rough || sweep%4 == 0 || sweep < rough && !l.isAmple() {
				l.usePlugIns(l.presentPlugIns())
			}
			if left%every == 0 && left/every < count {
				glimpses[f] = append(glimpses[f], l.glimpse())
			}
		}
		if left%every == 0 && left/every < count {
			evidence += c.logEvidence() / float64(count)
		}
		tick()
	}
	for _, l := range c.layers {
		l.holdsFactors = false
	}
	return glimpses, evidence
}

// fitted returns the readings without noise, in the conditions of the data as measured.
func (l *layer) fitted() [][]float64 {
	rows := numeric.Clone(l.activity)
	for i, row := range rows {
		l.addBesideNetwork(row, i, 1)
	}
	if l.root == nil {
		return rows
	}
	return product(rows, l.root)
}
