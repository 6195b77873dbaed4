package reading

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"

	"golang.org/x/text/unicode/norm"

	"github.com/dsfkit/dsf/internal/experiment"
	"github.com/dsfkit/dsf/internal/support/limit"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

// gather makes one experiment in the paper's design of sheets that have the same readouts.
func (s settings) gather(sheets []*sheet) (*experiment.Experiment, error) {
	file, all := sheets[0].file, runsOf(sheets)
	for _, condition := range slices.Sorted(maps.Keys(s.Perturbs)) {
		if !slices.Contains(labelsOf(all), condition) {
			return nil, fmt.Errorf("%s: no experiment is labelled %q; give %s one of %s",
				file, condition, perturbOption, phrase.List(list.Without(list.Distinct(labelsOf(all)), []string{""})))
		}
	}
	e := experiment.Classic(sheets[0].readouts)
	e.Axis, e.Files = sheets[0].axis, []string{file}
	place, counts := list.Places(e.Readouts), make([]int, len(e.Readouts))
	for _, n := range list.Filter(all, (*run).isSingle) {
		counts[place[n.doses[0].Perturbation]]++
	}
	if e.Nodes = list.Indices(len(counts), func(k int) bool { return counts[k] > 0 }); e.Nodes == nil {
		return nil, refusef(file, "no experiment perturbs one measured node alone; say which condition perturbs which node with %s",
			perturbOption)
	}
	listHidden(e)
	if err := cmp.Or(listUnused(e, all), phrase.Blame(limit.CheckResponses(len(e.Nodes), slices.Max(counts)), file)); err != nil {
		return nil, err
	}
	var entries []entry
	clear(counts)
	for _, sh := range sheets {
		for _, n := range sh.inOrder() {
			switch isMeasured := !slices.ContainsFunc(n.doses, func(d Dose) bool { _, found := place[d.Perturbation]; return !found }); {
			case n.isSingle() && !n.hasValueAmong(e.Nodes):
				e.Unused = append(e.Unused, n.name)
				e.Warnf("%s has no values, so it was left out.", n.place)
			case n.isSingle():
				counts[place[n.doses[0].Perturbation]]++
				n.number = counts[place[n.doses[0].Perturbation]]
				fallthrough
			case isMeasured:
				entries = append(entries, n.entry)
			}
			n.points = nil // the samples replace them
		}
	}
	return e, addSamples(e, entries)
}

func (n *run) isSingle() bool { return n.role == perturbed && len(n.doses) == 1 }

func (n *run) hasValueAmong(readouts []int) bool {
	if n.values == nil {
		return slices.ContainsFunc(n.points, func(p experiment.Point) bool { return slices.Contains(readouts, p.Readout) })
	}
	return slices.ContainsFunc(readouts, func(i int) bool { return isNumber(n.values[i]) })
}

// inOrder returns the controls, and then the perturbed runs by the marks of their replicates, which pair them up across nodes.
func (sh *sheet) inOrder() []*run {
	runs := sh.withRole(perturbed)
	slices.SortStableFunc(runs, func(a, b *run) int {
		return cmp.Or(inNaturalOrder(a.variant, b.variant), inNaturalOrder(a.replicate, b.replicate))
	})
	return append(sh.withRole(control), runs...)
}

// needsConditions reports whether G, from the single perturbations, would lose what the user asked for or what the experiment rests on.
func (s settings) needsConditions(sheets []*sheet) bool {
	var alone, combined []string
	for _, n := range runsOf(sheets) {
		nodes := list.Map(n.doses, func(dose Dose) string { return dose.Perturbation })
		switch {
		case n.context != "":
			return true
		case len(nodes) == 1:
			alone = append(alone, nodes...)
		default:
			combined = append(combined, nodes...)
		}
	}
	isMostlyCombined := distinct(list.Without(combined, alone)) > distinct(alone)
	isAskedFor := s.Readouts != nil || s.targets != nil || s.isStatedByName(sheets[0])
	return isAskedFor || sheets[0].design != nil && combined != nil || isMostlyCombined
}

