package reading

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/dsfkit/dsf/internal/experiment"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

// targetLine says what a perturbation acts on. Without a node, that is to be learnt.
type targetLine struct {
	place, perturbation, node string
	action                    experiment.Action
	line                      int
}

// readTargets reads the file of targets that the options name.
func (r *Reader) readTargets() error {
	if r.Targets == "" {
		return nil
	}
	grid, err := r.readGrid(r.Targets, "the columns perturbation, node and action")
	if err != nil {
		return err
	}
	records, err := grid.Records("perturbation", "node")
	if err != nil {
		return err
	}
	if others := list.Without(records.Header, []string{"perturbation", "node", "action", ""}); others != nil {
		r.Warnf("%s: columns left out: %s. Those read are perturbation, node and action.", r.Targets, phrase.List(others))
	}
	for _, row := range records.Body {
		action := experiment.Action(strings.ToLower(records.Field(row, "action")))
		t := targetLine{place: grid.Line(row), action: cmp.Or(action, experiment.Push), line: row.Line}
		t.perturbation, t.node = records.Field(row, "perturbation"), records.Field(row, "node")
		earlier := slices.IndexFunc(r.targets, func(other targetLine) bool {
			return other.perturbation == t.perturbation && (other.node == t.node || other.node == "" || t.node == "")
		})
		switch {
		case t.perturbation == "":
			return fmt.Errorf("%s: the perturbation is missing; name it as the samples do", t.place)
		case !slices.Contains(experiment.Actions, t.action):
			return fmt.Errorf("%s: the action is %.40q; write push, knockout or block", t.place, t.action)
		case t.node == "" && t.action != experiment.Push:
			return fmt.Errorf("%s: there is a %s but no node; name the node, or leave both empty to have the targets learnt", t.place, t.action)
		case earlier < 0:
			r.targets = append(r.targets, t)
		case r.targets[earlier].node != t.node || r.targets[earlier].action != t.action:
			return fmt.Errorf("%s: it disagrees with line %d about what %s does; keep one", t.place, r.targets[earlier].line, t.perturbation)
		}
	}
	return nil
}

func (s settings) hasTargets(perturbation string) bool {
	return slices.ContainsFunc(s.targets, func(t targetLine) bool { return t.perturbation == perturbation })
}

// checkTargets finds the lines for perturbations that no sample has. If another has no line, they may be misspelt, and are refused.
func (s settings) checkTargets(entries []entry) (warnings []string, err error) {
	names := perturbationsOf(entries)
	unstated := list.Filter(names, func(name string) bool { return !s.hasTargets(name) })
	for _, t := range list.Filter(s.targets, func(t targetLine) bool { return !slices.Contains(names, t.perturbation) }) {
		if unstated != nil {
			return nil, fmt.Errorf("%s: no sample has the perturbation %.60q, and there is no line for %s; correct the name, or delete the line",
				t.place, t.perturbation, phrase.List(unstated))
		}
		warnings = append(warnings, fmt.Sprintf("%s: left out, since no sample has the perturbation %.60q.", t.place, t.perturbation))
	}
	return warnings, nil
}

// guesser returns the target that a perturbation's name implies, with no node if there is none.
type guesser func(perturbation string, readouts matcher) targetLine

// pushedByName takes a perturbation to push the one node that its name mentions, as siTP53 does.
func (s settings) pushedByName(perturbation string, readouts matcher) targetLine {
	t := targetLine{place: perturbOption, perturbation: perturbation, node: s.Perturbs[perturbation], action: experiment.Push}
	nicknames := slices.Sorted(maps.Keys(s.Aliases))
	if found, _ := newMatcher(nicknames).find(perturbation); t.node == "" && len(found) == 1 {
		t.place, t.node = aliasOption, s.Aliases[nicknames[found[0]]]
	} else if found, _ := readouts.find(perturbation); t.node == "" && len(found) == 1 {
		t.node = readouts.names[found[0]]
	}
	return t
}

// setStatedTargets gives each perturbation its targets. It adds those that are not measured to the readouts.
func (s settings) setStatedTargets(e *experiment.Experiment, guess guesser) error {
	measured := newMatcher(slices.Clone(e.Readouts))
	place := list.Places(e.Readouts)
	var guessed, learnt []string
	for k := range e.Perturbations {
		p := &e.Perturbations[k]
		lines := list.Filter(s.targets, func(t targetLine) bool { return t.perturbation == p.Name })
		if lines == nil {
			lines = []targetLine{guess(p.Name, measured)}
			if t := lines[0]; t.node != "" && t.node != p.Name {
				guessed = append(guessed, p.Name+" "+t.action.Verb()+" "+t.node)
			}
		}
		if lines[0].node == "" {
			learnt = append(learnt, p.Name)
			continue
		}
		for _, t := range lines {
			if _, known := place[t.node]; !known {
				if alike, found := measured.folded[fold(t.node)]; found && alike >= 0 {
					return fmt.Errorf("%s: the node %.60q is not measured, but %q is; spell them alike", t.place, t.node, measured.names[alike])
				}
				place[t.node], e.Readouts = len(e.Readouts), append(e.Readouts, t.node)
			}
			p.Targets = append(p.Targets, experiment.Target{Readout: place[t.node], Action: t.action})
		}
	}
	if guessed != nil {
		e.Notef("By their names, %s. %s can say otherwise.", phrase.List(guessed), targetsOption)
	}
	if learnt != nil {
		e.Notef("No target is stated for %s, so their targets are learnt.", phrase.List(learnt))
	}
	if unmeasured := e.Readouts[len(measured.names):]; len(unmeasured) > 0 {
		if !slices.ContainsFunc(s.targets, func(t targetLine) bool { return slices.Contains(measured.names, t.node) }) && len(s.targets) > 1 {
			e.Warnf("No node in %s is measured. If some are, call them as the values do: %s.", s.Targets, phrase.List(measured.names))
		}
		e.Notef("Targets that are not measured, and are nodes of their own: %s. The weights of their links are in no known unit,"+
			" and none is sought between two of them.",
			phrase.List(unmeasured))
	}
	return nil
}
