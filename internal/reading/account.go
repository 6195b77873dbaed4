package reading

import (
	"fmt"

	"golang.org/x/text/unicode/norm"

	"github.com/dsfkit/dsf/internal/support/phrase"
)

// Account says how tables were read, and what of them was left out.
type Account struct {
	Nodes []string
	// Hidden lists readouts that nobody perturbed, and Unused the conditions left out.
	Hidden, Unused  []string
	Notes, Warnings []string
}

// describe notes how the files were read, once for all that were read alike.
func (s *Set) describe(sheets []*sheet) {
	var files []string
	for k, sh := range sheets {
		s.Warnings = append(s.Warnings, sh.doubts...)
		if files = append(files, sh.file); k+1 == len(sheets) || sheets[k+1].description != sh.description {
			s.Notes, files = append(s.Notes, phrase.List(files)+": "+sh.description+"."), nil
		}
	}
}

// leaveOut lists the unused conditions, and refuses those that may not be spare.
func (s *Set) leaveOut(sheets []*sheet) error {
	byReason, seen := map[int][]string{}, map[string]bool{}
	for _, sh := range sheets {
		for k, t := range sh.targets {
			if label := sh.condition(k); t.node < 0 && !seen[label] {
				byReason[t.node], s.Unused, seen[label] = append(byReason[t.node], label), append(s.Unused, label), true
			}
		}
	}
	switch strays := byReason[unknown]; {
	case strays != nil && s.Hidden != nil:
		return fmt.Errorf("%s: no measured node is named in %s, and no condition names %s, so they may belong together; pair them up with %s, leave a condition out with %s, or list all conditions to use with %s and the control with %s",
			sheets[0].file, quoteAll(strays), phrase.List(s.Hidden), aliasOption, ignoreOption, perturbOption, labelOption)
	case strays != nil && !s.HasControl:
		return fmt.Errorf("%s: no measured node is named in %s, and there is no control; if that is the control say so with %s, and otherwise leave it out with %s", sheets[0].file, quoteAll(strays), labelOption, ignoreOption)
	case strays != nil:
		s.Warnings = append(s.Warnings, fmt.Sprintf("Conditions not used, since they name no measured node: %s. If one perturbs a node, say so with %s.", phrase.List(strays), aliasOption))
	}
	if labels := byReason[combined]; labels != nil {
		s.Warnings = append(s.Warnings, "Conditions not used, since each perturbs several nodes at once: "+phrase.List(labels)+".")
	}
	if labels := byReason[notListed]; labels != nil {
		s.Notes = append(s.Notes, "Conditions not used: "+phrase.List(labels)+".")
	}
	return nil
}

// doubtSpellings warns of a hidden readout that is a node's name but for case or punctuation.
func (s *Set) doubtSpellings() {
	nodes := map[string]string{}
	for _, name := range s.Nodes {
		nodes[fold(name)] = name
	}
	for _, name := range s.Hidden {
		if node, alike := nodes[fold(norm.NFKC.String(name))]; alike {
			s.Warnings = append(s.Warnings, fmt.Sprintf("The readout %q was left out, and is much like the node %q. If they are one, spell them alike.", name, node))
		}
	}
}
