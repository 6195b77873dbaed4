package main

import (
	"fmt"

	"github.com/dsfkit/dsf/dsfkit"
	"github.com/dsfkit/dsf/internal/dev/flaws"
)

func (s simulations) flawRows() [][]string {
	rows := [][]string{{"Flaw", "Simulated as", "Sure links right, %", "F1", "Sure links in a set without links"}}
	for _, flaw := range flaws.All {
		t := s.repeat(8, func(seed uint64, t tally) {
			data, truth := flaws.Simulate(flaw.Name, true, seed)
			t.countLinks(reconstruct(data, dsfkit.Options{}), truth)
			unlinked, _ := flaws.Simulate(flaw.Name, false, seed)
			t["null"] = float64(countSure(reconstruct(unlinked, dsfkit.Options{})))
		})
		rows = append(rows, []string{
			flaw.Name, flaw.Description, t.percents("sure")[0], t.f1(), fmt.Sprintf("%.2f", t["null"]/t["trials"]),
		})
	}
	return rows
}

func (t tally) countLinks(result *dsfkit.Result, truth *dsfkit.Known) {
	c, scores := dsfkit.Must(result.Compare(truth)), probabilities(result)
	t["right"], t["errors"] = float64(len(c.Right)), float64(len(c.Wrong)+len(truth.Links)-len(c.Right))
	t["sure chances"] = float64(countSure(result))
	for _, link := range truth.Links {
		if scores[link] >= sure {
			t["sure"]++
		}
	}
}

func (t tally) f1() string { return fmt.Sprintf("%.2f", 2*t["right"]/(2*t["right"]+t["errors"])) }
