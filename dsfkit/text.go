package dsfkit

import (
	"fmt"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/dsfkit/dsf/internal/support/phrase"
)

// String returns "From → To".
func (l Link) String() string { return l.From + " → " + l.To }

// Summary says, a sentence to a line, what the data are and how they were read.
func (d *Data) Summary() string {
	if err := d.check(); err != nil {
		return "Invalid data: " + err.Error()
	}
	first := fmt.Sprintf("%d nodes (%s), %s, %s.", len(d.Nodes), phrase.List(d.Nodes), phrase.Count(d.replicates(), "replicate"), d.grid())
	return strings.Join(slices.Concat([]string{first}, d.provenance()), "\n")
}

func (d *Data) grid() string {
	switch {
	case d.Damping > 0 && len(d.Omega) > 0:
		return fmt.Sprintf("%s s = %.3g + iω with ω up to %.3g per unit of time", phrase.Count(len(d.Omega), "point"), d.Damping, d.Omega[len(d.Omega)-1])
	case len(d.Omega) > 1:
		return fmt.Sprintf("%d frequencies from %.4g to %.4g rad/s", len(d.Omega), d.Omega[0], d.Omega[len(d.Omega)-1])
	case len(d.Omega) == 1 || d.isComplex():
		return "one frequency"
	}
	return "steady state"
}

// provenance says how the responses were made.
func (d *Data) provenance() []string {
	lines := slices.Concat(d.Notes, d.describeMissing())
	if d.Transform != "" {
		lines = append(lines, fmt.Sprintf("Transform: %s, %s for level x and control x₀.", d.Transform, formulas[d.Transform]))
	}
	if d.Rescaled {
		lines = append(lines, "Each experiment is divided by the response of the node that it perturbs.")
	}
	return lines
}

// String returns the summary, the tables and the warnings.
func (d *Data) String() string {
	if d.check() != nil {
		return d.Summary()
	}
	return paragraphs(d.Summary(), d.Tables(), d.Warnings)
}

// Summary says in a sentence how large the network is and how well it fits.
func (n *Network) Summary() string {
	return fmt.Sprintf("%s among %d nodes, with δ = %s.", phrase.Count(len(n.Effects), "link"), len(n.Nodes), number(n.Delta))
}

// String returns the summary and the tables.
func (n *Network) String() string { return paragraphs(n.Summary(), n.Tables(), nil) }

// String returns the table.
func (s Structures) String() string { return s.Table().String() }

var (
	methodNames = map[Method]string{
		M0: "M0 (exhaustive search)", M1: "M1 (exhaustive search)", M2: "M2 (greedy search)",
	}
	ruleNames = map[Rule]string{
		Curvature: "the paper's rule, the largest d″", AIC: "AIC", AICc: "AICc", Evidence: "the weight of evidence",
	}
)

// Summary says, a sentence to a line, what was selected and how.
func (r *Result) Summary() string {
	if err := r.check(); err != nil {
		return "Invalid result: " + err.Error()
	}
	lines, best := []string{r.Network.Summary()}, floats.MaxIdx(r.Support)
	if r.Verdict != nil {
		lines, best = append(lines, r.verdictLines()...), r.likelyLinks()-r.MinLinks
	} else {
		lines = append(lines, fmt.Sprintf("%s selects %s by %s, with confidence %.2f on a scale of 0 to 1.",
			methodNames[r.Method], phrase.Count(r.MinLinks+best, "link"), ruleNames[r.Rule], r.Support[best]))
	}
	if r.MinLinks+best != len(r.Network.Effects) {
		lines = append(lines, fmt.Sprintf("You chose the structure of %s instead; its support is %.2f.", phrase.Count(len(r.Network.Effects), "link"), r.Confidence))
	}
	if forbidden := len(r.Links) - r.maxLinks(); r.MinLinks+forbidden > 0 {
		lines = append(lines, fmt.Sprintf("Prior knowledge: %d required and %d forbidden.", r.MinLinks, forbidden))
	}
	return strings.Join(lines, "\n")
}

// Tables lays out the result. For M0, M1 and M2 that is Q, P, the δ table and the
// runners-up; for the default method, the links with their probabilities, and P.
func (r *Result) Tables() []Table {
	if r.check() != nil {
		return nil
	}
	tables := r.Network.Tables()
	if r.Verdict == nil {
		return append(tables, r.DeltaTable(), r.RunnersUpTable())
	}
	if len(r.Network.Omega) == 0 {
		tables = tables[1:] // the link table has all of Q
	}
	return append([]Table{r.LinkTable()}, tables...)
}

// String returns how the data were read, the summary, the tables and the warnings.
func (r *Result) String() string {
	if r.check() != nil {
		return r.Summary()
	}
	return paragraphs(r.Data.Summary()+"\n\n"+r.Summary(), r.Tables(), r.Warnings)
}

func paragraphs(summary string, tables []Table, warnings []string) string {
	parts := []string{summary}
	for _, t := range tables {
		parts = append(parts, t.String())
	}
	for _, warning := range warnings {
		parts = append(parts, "Warning: "+warning)
	}
	return strings.Join(parts, "\n\n")
}
