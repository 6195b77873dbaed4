package dsfkit

import (
	"fmt"
	"slices"

	"github.com/dsfkit/dsf/internal/support/phrase"
)

// Summary says, a sentence to a line, what the system is made of and whether it is stable.
func (s *System) Summary() string {
	poles, err := s.Poles()
	if err != nil {
		return "Invalid system: " + err.Error()
	}
	links, _ := s.Links()
	verdict := "It is not stable"
	if s.Stable() {
		verdict = "It is stable"
	}
	return fmt.Sprintf("A state-space system of %d nodes (%s) and %s.\nIt has %s: %s.\n%s: its slowest pole is at %s.",
		len(s.Nodes), phrase.List(s.Nodes), phrase.Count(len(s.Hidden), "hidden state"), phrase.Count(len(links), "link"), listLinks(links), verdict, complexNumber(poles[0]))
}

// Tables lays out A beside B, with labelled axes. It returns none for more than 12 states.
func (s *System) Tables() []Table {
	if _, err := s.model(); err != nil || len(s.A) > matrixNodes {
		return nil
	}
	states := slices.Concat(s.Nodes, s.Hidden)
	t := Table{Title: "A and B", Header: slices.Concat([]string{"rate of ↓ driven by →"}, states)}
	for _, name := range s.Nodes {
		t.Header = append(t.Header, "input for "+name)
	}
	for i, name := range states {
		row := []string{name}
		for _, entry := range slices.Concat(s.A[i], s.B[i]) {
			row = append(row, number(entry))
		}
		t.Rows = append(t.Rows, row)
	}
	return []Table{t}
}

// String returns the summary, the tables and the warnings.
func (s *System) String() string { return paragraphs(s.Summary(), s.Tables(), s.Warnings()) }
