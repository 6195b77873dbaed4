package reading

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/dsfkit/dsf/dsfkit/linalg"
	"github.com/dsfkit/dsf/internal/formats/table"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

// target is what one experiment perturbs.
type target struct {
	node     int // a readout, or one of the reasons below
	strength float64
	// variant is what the label says besides the node. It pairs replicates up across nodes.
	variant string
}

// Why an experiment is left out.
const (
	notListed = -1 - iota
	unknown   // it names no node
	combined  // it perturbs several
)

// setTargets tries what the user said, a design, names and positions, in that order.
func (s Settings) setTargets(sh *sheet, title string) error {
	sh.targets = slices.Repeat([]target{{node: unknown, strength: 1}}, len(sh.columns))
	if s.Perturbs != nil {
		return sh.assign(s.Perturbs)
	}
	if s.Design != nil {
		return sh.followDesign(s.Design)
	}
	matched, err := sh.match(sh.conditions, s.Aliases)
	if matched == 0 && err == nil && len(sh.columns) == 1 { // a file for each experiment
		matched, err = sh.match([]string{title}, s.Aliases)
	}
	if matched > 0 || err != nil {
		sh.description += "; experiments matched to nodes by name"
		return err
	}
	if len(sh.columns) != len(sh.readouts) {
		return fmt.Errorf("%s: the table is not square: it has %s and %s, and their labels do not say which perturbs which; name a control with %s, or say which condition perturbs which node with %s or %s",
			sh.file, phrase.Count(len(sh.readouts), "measured node"), phrase.Count(len(sh.columns), "experiment"), labelOption, perturbOption, phrase.Option("design FILE", "Design"))
	}
	numbered := matchNumbers(sh.conditions)
	for k := range sh.targets {
		if sh.targets[k].node = k; numbered != nil {
			sh.targets[k].node = numbered[k]
		}
	}
	if sh.byPosition = true; numbered != nil {
		sh.description += "; the experiment numbered k perturbs the k-th node"
	} else {
		sh.description += "; the k-th experiment perturbs the k-th node"
	}
	return nil
}

// match returns how many labels mention a node.
func (sh *sheet) match(labels []string, aliases map[string]string) (matched int, err error) {
	names, nicknames := newMatcher(sh.readouts), slices.Sorted(maps.Keys(aliases))
	nicknamed := newMatcher(nicknames)
	for k, label := range labels {
		nodes, rest := names.find(label)
		if found, remainder := nicknamed.find(label); len(found) == 1 {
			node, known := names.exact[aliases[nicknames[found[0]]]]
			if !known {
				return 0, sh.unmeasured(label, aliases[nicknames[found[0]]], aliasOption)
			}
			nodes, rest = []int{node}, remainder
		}
		if len(nodes) == 0 {
			continue
		}
		if matched, sh.targets[k].node, sh.targets[k].variant = matched+1, nodes[0], rest; len(nodes) > 1 {
			sh.targets[k].node = combined
		}
	}
	return matched, nil
}

func (sh *sheet) unmeasured(label, node, option string) error {
	return fmt.Errorf("%s: condition %q is said to perturb %q, which is not measured; give %s one of %s", sh.file, label, node, option, phrase.List(sh.readouts))
}

func (sh *sheet) assign(perturbs map[string]string) error {
	var used []string
	place := Places(sh.readouts)
	for k, label := range sh.conditions {
		node, given := perturbs[label]
		if sh.targets[k].node = notListed; !given {
			continue
		}
		if _, measured := place[node]; !measured {
			return sh.unmeasured(label, node, perturbOption)
		}
		sh.targets[k].node, used = place[node], append(used, fmt.Sprintf("%q perturbs %s", label, node))
	}
	if used == nil {
		return fmt.Errorf("%s: none of the conditions given to %s is in this file; check the spelling against its labels: %s", sh.file, perturbOption, phrase.List(sh.conditions))
	}
	sh.description += "; " + phrase.List(slices.Compact(used))
	return nil
}

// followDesign reads GeneSPIDER's P, whose entry is how hard an experiment pushes a node.
func (sh *sheet) followDesign(design *table.Table) error {
	if len(design.Values) != len(sh.readouts) || len(design.Values[0]) != len(sh.columns) {
		return fmt.Errorf("%s: the design is %d × %d, and %s has %s and %s; give it the shape of the measurements",
			design.File, len(design.Values), len(design.Values[0]), sh.file, phrase.Count(len(sh.readouts), "node"), phrase.Count(len(sh.columns), "experiment"))
	}
	place, columns := Places(sh.readouts), linalg.Transpose(design.Values)
	if _, repeated := firstRepeat(sh.conditions); !repeated && SameSet(design.ColumnLabels, sh.conditions) {
		at, byName := Places(design.ColumnLabels), slices.Clone(columns)
		for k, label := range sh.conditions {
			columns[k] = byName[at[label]]
		}
	}
	byName := SameSet(design.RowLabels, sh.readouts)
	for k, column := range columns {
		if slices.ContainsFunc(column, math.IsNaN) {
			return fmt.Errorf("%s: experiment %d has a missing entry; write 0 for each node that it does not perturb", design.File, k+1)
		}
		switch nodes := nonZero(column); {
		case len(nodes) == 0:
			sh.targets[k].node = notListed
		case len(nodes) > 1:
			sh.targets[k].node = combined
		case byName:
			sh.targets[k] = target{node: place[design.RowLabels[nodes[0]]], strength: column[nodes[0]]}
		default:
			sh.targets[k] = target{node: nodes[0], strength: column[nodes[0]]}
		}
	}
	sh.description += "; experiments follow the design in " + design.File + ", and are divided by its entries"
	return nil
}
