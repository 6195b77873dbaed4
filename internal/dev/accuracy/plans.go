package main

import (
	"context"
	"fmt"
	"path/filepath"

	"github.com/dsfkit/dsf/dsfkit"
)

// planRows makes a plan for each of a few systems, and then runs the whole method on fresh experiments of its size.
func (s simulations) planRows() [][]string {
	const nodes, pilotNoise = 10, 0.04
	rows := [][]string{{"Plan", "Said, %", "Happened, %", "Experiments"}}
	for _, kind := range []struct {
		name    string
		isPilot bool
		options dsfkit.PlanOptions
	}{
		{"A system: the feedback noise for three replicates", false, dsfkit.PlanOptions{}},
		{"A system: the replicates for additive noise of 0.1, aiming at 70%", false, dsfkit.PlanOptions{Noise: 0.1, Additive: true, Chance: 0.7}},
		{"A system: the feedback noise for M2", false, dsfkit.PlanOptions{Reconstruct: dsfkit.Options{Method: dsfkit.M2}}},
		{"A pilot of three replicates: the replicates at its noise of 0.04", true, dsfkit.PlanOptions{}},
	} {
		systems, experiments := 3, 50
		if kind.isPilot { // whose own luck matters more than that of the experiments
			systems, experiments = 20, 15
		}
		said, exact, trials := 0.0, 0.0, 0.0
		for seed := range uint64(systems) {
			system := randomSystem(nodes, 500+seed)
			var model dsfkit.Model = system
			noise := dsfkit.Noise{Feedback: pilotNoise, Seed: seed}
			if kind.isPilot {
				model = reconstruct(dsfkit.Must(dsfkit.Simulate(system, noise)), dsfkit.Options{})
			}
			plan := dsfkit.Must(dsfkit.PlanExperimentWith(context.Background(), model, kind.options))
			if noise.Replicates = plan.Replicates; kind.options.Additive {
				noise.Feedback, noise.Additive = 0, plan.Noise
			} else if !kind.isPilot {
				noise.Feedback = plan.Noise
			}
			t := s.repeat(experiments, func(number uint64, t tally) {
				fresh := noise
				fresh.Seed = 1000*(seed+1) + number
				result := reconstruct(dsfkit.Must(dsfkit.Simulate(system, fresh)), kind.options.Reconstruct)
				c := dsfkit.Must(result.Compare(&dsfkit.Known{Links: dsfkit.Must(system.Links())}))
				t.count("exact", len(c.Wrong)+len(c.Missed) == 0)
			})
			said, exact, trials = said+plan.Chance.Value/float64(systems), exact+t["exact"], trials+t["trials"]
		}
		rows = append(rows, []string{kind.name, fmt.Sprintf("%.0f", 100*said), fmt.Sprintf("%.0f", 100*exact/trials), fmt.Sprint(trials)})
	}
	return rows
}

// realPlanRows takes half of the replicates for a pilot, and the other half for the experiment that it plans.
func (p publicData) realPlanRows() [][]string {
	rows := [][]string{{"Data", "The pilot's links", "Said to be found again", "Found again"}}
	for _, name := range []string{"k562", "calu3"} {
		data := dsfkit.Must(dsfkit.Load(dsfkit.Must(filepath.Glob(p.path(name, "*.mat")))...))
		first, second := halves(data)
		pilot := dsfkit.Must(dsfkit.Reconstruct(dsfkit.Must(dsfkit.NewData(data.Nodes, first))))
		scores := probabilities(dsfkit.Must(dsfkit.Reconstruct(dsfkit.Must(dsfkit.NewData(data.Nodes, second)))))
		said, found := 0.0, 0
		if len(pilot.Network.Effects) > 0 {
			plan := dsfkit.Must(dsfkit.PlanExperimentWith(context.Background(), pilot, dsfkit.PlanOptions{Replicates: 1, Noise: 1, Trials: 10}))
			for _, link := range plan.Links {
				if said += link.Chance.Value; scores[link.Link] > 0.5 {
					found++
				}
			}
		}
		rows = append(rows, []string{name, fmt.Sprint(len(pilot.Network.Effects)), fmt.Sprintf("%.1f", said), fmt.Sprint(found)})
	}
	return rows
}
