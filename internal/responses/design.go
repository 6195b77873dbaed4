package responses

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/dsfkit/dsf/dsfkit/linalg"
	"github.com/dsfkit/dsf/internal/experiment"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/numeric"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

// Design says what the columns of the responses are, where those are not one for each node; see dsfkit.Design.
type Design struct {
	Context string
	// Perturbations has its targets by node.
	Perturbations []experiment.Perturbation
	Conditions    []Condition
}

// Condition is a set of doses, in the order of the perturbations, with its samples and their batches by replicate.
type Condition struct {
	Doses            []experiment.Dose
	Samples, Batches []string
}

// StatedTarget is one target of one perturbation.
type StatedTarget struct {
	Perturbation, Node int
	Action             experiment.Action
}

// Blocks lists the targets of inhibitors.
func (d *Design) Blocks() []StatedTarget {
	return list.Filter(d.Targets(), func(t StatedTarget) bool { return t.Action == experiment.Block })
}

// Targets lists those of all perturbations, in their order.
func (d *Design) Targets() (targets []StatedTarget) {
	for k, p := range d.Perturbations {
		for _, t := range p.Targets {
			targets = append(targets, StatedTarget{k, t.Readout, t.Action})
		}
	}
	return targets
}

// Names returns those of the perturbations.
func (d *Design) Names() []string {
	return list.Map(d.Perturbations, func(p experiment.Perturbation) string { return p.Name })
}

// Learnt lists the perturbations that have no stated target.
func (d *Design) Learnt() []int {
	return list.Indices(len(d.Perturbations), func(k int) bool { return len(d.Perturbations[k].Targets) == 0 })
}

// Doses returns them by perturbation and condition.
func (d *Design) Doses() [][]float64 {
	doses := linalg.NewMatrix[float64](len(d.Perturbations), len(d.Conditions))
	for c, condition := range d.Conditions {
		for _, dose := range condition.Doses {
			doses[dose.Perturbation][c] = dose.Amount
		}
	}
	return doses
}

// LargestDoses returns the size of each perturbation's.
func (d *Design) LargestDoses() []float64 {
	return list.Map(d.Doses(), func(doses []float64) float64 { return floats.Norm(doses, math.Inf(1)) })
}

// UsualDoses returns the dose in which each perturbation was given most often.
func (d *Design) UsualDoses() []float64 {
	return list.Map(d.Doses(), func(doses []float64) (usual float64) {
		counts := map[float64]int{}
		for _, dose := range list.Without(doses, []float64{0}) {
			if counts[dose]++; counts[dose] > counts[usual] {
				usual = dose
			}
		}
		return usual
	})
}

// Label names a set of doses as a sample sheet would. It shows those other than 1.
func (d *Design) Label(doses []experiment.Dose) string {
	return strings.Join(list.Map(doses, func(dose experiment.Dose) string {
		if name := d.Perturbations[dose.Perturbation].Name; dose.Amount != 1 {
			return name + "×" + phrase.Number(dose.Amount)
		}
		return d.Perturbations[dose.Perturbation].Name
	}), "+")
}

// Clone returns a copy that shares nothing.
func (d *Design) Clone() *Design {
	if d == nil {
		return nil
	}
	perturbations := list.Map(d.Perturbations, func(p experiment.Perturbation) experiment.Perturbation {
		return experiment.Perturbation{Name: p.Name, Targets: list.Copy(p.Targets)}
	})
	return &Design{d.Context, perturbations, list.Map(d.Conditions, func(c Condition) Condition {
		return Condition{list.Copy(c.Doses), list.Copy(c.Samples), list.Copy(c.Batches)}
	})}
}

// check refuses a design that does not hold together.
func (d *Design) check(nodes, replicates int) error {
	if len(d.Conditions) == 0 {
		return errors.New("the design has no condition; load the data again")
	}
	if err := experiment.CheckNames(d.Names()); err != nil {
		return fmt.Errorf("among the perturbations, %w", err)
	}
	for c, condition := range d.Conditions {
		isStray := func(dose experiment.Dose) bool {
			return dose.Perturbation < 0 || !(math.Abs(dose.Amount) >= 1e-100 && math.Abs(dose.Amount) <= 1e100)
		}
		if len(condition.Doses) == 0 || slices.ContainsFunc(condition.Doses, isStray) {
			return fmt.Errorf("condition %d needs doses of the design's perturbations, each of a size from 1e-100 to 1e100", c+1)
		}
		if count := len(condition.Samples); count == 0 || count > replicates || condition.Batches != nil && len(condition.Batches) != count {
			return fmt.Errorf("condition %d does not name a sample, and perhaps a batch, for each of its replicates; load the data again", c+1)
		}
	}
	doses := d.Doses()
	if k := slices.Index(d.LargestDoses(), 0); k >= 0 {
		return fmt.Errorf("no condition has the perturbation %s; leave it out of the design", d.Perturbations[k].Name)
	}
	for _, t := range d.Targets() {
		switch name := d.Perturbations[t.Perturbation].Name; {
		case t.Node < 0 || t.Node >= nodes || !slices.Contains(experiment.Actions, t.Action):
			return fmt.Errorf("a target of %s is no node, or its action is not push, knockout or block; correct the design", name)
		case t.Action != experiment.Push && floats.Min(doses[t.Perturbation]) < 0:
			return fmt.Errorf("%s has a negative dose, which only a push can have; correct the dose or the action", name)
		}
	}
	return nil
}

// Columns names those of the responses: the conditions, or else the nodes perturbed.
func (g *G) Columns() []string {
	if g.Design == nil {
		return g.Nodes
	}
	return list.Map(g.Design.Conditions, func(c Condition) string { return g.Design.Label(c.Doses) })
}

// Width counts the columns.
func (g *G) Width() int {
	if g.Design == nil {
		return len(g.Nodes)
	}
	return len(g.Design.Conditions)
}

// Readings returns a copy of the real parts at the first frequency, [replicate][node][column], with NaN for what is missing.
func (g *G) Readings() [][][]float64 {
	readings := list.Map(g.Real()[0], numeric.Clone)
	for _, c := range g.Missing {
		readings[c.Replicate][c.Node][c.Input] = math.NaN()
	}
	return readings
}

// Unmeasured lists the nodes that have no reading at all.
func (g *G) Unmeasured() []int {
	gaps := make([]int, len(g.Nodes))
	for _, c := range g.Missing {
		gaps[c.Node]++
	}
	return list.Indices(len(gaps), func(i int) bool { return gaps[i] >= g.Replicates()*g.Width() })
}

// Unperturbed lists the nodes that are no stated target.
func (g *G) Unperturbed() []int {
	if g.Design == nil {
		return nil
	}
	return list.Without(list.Range(len(g.Nodes)), list.Map(g.Design.Targets(), func(t StatedTarget) int { return t.Node }))
}
