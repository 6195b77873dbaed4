package experiment

import "github.com/dsfkit/dsf/internal/formats/countfile"

// Cells is the single cells of a pooled screen, whose counts stay in their files. Each perturbation pushes one readout, its target.
type Cells struct {
	// Each reads the counts again, and gives them a block at a time. Their features are the readouts.
	Each func(use func([]countfile.Entry)) error
	// Labels is by cell. Its numbers refer to the perturbations, to Guides and to Batches.
	Labels          []CellLabel
	Guides, Batches []string
	Context         string
	// Wanted lists the readouts that are to be nodes whether or not they were perturbed.
	Wanted []int
	// ByMedian says that each gene's median over the targets stands in for controls.
	ByMedian bool
}

// CellLabel says what was done to a cell.
type CellLabel struct{ Perturbation, Guide, Batch int32 }

// These stand in a label in place of a perturbation.
const (
	ControlCell = -1
	UnusedCell  = -2
)

// Context returns that of all samples or cells.
func (e *Experiment) Context() string {
	switch {
	case e.Cells != nil:
		return e.Cells.Context
	case e.Samples != nil:
		return e.Samples[0].Context
	}
	return ""
}
