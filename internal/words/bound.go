package words

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/dsfkit/dsf/internal/engines/bound"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

// truthSummary says what G_t is, and how its structure was read.
func truthSummary(t *bound.Truth) (s sentences) {
	const rounding = 1e-10
	s.addf("G_t has %d nodes (%s) and %s, at %s.", len(t.G.Nodes), phrase.List(t.G.Nodes), phrase.Count(len(t.Links), "link"), grid(t.G))
	if t.Ignored > rounding {
		s.addf("Entries of Q up to %.2g lie within the tolerance of %g, and count as no link.", t.Ignored, t.Tolerance)
	}
	return append(s, provenance(t.G)...)
}

func truthTable(truth *bound.Truth) Table {
	t := Table{Title: "True links, weakest first", Header: []string{"from", "to", "|Q|", "δ without it"}}
	t.Note = fmt.Sprintf("δ without it is the signal that noise must overcome to hide a link. Links have |Q| above the tolerance of %g.",
		truth.Tolerance)
	for _, link := range truth.Links {
		t.add(link.From, link.To, threeDigits(link.Gain), threeDigits(link.Delta))
	}
	return t.orElse("No links.")
}

// TruthWarnings says when the structure may hold entries that are only error.
func TruthWarnings(t *bound.Truth) []string {
	const gap, small = 100, 0.01
	s, gains := sentences(slices.Clone(t.G.Warnings)), list.Map(t.Links, func(link bound.TrueLink) float64 { return link.Gain })
	slices.Sort(gains)
	for k := len(gains) - 1; k > 0; k-- {
		if gains[k] > gap*gains[k-1] && gains[k-1] < small {
			s.addf("The true structure has %s with |Q| up to %s, far below the rest. If that is rounding error in G_t, set %s to %.1g.",
				phrase.Count(k, "link"), phrase.Number(gains[k-1]), bound.ToleranceOption, math.Sqrt(gains[k]*gains[k-1]))
			return s
		}
	}
	if nodes := len(t.G.Nodes); nodes > 2 && len(gains) == nodes*(nodes-1) {
		s.addf("G_t has every possible link. Measured or rounded responses always do: reconstruct them first and give the result, or raise %s.",
			bound.ToleranceOption)
	}
	return s
}

// Bound says what a bound is, what limits it, and what it is about.
func Bound(b *bound.Bound) string {
	var s sentences
	if r := b.Radii[bound.Theorem]; r.Outcome == bound.Found {
		s.addf("The bound of Theorem 1 is r = %.3g: for every ε below it, M2's path holds the true structure.", r.Bracket[0])
	} else {
		s.addf("The bound of Theorem 1: %s.", r.Reason)
	}
	if best := slices.MaxFunc(b.Radii[:], func(a, b bound.Radius) int { return cmp.Compare(a.Proved, b.Proved) }); best.Proved > 0 {
		s.addf("By steps that cannot skip a failure, that path is proved to hold it up to ε = %s.", roundedBy(math.Floor, best.Proved))
	}
	if r := b.Radii[bound.Greedy]; r.Outcome == bound.Found && r.Cause != nil {
		s.addf("In this direction M2 really loses the true structure at ε = %.3g, where %s.", r.Bracket[0], cause(r.Cause))
	} else if r.Outcome == bound.NoFailure {
		s.addf("In this direction M2 itself shows %s.", r.Reason)
	}
	if b.Worst != "" {
		s.addf("This is the worst direction that a search found for the %s radius. "+
			"Each radius here is an upper bound on the worst case: another direction may fail sooner.", b.Worst)
	}
	if b.Worst != "" && b.Worst != bound.Greedy.String() {
		s.addf("Another direction may be worse for M2 itself; search for that with %s.", phrase.Option("only greedy", "Only"))
	}
	return slices.Concat(s, sentences{notSelected, direction(b)}, truthSummary(b.Truth)).String()
}

func direction(b *bound.Bound) string {
	text := "Here ε is the largest entry of the noise in G = (I + εΛ₀)G_t, with " + phrase.Count(len(b.Direction.Matrices[0]), "replicate")
	if len(b.Direction.Files) > 0 {
		text += " of Λ₀ from " + phrase.List(b.Direction.Files)
	}
	if len(b.Direction.Matrices) < len(b.Truth.G.Matrices) {
		text += ", the same at all frequencies"
	}
	if math.Abs(b.Scale-1) > 1e-12 {
		text += fmt.Sprintf(". Λ₀ was scaled to a largest entry of 1, by dividing it by %s; the matrix as given is ε = %[1]s",
			threeDigits(b.Scale))
	}
	return text + "."
}

func cause(c *bound.Cause) string {
	switch {
	case c.Singular:
		return "I + εΛ₀ turns singular"
	case c.Widened:
		return "the pair's gap has doubled; no link is in danger yet"
	}
	return fmt.Sprintf("the false link %s displaces the true link %s", c.Displacing, c.Lost)
}

// BoundTables lays out the radii, what binds each, the true links and the scan.
func BoundTables(b *bound.Bound) []Table {
	radii := Table{
		Title: "Radii", Header: []string{"condition", "radius", "proved up to"}, Marked: []int{0},
		Note: "Each radius is the first ε at which a scan saw its condition fail. Any of the first three ensures the last, which is M2 itself.",
	}
	causes := Table{
		Title: "What binds", Header: []string{"condition", "at the radius", "allowable structure", "its rival"},
		Note: "An allowable structure holds every true link. Its rival has as many links, and lacks a true one.",
	}
	scans := Table{
		Title: "The scan", Header: []string{"condition", "holds at", "fails at", "widest step", "evaluations"},
		Note: "Beyond what is proved, a failure that passes again within one step may be missed.",
	}
	for c, r := range b.Radii {
		value, proved := r.Reason, ""
		if r.Outcome == bound.Found {
			value = threeDigits(r.Bracket[0])
			bracket := list.Map(r.Bracket[:], func(level float64) string { return fmt.Sprintf("%.10g", level) })
			scans.add(bound.Names[c], bracket, threeDigits(r.Resolution), r.Evaluations)
		}
		if r.Proved > 0 {
			proved = roundedBy(math.Floor, r.Proved)
		}
		radii.add(bound.Names[c], value, proved)
		if r.Cause != nil && r.Cause.Rival != nil {
			allowable := r.Cause.Allowable
			causes.add(bound.Names[c], cause(r.Cause), "the truth"+changes(b.Truth.Structure(), allowable), "that"+changes(allowable, r.Cause.Rival))
		} else if r.Cause != nil {
			causes.add(bound.Names[c], cause(r.Cause), "", "")
		}
	}
	if causes.Rows == nil {
		return []Table{radii, truthTable(b.Truth)}
	}
	return []Table{radii, causes, truthTable(b.Truth), scans}
}
