package reconstruct

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/dsfkit/dsf/dsfkit/search"
	"github.com/dsfkit/dsf/internal/engines/predict"
	"github.com/dsfkit/dsf/internal/engines/sampler"
	"github.com/dsfkit/dsf/internal/experiment"
	"github.com/dsfkit/dsf/internal/responses"
	"github.com/dsfkit/dsf/internal/support/list"
)

// Limits is what a design cannot decide, however little noise there is.
type Limits struct {
	// Undecided is in step with the posterior's links.
	Undecided []bool
	// Readouts lists the nodes whose links out were not weighed at all.
	Readouts []int
	// Next is the node whose perturbation alone would decide most links, or −1 if all are decided.
	Next   int
	passed [][]float64
}

// IsUndecided reports whether the experiment cannot tell if the link of some rank exists.
// A short record shows G only through a model, which may put what a link does down to a lag.
func (o *Outcome) IsUndecided(rank int) bool {
	switch {
	case o.Posterior == nil || rank >= len(o.Posterior.Links):
		return false
	case o.Limits != nil:
		return o.Limits.Undecided[rank]
	}
	link := o.Posterior.Links[rank]
	return link.Status == sampler.Open && link.Probability < 1-LeastDoubt && o.G.IsShort()
}

// findLimits takes a link to be undecided if nothing acts on its source directly, if the source
// moves only in step with what acts on the target anyway, or if it is in doubt and its test by an inhibitor was set aside.
func findLimits(g *responses.G, posterior *sampler.Posterior) *Limits {
	l := &Limits{Next: -1, passed: predict.Passed(g, posterior.Draws)}
	doses := g.Design.Doses()
	isMoved, causes := make([]bool, len(g.Nodes)), make([][][]float64, len(g.Nodes))
	masks := slices.Collect(slices.Chunk(slices.Repeat([]float64{1}, len(g.Nodes)*g.Width()), g.Width()))
	for _, t := range g.Design.Targets() {
		isMoved[t.Node] = true
		switch t.Action {
		case experiment.Push:
			causes[t.Node] = append(causes[t.Node], doses[t.Perturbation])
		case experiment.Knockout:
			for _, c := range list.Indices(g.Width(), func(c int) bool { return doses[t.Perturbation][c] != 0 }) {
				masks[t.Node][c] = 0
			}
		}
	}
	for _, t := range list.Filter(posterior.Targets, sampler.Link.Selected) {
		isMoved[t.To], causes[t.To] = isMoved[t.To] || t.Probability >= 1-LeastDoubt, append(causes[t.To], doses[t.From])
	}
	sources, counts := make([][]int, len(g.Nodes)), make([]float64, len(g.Nodes))
	for _, link := range list.Filter(posterior.Links, sampler.Link.Selected) {
		sources[link.To] = append(sources[link.To], link.From)
	}
	spanOf := func(to int, from []int) span {
		return newSpan(slices.Concat(causes[to], list.Pick(l.passed, from)), masks[to])
	}
	spans := list.Map(list.Range(len(g.Nodes)), func(i int) span { return spanOf(i, sources[i]) })
	isSource, movements := make([]bool, len(g.Nodes)), list.Map(l.passed, newMovement)
	untested := testsSetAside(g.Design, posterior.SetAside)
	for _, link := range posterior.Links {
		others := spans[link.To]
		if link.Selected() {
			others = spanOf(link.To, list.Without(sources[link.To], []int{link.From}))
		}
		isUntested := untested[link.Link] && link.Probability < 1-LeastDoubt
		isUndecided := link.Status == sampler.Open && (!isMoved[link.From] || isUntested || others.nearlyHolds(movements[link.From]))
		if l.Undecided, isSource[link.From] = append(l.Undecided, isUndecided), true; isUndecided {
			counts[link.From] += 1 + link.Probability
		}
	}
	l.Readouts = list.Indices(len(g.Nodes), func(i int) bool { return !isSource[i] })
	for _, i := range l.Readouts { // of which the one that responds most clearly could relay most
		counts[i] = float64(len(g.Nodes)-1) + math.Atan(movements[i].length/posterior.Noise[i])
	}
	if floats.Max(counts) > 0 {
		l.Next = floats.MaxIdx(counts)
	}
	return l
}

// testsSetAside finds the links for which most readings of the target were set aside in some condition that blocks the source.
// An inhibitor's effect may show in that condition alone, and a chain seldom turns such a reading into a link.
func testsSetAside(design *responses.Design, setAside []responses.Cell) map[search.Link]bool {
	counts := map[responses.Cell]int{}
	for _, cell := range setAside {
		cell.Replicate = 0
		counts[cell]++
	}
	doses, links := design.Doses(), map[search.Link]bool{}
	for _, t := range design.Blocks() {
		for cell, count := range counts {
			if doses[t.Perturbation][cell.Input] > 0 && 2*count > len(design.Conditions[cell.Input].Samples) {
				links[search.Link{From: t.Node, To: cell.Node}] = true
			}
		}
	}
	return links
}

// span is an orthonormal basis, within the conditions that a mask keeps.
type span struct {
	basis [][]float64
	mask  []float64
}

func newSpan(vectors [][]float64, mask []float64) span {
	const rounding = 1e-9
	s := span{mask: mask}
	for _, vector := range vectors {
		if rest := s.beyond(vector); floats.Norm(rest, 2) > rounding*floats.Norm(vector, 2) {
			floats.Scale(1/floats.Norm(rest, 2), rest)
			s.basis = append(s.basis, rest)
		}
	}
	return s
}

// beyond returns the part of a vector that lies outside the span.
func (s span) beyond(vector []float64) []float64 {
	rest := floats.MulTo(make([]float64, len(vector)), vector, s.mask)
	for _, unit := range s.basis {
		floats.AddScaled(rest, -floats.Dot(unit, rest), unit)
	}
	return rest
}

// movement is what a node passes on in each condition, with its length and the place of its largest entry.
type movement struct {
	values []float64
	length float64
	peak   int
}

func newMovement(values []float64) movement {
	return movement{values, floats.Norm(values, 2), floats.MaxIdx(list.Map(values, math.Abs))}
}

// nearlyHolds reports whether too little of a movement is its own.
func (s span) nearlyHolds(m movement) bool {
	const leastShare = 0.1
	// In a screen the peak alone mostly settles it, by Cauchy and Schwarz.
	var reach float64
	for _, unit := range s.basis {
		reach += unit[m.peak] * unit[m.peak]
	}
	if math.Abs(m.values[m.peak])*s.mask[m.peak] > (leastShare+math.Sqrt(reach))*m.length {
		return false
	}
	return floats.Norm(s.beyond(m.values), 2) <= leastShare*m.length
}
