package reading

import (
	"fmt"
	"maps"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/dsfkit/dsf/dsfkit/linalg"
	"github.com/dsfkit/dsf/internal/experiment"
	"github.com/dsfkit/dsf/internal/formats/table"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

// target is what one run perturbs.
type target struct {
	// doses has an entry for each readout that it acts on. Without any, the run is left out.
	doses []experiment.Dose
	// unlisted says that the user, or the design, left it out.
	unlisted bool
	// variant is what the label says besides the node. It pairs replicates up across nodes.
	variant string
}

func unitDoses(readouts ...int) []experiment.Dose {
	return list.Map(readouts, func(readout int) experiment.Dose { return experiment.Dose{Perturbation: readout, Amount: 1} })
}

// setTargets tries what the user said, a design, names and positions, in that order.
func (s settings) setTargets(sh *sheet, title string) error {
	sh.targets = make([]target, len(sh.runs))
	if s.Perturbs != nil {
		return sh.assign(s.Perturbs)
	}
	if s.design != nil {
		return sh.followDesign(s.design)
	}
	matched, err := sh.match(sh.conditions, s.Aliases)
	if !matched && err == nil && len(sh.runs) == 1 { // a file for each experiment
		matched, err = sh.match([]string{title}, s.Aliases)
	}
	if matched || err != nil {
		sh.description += "; experiments matched to nodes by name"
		return err
	}
	if len(sh.runs) != len(sh.readouts) {
		return fmt.Errorf("%s: the table is not square: it has %s and %s, and their labels do not say which perturbs which; "+
			"name a control with %s, or say which condition perturbs which node with %s or %s", sh.file,
			phrase.Count(len(sh.readouts), "measured node"), phrase.Count(len(sh.runs), "experiment"), labelOption, perturbOption, designOption)
	}
	nodes := matchNumbers(sh.conditions)
	if nodes != nil {
		sh.description += "; the experiment numbered k perturbs the k-th node"
	} else {
		sh.description += "; the k-th experiment perturbs the k-th node"
		nodes = list.Range(len(sh.runs))
	}
	sh.targets, sh.byPosition = list.Map(nodes, func(node int) target { return target{doses: unitDoses(node)} }), true
	return nil
}

// match reports whether any label mentions a node.
func (sh *sheet) match(labels []string, aliases map[string]string) (matched bool, err error) {
	nicknames := slices.Sorted(maps.Keys(aliases))
	names, nicknamed := newMatcher(sh.readouts), newMatcher(nicknames)
	for k, label := range labels {
		nodes, rest := names.find(label)
		if found, remainder := nicknamed.find(label); len(found) == 1 {
			node, known := names.exact[aliases[nicknames[found[0]]]]
			if !known {
				return false, sh.errUnmeasured(label, aliases[nicknames[found[0]]], aliasOption)
			}
			nodes, rest = []int{node}, remainder
		}
		sh.targets[k] = target{doses: unitDoses(nodes...), variant: rest}
		matched = matched || nodes != nil
	}
	return matched, nil
}

func (sh *sheet) errUnmeasured(label, node, option string) error {
	return fmt.Errorf("%s: condition %q is said to perturb %q, which is not measured; give %s one of %s",
		sh.file, label, node, option, phrase.List(sh.readouts))
}

func (sh *sheet) assign(perturbs map[string]string) error {
	var used []string
	place := list.Places(sh.readouts)
	for k, label := range sh.conditions {
		node, given := perturbs[label]
		switch readout, measured := place[node]; {
		case !given:
			sh.targets[k].unlisted = true
		case !measured:
			return sh.errUnmeasured(label, node, perturbOption)
		default:
			sh.targets[k].doses = unitDoses(readout)
			used = append(used, fmt.Sprintf("%q perturbs %s", label, node))
		}
	}
	if used == nil {
		return fmt.Errorf("%s: none of the conditions given to %s is in this file; check the spelling against its labels: %s",
			sh.file, perturbOption, phrase.List(sh.conditions))
	}
	sh.description += "; " + phrase.List(slices.Compact(used))
	return nil
}

const dividedByDesign = ", and are divided by its entries"

// followDesign reads GeneSPIDER's P, whose entry is how hard an experiment pushes a node.
func (sh *sheet) followDesign(design *table.Table) error {
	if height, width := len(design.Values), len(design.Values[0]); height != len(sh.readouts) || width != len(sh.runs) {
		return fmt.Errorf("%s: the design is %d × %d, and %s has %s and %s; give it the shape of the measurements",
			design.File, height, width, sh.file, phrase.Count(len(sh.readouts), "node"), phrase.Count(len(sh.runs), "experiment"))
	}
	columns, err := sh.designColumns()
	readouts := list.Range(len(sh.readouts))
	if sameSet(design.RowLabels, sh.readouts) {
		readouts = list.Find(design.RowLabels, sh.readouts)
	}
	for k, column := range columns {
		sh.targets[k] = target{unlisted: true, doses: list.Map(nonZero(column), func(row int) experiment.Dose {
			return experiment.Dose{Perturbation: readouts[row], Amount: column[row]}
		})}
	}
	sh.description += "; experiments follow the design in " + design.File + dividedByDesign
	return err
}

// designColumns returns the design's entries for each run.
func (sh *sheet) designColumns() ([][]float64, error) {
	columns := linalg.Transpose(sh.design.Values)
	if _, repeated := list.FirstRepeat(sh.conditions); !repeated && sameSet(sh.design.ColumnLabels, sh.conditions) {
		columns = list.Pick(columns, list.Find(sh.conditions, sh.design.ColumnLabels))
	}
	if k := slices.IndexFunc(columns, floats.HasNaN); k >= 0 {
		return nil, fmt.Errorf("%s: experiment %d has a missing entry; write 0 for each node that it does not perturb", sh.design.File, k+1)
	}
	return columns, nil
}

// matchNumbers reads labels such as pert1…pert4, in any order, as positions.
// It returns nil unless they number exactly 1…len(conditions).
func matchNumbers(conditions []string) (targets []int) {
	for _, label := range conditions {
		stem, number := splitNumber(label)
		first, _ := splitNumber(conditions[0])
		if stem != first || number < 1 || number > len(conditions) || slices.Contains(targets, number-1) {
			return nil
		}
		targets = append(targets, number-1)
	}
	return targets
}
