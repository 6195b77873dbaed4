package reading

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/dsfkit/dsf/internal/support/phrase"
)

// DefaultNames returns x1…xp.
func DefaultNames(p int) []string {
	names := make([]string, p)
	for k := range names {
		names[k] = fmt.Sprintf("x%d", k+1)
	}
	return names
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

// Places returns where each label is.
func Places(labels []string) map[string]int {
	place := make(map[string]int, len(labels))
	for k, label := range labels {
		place[label] = k
	}
	return place
}

func quoteAll(labels []string) string {
	quoted := make([]string, len(labels))
	for k, label := range labels {
		quoted[k] = strconv.Quote(label)
	}
	return phrase.List(quoted)
}
