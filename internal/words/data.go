package words

import (
	"fmt"
	"slices"

	"github.com/dsfkit/dsf/internal/experiment"
	"github.com/dsfkit/dsf/internal/responses"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

// Data says what the responses are and how they were read.
func Data(g *responses.G) string {
	if g.Design != nil {
		return append(design(g), provenance(g)...).String()
	}
	var s sentences
	s.addf("%d nodes (%s), %s, %s.", len(g.Nodes), phrase.List(g.Nodes), phrase.Count(g.Replicates(), "replicate"), grid(g))
	return append(s, provenance(g)...).String()
}

func grid(g *responses.G) string {
	switch count := len(g.Omega); {
	case g.Damping > 0 && count > 0:
		return fmt.Sprintf("%s s = %.3g + iω with ω up to %.3g per unit of time", phrase.Count(count, "point"), g.Damping, g.Omega[count-1])
	case count > 1:
		return fmt.Sprintf("%d frequencies from %.4g to %.4g rad/s", count, g.Omega[0], g.Omega[count-1])
	case count == 1 || g.IsComplex():
		return "one frequency"
	}
	return "steady state"
}

// provenance says how the responses were made.
func provenance(g *responses.G) sentences {
	s := slices.Concat(g.Notes, missing(g))
	if g.Transform != "" {
		s = append(s, fmt.Sprintf("Transform: %s, %s for level x and control x₀.", g.Transform, responses.Formulas[g.Transform]))
	}
	if g.Errors != nil {
		s = append(s, "There are standard errors, by which the default method weighs the readings.")
	}
	if g.Rescaled {
		s = append(s, "Each experiment is divided by the response of the node that it perturbs.")
	}
	return s
}

// missing gives a sentence on unequal replicates, and one on single cells.
func missing(g *responses.G) (s sentences) {
	if g.Design != nil {
		return missingReadings(g)
	}
	gaps := map[[2]int]int{}
	for _, c := range g.Missing {
		gaps[[2]int{c.Replicate, c.Input}]++
	}
	var cells []string
	notMade := map[int]int{} // replicates, by input
	for _, c := range g.Missing {
		if gaps[[2]int{c.Replicate, c.Input}] < len(g.Nodes) {
			cells = append(cells, fmt.Sprintf("%s under perturbation of %s in replicate %d", g.Nodes[c.Node], g.Nodes[c.Input], c.Replicate+1))
		} else if c.Node == 0 {
			notMade[c.Input]++
		}
	}
	if len(notMade) > 0 {
		counts := list.Map(list.Range(len(g.Nodes)), func(j int) string { return fmt.Sprintf("%s %d", g.Nodes[j], g.Replicates()-notMade[j]) })
		s.addf("The numbers of replicates differ, and all are used: %s.", phrase.List(counts))
	}
	if cells != nil {
		s.addf("%s missing, so the other replicates stand in: %s.", phrase.Count(len(cells), "value"), phrase.List(cells))
	}
	return s
}

// DataTables lays out each replicate at the first frequency, if there are few nodes, or else the design.
func DataTables(g *responses.G) (tables []Table) {
	if g.Design != nil {
		return []Table{perturbationTable(g)}
	}
	if len(g.Nodes) > matrixNodes {
		return nil
	}
	for k, m := range g.Matrices[0] {
		t := Table{Title: fmt.Sprintf("Responses in replicate %d%s", k+1, g.AtFrequency(0))}
		t.Header = slices.Concat([]string{"measured ↓ perturbed →"}, g.Nodes)
		for i, row := range m.Complex() {
			t.add(g.Nodes[i], list.Map(row, phrase.Complex))
		}
		tables = append(tables, t)
	}
	return tables
}

// Recording says what was recorded, given the times of each trace, and how it was read.
func Recording(nodes []string, traces [][]float64, notes []string) string {
	var s sentences
	times := slices.Concat(traces...)
	s.addf("Step responses of %d nodes (%s): %d traces with %d samples, from time %.4g to %.4g.",
		len(nodes), phrase.List(nodes), len(traces), len(times), slices.Min(times), slices.Max(times))
	return append(s, notes...).String()
}

// Known counts known links, and lists the first.
func Known(links []experiment.Link, absent int, notes []string) string {
	var s sentences
	s.addf("%s (%s), and %d known to be absent.", phrase.Count(len(links), "known link"), experiment.ListLinks(links), absent)
	return append(s, notes...).String()
}
