package search

import (
	"fmt"

	"github.com/dsfkit/dsf/dsfkit/linalg"
)

// Dependence names the nodes whose columns, or rows, of G are hardest to tell
// apart.
type Dependence struct {
	Frequency int   // index of the frequency where it is worst
	Nodes     []int // ascending
	Rows      bool  // the nodes' readouts, rather than their perturbations
	// Gap is the share of one of these columns or rows that the others cannot
	// reproduce: 1 if they are orthogonal, 0 if G has no full rank.
	Gap float64
}

func (d Dependence) singular() bool { return linalg.Dependence{Gap: d.Gap}.Singular() }

// RankError reports responses without full rank, from which no network follows.
type RankError struct{ Dependence }

// Error describes the dependence by indices.
func (e *RankError) Error() string {
	side := "columns"
	if e.Rows {
		side = "rows"
	}
	return fmt.Sprintf("search: at frequency %d, %s %v of G are linearly dependent", e.Frequency, side, e.Nodes)
}

// Conditioning returns where G comes nearest to losing rank.
func (p *Problem) Conditioning() Dependence { return p.weakest }

// weakestCombination looks at rows as well as columns. Two equal rows make all
// columns dependent, which would blame every node; and with noisy replicates
// they leave the stacked columns independent, which would hide the fault.
func weakestCombination(byColumn, byRow linalg.Dependence) Dependence {
	if len(byColumn.Columns) == 1 && byColumn.Singular() { // a column of zeros
		return Dependence{Nodes: byColumn.Columns, Gap: byColumn.Gap}
	}
	const sameFault = 30 // gaps within this factor are two views of one dependence
	useRows := byRow.Gap < byColumn.Gap
	if byRow.Singular() == byColumn.Singular() &&
		(byRow.Singular() || max(byRow.Gap, byColumn.Gap) < sameFault*min(byRow.Gap, byColumn.Gap)) {
		useRows = len(byRow.Columns) < len(byColumn.Columns)
	}
	if useRows {
		return Dependence{Nodes: byRow.Columns, Rows: true, Gap: byRow.Gap}
	}
	return Dependence{Nodes: byColumn.Columns, Gap: byColumn.Gap}
}
