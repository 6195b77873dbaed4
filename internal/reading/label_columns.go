package reading

import (
	"slices"

	"github.com/dsfkit/dsf/internal/formats/table"
	"github.com/dsfkit/dsf/internal/support/list"
)

// findLabelColumns decides whether a table is long: whether two columns of labels say what each value is. It then gives both their
// roles. A table over time or frequency may have only one of them.
func (s settings) findLabelColumns(l *longTable) error {
	text, numbers := l.others(l.Frame)
	isNamed := func(column int) bool {
		label := l.Label(column)
		return (perturbedNames.MatchString(label) || measuredNames.MatchString(label) || meltedNames.MatchString(label)) &&
			!slices.Contains(l.Factor(l.Columns[0]).Levels, label)
	}
	// Numbers are names only if they repeat, as in a long table.
	numbered := list.Filter(numbers, func(column int) bool {
		return len(l.Columns) > 2 && isNamed(column) && l.IsWhole(column) && len(l.Factor(column).Levels) < len(l.Body)
	})
	candidates := list.Filter(slices.Concat(text, numbered), func(column int) bool {
		count := len(l.Factor(column).Levels)
		return isNamed(column) && (l.IsText(column) || count < len(l.Body)) || count > 1 && 2*count <= len(l.Body)+1
	})
	numbers = list.Filter(list.Without(numbers, numbered), func(column int) bool {
		return !isReplicate(l.Label(column)) && !s.isControl(l.Label(column))
	})
	if len(numbers) > 1 {
		numbers = list.Without(numbers, list.Filter(numbers, func(column int) bool { return groupRole(l.Label(column)) != "" }))
	}
	isSeries := l.has(timeRole) || l.has(frequencyRole)
	mayBeLong := l.has(measuredRole) || l.has(valueRole) || len(numbers) <= 1 || s.listsNodes(l.Frame, candidates, numbers)
	switch stated := oneIf(l.has(perturbedRole)) + oneIf(l.has(measuredRole)); {
	case stated == 2:
		l.describef("a long table, with its columns as given")
	case mayBeLong && len(candidates)+stated >= 2:
		return s.choosePair(l, candidates)
	case !isSeries:
		delete(l.roles, measuredRole)
	case mayBeLong && stated == 0 && len(candidates) == 1 && !perturbedNames.MatchString(l.Label(candidates[0])):
		l.roles[measuredRole] = candidates[0]
	case !l.has(perturbedRole):
		s.chooseConditions(l, candidates, list.Map(numbers, l.Label))
	}
	return nil
}

// listsNodes reports whether reagents are for the labels in a column, with a line for each pair, and not for the columns of numbers.
func (s settings) listsNodes(f *table.Frame, candidates, numbers []int) bool {
	return slices.ContainsFunc(candidates, func(perturbed int) bool {
		conditions := f.Factor(perturbed)
		return s.mentions(conditions.Levels, list.Map(numbers, f.Label)) == 0 && slices.ContainsFunc(candidates, func(measured int) bool {
			nodes := f.Factor(measured)
			return newMatcher(nodes.Levels).reagentsAmong(conditions.Levels) > 1 &&
				combinations(conditions, nodes) == len(conditions.Levels)*len(nodes.Levels)
		})
	})
}

// areSynonyms reports whether two columns name the same things, as a gene's symbol and its identifier do.
func areSynonyms(a, b *table.Factor) bool {
	return len(a.Levels) > 1 && len(a.Levels) == len(b.Levels) && slices.Equal(a.Codes, b.Codes)
}

// chooseConditions finds the column that says what each run perturbs, where the readouts have a column each.
func (s settings) chooseConditions(l *longTable, candidates []int, readouts []string) {
	best := []int{0, 0, 0, 0}
	for _, column := range candidates {
		if score := s.scoreAsConditions(l.Frame, column, readouts); slices.Compare(score, best) > 0 {
			l.roles[perturbedRole], best = column, score
		}
	}
}

func (s settings) scoreAsConditions(f *table.Frame, column int, readouts []string) []int {
	labels := f.Factor(column).Levels
	return []int{
		list.Count(labels, s.isListed), s.mentions(labels, readouts),
		oneIf(slices.ContainsFunc(labels, s.isControl)), oneIf(perturbedNames.MatchString(f.Label(column))),
	}
}

// choosePair takes the two columns whose labels best refer to each other, and then decides which is perturbed.
func (s settings) choosePair(l *longTable, candidates []int) error {
	options := func(role string) []int {
		if l.has(role) {
			return []int{l.roles[role]}
		}
		return candidates
	}
	var perturbed, measured int
	var best []int
	for _, p := range options(perturbedRole) {
		for _, m := range list.Without(options(measuredRole), []int{p}) {
			label, readouts := l.Label(m), l.Factor(m).Levels
			score := append([]int{oneIf(!areSynonyms(l.Factor(p), l.Factor(m)))}, s.scoreAsConditions(l.Frame, p, readouts)...)
			score = append(score,
				oneIf(measuredNames.MatchString(label) || meltedNames.MatchString(label)), oneIf(eitherNames.MatchString(label)),
				oneIf(groupRole(label) == "" && !perturbedNames.MatchString(label)), oneIf(len(readouts) > 1))
			if slices.Compare(score, best) > 0 {
				perturbed, measured, best = p, m, score
			}
		}
	}
	choice := decision{lead: 1, evidence: "that was given"}
	if !l.has(perturbedRole) && !l.has(measuredRole) {
		choice = s.whichColumnIsPerturbed(l.Frame, perturbed, measured)
	}
	if choice.lead < 0 || choice.lead == 0 && meltedNames.MatchString(l.Label(perturbed)) {
		perturbed, measured = measured, perturbed
	}
	l.roles[perturbedRole], l.roles[measuredRole] = perturbed, measured
	p, m := labelOf(l.Frame, perturbed), labelOf(l.Frame, measured)
	if len(list.Without(l.Factor(perturbed).Levels, l.Factor(measured).Levels)) < len(l.Factor(perturbed).Levels) {
		l.sideSetting = setting{columnSetting, perturbedRole + "=" + l.Label(perturbed)}
	}
	switch {
	case choice.lead != 0:
		l.describef("a long table, in which %q is perturbed and %q is measured, since %s", p, m, choice.evidence)
	case meltedNames.MatchString(m) || s.isDraft:
		l.describef("a long table")
		l.sayf(guess, "nothing says which column is perturbed, so it is a guess that %q is. If %q is, every link is reversed; say which with %s.",
			p, m, phraseColumn(perturbedRole))
	default:
		return refusef(l.File, "this is a long table, but its labels do not say whether %q or %q is the perturbed node, "+
			"and a wrong choice reverses every link; say which with %s", p, m, phraseColumn(perturbedRole))
	}
	return nil
}
