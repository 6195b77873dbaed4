package viz

import (
	"fmt"

	"github.com/dsfkit/dsf/dsfkit"
	"github.com/dsfkit/dsf/internal/engines/reconstruct"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

const noProbabilities = "only a result of the default method has probabilities"

// Ranking draws what the default method decides by: the links' probabilities, most credible first, beside the network.
// The slider, or a drag along the curve, adds and removes links in that order. The picture shows the selected ones.
func Ranking(result *dsfkit.Result) Figure {
	if result.Tables() == nil || result.Verdict == nil {
		return noFigure(noProbabilities)
	}
	selected := len(result.Network.Effects)
	possible := list.Count(result.Links, func(c dsfkit.Candidate) bool { return c.Score > reconstruct.LeastDoubt })
	ranked := result.Links[:min(max(selected, possible)*5/4+4, len(result.Links))]
	links := list.Map(ranked, func(c dsfkit.Candidate) dsfkit.Link { return dsfkit.Link{From: c.From, To: c.To} })
	var others []edge
	for k := selected; k < len(ranked); k++ {
		tip := fmt.Sprintf("%s, not selected\nprobability %.2f", links[k], ranked[k].Score)
		others = append(others, edge{Link: links[k], unselected: true, tint: ink, tip: tip})
	}
	g, err := NetworkOptions{}.graphOf(result.Network, others)
	if err != nil {
		return Figure{err: err}
	}
	s, places, counts := &stage{}, g.places(), thinned(list.Range(len(ranked)+1), selected)
	for k, count := range counts {
		runs := runsOf(append(g.inputLinks(), links[:count]...), places)
		s.frames = append(s.frames, frame{Heading: describeRank(ranked[:count], count == selected), X: new(count), Links: runs})
		if count == selected {
			s.start = k
		}
	}
	s.setBeside(g.figure(""), probabilityPlot(ranked, counts[1:], selected))
	caption := "Links that are more likely than not are selected. Drag the slider, or along the curve, to add and remove links; " +
		"those not selected are dotted. " + g.caption(result.Network, NetworkOptions{})
	f := s.figure("Probabilities and the network", caption).withWarnings(result.Warnings)
	f.legend = listOf(g.legend())
	return f
}

// probabilityPlot draws the links at some ranks, which count from 1.
func probabilityPlot(ranked []dsfkit.Candidate, ranks []int, selected int) *xyPlot {
	dot, end := 8.0, float64(len(ranked))
	if len(ranks) > mostDots/2 {
		dot = 5
	}
	in, out := series{name: "selected", colour: green, dot: dot}, series{name: "not selected", colour: purple, dot: dot, diamonds: true}
	for _, rank := range ranks {
		c, dots := ranked[rank-1], &out
		if c.Selected {
			dots = &in
		}
		dots.points = append(dots.points, point{float64(rank), shortened(c.Score), fmt.Sprintf("%s → %s: %.2f", c.From, c.To, c.Score)})
	}
	half := series{colour: grey, width: 1, dashes: []float64{4, 3}, points: []point{{y: 0.5}, {x: end, y: 0.5}}}
	return &xyPlot{
		x: axis{label: "links, most credible first", whole: true, max: end}, y: axis{label: "probability", max: 1, mostTicks: 5},
		series: []series{half, in, out}, marks: []mark{{x: float64(selected), colour: ink}},
	}
}

func describeRank(links []dsfkit.Candidate, isSelected bool) string {
	heading, wrong := phrase.Count(len(links), "link"), 0.0
	if isSelected {
		heading += " (selected)"
	}
	if len(links) == 0 {
		return heading
	}
	for _, c := range links {
		wrong += 1 - c.Score
	}
	last := links[len(links)-1]
	return fmt.Sprintf("%s:  expect %.1f to be false;  the last is %s, with probability %.2f",
		heading, wrong, shortLink(dsfkit.Link{From: last.From, To: last.To}), last.Score)
}
