package model

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/dsfkit/dsf/dsfkit/linalg"
	"github.com/dsfkit/dsf/dsfkit/lti"
	"github.com/dsfkit/dsf/dsfkit/search"
	"github.com/dsfkit/dsf/internal/engines/simulate"
	"github.com/dsfkit/dsf/internal/experiment"
	"github.com/dsfkit/dsf/internal/responses"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/numeric"
	"github.com/dsfkit/dsf/internal/support/option"
)

// Streams keep a system and its noise independent when a user gives both one seed.
const (
	noiseStream = iota
	systemStream
	linkStream
)

// Experiment is noise with a number of replicates; see dsfkit.Noise.
type Experiment struct {
	simulate.Noise
	Replicates int
	Seed       uint64
}

// start checks the settings, and records them in an account.
func (e *Experiment) start(account *experiment.Account) (*rand.Rand, error) {
	err := cmp.Or(option.Range("the feedback noise", e.Feedback, 0, 1e3), option.Range("the additive noise", e.Additive, 0, 1e3),
		option.Range("replicates", e.Replicates, 1, 1000))
	e.Replicates = cmp.Or(e.Replicates, 3)
	account.Notef("Simulated, with feedback noise %g and additive noise %g, from seed %d.", e.Feedback, e.Additive, e.Seed)
	return rand.New(rand.NewPCG(e.Seed, noiseStream)), err
}

// Measure replaces noise-free responses by noisy replicates.
func (e Experiment) Measure(g *responses.G) error {
	rng, err := e.start(&g.Account)
	switch {
	case err != nil:
		return err
	case g.IsComplex():
		g.Matrices = list.MapRows(simulate.Draw(rng, slices.Concat(g.Complex()...), e.Noise, e.Replicates), numeric.FromComplex)
	default:
		g.Matrices = list.MapRows(simulate.Draw(rng, slices.Concat(g.Real()...), e.Noise, e.Replicates), numeric.FromReal)
	}
	return g.Check()
}

// Record returns noisy replicates of a system's step responses. Λ is the same at all times of a replicate.
func (e Experiment) Record(system *System, times []float64) (traces []experiment.Trace, account experiment.Account, err error) {
	account = system.Account()
	rng, err := e.start(&account)
	exact, stepErr := system.Steps(times)
	if err = cmp.Or(err, stepErr); err != nil {
		return nil, account, err
	}
	for replicate := range e.Replicates {
		levels := simulate.Record(rng, exact, e.Noise)
		for j, perturbed := range system.Nodes {
			for i, measured := range system.Nodes {
				t := experiment.Trace{Perturbed: perturbed, Measured: measured, Replicate: replicate + 1, Times: slices.Clone(times)}
				t.Levels = list.Map(levels, func(at [][]float64) float64 { return at[i][j] })
				traces = append(traces, t)
			}
		}
	}
	return traces, account, nil
}

// RandomSystem draws the A of a system with so many random links per node, or for a degree of 0 the given ones.
// Zeros in the family stand for those of simulate.FamilyFor.
func RandomSystem(nodes []string, links []experiment.Link, degree float64, family lti.Family, seed uint64) ([][]float64, error) {
	usual := simulate.FamilyFor(len(nodes))
	family.MostHidden = min(cmp.Or(family.MostHidden, usual.MostHidden), MostStates/2)
	family.MinGain, family.MaxGain = cmp.Or(family.MinGain, usual.MinGain), cmp.Or(family.MaxGain, usual.MaxGain)
	if family.MinGain > family.MaxGain {
		return nil, option.Errorf("the gains are from %g to %g; give the lesser gain first", family.MinGain, family.MaxGain)
	}
	indexed, err := (&responses.G{Nodes: nodes}).Structure(links)
	if err = cmp.Or(experiment.CheckNodes(nodes), err); err != nil {
		return nil, err
	}
	structure := Mark(len(nodes), indexed)
	if degree > 0 {
		structure = lti.RandomStructure(rand.New(rand.NewPCG(seed, linkStream)), len(nodes), degree)
	}
	a, err := family.Draw(rand.New(rand.NewPCG(seed, systemStream)), structure)
	if err != nil {
		return nil, fmt.Errorf("no stable system turned up for this structure with gains from %g to %g; lower MaxGain, or use fewer links",
			family.MinGain, family.MaxGain)
	}
	return a, nil
}

// Mark returns links as a table indexed [to][from].
func Mark(nodes int, links []search.Link) [][]bool {
	marked := linalg.NewMatrix[bool](nodes, nodes)
	for _, link := range links {
		marked[link.To][link.From] = true
	}
	return marked
}
