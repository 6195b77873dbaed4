package dsfkit

import (
	"slices"

	"github.com/dsfkit/dsf/internal/experiment"
	"github.com/dsfkit/dsf/internal/responses"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/numeric"
	"github.com/dsfkit/dsf/internal/words"
)

// Data is a set of estimates of G: how each node responds when each is
// perturbed. With a [Design], it is how each responds to each condition instead.
// Get one from [Load], [NewData] or [NewFrequencyData].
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
	// fewer replicates. Responses holds what the other replicates predict there, or 0 if there are none.
	Missing []Cell `json:"missing,omitempty"`
	// Transform made the responses from levels. It is empty if they came as responses.
	Transform Transform `json:"transform,omitempty"`
	// Rescaled is set if each experiment was divided by its own node's response.
	Rescaled bool `json:"rescaled,omitempty"`
	// Control holds each node's control level, where there is one.
	Control []float64 `json:"control,omitempty"`
	// Design is nil in the paper's design. Otherwise each matrix has a column for each of its conditions.
	Design *Design `json:"design,omitempty"`
	// StandardErrors, if the files gave them, is indexed [replicate][node][column] like the responses, with 0 for one that is unknown.
	// The default method weighs the readings by them, and takes the noise to be no less. M0, M1 and M2 do not use them.
	StandardErrors [][][]float64 `json:"standard_errors,omitempty"`
	// InCycles says that the responses are in qPCR cycles, which fall as a level rises. So are P and predictions.
	InCycles bool `json:"in_cycles,omitempty"`
	// Runs holds the time courses that Responses was estimated from, if any. [Dynamics] are fitted to them.
	Runs []Run `json:"runs,omitempty"`
	Origin
}

// Matrix is a real or complex matrix, by rows. In an estimate of G, entry [i][j]
// is the response of node i to the perturbation of node j.
type Matrix struct {
	Re [][]float64 `json:"re"`
	Im [][]float64 `json:"im,omitempty"` // nil for real data
}

// Cell is a place in the responses, at all frequencies, counted from 0.
type Cell struct {
	Replicate int `json:"replicate"`
	Node      int `json:"node"`
	Input     int `json:"input"`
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
	// Guesses repeats the warnings about decisions that had no evidence, and on which the network depends.
	Guesses []string `json:"guesses,omitempty"`
}

// Input identifies a file that was read.
type Input struct {
	File   string `json:"file"`
	SHA256 string `json:"sha256"`
}

// NewData makes steady-state data from one matrix per replicate, where
// [i][j] is the response of node i to the perturbation of node j. With nil for
// nodes they are called x1…xp.
func NewData(nodes []string, replicates ...[][]float64) (*Data, error) {
	matrices := list.Map(replicates, func(rows [][]float64) Matrix { return Matrix{Re: numeric.Clone(rows)} })
	return completeData(nodes, nil, [][]Matrix{matrices})
}

// NewFrequencyData makes data from G(iω), indexed [frequency][replicate][i][j],
// at rising frequencies omega in rad/s. The weights are the trapezoid rule
// divided by π; assign to Weights to use others.
func NewFrequencyData(nodes []string, omega []float64, responses [][][][]complex128) (*Data, error) {
	return completeData(nodes, omega, newMatrices(list.MapRows(responses, numeric.FromComplex)))
}

func completeData(nodes []string, omega []float64, matrices [][]Matrix) (*Data, error) {
	d := &Data{Nodes: slices.Clone(nodes), Responses: matrices, Omega: slices.Clone(omega), Weights: experiment.TrapezoidWeights(omega)}
	if nodes == nil && len(matrices) > 0 && len(matrices[0]) > 0 {
		d.Nodes = experiment.DefaultNames(len(matrices[0][0].Re))
	}
	return orNil(d, d.g().Check())
}

// Mean returns the real part of the responses at the first frequency, averaged
// over the replicates. One that pushes its node the other way counts reversed.
func (d *Data) Mean() ([][]float64, error) {
	g, err := d.checked()
	if err != nil {
		return nil, err
	}
	return g.Mean(), nil
}

func (d *Data) warnings() []string { return d.Warnings }

// Summary says, a sentence to a line, what the data are and how they were read, and then the warnings.
func (d *Data) Summary() string {
	return summarise("data", d.checked, words.Data, d.warnings)
}

// Tables lays out each replicate's responses at the first frequency, with
// labelled axes. It returns none for more than 12 nodes. With a design it lays out the perturbations.
func (d *Data) Tables() (tables []Table) { return tabulate(d.checked, words.DataTables, d.warnings) }

// String returns the summary, the tables and the warnings.
func (d *Data) String() string {
	g, err := d.checked()
	if err != nil {
		return d.Summary()
	}
	return words.Paragraphs(words.Data(g), words.DataTables(g), d.Warnings)
}

// checked is for the start of each call that takes data, since their fields are open to change.
func (d *Data) checked() (*responses.G, error) {
	g := d.g()
	return g, g.Check()
}

// g shares the data's numbers.
func (d *Data) g() *responses.G {
	if d == nil {
		return nil
	}
	return &responses.G{
		Nodes: d.Nodes, Matrices: plainMatrices(d.Responses), Omega: d.Omega, Weights: d.Weights, Damping: d.Damping,
		Missing:   list.Map(d.Missing, func(c Cell) responses.Cell { return responses.Cell(c) }),
		Transform: responses.Transform(d.Transform), Rescaled: d.Rescaled, Control: d.Control, Design: d.Design.plain(d.Nodes),
		Errors: d.StandardErrors, InCycles: d.InCycles, Records: plainRecords(d.Nodes, d.Runs), Account: d.account(),
	}
}

func (o LoadOptions) dataOrError(g *responses.G, err error) (*Data, error) {
	if err != nil {
		return nil, err
	}
	return o.newData(g), nil
}

// newData is the inverse of g.
func (o LoadOptions) newData(g *responses.G) *Data {
	missing := list.Map(g.Missing, func(c responses.Cell) Cell { return Cell(c) })
	return &Data{
		g.Nodes, newMatrices(g.Matrices), g.Omega, g.Damping, g.Weights, missing, Transform(g.Transform), g.Rescaled, g.Control,
		newDesign(g.Design, g.Nodes), g.Errors, g.InCycles, newRuns(g.Nodes, g.Records), o.origin(g.Account),
	}
}

func (o *Origin) account() experiment.Account {
	inputs := list.Map(o.Inputs, func(input Input) experiment.Input { return experiment.Input(input) })
	return experiment.Account{
		Files: o.Files, Inputs: inputs, Hidden: o.Hidden, Unused: o.Unused, Notes: o.Notes, Warnings: o.Warnings, Guesses: o.Guesses,
	}
}

// origin shares nothing with the account.
func (o LoadOptions) origin(account experiment.Account) Origin {
	a := account.Copy()
	inputs := list.Map(a.Inputs, func(input experiment.Input) Input { return Input(input) })
	return Origin{a.Files, inputs, o.recorded(), a.Hidden, a.Unused, a.Notes, a.Warnings, a.Guesses}
}

func newMatrices(matrices [][]numeric.Matrix) [][]Matrix {
	return list.MapRows(matrices, func(m numeric.Matrix) Matrix { return Matrix(m) })
}

func plainMatrices(matrices [][]Matrix) [][]numeric.Matrix {
	return list.MapRows(matrices, func(m Matrix) numeric.Matrix { return numeric.Matrix(m) })
}
