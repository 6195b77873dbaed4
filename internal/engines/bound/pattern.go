package bound

import (
	"errors"
	"fmt"

	"github.com/dsfkit/dsf/internal/experiment"
	"github.com/dsfkit/dsf/internal/responses"
	"github.com/dsfkit/dsf/internal/support/list"
	"github.com/dsfkit/dsf/internal/support/numeric"
	"github.com/dsfkit/dsf/internal/support/phrase"
)

// Pattern is a direction as the user gave it; see dsfkit.Direction.
type Pattern struct {
	Nodes    []string
	Matrices [][]numeric.Matrix
	Files    []string
}

// Check refuses a pattern that is no direction, whatever the model.
func (p *Pattern) Check() error {
	if p == nil || len(p.Matrices) == 0 || len(p.Matrices[0]) == 0 {
		return errors.New("the direction Λ₀ is empty; get one from NewDirection or LoadDirection, or if you do not know it use SurveyBounds")
	}
	size := len(p.Matrices[0][0].Re)
	if p.Nodes != nil && len(p.Nodes) != size {
		return p.errorf(" has %s and %s; give a name for each row, or none", phrase.Count(size, "row"), phrase.Count(len(p.Nodes), "name"))
	}
	for f, replicates := range p.Matrices {
		if len(replicates) != len(p.Matrices[0]) {
			return p.errorf(" has %s at frequency %d and %d at the first; give each the same number",
				phrase.Count(len(replicates), "replicate"), f+1, len(p.Matrices[0]))
		}
		for k, m := range replicates {
			for part, rows := range [][][]float64{m.Re, m.Im} {
				if err := numeric.CheckShape(rows, size, size); err != nil && (part == 0 || rows != nil) {
					return p.errorf(", replicate %d: %w where %d are needed; every matrix must be square and of one size, "+
						"with one matrix or file per replicate", k+1, err, size)
				}
				if i, j, found := numeric.FirstUnusable(rows...); found {
					return p.errorf(", replicate %d: row %d, column %d is missing or %g; every entry must be a finite number below 1e300",
						k+1, i+1, j+1, rows[i][j])
				}
			}
		}
	}
	if p.Entries().Peak() == 0 {
		return p.errorf(" is zero, so no ε adds any noise; give it at least one entry that is not 0")
	}
	return phrase.Blame(experiment.CheckNames(p.Nodes), p.Files...)
}

func (p *Pattern) errorf(format string, args ...any) error {
	return phrase.Blame(fmt.Errorf("the direction Λ₀"+format, args...), p.Files...)
}

// Entries returns the direction in the pattern's own order of nodes.
func (p *Pattern) Entries() Direction { return list.MapRows(p.Matrices, numeric.Matrix.Complex) }

// AlignedWith returns the entries in the order of a model's nodes, with a warning if that rests on a guess.
func (p *Pattern) AlignedWith(g *responses.G) (entries Direction, warnings []string, err error) {
	if err := p.Check(); err != nil {
		return nil, nil, err
	}
	switch size, unknown := len(p.Matrices[0][0].Re), list.Without(p.Nodes, g.Nodes); {
	case size != len(g.Nodes):
		return nil, nil, p.errorf(" is %[1]d × %[1]d and G_t has %[2]d nodes; Λ₀ needs a row and a column for each node", size, len(g.Nodes))
	case len(p.Matrices) > 1 && len(p.Matrices) != len(g.Matrices):
		return nil, nil, p.errorf(" has %d frequencies and G_t has %d; give it one for each, or a single one for all",
			len(p.Matrices), len(g.Matrices))
	case p.Nodes == nil:
		return p.Entries(), nil, nil
	case len(unknown) == len(p.Nodes):
		const guess = "The direction's labels (%s) are not the nodes' names, so its rows and columns were taken in the order %s."
		return p.Entries(), []string{fmt.Sprintf(guess, phrase.List(p.Nodes), phrase.List(g.Nodes))}, nil
	case unknown != nil:
		return nil, nil, p.errorf(" names %s, which G_t does not have; label it with %s, or not at all", phrase.List(unknown),
			phrase.List(g.Nodes))
	}
	order := list.Find(g.Nodes, p.Nodes)
	return list.MapRows(p.Entries(), func(m [][]complex128) [][]complex128 { return list.Submatrix(m, order, order) }), nil, nil
}