// gatherConditions is gather for any design.
func (r *Reader) gatherConditions(sheets []*sheet) ([]*experiment.Experiment, error) {
	var entries []entry
	var unused []string
	for _, sh := range sheets {
		if err := r.takeStrays(sh); err != nil {
			return nil, err
		}
		for _, n := range slices.Concat(sh.withRole(control), sh.withRole(perturbed)) {
			entries = append(entries, n.entry)
		}
		unused = append(unused, list.Map(sh.withRole(unlisted), func(n *run) string { return n.name })...)
	}
	if perturbationsOf(entries) == nil {
		return nil, fmt.Errorf("%s: no experiment perturbs anything; check the design", sheets[0].file)
	}
	readouts := newMatcher(sheets[0].readouts)
	strays := list.Filter(perturbationsOf(entries), func(name string) bool {
		return r.pushedByName(name, readouts).node == "" && !r.hasTargets(name)
	})
	if r.Readouts == nil && strays == nil && !slices.ContainsFunc(r.targets, func(t targetLine) bool { return t.node == "" }) {
		r.Readouts = []string{} // only the targets; otherwise any readout may be one
	}
	all, err := r.byContext(entries, r.pushedByName)
	if err != nil {
		return nil, err
	}
	for _, e := range all {
		if e.Unused = append(e.Unused, unused...); unused != nil {
			e.Notef("Conditions not used: %s.", phrase.List(list.Distinct(unused)))
		}
		if strays != nil && r.targets == nil && sheets[0].design == nil {
			e.Warnf("No measured node is named in %s, so each was taken for a perturbation with unknown targets. "+
				"If one is the control, say so with %s; state targets with %s.", phrase.List(strays), labelOption, targetsOption)
		}
	}
	return all, nil
}

// takeStrays makes perturbations of the labels that name no node, and controls of those that a design gives nothing.
func (s settings) takeStrays(sh *sheet) error {
	if sh.design == nil {
		return s.takeNames(sh, sh.withRole(stray))
	}
	if sh.withRole(control) == nil {
		for _, n := range list.Filter(sh.withRole(unlisted), func(n *run) bool { return s.isControl(n.label) }) {
			n.role = control
		}
	}
	return nil
}

// listHidden also warns of a hidden readout that is a node's name but for case or punctuation.
func listHidden(e *experiment.Experiment) {
	nodes := e.NodeNames()
	if e.Hidden = list.Without(e.Readouts, nodes); e.Hidden != nil {
		e.Notef("Measured but never perturbed, so treated as hidden states: %s. %s finds the links into them.",
			phrase.List(e.Hidden), readoutsOption)
	}
	folded := list.Places(list.Map(nodes, fold))
	for _, name := range e.Hidden {
		if k, alike := folded[fold(norm.NFKC.String(name))]; alike {
			e.Warnf("The readout %q was left out, and is much like the node %q. If they are one, spell them alike.", name, nodes[k])
		}
	}
}

// listUnused lists the conditions that perturb no one node alone, and refuses those that may be needed.
func listUnused(e *experiment.Experiment, runs []*run) error {
	namesOf := func(test func(*run) bool) []string {
		return list.Distinct(list.Map(list.Filter(runs, test), func(n *run) string { return n.name }))
	}
	strays, notListed := namesOf(func(n *run) bool { return n.role == stray }), namesOf(func(n *run) bool { return n.role == unlisted })
	combined := namesOf(func(n *run) bool { return n.role == perturbed && !n.isSingle() })
	e.Unused = namesOf(func(n *run) bool { return n.label != "" && n.role != control && !n.isSingle() })
	switch file, quoted := e.Files[0], phrase.List(list.Map(strays, strconv.Quote)); {
	case strays != nil && e.Hidden != nil:
		return refusef(file, "no measured node is named in %s, and no condition names %s, so they may belong together; "+
			"pair them up with %s, leave a condition out with %s, or list all conditions to use with %s and the control with %s",
			quoted, phrase.List(e.Hidden), aliasOption, ignoreOption, perturbOption, labelOption)
	case strays != nil && !slices.ContainsFunc(runs, (*run).isControlRun):
		return refusef(file, "no measured node is named in %s, and there is no control; "+
			"if that is the control say so with %s, and otherwise leave it out with %s", quoted, labelOption, ignoreOption)
	case strays != nil:
		e.Warnf("Conditions not used, since they name no measured node: %s. If one perturbs a node, say so with %s.",
			phrase.List(strays), aliasOption)
	}
	if combined != nil {
		e.Warnf("Conditions not used, since each perturbs several nodes at once: %s. To use them, add %s.",
			phrase.List(combined), readoutsOption)
	}
	if notListed != nil {
		e.Notef("Conditions not used: %s.", phrase.List(notListed))
	}
	return nil
}
