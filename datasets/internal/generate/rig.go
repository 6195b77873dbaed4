package main

import (
	"fmt"
	"math/rand/v2"

	"github.com/dsfkit/dsf/dsfkit"
)

// rig has rates per second. h1 is the wall between zones 2 and 3.
func rig() example {
	const samples, warmUp, interval = 900, 100, 2
	system := dsfkit.Must(dsfkit.NewSystem([]string{"zone1", "zone2", "zone3"}, [][]float64{
		{-0.05, 0, -0.02, 0},
		{0.02, -0.04, 0, 0},
		{0, 0, -0.1, 0.07},
		{0, 0.025, 0, -0.025},
	}, nil))
	rng := rand.New(rand.NewPCG(1, 6))
	run := dsfkit.Run{Times: dsfkit.Span(-interval*warmUp, interval*(samples-1), warmUp+samples), Inputs: map[string]dsfkit.Series{}}
	for _, node := range system.Nodes {
		power := 0.5
		for range run.Times {
			if rng.Float64() < 0.04 {
				power = float64(rng.IntN(11)) / 10
			}
			run.Inputs[node] = append(run.Inputs[node], power)
		}
	}
	courses, text := dsfkit.Must(system.Simulate(run)).Courses[0], "time (s),heater1,heater2,heater3,zone1,zone2,zone3\n"
	for k := warmUp; k < len(run.Times); k++ {
		text += fmt.Sprintf("%.0f", run.Times[k])
		for _, node := range system.Nodes {
			text += fmt.Sprint(",", run.Inputs[node][k])
		}
		for _, node := range system.Nodes {
			text += fmt.Sprintf(",%.2f", 21+0.001*run.Times[k]+courses[node][k]+0.1*rng.NormFloat64())
		}
		text += "\n"
	}
	return example{text, system, true}
}
