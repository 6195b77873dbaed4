package dsfkit

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/dsfkit/dsf/internal/support/phrase"
)

const weakLinksShown = 12

// summary says what G_t is, and how its structure was read.
func (t *Truth) summary() string {
	return strings.Join(slices.Concat(
		[]string{fmt.Sprintf("G_t: %d nodes (%s), %s.", len(t.Data.Nodes), phrase.List(t.Data.Nodes), t.Data.grid())}, t.Data.provenance(),
		[]string{fmt.Sprintf("The true structure has %s, with |Q| above the tolerance of %g; the largest |Q| left out is %.2g.", phrase.Count(len(t.Links), "link"), t.Tolerance, t.Ignored)},
	), "\n")
}

func (t *Truth) table() Table {
	table := Table{Title: "True links, weakest first", Header: []string{"from", "to", "|Q|", "δ without it"}, Note: "δ without it is the signal that noise must overcome to hide a link."}
	for _, link := range t.Links[:min(len(t.Links), weakLinksShown)] {
		table.Rows = append(table.Rows, []string{link.From, link.To, number(link.Gain), number(link.Delta)})
	}
	if len(t.Links) == 0 {
		table.Header, table.Note = nil, "No links."
	} else if len(t.Links) > weakLinksShown {
		table.Note += fmt.Sprintf(" Shown are %d of %d; %s has all.", weakLinksShown, len(t.Links), phrase.Option("json", "Truth.Links"))
	}
	return table
}

// Summary says, a sentence to a line, what the bound is, what limits it, and what it is about.
func (b *Bound) Summary() string {
	if err := b.check(); err != nil {
		return "Invalid bound: " + err.Error()
	}
	var lines []string
	if b.Worst != "" {
		lines = append(lines, fmt.Sprintf("This is the worst direction that a search found for the %s radius. Each radius here is an upper bound on the worst case: another direction may fail sooner.", b.Worst))
	}
	if b.Worst != "" && b.Worst != Greedy {
		lines = append(lines, fmt.Sprintf("Another direction may be worse for M2 itself; search for that with %s.", phrase.Option("only greedy", "Only")))
	}
	if r := b.Theorem; r.Outcome == Found {
		lines = append(lines, fmt.Sprintf("The bound of Theorem 1 is r = %s: for every ε below it, M2's path holds the true structure.", number(r.Value())))
	} else {
		lines = append(lines, fmt.Sprintf("The bound of Theorem 1: %s.", r.Reason))
	}
	if r := b.Greedy; r.Outcome == Found && r.Cause != nil {
		lines = append(lines, fmt.Sprintf("In this direction M2 really loses the true structure at ε = %s, where %s.", number(r.Value()), r.Cause.describe()))
	} else if r.Outcome == NoFailure {
		lines = append(lines, fmt.Sprintf("In this direction M2 itself shows %s.", r.Reason))
	}
	return strings.Join(append(lines, b.Truth.summary(), b.describeDirection()), "\n")
}

func (b *Bound) describeDirection() string {
	text := "The noise is G = (I + εΛ₀)G_t, with " + phrase.Count(len(b.Direction.Matrices[0]), "replicate")
	if len(b.Direction.Files) > 0 {
		text += " of Λ₀ from " + phrase.List(b.Direction.Files)
	}
	if len(b.Direction.Matrices) < len(b.Truth.Data.Responses) {
		text += ", the same at all frequencies"
	}
	if text += "."; math.Abs(b.Scale-1) > 1e-12 {
		text += fmt.Sprintf(" Λ₀ was scaled to a largest entry of 1, by dividing it by %s; the matrix as given is ε = %[1]s.", number(b.Scale))
	}
	return text
}

func (c *Cause) describe() string {
	switch {
	case c.Singular:
		return "I + εΛ₀ turns singular"
	case c.Widened:
		return "the pair's gap has doubled; no link is in danger yet"
	}
	return fmt.Sprintf("the false link %s displaces the true link %s", c.Displacing, c.Lost)
}

// Tables lays out the radii, what binds each, and the weakest true links.
func (b *Bound) Tables() []Table {
	if b.check() != nil {
		return nil
	}
	radii := Table{
		Title: "Radii", Header: []string{"condition", "radius", "bracket", "scan step", "evaluations"}, Marked: []int{0},
		Note: "Each radius is the first ε at which its condition fails. A failure that passes again within one scan step may be missed.",
	}
	causes := Table{
		Title: "What binds", Header: []string{"condition", "at the radius", "allowable structure", "its rival"},
		Note: "An allowable structure holds every true link. Its rival has as many links, and lacks a true one.",
	}
	for _, c := range conditions {
		r := b.radius(c)
		row := []string{string(c), r.Reason, "", "", ""}
		if r.Outcome == Found {
			row[1], row[2] = fmt.Sprintf("%.6g", r.Value()), fmt.Sprintf("%.10g to %.10g", r.Bracket[0], r.Bracket[1])
		}
		if r.Evaluations > 0 {
			row[3], row[4] = fmt.Sprintf("%.2g", r.Resolution), strconv.Itoa(r.Evaluations)
		}
		if radii.Rows = append(radii.Rows, row); r.Cause != nil {
			causes.Rows = append(causes.Rows, slices.Concat([]string{string(c), r.Cause.describe()}, b.describePair(r.Cause)))
		}
	}
	if causes.Rows == nil {
		return []Table{radii, b.Truth.table()}
	}
	return []Table{radii, causes, b.Truth.table()}
}

func (b *Bound) describePair(c *Cause) []string {
	if c.Rival == nil {
		return []string{"", ""}
	}
	return []string{"the truth" + changes(b.Truth.links(), c.Allowable), "that" + changes(c.Allowable, c.Rival)}
}

// String returns the summary, the tables and the warnings.
func (b *Bound) String() string {
	if b.check() != nil {
		return b.Summary()
	}
	return paragraphs(b.Summary(), b.Tables(), b.Warnings)
}
