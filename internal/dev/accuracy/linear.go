package main

import (
	"fmt"
	"math"
	"slices"

	"github.com/dsfkit/dsf/datasets"
	"github.com/dsfkit/dsf/dsfkit"
)

// simulations makes the tables that rest on simulated data.
type simulations struct{ share float64 }

func (s simulations) repeat(trials int, trial func(number uint64, t tally)) tally {
	return repeat(max(int(s.share*float64(trials)), 1), trial)
}

// randomSystem goes through the 63 structures of three nodes in turn, and draws larger ones.
func randomSystem(nodes int, seed uint64) *dsfkit.System {
	options := dsfkit.RandomOptions{Size: nodes, Seed: seed}
	if nodes == 3 {
		for bit, pair := range []string{"12", "13", "21", "23", "31", "32"} {
			if (seed%63+1)>>bit&1 == 1 {
				options.Links = append(options.Links, dsfkit.Link{From: "x" + pair[:1], To: "x" + pair[1:]})
			}
		}
	}
	return dsfkit.Must(dsfkit.RandomSystem(options))
}

func simulate(system *dsfkit.System, noise dsfkit.Noise, seed uint64) *dsfkit.Data {
	noise.Seed = seed
	return dsfkit.Must(dsfkit.Simulate(system, noise))
}

func (s simulations) recoveryRows() [][]string {
	rows := [][]string{{"Nodes", "Noise variance", "Systems", "Default", "M2, paper's rule", "M2, evidence rule", "Truth on M2's path"}}
	for _, c := range []struct {
		nodes, trials int
		variance      float64
	}{{3, 630, 1e-3}, {3, 630, 1e-2}, {10, 100, 1e-3}, {10, 100, 1e-2}, {30, 24, 1e-3}, {30, 24, 3e-3}} {
		draw := func(seed uint64) *dsfkit.System { return randomSystem(c.nodes, seed) }
		rows = append(rows, s.recoveryRow(fmt.Sprint(c.nodes), c.trials, c.variance, draw))
	}
	ring := func(uint64) *dsfkit.System { return dsfkit.Must(datasets.Ring().System()) }
	return append(rows, s.recoveryRow("3, the example ring", 400, 0.0324, ring))
}

func (s simulations) recoveryRow(title string, trials int, variance float64, draw func(seed uint64) *dsfkit.System) []string {
	t := s.repeat(trials, func(seed uint64, t tally) {
		system := draw(seed)
		data, truth := simulate(system, dsfkit.Noise{Feedback: math.Sqrt(variance)}, seed), &dsfkit.Known{Links: dsfkit.Must(system.Links())}
		paper := reconstruct(data, dsfkit.Options{Method: dsfkit.M2})
		for name, result := range map[string]*dsfkit.Result{
			"default": reconstruct(data, dsfkit.Options{}), "paper": paper, "path": dsfkit.Must(paper.At(len(truth.Links))),
			"evidence": reconstruct(data, dsfkit.Options{Method: dsfkit.M2, Rule: dsfkit.Evidence}),
		} {
			c := dsfkit.Must(result.Compare(truth))
			t.count(name, len(c.Wrong)+len(c.Missed) == 0)
		}
	})
	return append([]string{title, fmt.Sprint(variance), fmt.Sprint(t["trials"])}, t.percents("default", "paper", "evidence", "path")...)
}

func (s simulations) calibrationRows() [][]string {
	rows := [][]string{{"Nodes", "Noise", "Replicates", "Right, of links at 0.9 or more", "At 0.5 to 0.9", "At 0.1 to 0.5",
		"Weights covered", "Predictions covered", "Noise kind found", "Exact"}}
	for _, c := range []struct {
		nodes, trials, replicates int
		level                     float64
	}{{4, 100, 3, 0.1}, {4, 100, 1, 0.05}, {10, 30, 3, 0.1}, {10, 30, 1, 0.05}, {30, 4, 2, 0.1}} {
		for k, noise := range []dsfkit.Noise{{Feedback: c.level, Replicates: c.replicates}, {Additive: c.level, Replicates: c.replicates}} {
			kind := []dsfkit.NoiseKind{dsfkit.FeedbackNoise, dsfkit.AdditiveNoise}[k]
			t := s.repeat(c.trials, func(seed uint64, t tally) {
				system := randomSystem(c.nodes, seed)
				result := reconstruct(simulate(system, noise, seed), dsfkit.Options{})
				t.count("kind", result.Verdict.Noise == kind)
				t.checkLinks(result, system)
				t.checkPrediction(result, system)
			})
			row := []string{fmt.Sprint(c.nodes), fmt.Sprintf("%s, %g", kind, c.level), fmt.Sprint(c.replicates)}
			rows = append(rows, append(row, t.percents("sure", "likely", "unlikely", "covered", "foreseen", "kind", "exact")...))
		}
	}
	return rows
}

// checkLinks counts the interval of a selected link that does not exist too, as one that should hold 0.
func (t tally) checkLinks(result *dsfkit.Result, system *dsfkit.System) {
	weights, exact := map[dsfkit.Link]float64{}, true
	for _, e := range dsfkit.Must(system.Network()).Effects {
		weights[dsfkit.Link{From: e.From, To: e.To}] = e.Weight
	}
	for _, c := range result.Links {
		weight, exists := weights[dsfkit.Link{From: c.From, To: c.To}]
		if band := slices.IndexFunc([]float64{0.9, 0.5, 0.1}, func(least float64) bool { return c.Score >= least }); band >= 0 {
			t.count([]string{"sure", "likely", "unlikely"}[band], exists)
		}
		if c.Selected {
			t.count("covered", c.Low <= weight && weight <= c.High)
		}
		exact = exact && c.Selected == exists
	}
	t.count("exact", exact)
}

// checkPrediction perturbs two nodes at once, and counts the nodes that truly respond.
func (t tally) checkPrediction(result *dsfkit.Result, system *dsfkit.System) {
	prediction := dsfkit.Must(result.Predict(dsfkit.Doses{"x1": 1, "x2": 0.5}))
	for i, row := range dsfkit.Must(dsfkit.Must(system.Responses()).Mean()) {
		if truth, e := row[0]+row[1]/2, prediction.Responses[i]; math.Abs(truth) > 1e-9 {
			t.count("foreseen", e.Low <= truth && truth <= e.High)
		}
	}
}

func (s simulations) emptyRows() [][]string {
	rows := [][]string{{"Noise", "1 replicate", "2", "3"}}
	for _, noise := range []dsfkit.Noise{{Feedback: 0.01}, {Feedback: 0.1}, {Additive: 0.03}, {Additive: 0.2}} {
		row := []string{fmt.Sprintf("feedback %g, additive %g", noise.Feedback, noise.Additive)}
		for noise.Replicates = 1; noise.Replicates <= 3; noise.Replicates++ {
			row = append(row, s.repeat(25, func(seed uint64, t tally) {
				system := dsfkit.Must(dsfkit.RandomSystem(dsfkit.RandomOptions{Size: 10, Links: []dsfkit.Link{}}))
				t.count("empty", len(reconstruct(simulate(system, noise, seed), dsfkit.Options{}).Network.Effects) == 0)
			}).percents("empty")...)
		}
		rows = append(rows, row)
	}
	return rows
}
