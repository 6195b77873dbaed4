package main

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"sync"

	"github.com/dsfkit/dsf/dsfkit"
	"github.com/dsfkit/dsf/internal/dev/records"
	"github.com/dsfkit/dsf/internal/support/estimate"
	"github.com/dsfkit/dsf/internal/support/list"
)

// dynamicRows fits systems of six nodes. Gains are scored for the true links that were selected.
func (s simulations) dynamicRows() [][]string {
	rows := [][]string{{"Data", "Simulated as", "Exact networks, %", "Median error of a gain, %", "Gains covered, %",
		"Time constants covered, %", "Degrees right, %"}}
	add := func(name, description string, count int, simulate func(*dsfkit.System, uint64) *dsfkit.Data) {
		var errors []float64
		var adding sync.Mutex
		t := s.repeat(count, func(seed uint64, t tally) {
			system := records.System(6, 100+seed)
			found := t.countDynamics(reconstruct(simulate(system, seed), dsfkit.Options{}), system)
			adding.Lock()
			defer adding.Unlock()
			errors = append(errors, found...)
		})
		rows = append(rows, slices.Concat([]string{name, description}, t.percents("exact"),
			[]string{fmt.Sprintf("%.1f", 100*estimate.Median(errors))}, t.percents("gain", "time", "degree")))
	}
	for k, kind := range records.All {
		add(kind.Name, kind.Description, 20+30*max(1-k, 0), func(system *dsfkit.System, seed uint64) *dsfkit.Data {
			return dsfkit.Must(dsfkit.NewRunData(system.Nodes, records.Simulate(system, kind.Name, 3000, seed)...))
		})
	}
	for _, times := range [][]float64{dsfkit.Span(-1, 10, 56), dsfkit.Span(-0.4, 4, 23)} {
		description := fmt.Sprintf("Three replicates to time %g, with noise of 1%% of the peak", slices.Max(times))
		add("steps", description, 30, func(system *dsfkit.System, seed uint64) *dsfkit.Data {
			return dsfkit.Must(dsfkit.Must(dsfkit.SimulateSteps(system, times, dsfkit.Noise{Additive: 0.01, Seed: seed})).Responses())
		})
	}
	add("frequencies", "Three replicates, with feedback noise of 0.02", 20, func(system *dsfkit.System, seed uint64) *dsfkit.Data {
		return dsfkit.Must(dsfkit.Simulate(dsfkit.Must(system.FrequencyResponses()), dsfkit.Noise{Feedback: 0.02, Seed: seed}))
	})
	return rows
}

// shortRecordRows fits systems of three nodes, driven by random switching. It leaves out records in which some input never moves.
func (s simulations) shortRecordRows() [][]string {
	const samplesPerTimeConstant = 4
	rows := [][]string{{"Time constants", "Taken to be short, %", "Sure links right, %", "True links at 0.1 or less, %"}}
	for _, length := range []int{10, 14, 25} {
		t := s.repeat(40, func(seed uint64, t tally) {
			system := records.System(3, 100+seed)
			data, err := dsfkit.NewRunData(system.Nodes, records.Simulate(system, "switching", length*samplesPerTimeConstant, seed)...)
			if err != nil {
				return
			}
			result, truth := reconstruct(data, dsfkit.Options{}), dsfkit.Must(system.Links())
			t.count("short", strings.Contains(result.Summary(), "too short"))
			for _, c := range result.Links {
				isTrue := slices.Contains(truth, dsfkit.Link{From: c.From, To: c.To})
				if c.Score >= 0.9 {
					t.count("sure", isTrue)
				}
				if isTrue {
					t.count("low", c.Score <= 0.1)
				}
			}
		})
		rows = append(rows, append([]string{fmt.Sprint(length)}, t.percents("short", "sure", "low")...))
	}
	return rows
}

// countDynamics returns the relative errors of the gains. Every state decays at rate 1, so a link's time constant is its relative degree.
func (t tally) countDynamics(result *dsfkit.Result, system *dsfkit.System) (errors []float64) {
	place, truth := list.Places(system.Nodes), dsfkit.Must(system.Network()).Effects
	for _, e := range truth {
		k := slices.IndexFunc(result.Network.Effects, func(found dsfkit.Effect) bool { return found.From == e.From && found.To == e.To })
		if k < 0 || result.Network.Dynamics == nil {
			continue
		}
		link, degree := result.Network.Dynamics.Links[k], 1
		if system.A[place[e.To]][place[e.From]] == 0 {
			degree = 2
		}
		t.count("gain", covers(link.Gain, e.Weight))
		t.count("time", covers(link.TimeConstant, float64(degree)))
		t.count("degree", link.RelativeDegree == degree)
		errors = append(errors, math.Abs(link.Gain.Value/e.Weight-1))
	}
	t.count("exact", len(errors) == len(truth) && len(result.Network.Effects) == len(truth))
	return errors
}
