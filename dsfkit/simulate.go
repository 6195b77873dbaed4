package dsfkit

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/dsfkit/dsf/internal/engines/simulate"
)

// Noise describes simulated experiments, Ĝ = (I + Λ)G + E, with independent
// normal entries in Λ and E. The zero value is three replicates without noise.
type Noise struct {
	// Feedback is the standard deviation of the entries of Λ: the paper's noise, in
	// which each node's response leaks into every reading.
	Feedback float64
	// Additive is the standard deviation of measurement error, as a share of each
	// node's largest response.
	Additive float64
	// Replicates is 3 by default.
	Replicates int
	Seed       uint64
}

func (n Noise) withDefaults() (Noise, error) {
	err := cmp.Or(checkRange("the feedback noise", n.Feedback, 0, 1e3), checkRange("the additive noise", n.Additive, 0, 1e3), checkCount("replicates", n.Replicates, 1000))
	n.Replicates = cmp.Or(n.Replicates, 3)
	return n, err
}

func (n Noise) note() string {
	return fmt.Sprintf("Simulated, with feedback noise %g and additive noise %g, from seed %d.", n.Feedback, n.Additive, n.Seed)
}

// Streams keep a system and its noise independent when a user gives both one seed.
const (
	noiseStream = iota
	systemStream
	linkStream
)

// Simulate returns noisy replicates of a model's responses. At frequencies the
// noise is complex, and independent at each.
func Simulate(model Model, noise Noise) (*Data, error) {
	noise, err := noise.withDefaults()
	if err != nil {
		return nil, err
	}
	d, err := responsesOf(model)
	if err != nil {
		return nil, err
	}
	rng, levels := rand.New(rand.NewPCG(noise.Seed, noiseStream)), simulate.Noise{Feedback: noise.Feedback, Additive: noise.Additive}
	if d.isComplex() {
		d.Responses = mapMatrices(simulate.Draw(rng, slices.Concat(d.complexResponses()...), levels, noise.Replicates), complexMatrix)
	} else {
		d.Responses = mapMatrices(simulate.Draw(rng, slices.Concat(d.realResponses()...), levels, noise.Replicates), realMatrix)
	}
	d.Notes = append(d.Notes, noise.note())
	return d.completed()
}

// SimulateSteps returns noisy replicates of [System.StepResponses]. Feedback
// noise is fixed within a replicate, and additive noise is drawn for each sample.
func SimulateSteps(system *System, times []float64, noise Noise) (*Recording, error) {
	noise, err := noise.withDefaults()
	if err != nil {
		return nil, err
	}
	exact, err := system.steps(times)
	if err != nil {
		return nil, err
	}
	rng := rand.New(rand.NewPCG(noise.Seed, noiseStream))
	r := &Recording{Nodes: slices.Clone(system.Nodes), Origin: Origin{Files: system.files(), Notes: []string{noise.note()}}}
	for replicate := range noise.Replicates {
		r.addRun(replicate+1, times, simulate.Record(rng, exact, simulate.Noise{Feedback: noise.Feedback, Additive: noise.Additive}))
	}
	return r.checked()
}
