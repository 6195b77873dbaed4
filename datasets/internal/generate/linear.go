package main

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/dsfkit/dsf/dsfkit"
	"github.com/dsfkit/dsf/internal/engines/simulate"
)

// ring has h1 relay x1 → x2, and h2 relay x3 → x1.
func ring() example {
	const input = -0.3
	system := dsfkit.Must(dsfkit.NewSystem([]string{"x1", "x2", "x3"}, [][]float64{
		{-1, 0, 0, 0, -0.8},
		{0, -1, 0, 0.9, 0},
		{0, 0.5, -1, 0, 0},
		{0.9, 0, 0, -1, 0},
		{0, 0, 0.8, 0, -1},
	}, nil))
	controls := []float64{1, 1.2, 0.9}
	estimates := simulate.Estimates(rand.New(rand.NewPCG(1, 1)), simulate.SteadyState(system.A, 3), 0.03, 3)
	level := func(k, i, j int) float64 { return controls[i] + input*estimates[k][i][j] }
	return example{wideTable(system.Nodes, "%s knockdown %d", controls, len(estimates), level), system, true}
}

func thirty() example {
	system := dsfkit.Must(dsfkit.RandomSystem(dsfkit.RandomOptions{Size: 30, Seed: 1}))
	for _, row := range system.A {
		for k := range row {
			row[k] = math.Round(100*row[k]) / 100
		}
	}
	estimates := dsfkit.Must(dsfkit.Simulate(system, dsfkit.Noise{Feedback: 0.03, Seed: 1})).Responses[0]
	response := func(k, i, j int) float64 { return estimates[k].Re[i][j] }
	return example{wideTable(system.Nodes, "%s rep%d", nil, len(estimates), response), system, true}
}

// wideTable has a row for each node, and a column for the control, if any, and each experiment.
func wideTable(nodes []string, label string, controls []float64, replicates int, value func(k, i, j int) float64) string {
	header, lines := "node", slices.Clone(nodes)
	if controls != nil {
		header += ",control"
	}
	for column := range len(nodes) * replicates {
		header += fmt.Sprintf(","+label, nodes[column/replicates], column%replicates+1)
	}
	for i := range lines {
		if controls != nil {
			lines[i] += fmt.Sprintf(",%.4f", controls[i])
		}
		for column := range len(nodes) * replicates {
			lines[i] += fmt.Sprintf(",%.4f", value(column%replicates, i, column/replicates))
		}
	}
	return header + "\n" + strings.Join(lines, "\n") + "\n"
}

func zeroGain() example {
	system := dsfkit.Must(dsfkit.NewSystem([]string{"signal", "kinase", "gene"}, [][]float64{
		{-1, 0, -0.5, 0},
		{0.8, -1, 0, 0},
		{0, 1, -1, -1},
		{0, 0.5, 0, -0.5},
	}, nil))
	return example{courseTable(system, dsfkit.Span(-2, 20, 56), []float64{0, 0, 0}), system, true}
}

// steps has rates per minute.
func steps() example {
	system := dsfkit.Must(dsfkit.NewSystem([]string{"A", "B", "C", "D", "E"}, [][]float64{
		{-0.2, 0, 0, 0, 0, 0, -0.12},
		{0.09, -0.1, 0, 0, 0, 0, 0},
		{0, 0, -0.15, 0, 0, 0.12, 0},
		{0, -0.08, 0.05, -0.1, 0, 0, 0},
		{0, 0, 0, 0.03, -0.04, 0, 0},
		{0.05, 0, 0, 0, 0, -0.05, 0},
		{0, 0, 0, 0, 0.08, 0, -0.1},
	}, nil))
	times := []float64{-10, -6, -3, 0, 1, 2, 3, 4, 5, 6, 8, 10, 12, 14, 17, 20, 23, 26, 30, 35, 40, 45, 50, 55, 60}
	return example{courseTable(system, times, []float64{20, 35, 15, 30, 50}), system, true}
}

// courseTable has a line for each run and time, and a column for each node.
func courseTable(system *dsfkit.System, times, baselines []float64) string {
	var text strings.Builder
	text.WriteString("perturbed,replicate,time," + strings.Join(system.Nodes, ",") + "\n")
	recording := dsfkit.Must(dsfkit.SimulateSteps(system, times, dsfkit.Noise{Additive: 0.01, Seed: 1}))
	for run := range slices.Chunk(recording.Traces, len(system.Nodes)) {
		for t, time := range times {
			fmt.Fprintf(&text, "%s,%d,%.4g", run[0].Perturbed, run[0].Replicate, time)
			for i, trace := range run {
				fmt.Fprintf(&text, ",%.3f", baselines[i]+trace.Levels[t])
			}
			text.WriteString("\n")
		}
	}
	return text.String()
}
