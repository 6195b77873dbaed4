package reading

import (
	"github.com/dsfkit/dsf/internal/formats/table"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

// Settings are what the user has said about the tables; see dsfkit.LoadOptions.
type Settings struct {
	Rows              string
	Control, Design   *table.Table
	ControlLabel      string
	Perturbs, Aliases map[string]string // condition → node
	Columns           map[string]string // role → label
	Steps             map[string]float64
	StepAt, Until     float64
}

// The values of Settings.Rows.
const (
	RowsAreNodes       = "nodes"
	RowsAreExperiments = "experiments"
)

var (
	rowsOption    = phrase.Option("rows", "Rows")
	perturbOption = phrase.Option("perturb", "Perturbs")
	aliasOption   = phrase.Option("alias LABEL=NODE", "Aliases")
	labelOption   = phrase.Option("control-label", "ControlLabel")
	ignoreOption  = phrase.Option("ignore LABEL", "Ignore")
	columnOption  = phrase.Option("column ROLE=LABEL", "Columns")
	stepOption    = phrase.Option("step NODE=TIME", "Steps")
)
