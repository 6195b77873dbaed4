package reading

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"
)

// matcher finds node names in labels such as siTP53, TP53_KO or G1(-/-).
type matcher struct {
	names  []string
	exact  map[string]int
	folded map[string]int // −1 where two names fold alike
}

func newMatcher(nodes []string) matcher {
	m := matcher{nodes, map[string]int{}, map[string]int{}}
	for k, name := range nodes {
		key := fold(name)
		if other, taken := m.folded[key]; key == "" || taken && (other < 0 || nodes[other] != name) {
			m.folded[key] = -1
		} else {
			m.folded[key] = k
		}
		m.exact[name] = k
	}
	return m
}

func inWord(r rune) bool { return (unicode.IsLetter(r) || unicode.IsDigit(r)) && r != 'Δ' }

// fold ignores case and punctuation, which R turns into points.
func fold(name string) string {
	return strings.ToLower(strings.Join(strings.FieldsFunc(name, func(r rune) bool { return !inWord(r) }), "."))
}

var (
	// What may be written against a name, with nothing between.
	prefix = regexp.MustCompile(`^(e?si|sh|sg|gRNA|del|anti|crispr[ia]?|(?i:ko|kd|oe))$`)
	suffix = regexp.MustCompile(`^(i|(?i:(ko|kd|oe|del|delta|null|mut|het|rnai|sirna)?(rep)?)\d*)$`)
	// replicateMark is taken off first, so that its number is no node.
	replicateMark = regexp.MustCompile(`(?i)[ _.-]*rep(licate)?[ _.-]?\d+$`)
)

// edges lists the offsets in a label at which a name may start, and may end.
func edges(label string) (starts, ends []int) {
	previous, wordStart := ' ', 0
	for at, r := range label {
		switch {
		case !inWord(r):
			if inWord(previous) {
				ends = append(ends, at)
			}
		case !inWord(previous):
			starts, wordStart = append(starts, at), at
		default:
			word := label[at:]
			if end := strings.IndexFunc(word, func(r rune) bool { return !inWord(r) }); end >= 0 {
				word = word[:end]
			}
			afterX := at == 1 && previous == 'X' && unicode.IsDigit(r) // R's way with a name that starts with a digit
			if unicode.IsLower(previous) && unicode.IsUpper(r) || prefix.MatchString(label[wordStart:at]) || afterX {
				starts = append(starts, at)
			}
			if !unicode.IsDigit(r) && suffix.MatchString(word) && (word != "i" || !unicode.IsLower(previous)) {
				ends = append(ends, at)
			}
		}
		previous = r
	}
	return starts, append(ends, len(label))
}

// find returns the nodes that a label mentions, and the label without the first
// of them. A name that is part of a longer one does not count.
func (m matcher) find(label string) (nodes []int, rest string) {
	const longest = 200 // bytes; the search is quadratic in them
	if node, ok := m.exact[label]; ok {
		return []int{node}, ""
	}
	if len(label) > longest {
		return nil, label
	}
	rest = label
	starts, ends := edges(replicateMark.ReplaceAllString(label, ""))
	reached := 0
	for _, start := range starts {
		for _, end := range slices.Backward(ends) {
			if end <= max(start, reached) {
				break
			}
			node, ok := m.exact[label[start:end]]
			if !ok {
				node, ok = m.folded[fold(label[start:end])]
			}
			if !ok || node < 0 {
				continue
			}
			reached = end
			if nodes == nil {
				rest = label[:start] + label[end:]
			}
			if !slices.Contains(nodes, node) {
				nodes = append(nodes, node)
			}
		}
	}
	return nodes, rest
}

// covered counts the nodes that some label mentions alone.
func (m matcher) covered(labels []string) int {
	seen := map[int]bool{}
	for _, label := range labels {
		if nodes, _ := m.find(label); len(nodes) == 1 {
			seen[nodes[0]] = true
		}
	}
	return len(seen)
}

// inNaturalOrder puts "rep2" before "rep10".
func inNaturalOrder(a, b string) int {
	stemA, numberA := splitNumber(a)
	stemB, numberB := splitNumber(b)
	return cmp.Or(cmp.Compare(fold(stemA), fold(stemB)), cmp.Compare(numberA, numberB))
}

// splitNumber takes the number off the end of a label. Without one it is 0.
func splitNumber(label string) (stem string, number int) {
	stem = strings.TrimRight(label, "0123456789")
	number, _ = strconv.Atoi(label[len(stem):])
	return stem, number
}

// sameSet reports whether two lists hold the same labels, and the first is not nil.
func sameSet(a, b []string) bool {
	return a != nil && slices.Equal(slices.Sorted(slices.Values(a)), slices.Sorted(slices.Values(b)))
}
