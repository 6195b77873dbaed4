package reading

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/dsfkit/dsf/internal/experiment"
	"github.com/dsfkit/dsf/internal/formats/table"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

// census numbers what the cells of a screen have, and counts those of each kind.
type census struct {
	targets            index[int]
	unmeasured, guides index[string]
	batches            index[string]
	cells              map[callKind]int
	withoutContext     int
}

// assignCells gives an experiment its perturbations, and each cell its label.
func (r *Reader) assignCells(e *experiment.Experiment, captures []*capture, labels *guideLabels) error {
	n := &census{cells: map[callKind]int{}}
	for _, c := range captures {
		prefix := ""
		if len(captures) > 1 {
			prefix = c.name + " "
		}
		e.Cells.Labels = append(e.Cells.Labels, n.label(c, labels, e.Cells.Context, prefix)...)
	}
	e.Cells.Guides, e.Cells.Batches = n.guides.keys, n.batches.keys
	e.Nodes = slices.Sorted(slices.Values(n.targets.keys))
	rank := list.Find(n.targets.keys, e.Nodes) // so that the order of the cells does not matter
	for k, label := range e.Cells.Labels {
		if label.Perturbation >= 0 {
			e.Cells.Labels[k].Perturbation = int32(rank[label.Perturbation])
		}
	}
	for _, readout := range e.Nodes {
		e.Perturbations = append(e.Perturbations,
			experiment.Perturbation{Name: e.Readouts[readout], Targets: []experiment.Target{{Readout: readout, Action: experiment.Push}}})
	}
	column := captures[0].columns[perturbedRole]
	switch examples := phrase.List(list.Filter(usedLevels(column), isLabel)); {
	case e.Nodes == nil && examples == "":
		return e.Errorf("no cell has a label in the column %s; name the column of their targets with %s", column.Name, columnOption)
	case e.Nodes == nil:
		return e.Errorf("no cell has one measured gene for its target: the column %s has %s, and the genes are %s; name the column of targets "+
			"with %s, or give each guide's gene with %s", column.Name, examples, phrase.List(e.Readouts), columnOption, targetsOption)
	case n.cells[controlCall] == 0 && !e.Cells.ByMedian:
		return e.Errorf("no cell is labelled %s in the column %s, which has %s; name the control with %s, or give that the value median",
			cmp.Or(r.ControlLabel, "non-targeting, NT, control or the like"), column.Name,
			phrase.List(list.Distinct(append(n.unmeasured.keys, e.NodeNames()...))), labelOption)
	}
	n.report(e, labels.controlsAmong(usedLevels(column)))
	return nil
}

func (n *census) label(c *capture, labels *guideLabels, context, batchPrefix string) []experiment.CellLabel {
	targets, contexts := c.columns[perturbedRole], c.columns[contextRole]
	guides, batches := cmp.Or(c.columns[guideRole], targets), c.columns[batchRole]
	calls, all := list.Map(targets.Levels, labels.of), make([]experiment.CellLabel, len(c.Barcodes))
	// A column of targets may name only the first of a cell's guides.
	ofGuides := list.Map(guides.Levels, func(guide string) call {
		if !guideJoiners.MatchString(guide) && !slices.Contains(labels.Ignore, guide) {
			return call{}
		}
		return labels.of(guide)
	})
	for cell := range all {
		label, called := &all[cell], calls[targets.Codes[cell]]
		if label.Perturbation = experiment.UnusedCell; contexts != nil && contexts.At(cell) != context {
			n.withoutContext += oneIf(table.IsMissing(contexts.At(cell)))
			continue
		}
		if other := ofGuides[guides.Codes[cell]]; other.kind == unwantedCall || other.namesSeveral {
			called = other
		}
		switch n.cells[called.kind]++; called.kind {
		case targetCall:
			label.Perturbation, label.Guide = int32(n.targets.of(called.readout)), int32(n.guides.of(guides.At(cell)))
		case controlCall:
			label.Perturbation = experiment.ControlCell
		case unmeasuredCall:
			n.unmeasured.of(called.name)
			continue
		default:
			continue
		}
		batch := batchPrefix
		if batches != nil {
			batch += cmp.Or(batches.At(cell), "(no label)")
		}
		label.Batch = int32(n.batches.of(batch))
	}
	return all
}

func (n *census) report(e *experiment.Experiment, controls []string) {
	if controls != nil {
		e.Notef("The controls are the cells labelled %s.", phrase.List(controls))
	}
	var dropped []string
	for _, reason := range []struct {
		cells int
		text  string
	}{
		{n.cells[noCall], "with no guide"}, {n.cells[severalCalls], "with guides for several targets"},
		{n.cells[unmeasuredCall], "whose target is not measured"}, {n.cells[unwantedCall], "as asked"}, {n.withoutContext, "with no context"},
	} {
		if reason.cells > 0 {
			dropped = append(dropped, fmt.Sprintf("%d %s", reason.cells, reason.text))
		}
	}
	if dropped != nil {
		e.Notef("Cells left out: %s.", phrase.List(dropped))
	}
	if n.cells[noCall]+n.cells[severalCalls] > n.cells[targetCall]+n.cells[controlCall] {
		e.Warnf("Most cells have no guide, or guides for several targets, and only those with one target are used.")
	}
	if unmeasured := slices.Sorted(slices.Values(n.unmeasured.keys)); unmeasured != nil {
		e.Unused = append(e.Unused, unmeasured...)
		e.Warnf("Targets left out, since their own gene is not measured: %s. If one has another name, give it with %s.",
			phrase.List(unmeasured), aliasOption)
	}
}
