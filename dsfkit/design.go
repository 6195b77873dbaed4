package dsfkit

import (
	"maps"
	"slices"

	"github.com/dsfkit/dsf/internal/experiment"
	"github.com/dsfkit/dsf/internal/responses"
	"github.com/dsfkit/dsf/internal/support/list"
)

// Design says what was done, where that is more than a push on each node alone.
type Design struct {
	// Context names the cell line, or the like, if the files do.
	Context       string         `json:"context,omitempty"`
	Perturbations []Perturbation `json:"perturbations"`
	// Conditions is in step with the columns of the responses.
	Conditions []Treatment `json:"conditions"`
}

// Perturbation is a reagent, a drug or a stimulus. If it has no targets, the default method learns them.
type Perturbation struct {
	Name    string   `json:"name"`
	Targets []Target `json:"targets,omitempty"`
}

// Target is a node that a perturbation is known to act on. It need not be measured.
type Target struct {
	Node   string `json:"node"`
	Action Action `json:"action"`
}

// Action is what a perturbation does to its target.
type Action string

// The actions.
const (
	// Push adds to the node's activity, as siRNA, overexpression or a ligand does.
	Push Action = "push"
	// Knockout holds the node at one level, and so cuts the links into it.
	Knockout Action = "knockout"
	// Block lets the node pass on only a share of its activity, as a kinase inhibitor does.
	// The node's own reading may stay as it is, or rise by feedback.
	Block Action = "block"
)

// Treatment is one condition: a set of doses, with the samples that had it.
type Treatment struct {
	// Doses is by the perturbations' names.
	Doses Doses `json:"doses"`
	// Samples names one for each replicate that was made. Batches is in step with it, or nil.
	Samples []string `json:"samples"`
	Batches []string `json:"batches,omitempty"`
}

// Columns names the columns of the responses: the nodes perturbed, or with a design the conditions, such as "EGF+MEKi".
func (d *Data) Columns() []string {
	if g := d.g(); g.CheckLayout() == nil {
		return slices.Clone(g.Columns())
	}
	return nil
}

// plain gives −1 to a name that is unknown, which the checks then refuse.
func (d *Design) plain(nodes []string) *responses.Design {
	if d == nil {
		return nil
	}
	plain := &responses.Design{Context: d.Context}
	for _, p := range d.Perturbations {
		plain.Perturbations = append(plain.Perturbations, experiment.Perturbation{Name: p.Name, Targets: list.Map(p.Targets,
			func(t Target) experiment.Target {
				return experiment.Target{Readout: slices.Index(nodes, t.Node), Action: experiment.Action(t.Action)}
			})})
	}
	names := plain.Names()
	for _, c := range d.Conditions {
		doses := list.Map(slices.Collect(maps.Keys(c.Doses)), func(name string) experiment.Dose {
			return experiment.Dose{Perturbation: slices.Index(names, name), Amount: c.Doses[name]}
		})
		slices.SortFunc(doses, func(a, b experiment.Dose) int { return a.Perturbation - b.Perturbation })
		plain.Conditions = append(plain.Conditions, responses.Condition{Doses: doses, Samples: c.Samples, Batches: c.Batches})
	}
	return plain
}

// newDesign is the inverse of plain.
func newDesign(plain *responses.Design, nodes []string) *Design {
	if plain == nil {
		return nil
	}
	d := &Design{Context: plain.Context}
	for _, p := range plain.Perturbations {
		targets := list.Map(p.Targets, func(t experiment.Target) Target { return Target{nodes[t.Readout], Action(t.Action)} })
		d.Perturbations = append(d.Perturbations, Perturbation{p.Name, targets})
	}
	for _, c := range plain.Conditions {
		doses := Doses{}
		for _, dose := range c.Doses {
			doses[plain.Perturbations[dose.Perturbation].Name] = dose.Amount
		}
		d.Conditions = append(d.Conditions, Treatment{doses, c.Samples, c.Batches})
	}
	return d
}
