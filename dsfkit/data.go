package dsfkit

import (
	"fmt"
	"math"
	"slices"

	"github.com/dsfkit/dsf/internal/experiment"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

// Data is a set of estimates of G: how each node responds when each is
// perturbed. Get one from [Load], [NewData] or [NewFrequencyData].
type Data struct {
	Nodes []string `json:"nodes"`
	// Responses is indexed [frequency][replicate]. Steady state is one frequency.
	Responses [][]Matrix `json:"responses"`
	// Omega lists the frequencies in rad/s. It is nil at steady state.
	Omega []float64 `json:"omega,omitempty"`
	// Damping is σ where the responses are G(σ + iω), as they are when estimated
	// from step responses.
	Damping float64 `json:"damping,omitempty"`
	// Weights holds each frequency's weight in δ².
	Weights []float64 `json:"weights"`
	// Missing lists the cells that were not measured, such as those of a node with
	// fewer replicates. Responses holds what the other replicates predict there.
	Missing []Cell `json:"missing,omitempty"`
	// Transform made the responses from levels. It is empty if they came as responses.
	Transform Transform `json:"transform,omitempty"`
	// Rescaled is set if each experiment was divided by its own node's response.
	Rescaled bool `json:"rescaled,omitempty"`
	// Control holds each node's control level, where there is one.
	Control []float64 `json:"control,omitempty"`
	Origin
}

// Origin records what was read, how, and what was left out or in doubt.
type Origin struct {
	Files []string `json:"files,omitempty"`
	// Inputs identifies every file that was read, controls and designs included.
	Inputs  []Input     `json:"inputs,omitempty"`
	Options LoadOptions `json:"options,omitzero"`
	// Hidden lists readouts that nobody perturbed, and Unused the conditions left out.
	Hidden   []string `json:"hidden,omitempty"`
	Unused   []string `json:"unused,omitempty"`
	Notes    []string `json:"notes,omitempty"`
	Warnings []string `json:"warnings,omitempty"`
}

func (o Origin) clone() Origin {
	return Origin{slices.Clone(o.Files), slices.Clone(o.Inputs), o.Options.recorded(), slices.Clone(o.Hidden), slices.Clone(o.Unused), slices.Clone(o.Notes), slices.Clone(o.Warnings)}
}

// NewData makes steady-state data from one matrix per replicate, where
// [i][j] is the response of node i to the perturbation of node j. With nil for
// nodes they are called x1…xp.
func NewData(nodes []string, replicates ...[][]float64) (*Data, error) {
	d := &Data{Nodes: slices.Clone(nodes), Responses: mapMatrices([][][][]float64{replicates}, realMatrix), Weights: []float64{1}}
	return d.completed()
}

// NewFrequencyData makes data from G(iω), indexed [frequency][replicate][i][j],
// at rising frequencies omega in rad/s. The weights are the trapezoid rule
// divided by π; assign to Weights to use others.
func NewFrequencyData(nodes []string, omega []float64, responses [][][][]complex128) (*Data, error) {
	d := &Data{Nodes: slices.Clone(nodes), Responses: mapMatrices(responses, complexMatrix), Omega: slices.Clone(omega), Weights: trapezoidWeights(omega)}
	return d.completed()
}

func trapezoidWeights(omega []float64) []float64 {
	if len(omega) <= 1 {
		return []float64{1}
	}
	weights := make([]float64, len(omega))
	for f := range omega {
		weights[f] = (omega[min(f+1, len(omega)-1)] - omega[max(f-1, 0)]) / (2 * math.Pi)
	}
	return weights
}

// completed names unnamed nodes and checks the result.
func (d *Data) completed() (*Data, error) {
	if d.Nodes == nil && len(d.Responses) > 0 && len(d.Responses[0]) > 0 {
		d.Nodes = experiment.DefaultNames(len(d.Responses[0][0].Re))
	}
	if err := d.check(); err != nil {
		return nil, err
	}
	return d, nil
}

func (d *Data) replicates() int { return len(d.Responses[0]) }

func (d *Data) isComplex() bool {
	return slices.ContainsFunc(slices.Concat(d.Responses...), func(m Matrix) bool { return m.Im != nil })
}

func (d *Data) realResponses() [][][][]float64 {
	return mapMatrices(d.Responses, func(m Matrix) [][]float64 { return m.Re })
}

func (d *Data) complexResponses() [][][][]complex128 {
	return mapMatrices(d.Responses, Matrix.complexRows)
}

func (d *Data) isSteadyState() bool {
	return d.Damping == 0 && slices.Max(append([]float64{0}, d.Omega...)) == 0 && !d.isComplex()
}

// atFrequency is the " at ω = …" of a message, and empty at steady state.
func (d *Data) atFrequency(f int) string {
	if len(d.Omega) == 0 {
		return ""
	}
	return fmt.Sprintf(" at ω = %g", d.Omega[f])
}

// names lists the nodes with the given indices.
func (d *Data) names(indices []int) string {
	names := make([]string, len(indices))
	for k, index := range indices {
		names[k] = d.Nodes[index]
	}
	return phrase.List(names)
}

func (d *Data) clone() *Data {
	return d.withMatrices(func(m Matrix) Matrix { return Matrix{cloneRows(m.Re), cloneRows(m.Im)} })
}

// withResponses returns a copy of the data with each response recomputed.
func (d *Data) withResponses(response func(m Matrix, i, j int) complex128) *Data {
	return d.withMatrices(func(m Matrix) Matrix {
		return newMatrix(len(m.Re), m.Im != nil, func(i, j int) complex128 { return response(m, i, j) })
	})
}

func (d *Data) withMatrices(convert func(Matrix) Matrix) *Data {
	c := *d
	c.Nodes, c.Omega, c.Weights = slices.Clone(d.Nodes), slices.Clone(d.Omega), slices.Clone(d.Weights)
	c.Missing, c.Control, c.Origin = slices.Clone(d.Missing), slices.Clone(d.Control), d.Origin.clone()
	c.Responses = mapMatrices(d.Responses, convert)
	return &c
}

// Mean returns the real part of the responses at the first frequency, averaged
// over the replicates. One that pushes its node the other way counts reversed.
func (d *Data) Mean() ([][]float64, error) {
	if err := d.check(); err != nil {
		return nil, err
	}
	replicates := d.Responses[0]
	return newMatrix(len(d.Nodes), false, func(i, j int) (sum complex128) {
		for _, m := range replicates {
			share := 1 / float64(len(replicates))
			if m.Re[j][j]*replicates[0].Re[j][j] < 0 {
				share = -share
			}
			sum += complex(share*m.Re[i][j], 0)
		}
		return sum
	}).Re, nil
}
