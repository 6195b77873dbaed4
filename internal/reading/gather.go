package reading

import (
	"cmp"
	"fmt"
	"maps"
	"math/cmplx"
	"slices"
	"strconv"

	"golang.org/x/text/unicode/norm"

	"github.com/dsfkit/dsf/internal/experiment"
	"github.com/dsfkit/dsf/internal/support/limit"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

// gather makes one experiment of sheets that have the same readouts, in the same order.
func (s settings) gather(sheets []*sheet) (*experiment.Experiment, error) {
	file := sheets[0].file
	for _, condition := range slices.Sorted(maps.Keys(s.Perturbs)) {
		if !slices.ContainsFunc(sheets, func(sh *sheet) bool { return slices.Contains(sh.conditions, condition) }) {
			return nil, fmt.Errorf("%s: no experiment is labelled %q; give %s one of %s",
				file, condition, perturbOption, phrase.List(sheets[0].conditions))
		}
	}
	e := experiment.Classic(sheets[0].readouts)
	describeSheets(e, sheets)
	runs := make([]int, len(e.Readouts)) // that perturb each alone
	for _, sh := range sheets {
		for _, t := range sh.targets {
			if len(t.doses) == 1 {
				runs[t.doses[0].Perturbation]++
			}
		}
	}
	e.Nodes = list.Indices(len(runs), func(k int) bool { return runs[k] > 0 })
	if e.Nodes == nil {
		return nil, fmt.Errorf("%s: no experiment perturbs one measured node alone; say which condition perturbs which node with %s",
			file, perturbOption)
	}
	listHidden(e)
	if err := cmp.Or(listUnused(e, sheets), phrase.Blame(limit.CheckResponses(len(e.Nodes), slices.Max(runs)), file)); err != nil {
		return nil, err
	}
	clear(runs)
	for k, sh := range sheets {
		addRuns(e, sh, oneIf(sh.controls != nil)*(k+1), runs)
	}
	return e, nil
}

// addRuns adds a sheet's samples, with the replicates numbered in the order of their marks.
// added counts the runs so far that perturb each readout alone.
func addRuns(e *experiment.Experiment, sh *sheet, control int, added []int) {
	for _, levels := range sh.controls {
		e.Samples = append(e.Samples, experiment.Sample{Place: sh.file + ": the control", Batch: sh.file, Control: control, Values: levels})
	}
	order := list.Indices(len(sh.runs), func(k int) bool { return sh.targets[k].doses != nil })
	slices.SortStableFunc(order, func(a, b int) int {
		if c := inNaturalOrder(sh.targets[a].variant, sh.targets[b].variant); c != 0 || sh.groups == nil {
			return c
		}
		return inNaturalOrder(sh.groups[a], sh.groups[b])
	})
	hasValue := func(s experiment.Sample) bool {
		return slices.ContainsFunc(e.Nodes, func(node int) bool { return !cmplx.IsNaN(s.Value(node)) })
	}
	for _, k := range order {
		place, doses, replicate := fmt.Sprintf("%s: experiment %q", sh.file, sh.condition(k)), sh.targets[k].doses, 0
		if len(doses) == 1 && !slices.ContainsFunc(sh.runs[k], hasValue) {
			e.Unused = append(e.Unused, sh.condition(k))
			e.Warnf("%s has no values, so it was left out.", place)
			continue
		}
		if len(doses) == 1 {
			added[doses[0].Perturbation]++
			replicate = added[doses[0].Perturbation]
		}
		for _, s := range sh.runs[k] {
			s.Place, s.Doses, s.Replicate, s.Batch, s.Control = place, doses, replicate, sh.file, control
			e.Samples = append(e.Samples, s)
		}
	}
}

// describeSheets notes how the files were read, once for all that were read alike.
func describeSheets(e *experiment.Experiment, sheets []*sheet) {
	var files []string
	for k, sh := range sheets {
		e.Warnings = append(e.Warnings, sh.doubts...)
		files = append(files, sh.file)
		if k+1 == len(sheets) || sheets[k+1].description != sh.description {
			e.Notef("%s: %s.", phrase.List(files), sh.description)
			files = nil
		}
	}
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
func listUnused(e *experiment.Experiment, sheets []*sheet) error {
	var strays, combined, unlisted []string
	seen := map[string]bool{}
	for _, sh := range sheets {
		for k, t := range sh.targets {
			label := sh.condition(k)
			switch {
			case len(t.doses) == 1 || seen[label]:
				continue
			case t.doses != nil:
				combined = append(combined, label)
			case t.unlisted:
				unlisted = append(unlisted, label)
			default:
				strays = append(strays, label)
			}
			e.Unused, seen[label] = append(e.Unused, label), true
		}
	}
	switch file, quoted := sheets[0].file, phrase.List(list.Map(strays, strconv.Quote)); {
	case strays != nil && e.Hidden != nil:
		return fmt.Errorf("%s: no measured node is named in %s, and no condition names %s, so they may belong together; "+
			"pair them up with %s, leave a condition out with %s, or list all conditions to use with %s and the control with %s",
			file, quoted, phrase.List(e.Hidden), aliasOption, ignoreOption, perturbOption, labelOption)
	case strays != nil && sheets[0].controls == nil:
		return fmt.Errorf("%s: no measured node is named in %s, and there is no control; "+
			"if that is the control say so with %s, and otherwise leave it out with %s", file, quoted, labelOption, ignoreOption)
	case strays != nil:
		e.Warnf("Conditions not used, since they name no measured node: %s. If one perturbs a node, say so with %s.",
			phrase.List(strays), aliasOption)
	}
	if combined != nil {
		e.Warnf("Conditions not used, since each perturbs several nodes at once: %s. To use them, add %s.",
			phrase.List(combined), readoutsOption)
	}
	if unlisted != nil {
		e.Notef("Conditions not used: %s.", phrase.List(unlisted))
	}
	return nil
}
