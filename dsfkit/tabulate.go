package dsfkit

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/dsfkit/dsf/internal/formats/export"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

// Limits that keep tables readable. The numbers themselves are never cut.
const (
	deltaTableRows = 31 // all of six nodes' path
	linksPerCell   = 12
	matrixNodes    = 12
	runnersUpShown = 3
)

func number(x float64) string { return strconv.FormatFloat(x+0, 'g', 4, 64) }
func share(x float64) string  { return strconv.FormatFloat(x, 'f', 3, 64) }

func interval(low, high float64) string { return number(low) + " to " + number(high) }

func complexNumber(z complex128) string {
	if imag(z) == 0 {
		return number(real(z))
	}
	return fmt.Sprintf("%.4g%+.4gi", real(z), imag(z))
}

// listLinks lists a few links, and counts the rest.
func listLinks(links []Link) string {
	if len(links) == 0 {
		return "none"
	}
	var cells []string
	for _, link := range links[:min(len(links), linksPerCell)] {
		cells = append(cells, link.From+"→"+link.To)
	}
	if more := len(links) - len(cells); more > 0 {
		cells = append(cells, fmt.Sprintf("and %d more", more))
	}
	return strings.Join(cells, ", ")
}

// DeltaTable lays out [Result.Steps]. Of a long path it shows the rows round
// the selected one.
func (r *Result) DeltaTable() Table {
	t := Table{
		Title:  "δ table",
		Header: []string{"links", "δ", "d′", "d″", "support", "link removed", "structure"},
		Note:   "δ is the misfit. d′ is the share of δ that the row's last link took away, and d″ is by how much that beats the next row's. The link removed is the one that the next row has and this one lacks.",
	}
	if r.check() != nil {
		return t
	}
	rows := min(len(r.Delta), deltaTableRows)
	start := min(max(len(r.Network.Effects)-r.MinLinks-rows/2, 0), len(r.Delta)-rows)
	if rows < len(r.Delta) {
		t.Note += fmt.Sprintf(" Shown are %d of %d rows; %s has all.", rows, len(r.Delta), phrase.Option("json", "Steps"))
	}
	steps := r.steps(start, start+rows)
	for k, s := range steps {
		removed, structure := "", listLinks(s.Structure)
		if s.Removed != nil {
			removed = listLinks(s.Removed)
		}
		if k > 0 && len(s.Structure) > linksPerCell/2 {
			above := steps[k-1]
			if structure = "the above with " + listLinks(above.Removed); len(above.Removed) > 1 {
				structure = "the above" + changes(above.Structure, s.Structure)
			}
		}
		if s.Selected {
			t.Marked = []int{k}
		}
		t.Rows = append(t.Rows, []string{strconv.Itoa(len(s.Structure)), number(s.Delta), share(s.D1), share(s.D2), share(s.Support), removed, structure})
	}
	return t
}

// changes words the way from one structure to another.
func changes(from, to []Link) (text string) {
	if added := without(to, from); len(added) > 0 {
		text += " with " + listLinks(added)
	}
	if lost := without(from, to); len(lost) > 0 {
		text += " without " + listLinks(lost)
	}
	return text
}

// RunnersUpTable lays out the best few of [Result.RunnersUp].
func (r *Result) RunnersUpTable() Table {
	t := Table{Title: "Runners-up", Header: []string{"links", "δ", "support", "structure"}}
	for _, s := range r.RunnersUp(runnersUpShown) {
		t.Rows = append(t.Rows, []string{strconv.Itoa(len(s.Structure)), number(s.Delta), share(s.Support), "the selected" + changes(r.Network.links(), s.Structure)})
	}
	if t.Rows == nil {
		t.Header, t.Note = nil, "No other structure has any support."
	}
	return t
}

func (n *Network) links() []Link {
	links := make([]Link, len(n.Effects))
	for k, effect := range n.Effects {
		links[k] = Link{effect.From, effect.To}
	}
	return links
}

// Tables lays out the entries of Q, as links, and of P. With frequency data
// each has a column per frequency, or for long grids the first and the peak.
func (n *Network) Tables() []Table {
	const mostFrequencies = 6
	header, cells := []string{"weight"}, func(s Spectrum) (row []string) {
		for _, z := range s {
			row = append(row, complexNumber(z))
		}
		if len(s) > mostFrequencies {
			return []string{row[0], number(s.Peak())}
		}
		return row
	}
	if len(n.Omega) > 0 {
		header = nil
		for _, omega := range n.Omega {
			header = append(header, "ω = "+number(omega))
		}
		if len(header) > mostFrequencies {
			header = []string{header[0], "peak magnitude"}
		}
	}
	q := Table{Title: "Links (Q)", Header: slices.Concat([]string{"from", "to", "effect"}, header)}
	for _, e := range n.Effects {
		q.Rows = append(q.Rows, slices.Concat([]string{e.From, e.To, export.Effect(e.Weight)}, cells(e.Q)))
	}
	if q.Rows == nil {
		q.Header, q.Note = nil, "No links."
	}
	p := Table{Title: "Each perturbation's direct effect on its own node (P)", Header: slices.Concat([]string{"node"}, header)}
	for k, name := range n.Nodes[:min(len(n.Nodes), len(n.P))] {
		p.Rows = append(p.Rows, slices.Concat([]string{name}, cells(n.P[k])))
	}
	return []Table{q, p}
}

// Tables lays out each replicate's responses at the first frequency, with
// labelled axes. It returns none for more than 12 nodes.
func (d *Data) Tables() (tables []Table) {
	if d.check() != nil || len(d.Nodes) > matrixNodes {
		return nil
	}
	for k, m := range d.Responses[0] {
		t := Table{Title: fmt.Sprintf("Responses in replicate %d%s", k+1, d.atFrequency(0)), Header: slices.Concat([]string{"measured ↓ perturbed →"}, d.Nodes)}
		for i, name := range d.Nodes {
			row := []string{name}
			for j := range d.Nodes {
				row = append(row, complexNumber(m.at(i, j)))
			}
			t.Rows = append(t.Rows, row)
		}
		tables = append(tables, t)
	}
	return tables
}

// Table lays the structures out, with the first of each size marked.
func (s Structures) Table() Table {
	t := Table{Title: "All structures", Header: []string{"links", "δ", "structure"}, Note: "The best structure of each size is marked."}
	for k, structure := range s {
		if k == 0 || len(structure.Links) != len(s[k-1].Links) {
			t.Marked = append(t.Marked, k)
		}
		t.Rows = append(t.Rows, []string{strconv.Itoa(len(structure.Links)), number(structure.Delta), listLinks(structure.Links)})
	}
	return t
}
