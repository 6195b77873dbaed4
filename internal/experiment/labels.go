package experiment

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// A number may follow, but WT1 is a gene.
var controlLabel = regexp.MustCompile(`(?i)^((basal|baseline|(si|sh)?[ _-]?(control|ctrl)|wild[ _-]?type|untreated|unperturbed|mock|vehicle|dmso)([ _.-]?(rep)?[ _.-]?\d+)?|wt([ _.-](rep)?[ _.-]?\d+)?)$`)

// controlsAmong returns the positions of the controls among labels.
func (s Settings) controlsAmong(labels []string) []int {
	var found []int
	for k, label := range labels {
		_, perturbs := s.Perturbs[label]
		if label == s.ControlLabel || s.ControlLabel == "" && !perturbs && controlLabel.MatchString(label) {
			found = append(found, k)
		}
	}
	return found
}

// DefaultNames returns x1…xp.
func DefaultNames(p int) []string {
	names := make([]string, p)
	for k := range names {
		names[k] = fmt.Sprintf("x%d", k+1)
	}
	return names
}

// nodeIn returns the one node that a label such as siTP53 mentions, or -1.
// asWord says that the name stands apart from the rest of the label.
func nodeIn(label string, nodes []string) (node int, asWord bool) {
	if exact := slices.Index(nodes, label); exact >= 0 {
		return exact, true
	}
	var words, parts []int
	for k, name := range nodes {
		if hasWord(label, name) {
			words = append(words, k)
		} else if strings.Contains(label, name) {
			parts = append(parts, k)
		}
	}
	if len(words) > 0 {
		return longestOf(words, nodes), true
	}
	return longestOf(parts, nodes), false
}

// longestOf returns the node whose name holds all the others' names, or -1.
func longestOf(found []int, nodes []string) int {
	for _, k := range found {
		if !slices.ContainsFunc(found, func(other int) bool { return !strings.Contains(nodes[k], nodes[other]) }) {
			return k
		}
	}
	return -1
}

func hasWord(label, name string) bool {
	joins := func(r rune) bool { return unicode.IsLetter(r) || unicode.IsDigit(r) }
	for at := 0; at+len(name) <= len(label); at++ {
		if !strings.EqualFold(label[at:at+len(name)], name) {
			continue
		}
		before, _ := utf8.DecodeLastRuneInString(label[:at])
		first, _ := utf8.DecodeRuneInString(label[at:])
		after, _ := utf8.DecodeRuneInString(label[at+len(name):])
		if !joins(after) && (!joins(before) || unicode.IsLower(before) && unicode.IsUpper(first)) {
			return true
		}
	}
	return false
}

// matchNames returns the node that each condition mentions, or nil unless all
// do. A name found inside a longer word counts only if every node turns up.
func matchNames(conditions, nodes []string) []int {
	targets, seen, allWords := make([]int, len(conditions)), map[int]bool{}, true
	for k, label := range conditions {
		node, asWord := nodeIn(label, nodes)
		if node < 0 {
			return nil
		}
		targets[k], seen[node], allWords = node, true, allWords && asWord
	}
	if len(conditions) == 0 || !allWords && len(seen) < len(nodes) {
		return nil
	}
	return targets
}

// matchNumbers reads labels such as pert1…pert4, in any order, as positions.
// It returns nil unless they number exactly 1…len(conditions).
func matchNumbers(conditions []string) []int {
	var targets []int
	stem := func(label string) string { return strings.TrimRight(label, "0123456789") }
	for _, label := range conditions {
		number, err := strconv.Atoi(label[len(stem(label)):])
		if err != nil || stem(label) != stem(conditions[0]) || number < 1 || number > len(conditions) || slices.Contains(targets, number-1) {
			return nil
		}
		targets = append(targets, number-1)
	}
	return targets
}

var experimentLabel = regexp.MustCompile(`(?i)^(pert|perturbation|exp|experiment|cond|condition|input|sample)[ _.-]?\d+$`)

func looksLikeExperiments(labels []string) bool {
	return len(labels) > 0 && !slices.ContainsFunc(labels, func(label string) bool { return !experimentLabel.MatchString(label) })
}

func firstRepeat(labels []string) (string, bool) {
	seen := map[string]bool{}
	for _, label := range labels {
		if seen[label] {
			return label, true
		}
		seen[label] = true
	}
	return "", false
}

// SameSet reports whether two lists hold the same labels, and the first is not nil.
func SameSet(a, b []string) bool {
	return a != nil && slices.Equal(slices.Sorted(slices.Values(a)), slices.Sorted(slices.Values(b)))
}
