package reading

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/dsfkit/dsf/internal/support/list"
)

// matcher finds node names in labels such as siTP53, TP53_KO or G1(-/-).
type matcher struct {
	names  []string
	exact  map[string]int
	folded map[string]int // −1 where two names fold alike
	stems  map[string]int // likewise, for the names less what says how they were measured
}

func newMatcher(nodes []string) matcher {
	m := matcher{nodes, map[string]int{}, map[string]int{}, map[string]int{}}
	for k, name := range nodes {
		m.exact[name] = k
		m.enter(m.folded, name, k)
		for _, stem := range stemsOf(name) {
			m.enter(m.stems, stem, k)
		}
	}
	return m
}

func (m matcher) enter(keys map[string]int, name string, node int) {
	key := fold(name)
	if other, taken := keys[key]; key == "" || taken && (other < 0 || m.names[other] != m.names[node]) {
		node = -1
	}
	keys[key] = node
}

var (
	phosphoMark = regexp.MustCompile(`^(?:(?i:phospho)[ _.-]?|[pP][ _.-]|p{1,2})(\p{Lu}.*)$`)
	assayMark   = regexp.MustCompile(`[ _.-]\(?(p?[STY]\d+|(?i:p?(ser|thr|tyr)\d+|mrna|rna|protein|phospho|activity|total)|[pP]$).*$`)
	isoformMark = regexp.MustCompile(`[ _-]?\d([/.]\d)*$`)
)

// stemsOf returns the protein or gene behind a readout such as pMEK1/2, AKT_S473 or TP53 mRNA.
func stemsOf(name string) (stems []string) {
	stem := assayMark.ReplaceAllString(name, "")
	if parts := phosphoMark.FindStringSubmatch(stem); parts != nil {
		stem = parts[1]
	}
	if stem != name || strings.Contains(name, "/") {
		stems = []string{stem, isoformMark.ReplaceAllString(stem, "")}
	}
	return stems
}

func inWord(r rune) bool { return (unicode.IsLetter(r) || unicode.IsDigit(r)) && r != 'Δ' }

// fold ignores case and punctuation, which R turns into points.
func fold(name string) string {
	return strings.ToLower(strings.Join(strings.FieldsFunc(name, func(r rune) bool { return !inWord(r) }), "."))
}

var (
	// What may be written against a name, with nothing between.
	prefix = regexp.MustCompile(`^(e?si|sh|sg|gRNA|del|anti|crispr[ia]?|(?i:ko|kd|oe))$`)
	// In a label without small letters, only the length of the rest keeps SHH from being shH.
	capitalPrefix = regexp.MustCompile(`^(?:E?SI|SH|SG|Si|Sh|Sg)$`)
	suffix        = regexp.MustCompile(`^(i|(?i:(ko|kd|oe|del|delta|null|mut|het|rnai|sirna)?(rep)?)\d*)$`)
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
			if unicode.IsLower(previous) && unicode.IsUpper(r) || prefix.MatchString(label[wordStart:at]) || afterX ||
				len(word) > 2 && capitalPrefix.MatchString(label[wordStart:at]) {
				starts = append(starts, at)
			}
			if !unicode.IsDigit(r) && suffix.MatchString(word) && (word != "i" || !unicode.IsLower(previous) || at-wordStart > 2) {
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
	if node, ok := m.exact[label]; ok {
		return []int{node}, ""
	}
	if nodes, rest = m.search(label, m.folded); nodes == nil && len(m.stems) > 0 {
		return m.search(label, m.stems)
	}
	return nodes, rest
}

func (m matcher) search(label string, keys map[string]int) (nodes []int, rest string) {
	const longest = 200 // bytes; the search is quadratic in them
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
				node, ok = keys[fold(label[start:end])]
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
	for _, label := range list.Distinct(labels) {
		if nodes, _ := m.find(label); len(nodes) == 1 {
			seen[nodes[0]] = true
		}
	}
	return len(seen)
}

// reagentWords name a way to perturb, and loweringWords those that lower their target.
const (
	loweringWords = `e?si|sh|sg|[sg]g?rna|s[ih]rna|rnai|crispri?|ko|kd|knock[ .]?(out|down)|del|deletion|null`
	reagentWords  = loweringWords + `|i|inh|inhibitor|crispra|oe|overexpress\w*|mut|mutant|het|up|down`
)

func mentioning(words string) *regexp.Regexp {
	return regexp.MustCompile(`(?i)(^|\PL)(` + words + `)(\PL|$)`)
}

var reagentMark, loweringMark = mentioning(reagentWords), mentioning(loweringWords)

// reagentsAmong counts the labels that are a reagent for one node, as siTP53 and MEKi are.
func (m matcher) reagentsAmong(labels []string) int {
	return list.Count(list.Distinct(labels), func(label string) bool {
		nodes, rest := m.find(label)
		return len(nodes) == 1 && (reagentMark.MatchString(rest) || genotype.MatchString(label))
	})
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
