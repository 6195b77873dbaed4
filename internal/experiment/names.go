package experiment

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

// DefaultNames returns x1…xp.
func DefaultNames(count int) []string {
	names := make([]string, count)
	for k := range names {
		names[k] = fmt.Sprintf("x%d", k+1)
	}
	return names
}

// CheckNodes is CheckNames for the nodes of a network.
func CheckNodes(names []string) error {
	if len(names) < 2 {
		return fmt.Errorf("the data have %s; a network needs at least two", phrase.Count(len(names), "node"))
	}
	return CheckNames(names)
}

// CheckNames refuses names that could not be shown or told apart.
func CheckNames(names []string) error {
	for k, name := range names {
		if name == "" || !utf8.ValidString(name) || strings.ContainsFunc(name, unicode.IsControl) {
			return fmt.Errorf("node %d is called %q; give it a name of printable characters on one line", k+1, name)
		}
	}
	if name, repeated := list.FirstRepeat(names); repeated {
		return fmt.Errorf("two nodes are called %q; give each its own name", name)
	}
	return nil
}

// Link joins two nodes by their names.
type Link struct{ From, To string }

func (l Link) String() string { return l.From + " → " + l.To }

// MostLinksListed keeps a list of links within a table's cell.
const MostLinksListed = 12

// ListLinks lists a few links, and counts the rest.
func ListLinks(links []Link) string {
	cells := list.Map(links[:min(len(links), MostLinksListed)], func(link Link) string { return link.From + "→" + link.To })
	if more := len(links) - len(cells); more > 0 {
		cells = append(cells, fmt.Sprintf("and %d more", more))
	}
	return cmp.Or(strings.Join(cells, ", "), "none")
}

// Among returns the indices of the links that join two of the nodes, and warns of other names. It is an error if that loses them all.
func (a *Account) Among(links []Link, nodes []string) ([]int, error) {
	names := slices.Concat(list.Map(links, func(link Link) []string { return []string{link.From, link.To} })...)
	strangers := list.Places(list.Without(names, nodes))
	inside := list.Indices(len(links), func(k int) bool {
		_, from := strangers[links[k].From]
		_, to := strangers[links[k].To]
		return !from && !to
	})
	switch listed := phrase.List(slices.Sorted(maps.Keys(strangers))); {
	case listed == "":
	case inside == nil:
		return nil, a.Errorf("no link joins two of the nodes: it names %s, and the nodes are %s; use the same names", listed, phrase.List(nodes))
	default:
		a.Warnings = append(slices.Clip(a.Warnings),
			a.Errorf("links of %s were left out, since those are not among the nodes", listed).Error()+".")
	}
	return inside, nil
}
