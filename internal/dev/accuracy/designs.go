package main

import (
	"math/rand/v2"
	"slices"

	"github.com/dsfkit/dsf/dsfkit"
	"github.com/dsfkit/dsf/internal/dev/designs"
)

func (s simulations) designRows() [][]string {
	rows := [][]string{{"Design", "Simulated as", "Sure links right, %", "F1", "True responses covered, %", "Readings covered, %"}}
	for _, design := range designs.All {
		t := s.repeat(16, func(seed uint64, t tally) {
			c, rng := designs.Simulate(design.Name, seed), rand.New(rand.NewPCG(seed, 3))
			result := reconstruct(c.Data(), dsfkit.Options{})
			t.countLinks(result, c.Truth())
			for _, names := range c.Untried {
				p := dsfkit.Must(result.Predict(designs.Doses(names)))
				for i, truth := range c.Responses(names) {
					t.count("responses", covers(p.Responses[i], truth))
					t.count("readings", covers(p.Readings[i], truth+designs.Noise*rng.NormFloat64()))
				}
			}
		})
		rows = append(rows, slices.Concat([]string{design.Name, design.Description}, t.percents("sure"), []string{t.f1()},
			t.percents("responses", "readings")))
	}
	return rows
}

func covers(e dsfkit.Estimate, value float64) bool { return e.Low <= value && value <= e.High }
