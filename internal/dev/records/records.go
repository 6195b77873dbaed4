// Package records simulates runs with input signals, to test the fitting of dynamics on.
package records

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/dsfkit/dsf/dsfkit"
	"github.com/dsfkit/dsf/internal/support/numeric"
)

// Kind is a way to drive and to sample a system.
type Kind struct{ Name, Description string }

// All lists the kinds.
var All = []Kind{
	{"switching", "All inputs switch between two levels at random"},
	{"multisine", "Each input is a sum of 12 sines of its own, which moves on between samples"},
	{"chirps", "One input after another sweeps its frequency"},
	{"pulses", "Short pulses, in three runs"},
	{"drifting", "As switching, with a slow drift in each reading and uneven times"},
	{"disturbed", "As switching, with a fifth as much unseen input on every node"},
}

const (
	step  = 0.25 // between samples
	noise = 0.05 // in a reading, as a share of its node's standard deviation
)

// System draws one whose states all decay at rate 1, with up to three hidden ones.
func System(nodes int, seed uint64) *dsfkit.System {
	return dsfkit.Must(dsfkit.RandomSystem(dsfkit.RandomOptions{Size: nodes, MinGain: 0.3, MaxGain: 0.9, Seed: seed}))
}

// Simulate returns runs that do not start at rest, with so many samples in all. It shares no code with the fit.
func Simulate(system *dsfkit.System, kind string, samples int, seed uint64) (runs []dsfkit.Run) {
	rng, count := rand.New(rand.NewPCG(seed, 17)), 1
	if kind == "pulses" {
		count = 3
	}
	for range count {
		runs = append(runs, simulate(rng, system, kind, samples/count))
	}
	return runs
}

func simulate(rng *rand.Rand, system *dsfkit.System, kind string, samples int) dsfkit.Run {
	const ticks = 8 // of the simulation, in a step
	p, n := len(system.Nodes), len(system.A)
	var joined, advance mat.Dense
	joined.Augment(numeric.Dense(system.A), numeric.Dense(system.B))
	whole := joined.Grow(p, 0).(*mat.Dense)
	whole.Scale(step/ticks, whole)
	advance.Exp(whole)
	state, next, signals := mat.NewVecDense(n+p, nil), mat.NewVecDense(n+p, nil), make([]func(float64, bool) float64, p)
	for i := range n {
		state.SetVec(i, rng.NormFloat64())
	}
	for j := range signals {
		signals[j] = newSignal(rng, kind, float64(j)/float64(p), float64(j+1)/float64(p), step*float64(samples))
	}
	run, tick := dsfkit.Run{Inputs: map[string]dsfkit.Series{}, Readings: map[string]dsfkit.Series{}}, 0
	for range samples {
		run.Times = append(run.Times, float64(tick)*step/ticks)
		unseen := make([]float64, p)
		for j, node := range system.Nodes {
			run.Inputs[node] = append(run.Inputs[node], signals[j](float64(tick)*step/ticks, true))
			run.Readings[node] = append(run.Readings[node], state.AtVec(j))
			if kind == "disturbed" {
				unseen[j] = 0.2 * rng.NormFloat64()
			}
		}
		length := ticks
		if kind == "drifting" {
			length = ticks/2 + rng.IntN(ticks+1)
		}
		for end := tick + length; tick < end; tick++ {
			for j, signal := range signals {
				state.SetVec(n+j, signal((float64(tick)+0.5)*step/ticks, false)+unseen[j])
			}
			next.MulVec(&advance, state)
			state, next = next, state
		}
	}
	for _, node := range system.Nodes {
		readings, phase := run.Readings[node], 2*math.Pi*rng.Float64()
		size := stat.StdDev(readings, nil)
		for k := range readings {
			if readings[k] += 20 + noise*size*rng.NormFloat64(); kind == "drifting" {
				readings[k] += size * math.Sin(phase+3*float64(k)/float64(samples))
			}
		}
	}
	return run
}

// newSignal returns an input by time. One that is held changes only at a sample. A chirp runs between two shares of the duration.
func newSignal(rng *rand.Rand, kind string, from, to, duration float64) func(time float64, isSample bool) float64 {
	level := 1.0
	switch kind {
	case "multisine":
		var omega, phases [12]float64
		for k := range omega {
			omega[k], phases[k] = 0.03*math.Pow(1.5, float64(k)+rng.Float64()), 2*math.Pi*rng.Float64()
		}
		return func(time float64, _ bool) (sum float64) {
			for k := range omega {
				sum += math.Sin(omega[k]*time + phases[k])
			}
			return sum
		}
	case "chirps":
		return func(time float64, _ bool) float64 {
			const slowest, fastest = 0.05, 3.0
			length, growth := (to-from)*duration, math.Log(fastest/slowest)
			share := min(max(time-from*duration, 0)/length, 1)
			return math.Sin(slowest * length / growth * math.Expm1(growth*share))
		}
	case "pulses":
		level = 0
		return func(_ float64, isSample bool) float64 {
			if isSample && rng.Float64() < 0.02+0.15*level {
				level = 1 - level
			}
			return level
		}
	}
	return func(_ float64, isSample bool) float64 {
		if isSample && rng.Float64() < 0.08 {
			level = -level
		}
		return level
	}
}
