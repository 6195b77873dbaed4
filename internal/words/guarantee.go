package words

import (
	"fmt"
	"math"
	"strings"

	"github.com/dsfkit/dsf/internal/engines/bound"
	"github.com/dsfkit/dsf/internal/experiment"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

// leadingRows is the most that a table has before the detail is asked for.
const leadingRows = 8

// threeDigits is how noise levels are given.
func threeDigits(x float64) string { return fmt.Sprintf("%.3g", x) }

// roundedBy gives three digits, rounded so that a claim stays true.
func roundedBy(round func(float64) float64, x float64) string {
	if x <= 0 {
		return "0"
	}
	unit := math.Pow(10, math.Floor(math.Log10(x))-2)
	return threeDigits(round(x/unit) * unit)
}

// Guarantee says how much noise a system bears in every direction, and why.
func Guarantee(g *bound.Guarantee) string {
	var s sentences
	if g.Reason != "" {
		s.addf("The guaranteed radius is %s.", g.Reason)
		return append(s, truthSummary(g.Truth)...).String()
	}
	radius, weakest, nodes := roundedBy(math.Floor, g.Radius), g.Links[0], len(g.Truth.G.Nodes)
	if h := g.Headroom; h != nil {
		s = headroom(h)
		radius += fmt.Sprintf(" (%s to %s, given the errors of the fit)", threeDigits(h.Radius.Low), threeDigits(h.Radius.High))
	}
	s.addf("Noise of any pattern, in any number of replicates, leaves the true network on M2's path up to ε = %s.", radius)
	s.addf("The link %s sets that limit, since its share of all that acts on %s is the least: %.3g.", weakest.Link, weakest.To, weakest.Share)
	if f := g.Failure; f != nil {
		s.addf("At ε = %s there is a pattern in which M2 does fail: it drops %s and keeps the false link %s.",
			roundedBy(math.Ceil, f.Level), f.Lost, f.Displacing)
	} else {
		s.addf("The search found no pattern in which M2 fails, so the worst case may lie far beyond that.")
	}
	s.addf("Here ε is the spectral norm of Λ in G = (I + Λ)G_t, not its largest entry. It covers any entries up to %s, "+
		"and nearly always random ones with a standard deviation up to %s.",
		roundedBy(math.Floor, g.Radius/float64(nodes)), threeDigits(bound.CoveredDeviation(g.Radius, nodes, len(g.Truth.G.Matrices))))
	if s = append(s, notSelected); g.Headroom != nil {
		return s.String()
	}
	return append(s, truthSummary(g.Truth)...).String()
}

const notSelected = `To be on the path is not to be selected; "dsfkit plan" (PlanExperiment in Go) says what that takes.`

func headroom(h *bound.Headroom) (s sentences) {
	replicates := phrase.Count(h.Replicates, "replicate")
	switch g := h.Growth; {
	case g == nil:
	case g.Value >= 1:
		s.addf("The noise of this experiment could grow %.3g-fold before M2's path, from %s, loses this network more than once in 20 times.",
			g.Value, replicates)
	case g.Value > 0.01:
		s.addf("The noise of this experiment is %.3g times what this network can bear, if M2's path, from %s, is to hold it 19 times in 20.",
			1/g.Value, replicates)
	default:
		s.addf("The noise of this experiment is more than this network can bear: the fit cannot tell its weakest link from none.")
	}
	ratio, verdict := h.Norm/h.Radius.Value, "so no pattern of that size could do harm"
	if h.Norm >= h.Radius.Value {
		verdict = "so an unlucky pattern of that size might do harm"
	} else if h.Norm >= h.Radius.Low {
		verdict = "which is within the errors of the fit"
	}
	s.addf("The measured noise, ε = %.3g in the worst of %s, is %.3g times the guaranteed limit, %s.", h.Norm, replicates, ratio, verdict)
	return s
}

// GuaranteeTables lays out the weakest links, and if there are more, all.
func GuaranteeTables(g *bound.Guarantee) []Table {
	gains := map[experiment.Link]float64{}
	for _, link := range g.Truth.Links {
		gains[link.Link] = link.Gain
	}
	t := Table{Title: "Links, weakest first", Header: []string{"from", "to", "|Q|", "share", "safe up to ε"}}
	t.Note = "A link's share is its |Q| over the length of all that acts on its target, that node's own perturbation included."
	for _, link := range g.Links {
		t.add(link.From, link.To, threeDigits(gains[link.Link]), threeDigits(link.Share), roundedBy(math.Floor, link.Radius))
	}
	return t.orElse("No links.").leadAndWhole()
}

// leadAndWhole returns the first rows of a long table, and then all of it.
func (t Table) leadAndWhole() []Table {
	if len(t.Rows) <= leadingRows {
		return []Table{t}
	}
	lead := t
	lead.Rows = t.Rows[:leadingRows]
	lead.Note += fmt.Sprintf(" Shown are %d of %d; %s has all.", leadingRows, len(t.Rows), detailOption)
	t.Title = "All " + strings.ToLower(t.Title)
	return []Table{lead, t}
}

var detailOption = phrase.Option("detail", "Tables")
