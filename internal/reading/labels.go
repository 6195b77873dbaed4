package reading

import (
	"regexp"
	"slices"
	"strings"

	"github.com/dsfkit/dsf/internal/support/list"
)

var contrast = regexp.MustCompile(`^(.+?)(?:[ _.-](?i:vs\.?|versus|over|minus)[ _.-]|vs)(.+)$`)

// inLabels labels the annotation that is made of words in the labels.
const inLabels = "the labels"

// splitLabels takes from the labels what is not about the perturbation: the other side of a contrast, and the marks of groups.
func (s settings) splitLabels(sh *sheet) {
	if !sh.isLabelled || s.Perturbs != nil || sh.design != nil {
		return
	}
	nodes := newMatcher(sh.readouts)
	for _, n := range sh.runs {
		if _, isNode := nodes.exact[n.label]; !isNode && !s.isStated(n.label) {
			n.condition, n.isReversed = s.withoutBaseline(n.label, nodes)
		}
	}
	s.joinSecondPerturbations(sh)
	marks := s.groupMarks(sh, nodes)
	if marks == nil {
		return
	}
	found := annotation{label: inLabels, cells: make([]string, len(sh.runs))}
	for k, n := range sh.runs {
		own := list.Filter(marks, func(mark string) bool { return slices.Contains(words(n.condition), mark) })
		for _, mark := range own {
			n.condition = strings.Trim(mentioning(regexp.QuoteMeta(mark)).ReplaceAllString(n.condition, "$1"), " _.+-")
		}
		found.cells[k] = strings.Join(own, " ")
	}
	sh.annotations = append(sh.annotations, found)
}

// withoutBaseline reduces siA_vs_ctrl to siA, and ctrl_vs_siA too, which is reversed.
func (s settings) withoutBaseline(label string, nodes matcher) (condition string, isReversed bool) {
	parts := contrast.FindStringSubmatch(label)
	if parts == nil {
		return label, false
	}
	first, _ := nodes.find(parts[1])
	switch second, _ := nodes.find(parts[2]); {
	case second == nil && (first != nil || s.isControl(parts[2])):
		return parts[1], false
	case first == nil && second != nil:
		return parts[2], true
	}
	return label, false
}

func words(label string) []string {
	return strings.FieldsFunc(label, func(r rune) bool { return !inWord(r) })
}

// replicateWords may stand before the number of a replicate.
const replicateWords = `r|rep|replicate|n|br|tr`

var (
	// plainWord says nothing of a group.
	plainWord = regexp.MustCompile(`(?i)^(` + reagentWords +
		`|(` + replicateWords + `)?\d*|guides?|samples?|cells?|treated|neg(ative)?|pool)$`)
	numbering = regexp.MustCompile(`(?i)(^|[ _.#-]+)(?:` + replicateWords + `)?[ _.-]?(\d+)$`)
)

// groupMarks returns the words that a control's label shares with a perturbation's, as in ctrl_HeLa and siA_HeLa.
func (s settings) groupMarks(sh *sheet, nodes matcher) []string {
	var ofControls, ofOthers []string
	for _, label := range list.Distinct(list.Map(sh.runs, func(n *run) string { return n.condition })) {
		found, rest := nodes.find(label)
		switch parts := words(rest); {
		case found != nil:
			ofOthers = append(ofOthers, parts...)
		case !s.isControl(label) && slices.ContainsFunc(parts, s.isControl):
			ofControls = append(ofControls, parts...)
		}
	}
	shared := list.Without(ofControls, list.Without(ofControls, ofOthers))
	return list.Distinct(list.Filter(shared, func(word string) bool { return !plainWord.MatchString(word) && !s.isControl(word) }))
}

// cutNumbering splits the number of a replicate off a label.
func cutNumbering(label string) (stem, number string) {
	if at := numbering.FindStringSubmatchIndex(label); at != nil {
		return label[:at[0]], label[at[4]:]
	}
	return label, ""
}
