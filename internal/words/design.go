package words

import (
	"fmt"
	"slices"
	"strings"

	"github.com/dsfkit/dsf/internal/engines/reconstruct"
	"github.com/dsfkit/dsf/internal/experiment"
	"github.com/dsfkit/dsf/internal/responses"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

func design(g *responses.G) (s sentences) {
	d, samples := g.Design, 0
	for _, condition := range d.Conditions {
		samples += len(condition.Samples)
	}
	if d.Context != "" {
		s.addf("Context: %s.", d.Context)
	}
	s.addf("%d nodes (%s), %s, and %s in %s.", len(g.Nodes), phrase.List(g.Nodes), phrase.Count(len(d.Perturbations), "perturbation"),
		phrase.Count(samples, "sample"), phrase.Count(len(d.Conditions), "condition"))
	return s
}

// missingReadings names those that a sample lacks, apart from the nodes that none has.
func missingReadings(g *responses.G) (s sentences) {
	unmeasured, columns := g.Unmeasured(), g.Columns()
	cells := list.Filter(g.Missing, func(c responses.Cell) bool {
		return c.Replicate < len(g.Design.Conditions[c.Input].Samples) && !slices.Contains(unmeasured, c.Node)
	})
	if cells != nil {
		names := list.Map(cells, func(c responses.Cell) string { return g.Nodes[c.Node] + " under " + columns[c.Input] })
		s.addf("%s missing, and not filled in: %s.", phrase.Count(len(cells), "value"), phrase.List(list.Distinct(names)))
	}
	return s
}

func perturbationTable(g *responses.G) Table {
	t := Table{Title: "Perturbations", Header: []string{"name", "what it does", "doses", "conditions"}}
	for k, doses := range g.Design.Doses() {
		p, given := g.Design.Perturbations[k], list.Without(doses, []float64{0})
		actions := list.Map(p.Targets, func(t experiment.Target) string { return t.Action.Verb() + " " + g.Nodes[t.Readout] })
		if actions == nil {
			actions = []string{"to be learnt"}
		}
		amounts := phrase.Number(slices.Min(given))
		if slices.Max(given) > slices.Min(given) {
			amounts = interval(slices.Min(given), slices.Max(given))
		}
		t.add(p.Name, phrase.List(actions), amounts, len(given))
	}
	return t
}

// InputLabel tells a perturbation from a node of the same name.
func InputLabel(perturbation string, nodes []string) string {
	for slices.Contains(nodes, perturbation) {
		perturbation += " (input)"
	}
	return perturbation
}

// limits says what the design cannot decide, and what it rules out.
func (r *Result) limits() (s sentences) {
	var undecided []experiment.Link
	var ruledOut, selected int
	for rank := range r.Pairs {
		switch c := r.Candidate(rank); {
		case c.Undecided:
			undecided = append(undecided, r.link(rank))
			if c.Selected {
				selected++
			}
		case c.Score <= reconstruct.LeastDoubt && !c.Forbidden:
			ruledOut++
		}
	}
	v := r.Verdict
	if v.UndecidedSources != nil {
		s.addf("No perturbation is known to act on %s, so this design cannot decide the links out of them, "+
			"and those are not listed. A link that is listed may pass through one of them.", phrase.List(v.UndecidedSources))
	}
	if undecided != nil {
		sources := list.Distinct(list.Map(undecided, func(link experiment.Link) string { return link.From }))
		cause := "those nodes never move on their own"
		if v.Errors != nil && len(v.Errors.SetAside) > 0 && r.G.Design.Blocks() != nil {
			cause += ", or readings under their inhibitors were set aside"
		}
		s.addf("This design cannot decide %s out of %s, since %s. Their probabilities say only which network is simplest; "+
			"that network has %d of them.", phrase.Count(len(undecided), "link"), phrase.List(sources), cause, selected)
	}
	if v.NextExperiment != "" {
		s.addf("Perturbing %s alone would decide most of what is undecided.", v.NextExperiment)
	}
	if v.NextExperiment != "" && ruledOut > 0 {
		s.addf("The data rule out %s.", phrase.Count(ruledOut, "other link"))
	}
	return s
}

// targets says what the perturbations were found to act on.
func (r *Result) targets() (s sentences) {
	found := map[string][]string{}
	for _, c := range list.Filter(r.Targets, func(c Candidate) bool { return c.Selected }) {
		found[c.From] = append(found[c.From], c.To)
	}
	var acts, idle []string
	for _, p := range r.G.Design.Perturbations {
		if nodes := found[p.Name]; nodes != nil {
			acts = append(acts, fmt.Sprintf("%s on %s", p.Name, phrase.List(nodes)))
		} else if len(p.Targets) == 0 {
			idle = append(idle, p.Name)
		}
	}
	if acts != nil {
		s.addf("Found to act directly: %s.", strings.Join(acts, "; "))
	}
	if idle != nil {
		s.addf("No target of %s is more likely than not.", phrase.List(idle))
	}
	return s
}
