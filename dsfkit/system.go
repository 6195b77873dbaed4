package dsfkit

import (
	"fmt"
	"slices"

	"github.com/dsfkit/dsf/internal/engines/model"
	"github.com/dsfkit/dsf/internal/reading"
	"github.com/dsfkit/dsf/internal/responses"
	"github.com/dsfkit/dsf/internal/support/numeric"
	"github.com/dsfkit/dsf/internal/words"
)

// System is a linear state-space model, dx/dt = Ax + Bu. Its first states are
// the measured nodes and the rest are hidden. Input j is the perturbation of
// node j. Get one from [NewSystem] or [LoadSystem].
type System struct {
	Nodes []string `json:"nodes"`
	// Hidden names the other states.
	Hidden []string `json:"hidden,omitempty"`
	// A[i][j] is the effect of state j on the rate of change of state i.
	A [][]float64 `json:"A"`
	// B[i][j] is the effect of input j on the rate of change of state i.
	B [][]float64 `json:"B"`
	// File is where the system was read from, if anywhere.
	File string `json:"file,omitempty"`
}

// NewSystem makes a system whose first states are the nodes. Further rows of a
// are hidden states, called h1, h2… With nil for b, input j drives node j alone.
func NewSystem(nodes []string, a, b [][]float64) (*System, error) {
	s := &System{Nodes: slices.Clone(nodes), A: numeric.Clone(a), B: numeric.Clone(b)}
	return orNil(s, (*model.Definition)(s).Complete(nil, nil))
}

// LoadSystem reads a system from a JSON file such as
//
//	{"nodes": ["a", "b"], "A": [[-1, 0, 0], [0, -1, 2], [1, 0, -1]]}
//
// which may also hold "B", and "hidden" with the names of the other states. A
// "C" must be [I 0] and a "D" zero. With "B" or "C", "nodes" may be left out.
// A MAT or .npz file with variables of those names will do too.
func LoadSystem(file string) (*System, error) {
	model, err := LoadModel(file)
	if system, ok := model.(*System); ok || err != nil {
		return system, err
	}
	return nil, fmt.Errorf("%s: this holds responses or a result, not a system; write one as JSON like %s, "+
		"or save A and B in a MAT or .npz file", file, reading.SystemExample)
}

func (s *System) checked() (*model.System, error) { return (*model.Definition)(s).Check() }

// ask checks the system before each use, since the fields are open to change.
func ask[T any](s *System, question func(*model.System) (T, error)) (answer T, err error) {
	system, err := s.checked()
	if err != nil {
		return answer, err
	}
	return question(system)
}

// Poles returns the eigenvalues of A, slowest to decay first.
func (s *System) Poles() ([]complex128, error) { return ask(s, (*model.System).Poles) }

// Stable reports whether every response settles. An invalid system is not stable.
func (s *System) Stable() bool {
	_, err := ask(s, (*model.System).StablePoles)
	return err == nil
}

// Links returns the true structure: each pair joined directly or through hidden
// states alone. It includes links that have no steady-state gain.
func (s *System) Links() ([]Link, error) {
	return ask(s, func(system *model.System) ([]Link, error) { return newLinks(system.Links()), nil })
}

// Transfer returns G(s) at any complex s that is not a pole.
func (s *System) Transfer(at complex128) (Matrix, error) {
	m, err := ask(s, func(system *model.System) (numeric.Matrix, error) { return system.Transfer(at) })
	return Matrix(m), err
}

// Responses returns the noise-free G(iω) of a stable system at rising
// frequencies in rad/s, or with no frequencies at steady state.
func (s *System) Responses(omega ...float64) (*Data, error) {
	return LoadOptions{}.dataOrError(ask(s, func(system *model.System) (*responses.G, error) { return system.Responses(omega) }))
}

// FrequencyResponses is [System.Responses] on a grid that suits the system: 0,
// and then evenly in log ω from a quarter of its slowest pole to its fastest.
// All have the same weight, so that fast links do not drown slow ones.
func (s *System) FrequencyResponses() (*Data, error) {
	return LoadOptions{}.dataOrError(ask(s, (*model.System).FrequencyResponses))
}

// StepResponses returns the noise-free responses of a stable system to a unit
// step in each input at time 0.
func (s *System) StepResponses(times []float64) (*Recording, error) {
	return SimulateSteps(s, times, Noise{Replicates: 1})
}

// Network returns the exact Q and P, at rising frequencies in rad/s or with none
// at steady state. The system must keep to the protocol, so that P is diagonal.
func (s *System) Network(omega ...float64) (*Network, error) { return s.DampedNetwork(0, omega...) }

// DampedNetwork is [System.Network] at s = damping + iω, to compare with a
// network that was found from step responses.
func (s *System) DampedNetwork(damping float64, omega ...float64) (*Network, error) {
	network, err := ask(s, func(system *model.System) (*model.Network, error) { return system.Network(damping, omega) })
	return newNetwork(network), err
}

// Warnings says where the system breaks what the method assumes: that it is
// stable, that each input acts on its own node alone, and that G has full rank.
// It also names links that steady-state experiments cannot see.
func (s *System) Warnings() []string {
	warnings, _ := ask(s, func(system *model.System) ([]string, error) { return words.SystemWarnings(system), nil })
	return warnings
}

// Summary says, a sentence to a line, what the system is made of and whether it is stable.
func (s *System) Summary() string {
	summary, err := ask(s, words.System)
	if err != nil {
		return "Invalid system: " + err.Error()
	}
	return words.WithWarnings(summary, s.Warnings())
}

// Tables lays out A beside B, with labelled axes. It returns none for more than 12 states.
func (s *System) Tables() []Table { return tabulate(s.checked, words.SystemTables, s.Warnings) }

// String returns the summary, the tables and the warnings.
func (s *System) String() string { return paragraphs(s.Summary(), s.Tables(), s.Warnings()) }
