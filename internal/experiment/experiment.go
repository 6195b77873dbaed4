// Package experiment describes what was done and what was measured: samples × readouts,
// with the treatment of each sample. Every reader makes one, and G is derived from it.
package experiment

import (
	"cmp"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/numeric"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

// Axis is what the samples of one run vary over.
type Axis int

// At SteadyState a run is a single sample.
const (
	SteadyState Axis = iota
	Time
	Frequency
)

// Experiment is a set of samples. A reader fills it in and calls Check, on which later stages rely.
type Experiment struct {
	Readouts []string
	// Nodes lists, ascending, the readouts among which a network is sought. The rest count as hidden states.
	Nodes         []int
	Perturbations []Perturbation
	Samples       []Sample
	Axis          Axis
	// Records takes the place of Samples where the inputs were recorded as signals.
	Records []Record
	// Cells takes their place in a screen, until the cells are pooled.
	Cells *Cells
	// ByCondition says that the responses are wanted as they were measured, for each set of doses, and not as G.
	// A node may then be unperturbed, or have no value in any sample.
	ByCondition bool
	// Omega lists the frequencies in rad/s, and Weights what each counts for in δ².
	// Steady state has no frequency and one weight.
	Omega, Weights []float64
	// Transform, if set, is the one that the values call for. InCycles says that they are qPCR cycles, which fall as a level rises.
	Transform string
	InCycles  bool
	Account
}

// Perturbation is a reagent or an input, with the readouts that it acts on directly. Without any, those are to be learnt.
type Perturbation struct {
	Name    string
	Targets []Target
}

// OnlyPushes reports whether no target is blocked or knocked out.
func (p Perturbation) OnlyPushes() bool {
	return !slices.ContainsFunc(p.Targets, func(t Target) bool { return t.Action != Push })
}

// Target is a readout, and what a perturbation does to it.
type Target struct {
	Readout int
	Action  Action
}

// Action is the way in which a perturbation acts; see dsfkit.Action.
type Action string

// The actions.
const (
	Push     Action = "push"
	Knockout Action = "knockout"
	Block    Action = "block"
)

// Verb words what a perturbation with this action does to its target.
func (a Action) Verb() string {
	return map[Action]string{Push: "pushes", Knockout: "knocks out", Block: "blocks"}[a]
}

// Actions lists them all.
var Actions = []Action{Push, Knockout, Block}

// Dose is how much of a perturbation a sample was given.
type Dose struct {
	Perturbation int
	Amount       float64
}

// Sample is one measurement of the readouts.
type Sample struct {
	// Place says where it stands in the files, for messages, and Name is its label, if it has one.
	Place, Name string
	// Doses is empty in a control.
	Doses []Dose
	// Replicate tells apart the runs that perturb one node. Only its order matters.
	Replicate int
	// Batch groups samples that were handled together, and Context those of one cell line or the like.
	Batch, Context string
	// At is the time since the perturbation began, or the frequency.
	At float64
	// Control numbers, from 1, the group of controls that the sample is compared with or is
	// one of. It is 0 where there is no control.
	Control int
	// Values is by readout, with NaN for what was not measured. Imaginary is nil for real data.
	Values, Imaginary []float64
	// Errors, if set, holds the standard error of each value, or NaN.
	Errors []float64
	// Measured, if set, lists in ascending order the only readouts that Values holds.
	Measured []int
}

// Value returns a readout's value, or NaN.
func (s *Sample) Value(readout int) complex128 {
	at, found := readout, true
	if s.Measured != nil {
		at, found = slices.BinarySearch(s.Measured, readout)
	}
	switch {
	case !found:
		return cmplx.NaN()
	case s.Imaginary == nil:
		return complex(s.Values[at], 0)
	}
	return complex(s.Values[at], s.Imaginary[at])
}

// Reals returns the real parts of some readouts' values, in ascending order. They may be the sample's own memory.
func (s *Sample) Reals(readouts []int) []float64 {
	if s.Measured == nil && len(readouts) == len(s.Values) {
		return s.Values
	}
	return list.Map(readouts, func(readout int) float64 { return real(s.Value(readout)) })
}

// Classic returns an experiment without samples in the paper's design: every readout
// is a node, and perturbation k acts on node k alone.
func Classic(nodes []string) *Experiment {
	e := &Experiment{Readouts: nodes, Weights: []float64{1}}
	for k, name := range nodes {
		e.Nodes = append(e.Nodes, k)
		e.Perturbations = append(e.Perturbations, Perturbation{name, []Target{{k, Push}}})
	}
	return e
}

// NodeNames returns the names of Nodes.
func (e *Experiment) NodeNames() []string { return list.Pick(e.Readouts, e.Nodes) }

// Input returns the place in Nodes of the node that a sample perturbs, if it perturbs one alone.
func (e *Experiment) Input(s *Sample) (node int, alone bool) {
	if len(s.Doses) != 1 || len(e.Perturbations[s.Doses[0].Perturbation].Targets) != 1 {
		return 0, false
	}
	node, alone = slices.BinarySearch(e.Nodes, e.Perturbations[s.Doses[0].Perturbation].Targets[0].Readout)
	return min(node, len(e.Nodes)-1), alone
}

// Check refuses an experiment that later stages could not use.
func (e *Experiment) Check() error {
	if err := cmp.Or(CheckNodes(e.NodeNames()), CheckFrequencies(max(len(e.Omega), 1), e.Omega, e.Weights)); err != nil {
		return e.Blame(err)
	}
	for _, r := range e.Records {
		if err := r.Check(e.Readouts); err != nil {
			return err
		}
	}
	for _, s := range e.Samples {
		if s.Context != e.Samples[0].Context {
			return fmt.Errorf("%s: it is of the context %q, and others are of %q; pick one with %s, or in Go use LoadContexts",
				s.Place, s.Context, e.Samples[0].Context, phrase.Option("context NAME", "Context"))
		}
		for _, values := range [][]float64{s.Values, s.Imaginary} {
			if k := slices.IndexFunc(values, func(x float64) bool { return math.Abs(x) > numeric.Largest }); k >= 0 {
				return fmt.Errorf("%s: it has the value %g; every value must be a finite number below 1e300", s.Place, values[k])
			}
		}
	}
	return nil
}

// CheckFrequencies checks the grid of responses at so many frequencies.
func CheckFrequencies(count int, omega, weights []float64) error {
	if len(omega) != count && (len(omega) > 0 || count > 1) {
		return fmt.Errorf("there are responses at %d frequencies and omega lists %d; give each frequency in rad/s with %s",
			count, len(omega), phrase.Option("omega", "Omega"))
	}
	if err := CheckOmega(omega); err != nil {
		return err
	}
	if len(weights) != count {
		return fmt.Errorf("there are %s for %d frequencies; give one each", phrase.Count(len(weights), "weight"), count)
	}
	for f, weight := range weights {
		if !(weight >= 1e-100 && weight <= 1e100) {
			return fmt.Errorf("frequency %d has weight %g; weights must be positive, between 1e-100 and 1e100, "+
				"so rescale them or leave that frequency out", f+1, weight)
		}
	}
	return nil
}

// CheckOmega refuses frequencies that do not rise from 0 or above.
func CheckOmega(grid []float64) error {
	for f, omega := range grid {
		if !numeric.IsFinite(omega) || omega < 0 || f > 0 && omega <= grid[f-1] {
			return fmt.Errorf("frequency %d is %g; frequencies must rise from 0 or above, so sort them and any responses alike", f+1, omega)
		}
	}
	return nil
}

// TrapezoidWeights returns the default weights of frequencies: the trapezoid rule, divided by π.
func TrapezoidWeights(omega []float64) []float64 {
	if len(omega) <= 1 {
		return []float64{1}
	}
	weights := make([]float64, len(omega))
	for f := range omega {
		weights[f] = (omega[min(f+1, len(omega)-1)] - omega[max(f-1, 0)]) / (2 * math.Pi)
	}
	return weights
}
