package reading

import (
	"cmp"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/dsfkit/dsf/dsfkit/linalg"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

// isStated reports whether the user has said what a label perturbs.
func (s settings) isStated(label string) bool {
	return s.Perturbs[label] != "" || s.Aliases[label] != "" || s.hasTargets(label)
}

// mentions counts the nodes that labels name, and the labels whose nodes the user has given.
func (s settings) mentions(labels, nodes []string) int {
	count := newMatcher(nodes).covered(labels)
	if len(s.Perturbs)+len(s.Aliases)+len(s.targets) > 0 {
		count += list.Count(list.Distinct(labels), s.isStated)
	}
	return count
}

func (n *run) perturb(doses []Dose) {
	if n.doses = doses; doses != nil {
		n.role = perturbed
	}
}

func unitDoses(nodes ...string) []Dose {
	return list.Map(nodes, func(node string) Dose { return Dose{node, 1} })
}

// setTargets says what each run perturbs, and which are replicates.
func (s settings) setTargets(sh *sheet) error {
	err := s.findTargets(sh, sh.withRole(stray))
	for _, namesakes := range list.GroupBy(sh.runs, func(n *run) string { return n.condition }) {
		for _, n := range namesakes {
			stem, _ := cutNumbering(n.condition)
			if n.role == perturbed {
				stem, _ = cutNumbering(n.variant)
			} else if len(namesakes) > 1 && n.role == control && sh.annotations == nil {
				stem = n.condition // such as the cells with one control guide
			}
			n.treatment = fmt.Sprint(n.role, n.doses, fold(stem))
		}
	}
	return err
}

// findTargets tries what the user said, a design, names and positions, in that order.
func (s settings) findTargets(sh *sheet, runs []*run) error {
	switch {
	case s.isStatedByName(sh):
		return s.takeNames(sh, runs)
	case s.Perturbs != nil:
		return sh.assign(runs, s.Perturbs)
	case sh.design != nil:
		return sh.followDesign(runs)
	case runs == nil:
		return nil
	}
	if matched, err := s.match(sh, runs); matched || err != nil {
		sh.describef("experiments matched to nodes by name")
		return err
	}
	labels := labelsOf(runs)
	if len(runs) != len(sh.readouts) && sh.isLabelled {
		return refusef(sh.file, "none of the experiments (%s) names one of the measured nodes (%s); say which condition perturbs which node "+
			"with %s or %s, and name any control with %s", phrase.List(list.Distinct(labels)), phrase.List(sh.readouts), perturbOption,
			targetsOption, labelOption)
	} else if len(runs) != len(sh.readouts) {
		return refusef(sh.file, "the table is not square: it has %s and %s, and no labels say which perturbs which; label them, or give %s",
			phrase.Count(len(sh.readouts), "measured node"), phrase.Count(len(runs), "experiment"), designOption)
	}
	nodes := matchNumbers(labels)
	if sh.byPosition = true; nodes != nil && sh.isLabelled {
		sh.describef("the experiment numbered k perturbs the k-th node")
	} else {
		sh.describef("the k-th experiment perturbs the k-th node")
		nodes, sh.isPairedBlindly = list.Range(len(runs)), sh.isLabelled
	}
	for k, n := range runs {
		n.perturb(unitDoses(sh.readouts[nodes[k]]))
	}
	return nil
}

// match reports whether any label mentions a node.
func (s settings) match(sh *sheet, runs []*run) (matched bool, err error) {
	if !sh.isLabelled {
		return false, nil
	}
	nicknames := slices.Sorted(maps.Keys(s.Aliases))
	names, nicknamed := newMatcher(sh.readouts), newMatcher(nicknames)
	for _, n := range runs {
		nodes, rest := names.find(n.condition)
		if found, remainder := nicknamed.find(n.condition); len(found) == 1 {
			node, known := names.exact[s.Aliases[nicknames[found[0]]]]
			if !known {
				return false, sh.errUnmeasured(n.label, s.Aliases[nicknames[found[0]]], aliasOption)
			}
			nodes, rest = []int{node}, remainder
		}
		n.perturb(unitDoses(list.Pick(sh.readouts, nodes)...))
		n.variant, matched = rest, matched || nodes != nil
	}
	treated := sh.withRole(perturbed)
	s.addUnmeasuredPartners(treated, names, nicknamed)
	sh.checkVariants(treated)
	return matched, nil
}

var (
	joiner      = regexp.MustCompile(`[+&;|]| and | plus `)
	genotype    = regexp.MustCompile(`\(?[-+]/[-+]\)?`)
	reagentName = regexp.MustCompile(`^(si|sh|sg)\p{Lu}[\pL\d]+$`)
)

// addUnmeasuredPartners finds combinations such as EGFR+TP53 of which one part names no node. What all runs share is their background.
func (s settings) addUnmeasuredPartners(runs []*run, matchers ...matcher) {
	isPartner := func(part string) bool {
		isNamed := slices.ContainsFunc(matchers, func(m matcher) bool { found, _ := m.find(part); return found != nil })
		return !isNamed && !s.isControl(part) && !absence.MatchString(part) && !allOf(words(part), plainWord.MatchString) && words(part) != nil
	}
	partners := list.Map(runs, func(n *run) []string {
		stem, _ := cutNumbering(genotype.ReplaceAllString(n.condition, ""))
		parts := list.Map(joiner.Split(stem, -1), strings.TrimSpace)
		if len(parts) == 1 {
			parts = list.Filter(words(stem), reagentName.MatchString)
		}
		if n.variant == "" {
			return nil
		}
		return list.Filter(parts, isPartner)
	})
	counts := map[string]int{}
	for _, name := range slices.Concat(partners...) {
		counts[name]++
	}
	for k, n := range runs {
		n.doses = append(n.doses, unitDoses(list.Filter(list.Distinct(partners[k]),
			func(name string) bool { return counts[name] < len(runs) })...)...)
	}
}

var timeWord = regexp.MustCompile(`(?i)^t?[\d.]+(s|sec|m|min|h|hr|hrs|d)$|^(day|d|t)\d+$`)

// checkVariants warns where runs on one node differ by words that many nodes' runs have, as in siA_HeLa and siA_MCF7.
func (sh *sheet) checkVariants(runs []*run) {
	marksOf := func(n *run) []string {
		return list.Filter(words(n.variant), func(word string) bool {
			isDose := word[0] >= '0' && word[0] <= '9' && !timeWord.MatchString(word)
			return len(word) > 1 && !isDose && !plainWord.MatchString(word) && !reagentKind.MatchString(word) && !controlLabel.MatchString(word)
		})
	}
	nodes := map[string]int{} // by word, on which it tells runs apart
	for _, own := range list.GroupBy(list.Filter(runs, func(n *run) bool { return len(n.doses) == 1 }),
		func(n *run) string { return n.doses[0].Perturbation }) {
		marks := list.Map(own, marksOf)
		for _, word := range list.Distinct(slices.Concat(marks...)) {
			nodes[word] += oneIf(slices.ContainsFunc(marks, func(has []string) bool { return !slices.Contains(has, word) }))
		}
	}
	if telling := list.Filter(slices.Sorted(maps.Keys(nodes)), func(word string) bool { return nodes[word] > 1 }); telling != nil {
		sh.sayf(guess, "it is a guess that experiments whose labels differ only in %s are replicates. If these are times, stimuli or cell "+
			"lines, "+
			"say so in a sample sheet, with %s.", phrase.List(telling), samplesOption)
	}
}

func (sh *sheet) errUnmeasured(label, node, option string) error {
	return fmt.Errorf("%s: condition %q is said to perturb %q, which is not measured; give %s one of %s",
		sh.file, label, node, option, phrase.List(sh.readouts))
}

func (sh *sheet) assign(runs []*run, perturbs map[string]string) error {
	var used []string
	for _, n := range runs {
		switch node, given := perturbs[n.label]; {
		case !given || !sh.isLabelled:
			n.role = unlisted
		case !slices.Contains(sh.readouts, node):
			return sh.errUnmeasured(n.label, node, perturbOption)
		default:
			n.perturb(unitDoses(node))
			used = append(used, fmt.Sprintf("%q perturbs %s", n.label, node))
		}
	}
	if used == nil {
		return fmt.Errorf("%s: none of the conditions given to %s is in this file; check the spelling against its labels: %s",
			sh.file, perturbOption, phrase.List(labelsOf(runs)))
	}
	sh.describef("%s", phrase.List(slices.Compact(used)))
	return nil
}

// isStatedByName reports whether a sheet's perturbations have names of their own, in its labels or in a design, and are not its nodes.
func (s settings) isStatedByName(sh *sheet) bool {
	if sh.design == nil {
		return s.targets != nil && sh.isLabelled
	}
	labels := sh.design.RowLabels
	areOthers := len(sh.design.Values) != len(sh.readouts) || s.targets != nil && labels != nil && !sameSet(labels, sh.readouts)
	return areOthers && labels != nil && len(sh.design.Values[0]) == list.Count(sh.runs, func(n *run) bool { return n.label != "" })
}

// takeNames gives each run the perturbations of a design, or those that its label lists.
func (s settings) takeNames(sh *sheet, runs []*run) error {
	if sh.design != nil {
		return sh.applyDesign(runs, sh.design.RowLabels)
	}
	known := list.Map(s.targets, func(t targetLine) string { return t.perturbation })
	for _, n := range runs {
		label := n.condition
		if stem, _ := cutNumbering(label); !slices.Contains(known, label) && slices.Contains(known, stem) {
			label = stem
		} else if !slices.Contains(known, label) {
			label = cmp.Or(replicateMark.ReplaceAllString(label, ""), label)
		}
		doses, err := s.parseDoses(label, "1", known)
		if err != nil {
			return fmt.Errorf("%s: %w", sh.file, err)
		}
		n.variant, n.role = strings.TrimPrefix(n.condition, label), unlisted
		n.perturb(list.Filter(doses, func(d Dose) bool { return !s.isControl(d.Perturbation) }))
	}
	return nil
}

// followDesign reads GeneSPIDER's P, whose entry is how hard an experiment pushes a node.
func (sh *sheet) followDesign(runs []*run) error {
	design := sh.design
	if height, width := len(design.Values), len(design.Values[0]); height != len(sh.readouts) || width != len(runs) {
		return fmt.Errorf("%s: the design is %d × %d, and %s has %s and %s; give it the shape of the measurements",
			design.File, height, width, sh.file, phrase.Count(len(sh.readouts), "node"), phrase.Count(len(runs), "experiment"))
	}
	if sameSet(design.RowLabels, sh.readouts) {
		return sh.applyDesign(runs, design.RowLabels)
	}
	return sh.applyDesign(runs, sh.readouts)
}

func (sh *sheet) applyDesign(runs []*run, perturbations []string) error {
	columns, labels := linalg.Transpose(sh.design.Values), labelsOf(runs)
	if _, repeated := list.FirstRepeat(labels); !repeated && sh.isLabelled && sameSet(sh.design.ColumnLabels, labels) {
		columns = list.Pick(columns, list.Find(labels, sh.design.ColumnLabels))
	}
	if k := slices.IndexFunc(columns, floats.HasNaN); k >= 0 {
		return fmt.Errorf("%s: experiment %d has a missing entry; write 0 for each node that it does not perturb", sh.design.File, k+1)
	}
	for k, n := range runs {
		n.role = unlisted
		n.perturb(list.Map(nonZero(columns[k]), func(row int) Dose { return Dose{perturbations[row], columns[k][row]} }))
	}
	sh.describef("experiments follow the design in %s, whose entries are the doses", sh.design.File)
	return nil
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
