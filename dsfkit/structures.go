package dsfkit

import (
	"fmt"

	"github.com/dsfkit/dsf/dsfkit/search"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

// Structure is a set of links with its δ.
type Structure struct {
	Links []Link  `json:"links,omitempty"`
	Delta float64 `json:"delta"`
}

// Structures is a list that prints as a table.
type Structures []Structure

// AllStructures returns every structure of up to four nodes, by number of
// links and then by δ.
func AllStructures(data *Data) (Structures, error) {
	problem, err := data.problem()
	if err != nil {
		return nil, err
	}
	if p := len(data.Nodes); p > search.MaxEnumerateNodes {
		return nil, data.blame(fmt.Errorf("%d nodes have 2^%d structures, and they can be listed for at most %d nodes; M1 finds the best of each size, with %s",
			p, p*p-p, search.MaxEnumerateNodes, phrase.Option("method m1", "Method: dsfkit.M1")))
	}
	all, err := problem.Enumerate()
	structures := make(Structures, len(all))
	for k, s := range all {
		structures[k] = Structure{data.named(s.Links), s.Delta}
	}
	return structures, err
}
